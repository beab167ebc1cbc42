"""Notes on a leader that ends or reverses, and is taken to hold more track or to hold it longer."""

from collections.abc import Iterator

from designer.blocking.railway import Railway
from designer.network.equipment import Equipment
from designer.units import METRE


def ending_notes(railway: Railway) -> Iterator[str]:
    """It is taken to hold the rest of the gap, against a follower that comes the other way."""
    for requirement in railway.requirements:
        pairing = requirement.pairing
        for encounter in pairing.encounters:
            move, (first, last) = pairing.leaders[encounter.leader].move, pairing.covered(encounter)
            if (
                encounter.opposing
                and first < last
                and encounter.shift - first > move.last + railway.network.min_block
            ):
                yield (
                    f"In scenario {pairing.scenario.id}, the leader is taken "
                    "to hold the track from its stop at "
                    f"{move.route.where(move.last)} to {move.route.where(move.route.end)}, "
                    "whatever boards stand "
                    "between, so the headway can be shorter than given."
                )
                break


def returning_notes(railway: Railway, equipment: Equipment) -> Iterator[str]:
    """The follower waits for the leader's last use of a section, though it might fit in after the first."""
    for requirement in (each for each in railway.requirements if each.pairing.leaders[1:]):
        pairing, blocks = requirement.pairing, railway.blocks(equipment)
        times, move = requirement.critical(blocks)
        follower, block = pairing.followers[move], int(times[move].headway_s.argmax())
        last, (near, far) = (
            pairing.encounters[times[move].encounter[block]],
            blocks(follower).counters[block : block + 2],
        )
        before = (e for e in pairing.encounters if e.follower == move and e.leader < last.leader)
        # On its way to the leader's own platform it has no such choice.
        stop = follower.trajectory.state(pairing.follower_zero_s)[0] * METRE
        arriving = pairing.scenario.case == "reoccupation" and far + railway.network.protect_within > stop
        if not arriving and any(e.start < far and e.end > near for e in before):
            yield (
                f"In scenario {pairing.scenario.id}, the leader comes back over the track at "
                f"{follower.route.where(int(near))}, and the follower is "
                "taken to wait for that. If it is to go "
                "in between, leave that track out with from_km and to_km, or give each trip a service."
            )
