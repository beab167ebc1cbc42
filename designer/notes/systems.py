"""Notes on a signalling system other than Level 2."""

from collections.abc import Iterator

from designer.blocking.railway import Railway
from designer.case.systems import PUBLISHED_BLOCKS_M, SystemName
from designer.dynamics.braking import SimpleBrakes


def system_notes(railway: Railway, system: SystemName) -> Iterator[str]:
    if system == "ns54":
        for step in railway.case.systems.ns54.speed_steps:
            if step.braking_m < (published := PUBLISHED_BLOCKS_M.get(step.kmh, 0)):
                yield (
                    f"The case lets NS'54 stop from {step.kmh:g} km/h in a block of {step.braking_m:g} m. "
                    f"With the reaction margin, Goverde et al. give {published:,} m."
                )
    stopping = [run for run in railway.all_runs if run.halts]
    if system == "ns54" and stopping:
        yield (
            "Under ns54, only an exit signal slows the approach to a stop. An automatic signal beyond a stop "
            "is taken to be clear by then, yet its block is held only from departure, so real headways can "
            "be longer."
        )
    if system in ("moving_block", "hybrid_l3") and any(
        isinstance(run.brakes, SimpleBrakes) for run in stopping
    ):
        yield (
            f"Under {system}, trains with simple braking need no authority beyond a stop until they leave "
            "it, though their approach would cross its curve, so real headways can be longer."
        )
