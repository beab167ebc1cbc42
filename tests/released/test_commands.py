"""A release's commands, given the files that it saved, still print and write what they did."""

import copy
import shutil
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

import designer
from tests.released.comparing import content, differences
from tests.released.corrections import CORRECTIONS, explains
from tests.released.releases import HERE, RELEASES, recorded
from tests.released.running import ran

FREE = ("report.html", "template", "template.xlsx")
"""Files for people, which must be written but may be laid out anew."""


@cache
def replayed(release, name):
    """What the release gave, and what the same command gives today."""
    run, files = recorded(release, "runs")[name], HERE / release / "files"
    old = copy.deepcopy({"status": run["status"], "printed": run["printed"]})
    with TemporaryDirectory() as scratch:
        folder = Path(scratch, "files")
        shutil.copytree(files, folder, ignore=lambda at, _: run["wrote"] if Path(at) == files else [])
        new = ran(run["command"], folder)
        for file in run["wrote"]:
            assert (folder / file).exists()
            if file not in FREE:
                old[file], new[file] = content(files / file), content(folder / file)
    return old, new


def changes(release, name):
    old, new = copy.deepcopy(replayed(release, name))
    if name == "examples":  # there may be more
        names = [example["name"] for example in old["printed"]["examples"]]
        new["printed"]["examples"] = [each for each in new["printed"]["examples"] if each["name"] in names]
    if name == "search":  # a heuristic may find others
        old["printed"]["alternatives"] = new["printed"]["alternatives"] = []
    found = differences(old, new)
    if name.startswith("case"):  # a case's columns are read by their headings, and no formula refers to them
        return [d for d in found if "/headings/" not in d[0] or d[0].endswith("(gone)")]
    return list(found)


def unexplained(release, name, found):
    return [d for d in found if not any(explains(c, name, d) for c in CORRECTIONS.get(release, ()))]


@pytest.mark.parametrize(("release", "name"), [(r, name) for r in RELEASES for name in recorded(r, "runs")])
def test_a_command_gives_what_it_gave(release, name):
    assert unexplained(release, name, changes(release, name)) == []


@pytest.mark.parametrize("release", RELEASES)
def test_the_search_s_alternatives_keep_their_keys_and_are_true(release):
    old, new = (run["printed"]["alternatives"] for run in replayed(release, "search"))
    case = designer.load_case(HERE / release / "files" / "template.xlsx")
    assert 0 < len(new) <= 3
    for point in new:
        assert [path for path, *_ in differences(old[0], point) if path.endswith("(gone)")] == []
        checked = designer.check(case, designer.Layout(**point["layout"]))
        assert [s["headway_s"] for s in point["scenarios"]] == [s.headway_s for s in checked.scenarios]
        assert {finding.check for finding in checked.findings} <= {"headway"}


@pytest.mark.parametrize("release", RELEASES)
def test_no_correction_is_listed_without_need(release):
    for correction in CORRECTIONS.get(release, ()):
        runs = [name for name in recorded(release, "runs") if correction.concerns(name)]
        assert any(explains(correction, name, d) for name in runs for d in changes(release, name)), correction


@pytest.mark.parametrize(
    ("name", "keys", "value"),
    [
        ("design", ["status"], 1),
        ("design", ["printed", "scenarios", 0, "headway_s"], lambda old: old - 0.001),
        ("design", ["printed", "scenarios", 0, "margin_s"], KeyError),
        ("design", ["printed", "cost"], str),
        ("design", ["printed", "layout", "boards"], lambda old: old[:-1]),
        ("design", ["printed", "layout", "boards", 0, "reason"], None),
        ("design", ["printed", "verification", "cascades", 0, "runs", 0, "time_lost_s"], 0.5),
        ("design", ["design.xlsx", "headways"], KeyError),
        ("design", ["design.xlsx", "schedule", "headings", "km"], KeyError),
        ("design", ["design.xlsx", "schedule", "headings", "km"], lambda place: place + 1),
        ("front", ["front.csv", "rows", 0, "compliant"], "false"),
        ("check-d-stopping", ["printed", "scenarios", 0, "headway_s"], 140.0),
        ("check-d-stopping", ["printed", "cascades", 0, "runs"], KeyError),
    ],
)
def test_a_break_is_found(name, keys, value):
    old, new = copy.deepcopy(replayed("c84fcbd", name))
    holder = new
    for key in keys[:-1]:
        holder = holder[key]
    if value is KeyError:
        del holder[keys[-1]]
    else:
        holder[keys[-1]] = value(holder[keys[-1]]) if callable(value) else value
    paths = [path for path, *_ in unexplained("c84fcbd", name, differences(old, new))]
    assert [path.split(" (")[0] for path in paths] == ["/" + "/".join(map(str, keys))]
