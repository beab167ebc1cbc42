"""What many tests share: the example cases and the public data."""

import copy
from pathlib import Path

import pytest
import yaml

import designer

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "tests" / "examples"
DATA = ROOT.parent / "shared" / "data"

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the public data in ../shared/data is absent")


def example(name):
    """An example case as plain data, free to change."""
    return yaml.safe_load((EXAMPLES / f"{name}.yaml").read_text())


def mirrored(data):
    """The case turned end for end, with every direction reversed."""
    tracks = data["line"]["tracks"]
    total = min(t["from_km"] for t in tracks) + max(t["to_km"] for t in tracks)
    other = {"from_km": "to_km", "to_km": "from_km", "km": "km", "at_km": "at_km"}

    def turn(node):
        if isinstance(node, list):
            return [turn(item) for item in node]
        if not isinstance(node, dict):
            return node
        turned = {}
        for key, value in node.items():
            if key in other:
                turned[other[key]] = round(total - value, 6)
            elif key == "permille":
                turned[key] = -value
            elif key == "direction":
                turned[key] = "down" if value == "up" else "up"
            else:
                turned[key] = turn(value)
        return turned

    return turn(copy.deepcopy(data))


def refused(data, study=designer.design):
    """The message with which a study refuses a case."""
    with pytest.raises(designer.InputError) as caught:
        study(designer.parse_case(data))
    return str(caught.value)


def designed(data, **options):
    return designer.design(designer.parse_case(data), **options)


def saved(folder, data, name="case.yaml"):
    path = folder / name
    path.write_text(yaml.safe_dump(data, sort_keys=False, allow_unicode=True), encoding="utf-8")
    return str(path)
