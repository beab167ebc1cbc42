"""The releases that `record.py` has recorded."""

import json
from functools import cache
from pathlib import Path

HERE = Path(__file__).parent
RELEASES = sorted(path.parent.name for path in HERE.glob("*/runs.json"))


@cache
def recorded(release, name):
    return json.loads((HERE / release / f"{name}.json").read_text())
