"""A connection to a server, and making one call on it."""

from collections.abc import Generator
from typing import Any, Self, TypeVar

import grpc
from google.protobuf.message import DecodeError, Message
from google.protobuf.message_factory import GetMessageClass

from designer.case.fields import Value
from designer.case.parsing import parse
from designer.errors import InputError
from server import notes
from server.bridge import NEWER_CLIENT, to_data
from server.calling.connection import KEEPALIVE, FilePath, credentials, is_loopback
from server.calling.failures import ServerError, failure_of
from server.calling.messages import drop_defaults, request_of, with_nulls
from server.generated import service_pb2

Result = TypeVar("Result", bound=Value)

_SERVICE = service_pb2.DESCRIPTOR.services_by_name["DesignerService"]
_LONGEST_S = 1e8
"""Three years. gRPC takes a far longer timeout for one that has passed."""


class Caller:
    def __init__(
        self,
        address: str,
        *,
        token: str | None = None,
        tls: bool = False,
        tls_ca: FilePath | None = None,
        tls_cert: FilePath | None = None,
        tls_key: FilePath | None = None,
        timeout_s: float | None = None,
        allow_clear_token: bool = False,
    ) -> None:
        loopback, tls = is_loopback(address), bool(tls or tls_ca or tls_cert or tls_key)
        token = (token or "").strip()
        if not (token.isascii() and token.isprintable()):
            raise ServerError("the token should be printable ASCII text on one line")
        if token and not (tls or loopback or allow_clear_token):
            raise ServerError(
                f"the token is not sent in clear to {address}, which is beyond loopback; "
                "use TLS, or allow it with allow_clear_token (SIGDESIGN_ALLOW_CLEAR_TOKEN=1)"
            )
        if timeout_s != timeout_s:
            raise ServerError("the timeout should be a number of seconds, not nan")
        self._address, self._timeout_s = address, timeout_s and min(timeout_s, _LONGEST_S)
        self._metadata = (("authorization", f"Bearer {token}"),) if token else ()
        options = [("grpc.max_receive_message_length", -1), ("grpc.enable_http_proxy", int(not loopback))]
        options += KEEPALIVE
        # Without the scheme, gRPC would take a host called `unix` for one.
        target = f"dns:///{address}"
        self._channel = (
            grpc.secure_channel(target, credentials(tls_ca, tls_cert, tls_key), options)
            if tls
            else grpc.insecure_channel(target, options)
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._channel.close()

    def _call(self, name: str, model: type[Result], /, **fields: Any) -> Result:
        *_, last = self._stream(name, model, **fields)
        return last

    def _stream(self, name: str, model: type[Result], /, **fields: Any) -> Generator[Result, None, None]:
        """One reply or more. Closing it cancels the call."""
        method = _SERVICE.methods_by_name[name]
        request = request_of(GetMessageClass(method.input_type), fields)
        try:
            yield from self._replies(name, model, request)
        except InputError as error:
            if not any(problem.cause.endswith(NEWER_CLIENT) for problem in error.problems):
                raise
            from server.calls import CALLS  # loads every study

            drop_defaults(request, CALLS[name].options, fields)
            yield from self._replies(name, model, request)

    def _replies(self, name: str, model: type[Result], request: Message) -> Generator[Result, None, None]:
        method = _SERVICE.methods_by_name[name]
        # On the wire a single reply is a stream of one, so one kind of call serves every method.
        send: grpc.UnaryStreamMultiCallable[bytes, bytes] = self._channel.unary_stream(
            f"/{_SERVICE.full_name}/{name}"
        )
        call = send(request.SerializeToString(), timeout=self._timeout_s, metadata=self._metadata)
        reply = None
        try:
            for payload in call:
                data = to_data(GetMessageClass(method.output_type).FromString(payload), model)
                yield (reply := parse(model, with_nulls(data, model)))
            notes.log(call.trailing_metadata() or ())
        except grpc.RpcError as error:
            raise failure_of(error, self._address, self._timeout_s) from None
        except (DecodeError, InputError):
            reply = None
        finally:
            call.cancel()
        if reply is None:
            raise ServerError(f"the server at {self._address} sent no reply that this release can read")
