"""The library's studies, run on a server."""

import os
import re
import ssl
from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress
from ipaddress import ip_address
from pathlib import Path
from typing import Any, Self, TypeVar

import grpc
from google.protobuf.message import DecodeError, Message
from google.protobuf.message_factory import GetMessageClass
from google.rpc.error_details_pb2 import BadRequest
from google.rpc.status_pb2 import Status

from designer.capacities.options import CapacityOptions, LineType, Period
from designer.capacities.recording import Recording
from designer.capacities.results import CapacityResult
from designer.case import Case, Layout
from designer.case.disturbances import Family, Kind
from designer.case.fields import Direction, Value
from designer.case.layout import NamedLayout
from designer.case.parsing import parse
from designer.case.systems import SystemName
from designer.checks.results import CheckResult, DesignResult
from designer.dynamics.results import CurvesResult, RunResult
from designer.errors import LAYOUT, InputError, Place, Problem, refusal
from designer.placement.results import Method
from designer.reports.results import ReportResult
from designer.robustness.dispatching.graph import Goal
from designer.robustness.fit_results import FitResult
from designer.robustness.observations import FitOptions, Observation
from designer.robustness.options import BUFFERS_S, SUPPLEMENTS_PERCENT, SimulateOptions
from designer.robustness.results import Policy, RunProgress, SimulateResult
from designer.tradeoffs.objectives import DEFAULT
from designer.tradeoffs.options import TradeOffOptions
from designer.tradeoffs.picking import picked
from designer.tradeoffs.results import Progress, TradeOffResult
from server.bridge import slots, to_data, to_message
from server.generated import service_pb2

__all__ = ["Client", "ServerError"]

Result = TypeVar("Result", bound=Value)
FilePath = str | os.PathLike[str]

_SERVICE = service_pb2.DESCRIPTOR.services_by_name["DesignerService"]
_ADDRESS = re.compile(r"(?:\[([0-9A-Fa-f:.]+)\]|([\w.-]+)):([0-9]{1,5})", re.ASCII)
# Where the library's places start, for each input of a request.
_ROOTS: dict[str, Place] = {"case": (), "layout": (LAYOUT,), "keep": (LAYOUT,)}
_FAILURES = {
    grpc.StatusCode.UNAVAILABLE: "cannot be reached",
    grpc.StatusCode.UNAUTHENTICATED: "needs a valid token",
    grpc.StatusCode.DEADLINE_EXCEEDED: "did not answer in time",
    grpc.StatusCode.RESOURCE_EXHAUSTED: "has no room for the call",
    grpc.StatusCode.UNIMPLEMENTED: "does not offer this call",
}


class ServerError(Exception):
    """A failure that is not the input's fault. `code` is the call's status, where a call was made."""

    def __init__(self, message: str, code: grpc.StatusCode | None = None) -> None:
        super().__init__(message)
        self.code = code


