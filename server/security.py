"""Certificates and the bearer token."""

import hashlib
import hmac
import re
import ssl
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from designer.errors import refusal


@dataclass(frozen=True)
class Tls:
    """In PEM."""

    certificate: bytes
    key: bytes = field(repr=False)
    client_ca: bytes | None = None


def load_tls(certificate: Path | None, key: Path | None, client_ca: Path | None) -> Tls | None:
    """Raises InputError."""
    if not (certificate or key or client_ca):
        return None
    if not (certificate and key):
        raise refusal((), "TLS takes both --tls-cert and --tls-key")
    authority = _read("--tls-client-ca", client_ca) if client_ca else None
    tls = Tls(_read("--tls-cert", certificate), _read("--tls-key", key), authority)
    # gRPC would only say that it cannot bind.
    trial = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    try:
        trial.load_cert_chain(certificate, key, password="")
    except OSError:
        cause = "--tls-cert and --tls-key should be a PEM certificate and its own key, without a password"
        raise refusal((), cause) from None
    if client_ca:
        try:
            trial.load_verify_locations(client_ca)
        except OSError:
            raise refusal((), "--tls-client-ca should hold PEM certificates") from None
    return tls


def load_token(path: Path | None, otherwise: str | None) -> str | None:
    """Raises InputError, also for an empty token: that is a secret gone missing, not a wish to be open."""
    token = _read("--token-file", path).decode("utf-8-sig", "replace") if path else otherwise
    if token is None:
        return None
    if not re.fullmatch(r"[!-~]{1,4096}", token := token.strip()):
        raise refusal((), "the token should be 1 to 4,096 printable ASCII characters, without spaces")
    return token


def bears(token: str, metadata: Iterable[tuple[str, str | bytes]]) -> bool:
    given = next((value for key, value in metadata if key == "authorization"), "")
    scheme, _, offered = str(given).partition(" ")
    # Digests have one length, so the time does not tell the token's either.
    return hmac.compare_digest(_digest(offered.strip()), _digest(token)) and scheme.lower() == "bearer"


def _digest(text: str) -> bytes:
    return hashlib.sha256(text.encode(errors="replace")).digest()


def _read(flag: str, path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise refusal((), f"{flag} {path} cannot be read: {error.strerror}") from None
