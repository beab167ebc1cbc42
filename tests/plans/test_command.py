"""The plan as a file: from the library, the command and the server."""

import json
from io import BytesIO, StringIO
from xml.etree import ElementTree

import ezdxf
import pypdf
import pytest

import designer
from designer.cli import main
from server.client import Client
from tests.reports.conftest import browser, opened  # noqa: F401
from tests.server.serving import serving
from tests.support import ROOT, designed, example, saved

FORMATS = ["svg", "pdf", "dxf"]
CASES = ["flat-junction", "single-line", "terminus", "whole-scheme", "naestved-nykobing"]
OVERLAPS = """texts => {
  const boxes = texts.map(t => [t.textContent, t.getBoundingClientRect()]), found = [], slack = 0.2;
  boxes.forEach(([one, a], i) => boxes.slice(0, i).forEach(([other, b]) => {
    if (Math.min(a.right, b.right) - Math.max(a.left, b.left) > slack
        && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > slack) found.push([one, other]);
  }));
  return found;
}"""


def text_of(result):
    if result.file_format == "svg":
        return "\n".join(ElementTree.fromstring(result.content).itertext())
    if result.file_format == "pdf":
        return "\n".join(page.extract_text() for page in pypdf.PdfReader(BytesIO(result.content)).pages)
    return "\n".join(t.plain_text() for t in ezdxf.read(StringIO(result.content.decode())).query("TEXT"))


@pytest.fixture(scope="module", params=CASES)
def scheme(request):
    case = designer.load_case(ROOT / "cases" / f"{request.param}.yaml")
    return case, designer.design(case, method="backward").layout


@pytest.fixture
def files(tmp_path):
    data = example("loop")
    designer.save_layout(designed(data).layout, tmp_path / "layout.csv")
    return saved(tmp_path, data), str(tmp_path / "layout.csv")


@pytest.mark.parametrize("file_format", FORMATS)
def test_every_name_of_the_layout_is_in_the_file(scheme, file_format):
    case, layout = scheme
    words = set(text_of(designer.plan(case, layout, file_format=file_format)).split())
    assert {piece.name for piece in (*layout.boards, *layout.axle_counters)} - words == set()


def test_no_two_labels_overlap_in_the_browser(scheme, opened):  # noqa: F811
    case, layout = scheme
    moved = [b.model_copy(update={"km": b.min_km}) for b in layout.boards[::2]]
    for compare in (None, designer.Layout(boards=moved)):
        svg = designer.plan(case, layout, compare=compare).content.decode().partition("\n")[2]
        assert opened(f"<meta charset=utf-8>{svg}").eval_on_selector_all("text", OVERLAPS) == []


@pytest.mark.parametrize("file_format", FORMATS)
def test_users_text_stays_as_typed(file_format):
    names = ["<b>&amp;</b>", r"(a)\P{b}^J", "Łódź-Москва", "東京駅"]
    case = designer.parse_case(example("plain") | {"name": "Næstved <i>", "credit": "© Open & Co"})
    boards = [{"name": n, "track": "main", "direction": "up", "km": 3 * i} for i, n in enumerate(names)]
    text = text_of(designer.plan(case, designer.Layout(boards=boards), file_format=file_format))
    assert [typed for typed in [*names, case.name, case.credit] if typed not in text] == []


@pytest.mark.parametrize(
    ("name", "start"), [("a.svg", b"<?xml"), ("a.PDF", b"%PDF"), ("a.dxf", b"  0\nSECTION")]
)
def test_the_ending_sets_the_format(files, tmp_path, capsys, name, start):
    assert main(["plan", *files, "-o", str(tmp_path / name), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["file_format"] == name[2:].lower()
    assert (tmp_path / name).read_bytes().startswith(start)


def test_another_ending_is_refused(files, tmp_path, capsys):
    assert main(["plan", *files, "-o", str(tmp_path / "a.dwg")]) == 2
    assert "should end .pdf, .svg or .dxf" in capsys.readouterr().err
    assert not (tmp_path / "a.dwg").exists()


def test_an_input_is_never_overwritten(files, tmp_path, capsys):
    (old := tmp_path / "old.svg").write_text("boards: [{track: main, direction: up, km: 1}]")
    assert main(["plan", *files, "--compare", str(old), "-o", str(old)]) == 2
    assert "is an input" in capsys.readouterr().err
    assert old.read_text().startswith("boards")


def test_a_fault_names_the_layout_that_has_it_and_leaves_the_old_plan(files, tmp_path, capsys):
    (bad := tmp_path / "bad.yaml").write_text("boards:\n- {track: nowhere, direction: up, km: 1}")
    (output := tmp_path / "plan.svg").write_text("old")
    case, good = files
    for layout, compare in [(good, str(bad)), (str(bad), good)]:
        assert main(["plan", case, layout, "--compare", compare, "-o", str(output)]) == 2
        assert "bad.yaml:2" in capsys.readouterr().err
    assert output.read_text() == "old"


@pytest.mark.long
def test_the_server_gives_what_the_library_gives(files):
    case, layout = designer.load_case(files[0]), designer.load_layout(files[1])
    earlier = designer.Layout(boards=layout.boards[::2])
    bare = layout.model_copy(update={"axle_counters": layout.axle_counters[::2]})
    stray = designer.Layout(boards=[{"track": "nowhere", "direction": "up", "km": 1}])
    with serving("--workers", 1) as server, Client(server.address) as client:
        for file_format in FORMATS:
            options = {"compare": earlier, "file_format": file_format}
            assert client.plan(case, layout, **options) == designer.plan(case, layout, **options)
        options = {"keep": bare, "counters_follow": True, "names_from": earlier}
        assert client.design(case, **options) == designer.design(case, **options)
        assert client.check(case, bare, counters_follow=True) == designer.check(
            case, bare, counters_follow=True
        )
        for studies in (client, designer):
            with pytest.raises(designer.InputError, match=r"compare\.boards\[0\]\.track"):
                studies.plan(case, layout, compare=stray)
            with pytest.raises(designer.InputError, match="file_format"):
                studies.plan(case, layout, file_format="dwg")