class Client:
    """A connection to `HOST:PORT`, which threads may share. Studies raise InputError or ServerError.

    Any TLS file turns TLS on, and `tls` does so with the system's roots. `timeout_s` holds for each call.
    """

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
        loopback, tls = _is_loopback(address), bool(tls or tls_ca or tls_cert or tls_key)
        token = (token or "").strip()
        if not (token.isascii() and token.isprintable()):
            raise ServerError("the token should be printable ASCII text on one line")
        if token and not (tls or loopback or allow_clear_token):
            raise ServerError(
                f"the token is not sent in clear to {address}, which is beyond loopback; "
                "use TLS, or allow it with allow_clear_token (SIGDESIGN_ALLOW_CLEAR_TOKEN=1)"
            )
        self._address, self._timeout_s = address, timeout_s
        self._metadata = (("authorization", f"Bearer {token}"),) if token else ()
        options = [("grpc.max_receive_message_length", -1), ("grpc.enable_http_proxy", int(not loopback))]
        # Without the scheme, gRPC would take a host called `unix` for one.
        target = f"dns:///{address}"
        self._channel = (
            grpc.secure_channel(target, _credentials(tls_ca, tls_cert, tls_key), options)
            if tls
            else grpc.insecure_channel(target, options)
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._channel.close()

    def design(
        self,
        case: Case,
        *,
        method: Method = "exact",
        blocks: bool = False,
        keep: Layout | None = None,
        verify: bool = False,
    ) -> DesignResult:
        """As `designer.design`."""
        return self._call(
            "Design", DesignResult, case=case, method=method, blocks=blocks, keep=keep, verify=verify
        )

    def check(self, case: Case, layout: Layout, *, blocks: bool = False) -> CheckResult:
        """As `designer.check`."""
        return self._call("Check", CheckResult, case=case, layout=layout, blocks=blocks)

    def report(
        self,
        case: Case,
        layout: Layout | None = None,
        *,
        sources: Sequence[str] = (),
        compare: Sequence[NamedLayout] = (),
    ) -> ReportResult:
        """As `designer.report`."""
        return self._call(
            "Report", ReportResult, case=case, layout=layout, sources=list(sources), compare=list(compare)
        )

    def capacity(
        self,
        case: Case,
        layout: Layout,
        *,
        system: SystemName | None = None,
        line_type: LineType = "mixed",
        period: Period | None = None,
        compare: bool = False,
        stairs: bool = False,
        within_s: float | None = None,
        trajectories: Sequence[Recording] = (),
    ) -> CapacityResult:
        """As `designer.capacity`."""
        arguments = locals()
        options = parse(CapacityOptions, {key: arguments[key] for key in CapacityOptions.model_fields})
        return self._call("Capacity", CapacityResult, case=case, layout=layout, **dict(options))

    def fit(
        self,
        observations: Sequence[Observation],
        *,
        kind: Kind | None = None,
        distribution: Family | None = None,
    ) -> FitResult:
        """As `designer.fit`."""
        arguments = locals()
        options = parse(FitOptions, {key: arguments[key] for key in FitOptions.model_fields})
        return self._call("Fit", FitResult, **dict(options))

    def simulate(
        self,
        case: Case,
        layout: Layout,
        *,
        runs: int = 50,
        seed: int = 0,
        system: SystemName = "etcs_l2",
        policy: Policy = "first_come",
        goal: Goal = "max_knock_on",
        node_limit: int = 2000,
        speed_advice: bool = False,
        warm_up_s: float | None = None,
        punctuality_target_percent: float | None = None,
        punctuality_threshold_s: float = 180.0,
        buffers_s: Sequence[float] = BUFFERS_S,
        supplements_percent: Sequence[float] = SUPPLEMENTS_PERCENT,
        on_progress: Callable[[RunProgress], object] | None = None,
    ) -> SimulateResult:
        """As `designer.simulate`, on the cluster that the server's operator has set, if any."""
        arguments = locals()
        options = parse(SimulateOptions, {key: arguments[key] for key in SimulateOptions.model_fields})
        with closing(
            self._stream("Simulate", SimulateResult, case=case, layout=layout, **dict(options))
        ) as replies:
            for reply in replies:
                if on_progress and reply.progress.stage != "done":
                    on_progress(reply.progress)
        return reply

    def run(self, case: Case) -> RunResult:
        """As `designer.run`."""
        return self._call("Run", RunResult, case=case)

    def curves(
        self,
        case: Case,
        *,
        train: str | None = None,
        at_km: float | None = None,
        direction: Direction = "up",
        target_kmh: float | None = None,
    ) -> CurvesResult:
        """As `designer.curves`."""
        return self._call(
            "Curves",
            CurvesResult,
            case=case,
            train=train,
            at_km=at_km,
            direction=direction,
            target_kmh=target_kmh,
        )

    def tradeoff(
        self,
        case: Case,
        *,
        exact_only: bool = False,
        objectives: Sequence[str] = DEFAULT,
        seed: int = 0,
        generations: int | None = None,
        population: int | None = None,
        max_alternatives: int | None = None,
        time_limit_s: float | None = None,
        budget: float | None = None,
        min_margin_s: float | None = None,
        point: int | None = None,
        alternative: int | None = None,
        on_progress: Callable[[Progress], object] | None = None,
    ) -> TradeOffResult:
        """As `designer.tradeoff`. Ctrl-C cancels the call and returns the last fronts received, if any."""
        arguments = locals()
        options = parse(TradeOffOptions, {key: arguments[key] for key in TradeOffOptions.model_fields})
        best = TradeOffResult(name=case.name, progress=Progress(stage="done", done=1, total=1))
        try:
            with closing(self._stream("TradeOff", TradeOffResult, case=case, **dict(options))) as replies:
                for reply in replies:
                    if reply.front:
                        best = reply.model_copy(update={"progress": best.progress})
                    if on_progress and reply.progress.stage != "done":
                        on_progress(reply.progress)
        except KeyboardInterrupt:
            choice = None
            # Cut short, it may not have come to the point that was asked for.
            with suppress(InputError):
                choice = picked(best.front, best.alternatives, options) if best.front else None
            return best.model_copy(update={"ending": "interrupted", "picked": choice})
        return reply

    def _call(self, name: str, model: type[Result], /, **fields: Any) -> Result:
        *_, last = self._stream(name, model, **fields)
        return last

    def _stream(self, name: str, model: type[Result], /, **fields: Any) -> Generator[Result, None, None]:
        """One reply or more. Closing it cancels the call."""
        method = _SERVICE.methods_by_name[name]
        request = _request(GetMessageClass(method.input_type), fields)
        # On the wire a single reply is a stream of one, so one kind of call serves every method.
        send: grpc.UnaryStreamMultiCallable[bytes, bytes] = self._channel.unary_stream(
            f"/{_SERVICE.full_name}/{name}"
        )
        call = send(request.SerializeToString(), timeout=self._timeout_s, metadata=self._metadata)
        reply = None
        try:
            for payload in call:
                data = to_data(GetMessageClass(method.output_type).FromString(payload), model)
                yield (reply := parse(model, _with_nulls(data, model)))
        except grpc.RpcError as error:
            raise _failure(error, self._address) from None
        except (DecodeError, InputError):
            reply = None
        finally:
            call.cancel()
        if reply is None:
            raise ServerError(f"the server at {self._address} sent no reply that this release can read")


def _is_loopback(address: str) -> bool:
    if not (match := _ADDRESS.fullmatch(address)) or not 0 < int(match[3]) < 2**16:
        raise ServerError(f"the server's address should be HOST:PORT, not {address!r}")
    host = match[1] or match[2]
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _credentials(ca: FilePath | None, cert: FilePath | None, key: FilePath | None) -> grpc.ChannelCredentials:
    if bool(cert) != bool(key):
        raise ServerError("a client certificate and its key must be given together")
    try:
        roots, chain, secret = (Path(path).read_bytes() if path else None for path in (ca, cert, key))
    except OSError as error:
        raise ServerError(f"{error.filename} cannot be read: {error.strerror}") from None
    # gRPC would report an unusable file only as a server that cannot be reached.
    try:
        context = ssl.create_default_context(cafile=ca or None)
    except ssl.SSLError:
        raise ServerError(f"{ca} holds no PEM certificate") from None
    try:
        if cert:
            context.load_cert_chain(cert, key, password="")
    except ssl.SSLError:
        raise ServerError(f"{cert} and {key} are not a PEM certificate and its unencrypted key") from None
    # Left to itself gRPC trusts the roots that it ships with, which lack a company's own.
    roots = roots or "".join(map(ssl.DER_cert_to_PEM_cert, context.get_ca_certs(binary_form=True))).encode()
    return grpc.ssl_channel_credentials(roots or None, secret, chain)


def _request(kind: type[Message], fields: dict[str, Any]) -> Message:
    request = kind()
    for key, value in fields.items():
        if isinstance(value, Layout) and value.axle_counters == ():
            # A message cannot tell no counters from counters left out, which would then be assumed.
            getattr(request, f"{key}_file").content = value.model_dump_json().encode()
        elif isinstance(value, Value):
            field = getattr(request, key)
            field.CopyFrom(to_message(value, type(field)))
        elif isinstance(value, list | tuple) and value and isinstance(value[0], Value):
            for row in value:
                added = getattr(request, key).add()
                added.CopyFrom(to_message(row, type(added)))
        elif key == "objectives" and not value:
            raise refusal((key,), "must not be empty")  # the server would take its default
        elif value is not None:
            try:
                request.MergeFrom(kind(**{key: value}))
            except (TypeError, ValueError, OverflowError):
                raise refusal((key,), f"cannot be {value!r}") from None
    return request


def _with_nulls(data: dict[str, Any], *models: type[Value]) -> dict[str, Any]:
    """A null travels as an unset field, but a model may require the key."""
    for slot in slots(*models).values():
        if slot.key not in data:
            if slot.required:
                data[slot.key] = None
        else:
            for row in data[slot.key] if slot.repeated else [data[slot.key]]:
                if isinstance(row, dict):
                    _with_nulls(row, *slot.types)
    return data


def _failure(error: grpc.RpcError, address: str) -> InputError | ServerError:
    code, text = error.code(), error.details() or ""
    if code == grpc.StatusCode.INVALID_ARGUMENT:
        problems = _problems(error)
        if not problems:
            return InputError(Problem((), line) for line in text.split("\n"))
        if more := re.search(r"\n(and \d+ more)$", text):
            problems.append(Problem((), f"{more[1]}, which the server's reply has no room for"))
        return InputError(problems)
    # gRPC wraps the reason for a failed connection in a sentence of its own.
    reason = " ".join(text.rpartition("last error: ")[2].removeprefix("UNKNOWN: ").split())
    what = _FAILURES.get(code, f"ended the call with {code.name}")
    return ServerError(f"the server at {address} {what}" + (f": {reason}" if reason else ""), code)


def _problems(error: grpc.RpcError) -> list[Problem]:
    trailers: dict[str, Any] = dict(error.trailing_metadata() or ())  # type: ignore[arg-type]
    problems, request = [], BadRequest()
    for detail in Status.FromString(trailers.get("grpc-status-details-bin", b"")).details:
        if detail.Unpack(request):
            for violation in request.field_violations:
                # The caller never saw the file that `_request` may have made of a layout.
                cause = re.sub(r"^\w+_file(:\d+)?: ", "", violation.description)
                problems.append(Problem(_place(violation.field), cause))
    return problems


def _place(path: str) -> Place:
    """A path in the request as the library's place: `keep.boards[0]` is `("layout", "boards", 0)`."""
    parts = re.findall(r"\[(\d+)\]|([^.\[]+)", path)
    place: Place = tuple(int(index) if index else key.removesuffix("_table") for index, key in parts)
    root = _ROOTS.get(str(place[0])) if place else None
    return place if root is None else (*root, *place[1:])
