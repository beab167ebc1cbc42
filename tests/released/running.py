"""Running a command of whichever release is on the path."""

import io
import json
from contextlib import chdir, redirect_stdout

from designer.cli import main


def ran(command, folder):
    """Its exit status, and the JSON that it prints."""
    with chdir(folder), redirect_stdout(io.StringIO()) as printed:
        status = main(command.split())
    return {"status": status, "printed": json.loads(printed.getvalue() or "null")}
