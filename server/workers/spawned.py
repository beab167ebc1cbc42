"""The process of a spawned worker."""

import os
import sys
from contextlib import suppress

import psutil  # type: ignore[import-untyped]

from designer.processes import parent


def main(memory_mb: int) -> None:
    with suppress(OSError):  # the server has gone
        incoming, outgoing = parent()
        from server.workers import working  # only now, since loading it takes time and may print

        working.warm_up()
        working.work(incoming, outgoing, memory_mb, lambda: psutil.Process().memory_info().rss / 2**20)
    os._exit(0)


if __name__ == "__main__":
    main(int(sys.argv[1]))
