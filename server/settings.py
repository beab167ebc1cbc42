"""What the operator decides."""

import os
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from ipaddress import IPv4Address, IPv6Address, ip_address
from typing import Any, Literal

from designer.case.parsing import parse
from designer.errors import refusal, unknown
from designer.limits import Limits
from server.calls import CALLS
from server.security import Tls

StartMethod = Literal["fork", "spawn"]

TOKEN_VARIABLE = "SIGDESIGN_TOKEN"
_CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class Settings:
    host: str = "127.0.0.1"
    port: int = 50051
    allow_insecure: bool = False
    tls: Tls | None = None
    token: str | None = field(default=None, repr=False)
    workers: int = min(max(_CORES, 2), 8)
    # macOS has fork, but its own libraries are not safe in the copy.
    start_method: StartMethod = "fork" if sys.platform == "linux" else "spawn"
    queue: int = 64
    max_call_s: float = 600
    max_stall_s: float = 60
    grace_s: float = 10
    worker_memory_mb: int = 4096
    limits: Limits = field(default_factory=Limits)
    studies: Mapping[str, Mapping[str, Any]] = field(default_factory=dict, repr=False)
    """Keyword arguments for the study of each call."""

    def ip(self) -> IPv4Address | IPv6Address:
        """The address to listen on. Raises InputError."""
        try:
            ip = ip_address("127.0.0.1" if self.host == "localhost" else self.host)
        except ValueError:
            raise refusal((), f"--host should be an IP address or localhost, not {self.host!r}") from None
        protected = self.tls is not None and bool(self.tls.client_ca or self.token)
        if not (ip.is_loopback or protected or self.allow_insecure):
            raise refusal(
                (),
                f"{ip} is beyond loopback, which takes --tls-cert and --tls-key with --tls-client-ca or "
                "a token; add --allow-insecure to serve there without them",
            )
        return ip


def study_settings(assignments: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Each call's share of `--set NAME=VALUE`, as the `settings` of its row in CALLS. Raises InputError."""
    known = sorted({key for call in CALLS.values() for key in call.settings.model_fields})
    given = {}
    for name, equals, value in (assignment.partition("=") for assignment in assignments):
        if not equals:
            raise refusal(("--set",), "write NAME=VALUE")
        if name not in known:
            raise refusal(("--set",), unknown("setting", name, known))
        given[name] = value
    found = {}
    for name, call in CALLS.items():
        own = parse(call.settings, {key: given[key] for key in call.settings.model_fields if key in given})
        found[name] = {key: value for key, value in own if value is not None}
    return found
