"""The rule check: equipment and names."""

import re
from collections.abc import Iterable, Iterator, Mapping
from string import Formatter

from designer.checks.results import Finding
from designer.network.breaches import Breach
from designer.network.equipment import Counter, Marker
from designer.network.layouts import Installed
from designer.network.naming import NO_STATION, Named
from designer.network.network import Network


def rule_findings(network: Network, there: Installed, broken: Iterable[Breach]) -> list[Finding]:
    findings = [
        Finding(
            check="rule",
            subject=breach.rule,
            message=breach.message,
            remedy=breach.remedy,
            track=breach.where.track,
            km=breach.where.km,
            measured=breach.measured_m,
            limit=breach.limit_m,
        )
        for breach in broken
    ]
    taken: dict[str, Marker | Counter] = {}
    findings += _name_findings(network, "board_name", there.board_names, taken)
    findings += _name_findings(network, "counter_name", there.counter_names, taken)
    return sorted(findings, key=lambda finding: (finding.km, finding.track, finding.message))


def _name_findings(
    network: Network, key: str, names: Mapping[Named, str], taken: dict[str, Marker | Counter]
) -> Iterator[Finding]:
    pattern = getattr(network.case.rules, key)
    # The default pattern is how we name equipment, and no rule for anyone else.
    binds = key in network.case.rules.model_fields_set
    for piece, name in names.items():
        faults, where = [], network.where(piece)
        if (first := taken.setdefault(name, piece)) != piece:
            there = f"{network.where(first)} on track {network.where(first).track!r}"
            faults.append((f"the name {name!r} is already used at {there}", "give it another serial"))
        if binds and not re.fullmatch(_expression(pattern, network, piece), name):
            remedy = f"rename it, leave the name out, or set rules.{key}"
            faults.append((f"the name {name!r} does not follow the pattern {pattern}", remedy))
        for message, remedy in faults:
            yield Finding(
                check="rule",
                subject="name",
                message=message,
                remedy=remedy,
                track=where.track,
                km=where.km,
            )


def _expression(pattern: str, network: Network, piece: Marker | Counter) -> str:
    # Any station will do: a board keeps its name when it is moved nearer to another.
    stations = "|".join(map(re.escape, [*network.stations, NO_STATION])) if network.stations else r"\S{1,200}"
    where = network.where(piece)
    fields = {
        "station": stations,
        "track": re.escape(where.track),
        "direction": where.direction * isinstance(piece, Marker),
    }
    expression = ""
    for text, field, padding, _ in Formatter().parse(pattern):
        expression += re.escape(text)
        if field == "serial":
            expression += f"[0-9]{{{int((padding or '1').rstrip('d'))},12}}"
        elif field:
            expression += f"(?:{fields[field]})"
    return expression
