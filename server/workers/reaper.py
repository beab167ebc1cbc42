"""The process that kills spawned workers when the server has ended, however that came about.

A worker cannot see to that itself while it runs compiled code. The server sends each one's process id.
"""

from contextlib import suppress

import psutil  # type: ignore[import-untyped]

from designer.processes import parent


def kill(process: psutil.Process) -> None:
    """With any processes that it started. psutil spares another process that has got its id since."""
    family = [process]
    with suppress(psutil.Error):
        family += process.children(recursive=True)
    for member in family:
        with suppress(psutil.Error):
            member.kill()


def main() -> None:
    workers: list[psutil.Process] = []
    with suppress(OSError):
        for line in parent()[0]:
            with suppress(psutil.Error):
                workers = [*(worker for worker in workers if worker.is_running()), psutil.Process(int(line))]
    for worker in workers:
        kill(worker)


if __name__ == "__main__":
    main()
