"""The rule check: equipment and names."""

import re
from collections.abc import Iterable, Iterator, Mapping
from string import Formatter

from designer.checks.results import Finding
from designer.network.breaches import Breach, off_track_breaches
from designer.network.equipment import Counter, Marker
from designer.network.layouts import Installed
from designer.network.naming import Piece
from designer.network.network import Network
from designer.units import km_from_mm, mm_text


def rule_findings(network: Network, there: Installed, broken: Iterable[Breach]) -> list[Finding]:
    findings = [
        Finding(
            check="rule",
            subject=breach.rule,
            message=breach.message,
            remedy=breach.remedy,
            track=breach.track,
            km=km_from_mm(breach.at),
            measured=breach.measured_m,
            limit=breach.limit_m,
        )
        for breach in (*broken, *off_track_breaches(network, there.off_track))
    ]
    taken: dict[str, Marker | Counter] = {}
    findings += _name_findings(network, "board_name", there.board_names, taken)
    findings += _name_findings(network, "counter_name", there.counter_names, taken)
    return sorted(findings, key=lambda finding: (finding.km, finding.track, finding.message))


def _name_findings(
    network: Network, key: str, names: Mapping[Piece, str], taken: dict[str, Marker | Counter]
) -> Iterator[Finding]:
    pattern = getattr(network.case.rules, key)
    for piece, name in names.items():
        faults = []
        if (first := taken.setdefault(name, piece)) != piece:
            where = f"{mm_text(first.at)} on track {first.track!r}"
            faults.append((f"the name {name!r} is already used at {where}", "give it another serial"))
        if not re.fullmatch(_expression(pattern, network, piece), name):
            remedy = f"rename it, leave the name out, or set rules.{key}"
            faults.append((f"the name {name!r} does not follow the pattern {pattern}", remedy))
        for message, remedy in faults:
            yield Finding(
                check="rule",
                subject="name",
                message=message,
                remedy=remedy,
                track=piece.track,
                km=km_from_mm(piece.at),
            )


def _expression(pattern: str, network: Network, piece: Marker | Counter) -> str:
    # Any station will do: a board keeps its name when it is moved nearer to another.
    stations = "|".join(map(re.escape, network.stations)) or r"\S{1,200}"
    fields = {
        "station": stations,
        "track": re.escape(piece.track),
        "direction": getattr(piece, "direction", ""),
    }
    expression = ""
    for text, field, padding, _ in Formatter().parse(pattern):
        expression += re.escape(text)
        if field == "serial":
            expression += f"[0-9]{{{int((padding or '1').rstrip('d'))},12}}"
        elif field:
            expression += f"(?:{fields[field]})"
    return expression
