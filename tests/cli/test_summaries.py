"""Every study ends with a summary that fits a screen, and hides nothing without saying so."""

import contextlib
import io
import json
import re
import shlex

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rich.cells import cell_len

from designer.cli import main
from designer.cli.likeness import grouped_notes
from designer.cli.summary import Summary
from tests.checks.support import boards
from tests.support import ROOT, example, saved

DANISH = str(ROOT / "cases" / "naestved-nykobing.yaml")
UTRECHT = [
    str(ROOT / "cases" / name) for name in ("utrecht-den-bosch.yaml", "layouts/utrecht-long-blocks.yaml")
]


def fits(text):
    lines = text.splitlines()
    return len(lines) <= 40 and max(map(cell_len, lines), default=0) < 80


def words(text):
    return " ".join(text.split())


@pytest.fixture(scope="module")
def danish_layout(tmp_path_factory):
    path = str(tmp_path_factory.mktemp("danish") / "layout.json")
    assert main(["design", DANISH, "-o", path]) == 0
    return path


@pytest.mark.parametrize(
    "arguments",
    [
        ["design", DANISH],
        ["run", DANISH],
        ["curves", DANISH],
        ["routes", DANISH, None],
        ["schedules", DANISH, None],
        ["capacity", DANISH, None],
        ["capacity", *UTRECHT],
        ["simulate", *UTRECHT, "--runs", "2"],
        ["tradeoff", DANISH, "--exact-only", "--max-points", "14"],
        pytest.param(["check", DANISH, None], marks=pytest.mark.long),
    ],
    ids=lambda arguments: arguments[0],
)
def test_a_summary_fits_and_names_the_next_step(arguments, danish_layout, capsys):
    assert main([each or danish_layout for each in arguments]) == 0
    out = capsys.readouterr().out
    assert fits(out)
    assert "Next, " in "".join(out.splitlines()[-3:])


def test_a_sentence_stands_once_and_the_details_have_each(capsys):
    main(["design", DANISH])
    out = words(capsys.readouterr().out)
    assert out.count("its turnout takes 15 s to set") == 1
    assert "Cpass-Lu-1-up and 15 more 25 27.10 within tolerance" in out
    main(["design", DANISH, "--details"])
    out = capsys.readouterr().out
    assert out.count("its turnout takes 15 s to set") == 16
    assert "Compliant: 44 met, 16 within tolerance." in out.splitlines()[-3:]


def test_a_miss_leads_the_last_lines_and_no_margin_softens_it(tmp_path, capsys):
    data = example("loop")
    data["scenarios"][1]["headway_s"] = 100
    assert main(["design", saved(tmp_path, data)]) == 1
    closing = capsys.readouterr().out.split("\n\n")[-1]
    assert closing.startswith("Not compliant: missed C-end (1 of 3).")
    assert "with 1 of the headways eased" in words(closing)
    assert "margin" not in closing


def test_like_findings_are_one_item_that_shows_the_worst(tmp_path, capsys):
    kms = [0, 0.15, 0.2, 0.3, *range(1, 20), 19.9]
    files = [saved(tmp_path, example("plain")), saved(tmp_path, {"boards": boards(*kms)}, "layout.yaml")]
    main(["check", *files, "--json"])
    short = [f for f in json.loads(capsys.readouterr().out)["findings"] if f["subject"] == "min_block"]
    assert [finding["measured"] for finding in short] == [150, 50, 100]
    assert main(["check", *files]) == 1
    out = words(capsys.readouterr().out)
    assert [finding["message"] in out for finding in short] == [False, True, False]
    assert "(And 2 more like it.)" in out
    assert "allow taking out" not in out


def test_the_next_step_runs_as_printed(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    saved(tmp_path, example("plain"), "my case.yaml")
    command, seen = ["design", "my case.yaml", "-o", "layout.xlsx"], []
    while len(seen) < 2:
        assert main(command) == 0
        command = shlex.split(capsys.readouterr().out.splitlines()[-1])[1:]
        seen.append(command)
    assert seen == [[name, "my case.yaml", "layout.xlsx"] for name in ("check", "report")]


def test_notes_are_grouped_by_what_they_say_and_warnings_come_first():
    off = "At its stop at km {}, train '{}' stands with {} m off the platform of {} (service 'x')."
    notes = [
        off.format(0.15, "IC", 110, "Aston"),
        off.format(24.1, "EMU", 40, "Cold Hill"),
        "Headways can be longer.",
    ]
    assert grouped_notes(notes) == [notes[2], f"{notes[0]} (And 1 more like it.)"]


texts = st.text(st.sampled_from("ab 東\n[.1"), max_size=300)


@settings(max_examples=40)
@given(st.lists(texts, max_size=5), st.lists(st.lists(texts, max_size=50), max_size=4))
def test_whatever_it_holds_a_summary_fits_and_counts_what_it_leaves_out(sentences, lists):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        said = Summary("name " * 50)
        for i, items in enumerate(lists):
            if i % 2:
                said.table("Title", ["a", "b", ">c"], ([text, text, "12345.678"] for text in items))
            else:
                said.listing("Title", [f"12345.678 {text}" for text in items])
        for sentence in sentences:
            said.say(sentence)
        said.wrote(ROOT / ("long" * 50))
        said.next("check it", "check", ROOT / ("long" * 50))
        said.show()
    assert fits(out.getvalue())
    left_out = sum(map(int, re.findall(r"and (\d+) more; --details", out.getvalue())))
    assert out.getvalue().count("12345.678") + left_out == sum(map(len, lists))


def test_the_credit_and_the_readers_notes_are_never_crowded_out(tmp_path, capsys):
    data = example("plain") | {"credit": "© The surveyors", "assumptions": ["A long story. " * 20] * 30}
    assert main(["convert", saved(tmp_path, data), "-o", str(tmp_path / "case")]) == 0
    (tmp_path / "case" / "shopping.csv").write_text("milk\n1\n")
    capsys.readouterr()
    assert main(["design", str(tmp_path / "case")]) == 0
    out, err = capsys.readouterr()
    assert fits(out)
    assert out.count("© The surveyors") == 1
    assert "shopping.csv" in err
    assert "The note above says how the files were read." in out
