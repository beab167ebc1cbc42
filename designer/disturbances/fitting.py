"""Observed delays or running times to the disturbances of a case."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from designer.case.disturbances import MOST_VALUES, Distribution, Disturbance, Family, Kind, default_cap
from designer.case.fields import plain_id
from designer.case.parsing import parse
from designer.disturbances.likelihood import ESTIMATORS, Sample
from designer.disturbances.observations import FEWEST, FitOptions, Observation
from designer.disturbances.results import FitResult, FittedFamily, FittedGroup
from designer.errors import InputError, Problem, refusal, refuse_any

_Group = tuple[str | None, str | None]
"""Service and train."""


def fit(
    observations: Sequence[Observation], *, kind: Kind | None = None, distribution: Family | None = None
) -> FitResult:
    """Fit each family by maximum likelihood, for each group, and rank by AIC. Raises InputError."""
    options = parse(FitOptions, {"observations": observations, "kind": kind, "distribution": distribution})
    kind, samples = _kind(options), _samples(options.observations)
    refuse_any(p for group, sample in samples.items() for p in _problems(group, sample, distribution))
    groups = tuple(_fitted(group, sample, kind, distribution) for group, sample in samples.items())
    rows = (
        parse(Disturbance, {"service": g.service, "train": g.train, kind: g.fits[0].parameters})
        for g in groups
    )
    return FitResult(kind=kind, groups=groups, disturbances=tuple(rows))


def _kind(options: FitOptions) -> Kind:
    are_runs = options.observations[0].delay_s is None
    for i, observation in enumerate(options.observations):
        if (observation.delay_s is None) != are_runs:
            raise refusal(("observations", i), "delays and running times are mixed; fit them apart")
    if options.kind and (options.kind == "running_percent") != are_runs:
        needed = "delay_s" if are_runs else "running_time_s"
        raise refusal(("kind",), f"{options.kind} is fitted from observations of {needed}")
    return options.kind or ("running_percent" if are_runs else "entry_delay_s")


def _samples(observations: Sequence[Observation]) -> dict[_Group, Sample]:
    amounts: dict[_Group, list[float]] = {}
    # A group goes by its commonest spelling.
    spelled: dict[_Group, _Group] = {}
    commonest: dict[tuple[str, ...], _Group] = {}
    for group, _ in Counter((row.service, row.train) for row in observations).most_common():
        spelled[group] = commonest.setdefault(tuple(plain_id(name or "") for name in group), group)
    for row in observations:
        # Rounded, so that a division's last digit is taken neither for lateness nor for spread.
        amounts.setdefault(spelled[row.service, row.train], []).append(round(row.amount, 4))
    return {group: Sample(np.sort([x for x in own if x > 0]), len(own)) for group, own in amounts.items()}


def _about(group: _Group, cause: str) -> Problem:
    service, train = group
    whose = f"service {service!r}: " if service else f"train {train!r}: " if train else ""
    return Problem(("observations",), whose + cause)


def _problems(group: _Group, sample: Sample, family: Family | None) -> Iterator[Problem]:
    if len(late := sample.late) < FEWEST:
        cause = f"a fit needs at least {FEWEST} observations above zero, and has {len(late)} of {sample.size}"
        yield _about(group, f"too few; {cause}")
    elif late[0] == late[-1] and family != "measured":
        cause = f"all observations above zero are equal, at {late[0]:g}; use the distribution measured"
        yield _about(group, cause)


def _fitted(group: _Group, sample: Sample, kind: Kind, wanted: Family | None) -> FittedGroup:
    largest = float(sample.late[-1])
    cap = largest if largest > default_cap(kind) else None
    fits = [_measured(sample, cap)] if wanted == "measured" else []
    for family in (family for family in ESTIMATORS if wanted in (None, family)):
        with suppress(InputError):  # a family that suits so badly that a case would refuse its parameters
            fits.append(_estimated(family, sample, cap))
    if not fits:
        raise InputError([_about(group, f"{wanted} would need parameters out of range; choose another")])
    return FittedGroup(
        service=group[0],
        train=group[1],
        observations=sample.size,
        late=len(sample.late),
        fits=tuple(sorted(fits, key=lambda found: found.aic or 0)),
    )


def _short(value: float) -> float:
    return float(f"{value:.5g}")


def _estimated(family: Family, sample: Sample, cap: float | None) -> FittedFamily:
    law = ESTIMATORS[family](sample)
    figures = {k: _short(v) for k, v in (law.parameters | {"probability": sample.probability(law)}).items()}
    likelihood = sample.log_likelihood(law)
    estimated = len(law.parameters) + (len(sample.late) < sample.size)
    return FittedFamily(
        parameters=parse(Distribution, {"distribution": family, "cap": cap, **figures}),
        log_likelihood=round(likelihood, 3),
        aic=round(2 * (estimated - likelihood), 3),
        ks_distance=round(sample.ks_distance(law), 5),
    )


def _measured(sample: Sample, cap: float | None) -> FittedFamily:
    """The observations themselves, or evenly spaced quantiles of more than a case takes."""
    late, share = sample.late, len(sample.late) / sample.size
    count = min(len(late), MOST_VALUES)
    values = late[((np.arange(count) + 0.5) * len(late) / count).astype(int)]
    gaps = np.searchsorted(values, late, "right") / count - np.searchsorted(late, late, "right") / len(late)
    return FittedFamily(
        parameters=Distribution(
            distribution="measured", values=tuple(values), probability=_short(share), cap=cap
        ),
        ks_distance=round(share * float(np.abs(gaps).max()), 5),
    )
