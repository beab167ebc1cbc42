"""No command loses a file."""

import errno
import os
from pathlib import Path

import pytest

import designer
from designer.cli import main
from tests.support import example, saved


@pytest.fixture
def folder(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    saved(tmp_path, example("plain"))
    assert main(["design", "case.yaml", "-o", "layout.json", "--export", "tables"]) == 0
    (tmp_path / "old.xml").write_text("kept")
    capsys.readouterr()
    return tmp_path


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("design case.yaml -o absent/../case.yaml", "is an input"),
        ("design case.yaml -o tables/../case.yaml", "is an input"),
        ("convert case.yaml -o absent/../case.yaml", "is an input"),
        ("example a-line -o absent/../case.yaml", "does not exist|exists; add --force"),
        ("check case.yaml layout.json --junit old.xml -o old.xml", "two outputs"),
        ("check case.yaml layout.json --junit new -o ./new", "two outputs"),
        ("check case.yaml layout.json --junit tables/findings.csv --export tables", "two outputs"),
        ("tradeoff case.yaml --exact-only --csv x.csv -o x.csv", "two outputs"),
        ("design case.yaml --export tables -o tables/headways.csv", "two outputs"),
        ("design case.yaml --keep tables/schedule.csv --export tables", "is an input"),
        ("design case.yaml -o old.xml --export absent/tables.xlsx", "its folder does not exist"),
        ("check case.yaml layout.json --export new.xlsx -o old.xml --junit tables", "cannot be written"),
        ("design case.yaml -o old.xml --export new.pdf", "tables are written as"),
    ],
)
def test_a_refused_command_changes_no_file(command, cause, folder, capsys):
    before = contents(folder)
    assert main(command.split()) == 2
    err = capsys.readouterr().err
    assert any(each in err for each in cause.split("|"))
    assert contents(folder) == before


def test_a_disk_that_fills_at_the_second_file_keeps_the_first_as_it_was(folder, monkeypatch, capsys):
    before, room = contents(folder), iter([True])

    def fsync(_):
        if not next(room, False):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    assert main(["design", "case.yaml", "--export", "tables/headways.csv", "-o", "old.xml"]) == 2
    assert "old.xml: cannot be written: No space left on device" in capsys.readouterr().err
    assert contents(folder) == before


def test_a_file_that_excel_holds_is_named_with_the_remedy(folder, monkeypatch, capsys):
    def held(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(Path, "replace", held)
    assert main(["design", "case.yaml", "-o", "layout.json"]) == 2
    assert "if it is open in Excel or another program, close it" in capsys.readouterr().err


def test_the_same_tables_may_be_asked_for_twice(folder):
    assert main(["design", "case.yaml", "-o", "x.xlsx", "--export", "x.xlsx"]) == 0
    assert designer.load_layout("x.xlsx").boards


@pytest.mark.parametrize(
    "command", ["run", "curves", "tradeoff --exact-only", "routes layout.json", "capacity layout.json"]
)
def test_every_study_exports_its_tables(command, folder):
    name, *rest = command.split()
    assert main([name, "case.yaml", *rest, "--export", "out"]) == 0
    assert any(
        len(path.read_text(encoding="utf-8").splitlines()) > 1 for path in (folder / "out").glob("*.csv")
    )
