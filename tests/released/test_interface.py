"""A release's names, signatures, keys, flags and proto are all still there."""

import shutil
import subprocess
import sysconfig
from typing import Annotated, Literal

import pytest
import typer
from pydantic import Field, create_model

import designer
from tests.released.corrections import CORRECTED_DEFAULTS
from tests.released.interface import breaks, commands, described, interface
from tests.released.releases import HERE, RELEASES, recorded
from tests.support import ROOT

each_release = pytest.mark.parametrize("release", RELEASES)


@each_release
def test_nothing_is_gone_and_nothing_more_is_demanded(release):
    found = [text.partition(": default")[0] for text in breaks(recorded(release, "interface"), interface())]
    assert found == [f"{key} has lost" for key in CORRECTED_DEFAULTS.get(release, ())]


def test_the_first_import_paths_of_the_exchange_formats():
    from designer.files.importing import import_case, import_files
    from designer.files.railjson_out import export_railjson

    assert (import_case, import_files) == (designer.import_case, designer.import_files)
    assert export_railjson is designer.export_railjson


@pytest.mark.parametrize(
    ("today", "expected"),
    [
        (lambda case, layout=None, more=1, *, runs=50, seed=0: 0, []),
        (lambda case, layout=None: 0, ["f has lost: runs", "f has lost: runs = 50"]),
        (lambda case, layout=None, *, runs=5: 0, ["f has lost: runs = 50"]),
        (lambda case, more=1, layout=None, *, runs=50: 0, ["f has lost: 1: layout"]),
        (lambda case, layout=None, *, runs=50, seed: 0, ["f now needs seed"]),
    ],
)
def test_a_broken_signature_is_found(today, expected):
    released = described("f", lambda case, layout=None, *, runs=50: 0)
    assert list(breaks(released, described("f", today))) == expected


def model(**changes):
    fields = {"km": (float, Field(0, le=10)), "side": (Literal["up", "down"], "up")} | changes
    row = create_model("Row", **{key: field for key, field in fields.items() if field})
    return described("M", create_model("M", rows=(tuple[row, ...], ())))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"km": (float, Field(0, le=20)), "more": (int, 0)}, []),
        ({"km": None}, ["M.rows[].km is gone"]),
        ({"km": (float, Field(0, le=5))}, ["M.rows[].km now has the maximum 5"]),
        ({"km": (float, Field(0, ge=0, le=10))}, ["M.rows[].km now has the minimum 0"]),
        ({"km": (str, 0)}, ["M.rows[].km has lost: number"]),
        ({"side": (Literal["up"], "up")}, ["M.rows[].side has lost: may be down"]),
        ({"more": (int, ...)}, ["M.rows[] now needs more"]),
    ],
)
def test_a_broken_key_is_found(changes, expected):
    assert list(breaks(model(), model(**changes))) == expected


def test_a_broken_command_is_found():
    def released(
        way: Literal["a", "b"] = "a",
        jobs: Annotated[int, typer.Option("--jobs", "-j", envvar="J", max=9)] = 1,
    ): ...

    def today(
        case: str, way: Literal["a", "c"] = "a", jobs: Annotated[int, typer.Option("--jobs", max=4)] = 1
    ): ...

    def flags(function):
        (app := typer.Typer()).command()(function)
        return commands("c", typer.main.get_command(app))

    assert list(breaks(flags(released), flags(today))) == [
        "c now needs #1",
        "c --way has lost: may be b",
        "c --jobs has lost: from J",
        "c --jobs now has the maximum 4",
        "c -j is gone",
    ]


def breaking(proto, release):
    buf = shutil.which("buf", path=sysconfig.get_path("scripts"))
    command = [buf, "breaking", proto, "--against", HERE / release / "proto.binpb"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    return done.returncode, done.stdout + done.stderr


@each_release
def test_the_proto_breaks_nothing(release):
    assert breaking(ROOT / "proto", release) == (0, "")


def test_a_broken_proto_is_found(tmp_path):
    file = shutil.copytree(ROOT / "proto", tmp_path / "proto") / "sigdesign" / "v1" / "design.proto"
    file.write_text(file.read_text("utf-8").replace(" lower_bound = ", " least_cost = "), "utf-8")
    status, output = breaking(tmp_path / "proto", "c84fcbd")
    assert status != 0
    assert 'changed name from "lower_bound" to "least_cost"' in output
