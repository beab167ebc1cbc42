"""TLS, client certificates, the token, and the guard on other addresses."""

from dataclasses import replace

import grpc
import pytest
import trustme
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import ProtoReflectionDescriptorDatabase

from designer.errors import InputError
from server.generated.run_pb2 import RunRequest
from server.security import Tls, load_tls, load_token
from server.settings import Settings
from tests.server.serving import RIGGED, eventually, serving
from tests.server.support import TIMEOUT_S, typed
from tests.support import example

Code = grpc.StatusCode
AUTHORITY = trustme.CA()


@pytest.fixture
def pem(tmp_path):
    issued = AUTHORITY.issue_cert("127.0.0.1")
    blobs = {"cert": issued.cert_chain_pems[0], "key": issued.private_key_pem, "ca": AUTHORITY.cert_pem}
    for name, blob in blobs.items():
        blob.write_to_path(tmp_path / name)
    return [tmp_path / name for name in blobs]


def over_tls(server, issuer=None):
    own = issuer and issuer.issue_cert("client.test")
    identity = (own.private_key_pem.bytes(), own.cert_chain_pems[0].bytes()) if own else ()
    credentials = grpc.ssl_channel_credentials(AUTHORITY.cert_pem.bytes(), *identity)
    channel = grpc.secure_channel(server.address, credentials, [("grpc.enable_http_proxy", 0)])
    return replace(server, channel=channel)


def status(server, authorization=None):
    metadata = [("authorization", authorization)] if authorization else []
    request = RunRequest(case=typed(example("plain")))
    return server.stub.Run.future(request, timeout=TIMEOUT_S, metadata=metadata).code()


def test_tls_with_a_token(pem):
    with serving(
        "--tls-cert", pem[0], "--tls-key", pem[1], program=RIGGED, SIGDESIGN_TOKEN="s3cret"
    ) as plain:
        assert status(plain, "Bearer s3cret") == Code.UNAVAILABLE
        server = over_tls(plain)
        assert status(server, "Bearer s3cret") == status(server, "bearer s3cret") == Code.OK
        wrong = [None, "s3cret", "Bearer", "Bearer s3cre", "Bearer s3crets", "Basic s3cret"]
        assert {status(server, value) for value in wrong} == {Code.UNAUTHENTICATED}
        assert server.health() == "SERVING"
        with pytest.raises(grpc.RpcError, match="UNAUTHENTICATED"):
            ProtoReflectionDescriptorDatabase(server.channel).get_services()
        eventually(lambda: len(server.log()) == 9)
        assert "s3cre" not in server.errors.read_text()


def test_client_certificates(pem):
    with serving(
        "--tls-cert", pem[0], "--tls-key", pem[1], "--tls-client-ca", pem[2], program=RIGGED
    ) as server:
        found = [status(over_tls(server, issuer)) for issuer in (AUTHORITY, None, trustme.CA())]
        assert found == [Code.OK, Code.UNAVAILABLE, Code.UNAVAILABLE]


def test_bad_certificates(pem):
    cert, key, ca = pem
    for paths, cause in [
        ((cert, None, None), "both --tls-cert and --tls-key"),
        ((None, None, ca), "both --tls-cert and --tls-key"),
        ((cert, key.with_name("absent"), None), "--tls-key .* cannot be read"),
        ((ca, key, None), "its own key"),
        ((cert, key, key), "--tls-client-ca should hold"),
    ]:
        with pytest.raises(InputError, match=cause):
            load_tls(*paths)


def test_a_token_file_comes_first_and_an_empty_token_is_refused(tmp_path):
    (path := tmp_path / "token").write_text("filed\n")
    assert (load_token(path, "other"), load_token(None, None)) == ("filed", None)
    with pytest.raises(InputError, match="the token should be"):
        load_token(None, "")


def test_beyond_loopback_takes_tls_and_authentication_or_a_flag():
    # Settings.ip opens no socket.
    tls, mutual = Tls(b"cert", b"key"), Tls(b"cert", b"key", b"ca")
    assert Settings().ip().is_loopback
    assert Settings(host="localhost").ip().is_loopback
    for enough in [{"allow_insecure": True}, {"tls": mutual}, {"tls": tls, "token": "t"}]:
        assert Settings(host="0.0.0.0", **enough).ip().is_unspecified
    for too_little in [{}, {"tls": tls}, {"token": "t"}]:
        with pytest.raises(InputError, match="add --allow-insecure"):
            Settings(host="0.0.0.0", **too_little).ip()
