"""The many-objective search: NSGA-II, or NSGA-III beyond three objectives, over headway targets."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from math import comb

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.core.problem import Problem
from pymoo.operators.selection.rnd import RandomSelection
from pymoo.util.ref_dirs import get_reference_directions

from designer.placement.solving.goals import least_alone
from designer.tradeoffs.archive import Archive, Entry
from designer.tradeoffs.candidates import Candidate
from designer.tradeoffs.decoding import Decoder
from designer.tradeoffs.operators import TargetCrossover, TargetMutation, TargetSpace
from designer.units import Floats

Evaluate = Callable[[Sequence[Floats]], Iterable[Entry]]


def evolve(
    decoder: Decoder,
    evaluate: Evaluate,
    front: Sequence[Candidate],
    archive: Archive,
    population: int,
    seed: int,
) -> Iterator[bool]:
    """Search without end. Yields after each layout: true if that completed a generation."""
    space, count = _space(decoder), len(decoder.objectives)
    parts = {
        "pop_size": population,
        "sampling": _first_generation(space, front, population, np.random.default_rng([seed, 1])),
        "crossover": TargetCrossover(space),
        "mutation": TargetMutation(space),
        "eliminate_duplicates": False,
    }
    if count <= 3:
        algorithm = NSGA2(**parts)
    else:
        divisions = max(n for n in range(1, population) if n == 1 or comb(n + count - 1, n) <= population)
        directions = get_reference_directions("das-dennis", count, n_partitions=divisions)
        # NSGA-III's own tournament breaks ties without the seeded generator.
        algorithm = NSGA3(directions, selection=RandomSelection(), **parts)
    algorithm.setup(Problem(n_var=len(space.tightest), n_obj=count), seed=seed, termination=("n_gen", 10**9))
    while True:
        generation, values = algorithm.ask(), []
        for entry in evaluate(list(generation.get("X"))):
            if not decoder.setting.saves_on_room(entry[0]):
                archive.add(entry)
            values.append(entry[1])
            yield False
        generation.set("F", np.array(values))
        with np.errstate(all="ignore"):  # an objective may be the same for the whole population
            algorithm.tell(infills=generation)
        yield True


def _space(decoder: Decoder) -> TargetSpace:
    """Scenarios that no objective measures keep the design's targets."""
    setting, free = decoder.setting, decoder.free
    goals, cases = setting.goals, np.array([scenario.case for scenario in setting.case.scenarios])
    wanted = np.any([objective.measures & objective.is_headway for objective in decoder.objectives], axis=0)
    # Only a headway objective gains by a target under the required one.
    tightest = np.array(
        [limit.headway_s if (limit := goals.limits.get(i)) else s for i, s in enumerate(goals.required)]
    )
    tightest[wanted] = [least_alone(setting.plan, i) for i in np.flatnonzero(wanted).tolist()]
    tightest = np.where(free, tightest, goals.held)
    loosest = np.where(
        decoder.traded, np.maximum(decoder.loosest, tightest), np.maximum(goals.held, tightest)
    )
    index = np.arange(len(free))
    families = [
        [index == i for i in index],
        [cases == case for case in np.unique(cases)],
        [np.isin(index, part.scenarios) for part in setting.plan.parts],
        [objective.measures for objective in decoder.objectives],
    ]
    return TargetSpace(
        tightest,
        loosest,
        np.array([goals.required, setting.tolerated, loosest]),
        [sets for family in families if (sets := [s & free for s in family if (s & free).any()])],
    )


def _first_generation(
    space: TargetSpace, front: Sequence[Candidate], population: int, random: np.random.Generator
) -> Floats:
    """The landmarks, points from all along the exact front, and variations of those."""
    along = np.unique(np.linspace(0, len(front) - 1, population // 2).round().astype(int))
    rows = [*space.landmarks, space.tightest, *(front[i].headways for i in along)][:population]
    rows = [np.clip(row, space.tightest, space.loosest) for row in rows]
    while len(rows) < population:
        rows.append(space.varied(rows[random.integers(len(rows))], random))
    return np.array(rows)
