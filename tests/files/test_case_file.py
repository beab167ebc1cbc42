import json

import pytest

import designer
from designer.files.case_file import case_text
from designer.files.document import parse_document
from designer.files.examples import example_files
from designer.files.output import write_whole
from tests.support import EXAMPLES, example

PLAIN = (EXAMPLES / "plain.yaml").read_text()


def loaded(folder, content, name="case.yaml"):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return designer.load_case(folder / name)


@pytest.mark.parametrize("as_json", [False, True])
@pytest.mark.parametrize("name", example_files())
def test_a_written_case_reads_back_the_same(name, as_json, tmp_path):
    case = designer.load_case(example_files()[name])
    assert loaded(tmp_path, case_text(case, as_json=as_json)) == case


@pytest.mark.parametrize("name", ["No", "007", "1.10", "2:45", "on", "2020-01-01"])
def test_a_name_keeps_its_spelling(name, tmp_path):
    text = PLAIN.replace("  speed_limits:", f"  stations: [{{id: {name}, km: 1e1}}]\n  speed_limits:")
    (station,) = loaded(tmp_path, text).line.stations
    assert (station.id, station.km) == (name, 10)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
def test_byte_order_marks(encoding, tmp_path):
    assert loaded(tmp_path, PLAIN.replace("Plain line", "Næstved").encode(encoding)).name == "Næstved"


def test_json_that_yaml_would_refuse(tmp_path):
    text = json.dumps(example("plain") | {"name": "\N{TRAIN}"}, indent="\t")
    assert loaded(tmp_path, text, "case.json").name == "\N{TRAIN}"


def test_an_empty_value_takes_the_default(tmp_path):
    assert loaded(tmp_path, PLAIN + "rules:\n  overlap_m:\ncosts:\n") == loaded(tmp_path, PLAIN)


def test_a_merge_gives_way_to_own_keys():
    assert parse_document(b"a: &x {p: 1, q: 2}\nb: {q: 3, <<: *x}", "f").data["b"] == {"p": "1", "q": "3"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "case.yaml: is empty"),
        ("- 1", "case.yaml: should be a mapping"),
        ("a: [1\nb: 2", "case.yaml:2: is not valid YAML"),
        (PLAIN + "name: again\n", "case.yaml:20: name: is given twice"),
        (PLAIN + "---\na: 1\n", "case.yaml:21: holds a second YAML document"),
        (
            PLAIN.replace("length_m: 350", "length_m: long"),
            r"case.yaml:11: trains\[0\].length_m: should be a number",
        ),
        ("a: &x [*x]", "refers to no finished anchor"),
        ("[" * 50 + "]" * 50, "limit nesting"),
        (b"\x00\x01\x02", "control characters"),
    ],
    ids=range(9),
)
def test_broken_files(content, message, tmp_path):
    with pytest.raises(designer.InputError, match=message):
        loaded(tmp_path, content)


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "out.json").write_text("old")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(designer.InputError, match=r"out\.json: cannot be written: No space"):
        write_whole(path, "new")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
