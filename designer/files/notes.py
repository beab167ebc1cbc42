"""What reading says of a file beside its values: what was passed over, and how a doubt was settled."""

import logging


def note(text: str) -> None:
    logging.getLogger("designer").warning("note: %s", text)


def first_of(sources: list[str]) -> str:
    """Where a note holds, when it holds in many places."""
    return sources[0] + (f", and {len(sources) - 1} more" if sources[1:] else "")
