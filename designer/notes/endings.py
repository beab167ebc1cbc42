"""Notes on a leader that ends or reverses short of the end of its gap."""

from collections.abc import Iterator

from designer.blocking.railway import Railway


def ending_notes(railway: Railway) -> Iterator[str]:
    """It is taken to hold the rest of the gap, which matters only to a follower that is there first."""
    for requirement in railway.requirements:
        pairing = requirement.pairing
        for encounter in pairing.encounters:
            move, first = pairing.leaders[encounter.leader].move, pairing.covered(encounter)[0]
            at = encounter.shift - first if encounter.opposing else first + encounter.shift
            if at > move.last + railway.network.min_block:
                yield (
                    f"In scenario {pairing.scenario.id}, the leader is taken "
                    "to hold the track from its stop at "
                    f"{move.route.where(move.last)} to {move.route.where(move.route.end)}, "
                    "whatever boards stand "
                    "between, so the headway can be shorter than given."
                )
                break
