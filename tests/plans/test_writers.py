"""Each format is read back by a program that did not write it."""

import os
import shutil
import subprocess
import sys
from functools import cache
from io import BytesIO, StringIO
from xml.etree import ElementTree

import ezdxf
import pypdf
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib import font_manager
from PIL import Image, ImageOps

from designer.plans.scene import GREEN, RED, Label, Shape, Sheet
from designer.plans.writers import fonts
from designer.plans.writers.files import file_of
from designer.plans.writers.layers import one_line
from designer.plans.writers.lettering import letters
from designer.plans.writers.svg import sheet_svg
from tests.reports.conftest import browser, opened  # noqa: F401
from tests.support import ROOT

SVG = "{http://www.w3.org/2000/svg}"
TYPED = [
    "</text><script>alert(1)</script> &amp; \"q\" 'r' ]]>",
    r"(a) \P {\fArial;b} \n ) Tj ^J 50% x^",
    "København Łódź Москва Αθήνα",
    "東京駅 서울역 北京",
    "नई दिल्ली",
    "กรุงเทพ",
    "ירושלים",
    "محطة",
]
needs_poppler = pytest.mark.skipif(not shutil.which("pdftoppm"), reason="poppler-utils is not installed")


def sheet_of(texts):
    return Sheet("A <title>", labels=[Label("station", t, 10, 10 + 8 * i, 4) for i, t in enumerate(texts)])


def drawn():
    square = ((10, 10), (30, 10), (30, 30), (10, 30))
    shapes = [Shape("track", ((0, 50), (100, 50)), weight=1), Shape("board", square, RED, fill=RED)]
    labels = [Label("counter", "Axc-1", 60, 40, 3, GREEN, upright=True)]
    return [Sheet("one", 100, 60, shapes, labels), Sheet("two", 100, 60, shapes[:1], [])]


def cad(sheets):
    drawing = ezdxf.read(StringIO(file_of(sheets, "dxf")[0].decode()))
    assert not drawing.audit().has_issues
    return drawing.modelspace()


def pages(content):
    return pypdf.PdfReader(BytesIO(content), strict=True).pages


def picture(sheets, folder):
    """The first page, at 10 dots to the millimetre."""
    (folder / "plan.pdf").write_bytes(file_of(sheets, "pdf")[0])
    command = ["pdftoppm", "-r", "254", "-png", "-singlefile", "plan.pdf", "plan"]
    assert subprocess.run(command, cwd=folder, check=True, capture_output=True).stderr == b""
    return Image.open(folder / "plan.png").convert("RGB")


def test_text_stays_as_typed():
    sheets = [sheet_of(TYPED)]
    assert [t.text for t in ElementTree.fromstring(file_of(sheets, "svg")[0]).iter(f"{SVG}text")] == TYPED
    assert [t.plain_text().strip() for t in cad(sheets)] == [t.removesuffix("^") for t in TYPED]
    content, _ = file_of(sheets, "pdf")
    assert pages(content)[0].extract_text().splitlines() == TYPED


def test_cad_codes_are_parted_so_that_they_show_as_typed():
    pieces = list(cad([sheet_of([r"5%%d \U+0041 ^J"])]))
    assert [piece.plain_text() for piece in pieces] == ["5%", "%d \\", "U+0041 ^J"]
    assert [p.dxf.insert for p in pieces[1:]] == [p.dxf.align_point for p in pieces[:-1]]


@pytest.fixture
def installed(monkeypatch):
    """The paths of the computer's fonts: none, until the test adds some."""
    paths = []
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: list(map(str, paths)))
    monkeypatch.setattr(fonts, "_installed", cache(fonts._installed.__wrapped__))
    fonts.font_for.cache_clear()
    yield paths
    fonts.font_for.cache_clear()


def font_file(path, width, rights=0):
    """A font whose one letter, 東, is a block of that width, or has no outline."""
    pen, font = TTGlyphPen(None), FontBuilder(1000)
    empty = pen.glyph()
    if width:
        pen.moveTo((0, 0))
        for corner in [(0, 700), (width, 700), (width, 0)]:
            pen.lineTo(corner)
        pen.closePath()
    font.setupGlyphOrder([".notdef", "east"])
    font.setupCharacterMap({ord("東"): "east"})
    font.setupGlyf({".notdef": empty, "east": pen.glyph()})
    font.setupHorizontalMetrics({".notdef": (500, 0), "east": (width, 0)})
    font.setupHorizontalHeader()
    font.setupOS2(fsType=rights)
    font.save(path)
    return path


def test_the_packaged_fonts_need_none_of_the_computer_s(installed):
    assert file_of([sheet_of([text for text in TYPED if "東" not in text])], "pdf")[1] == []
    assert fonts._installed.cache_info().misses == 0


def test_another_letter_comes_from_the_computer_s_plainest_font_that_can_be_used(installed, tmp_path):
    (broken := tmp_path / "meiryo-a.ttf").write_text("not a font")
    installed += [
        *(broken, tmp_path / "meiryo-gone.ttf"),
        font_file(tmp_path / "Aardvark.ttf", 100),
        font_file(tmp_path / "meiryo-pictures.ttf", 0),
        font_file(tmp_path / "meiryo-restricted.ttf", 200, rights=2),
        font_file(tmp_path / "NotoSansCJK-Bold.ttc", 300),
        font_file(tmp_path / "NotoSansCJK-Regular.ttc", 400),
    ]
    (letter,) = letters("東")
    assert (letter.advance, "400 700" in letter.outline) == (400, True)


def test_a_placeholder_is_no_letter(installed, tmp_path):
    installed.append(font_file(tmp_path / "LastResort.otf", 500))
    assert "U+6771" in file_of([sheet_of(["東"])], "pdf")[1][0]


def test_an_installed_font_draws_chinese_japanese_and_korean():
    listing = shutil.which("fc-list") and subprocess.check_output(["fc-list", ":charset=6771 99c5 c11c"])
    if not listing:
        pytest.skip("fontconfig knows no font with these letters")
    assert file_of([sheet_of(TYPED)], "pdf")[1] == []


def test_a_letter_that_no_font_has_is_noted_and_can_still_be_found(installed):
    content, (note,) = file_of([sheet_of(["Depot ச"])], "pdf")
    assert "U+0B9A" in note
    assert pages(content)[0].extract_text() == "Depot ச"


def test_more_letters_than_one_font_holds():
    rows = ["".join(chr(0x4E00 + 30 * row + i) for i in range(30)) for row in range(20)]
    assert pages(file_of([sheet_of(rows)], "pdf")[0])[0].extract_text().splitlines() == rows


@settings(max_examples=40)
@given(st.text(st.characters(), min_size=1, max_size=12))
def test_any_text_gives_files_that_can_be_read(text):
    sheet = sheet_of([text := f"a{text}z"])
    assert next(ElementTree.fromstring(sheet_svg(sheet)).iter(f"{SVG}text")).text == one_line(text)
    assert "".join(t.dxf.text for t in cad([sheet])).replace("^ ", "^") == one_line(text)
    # Older releases of pypdf drop what stands before a letter that reads backward.
    assert "z" in pages(file_of([sheet], "pdf")[0])[0].extract_text()


def test_the_svg_stacks_its_sheets_with_a_group_for_each_layer():
    root = ElementTree.fromstring(file_of(drawn(), "svg")[0])
    assert (root.get("width"), root.get("height")) == ("100mm", "130mm")
    layers = [[g.get("data-layer") for g in sheet.findall(f"{SVG}g")] for sheet in root.findall(f"{SVG}g")]
    assert layers == [["track", "board", "counter"], ["track"]]


def test_the_dxf_has_layers_and_colours_and_its_sheets_side_by_side():
    space = cad(drawn())
    tracks = [list(line.vertices()) for line in space.query("LWPOLYLINE[layer=='TRACK']")]
    assert tracks == [[(0, 10), (100, 10)], [(120, 10), (220, 10)]]
    assert {(e.dxftype(), e.rgb) for e in space.query("*[layer=='BOARD']")} == {
        ("HATCH", (208, 0, 0)),
        ("LWPOLYLINE", (208, 0, 0)),
    }
    (text,) = space.query("TEXT[layer=='COUNTER']")
    assert (text.rgb, text.dxf.insert, text.dxf.align_point) == ((0, 138, 0), (60, 20, 0), (60, 29, 0))


@needs_poppler
def test_the_pdf_has_a_page_for_each_sheet_and_draws_to_scale(tmp_path):
    widths = [float(page.mediabox.width) for page in pages(file_of(drawn(), "pdf")[0])]
    assert widths == pytest.approx([100 / 25.4 * 72] * 2, abs=0.01)
    image = picture(drawn(), tmp_path)
    assert [image.getpixel(p) for p in [(200, 200), (500, 500), (500, 480)]] == [
        (208, 0, 0),
        (0,) * 3,
        (255,) * 3,
    ]


@needs_poppler
@pytest.mark.parametrize("text", [*TYPED[2:], "Wg" * 9, "‱⟷Ǆ"])
def test_pdf_text_keeps_to_its_room(text, tmp_path):
    label = Label("station", text, 10, 10, 4)
    ink = ImageOps.invert(picture([Sheet("", 100, 20, labels=[label])], tmp_path)).getbbox()
    left, top, right, bottom = (dots / 10 for dots in ink)
    assert 9.8 <= left < right <= 10.2 + label.width
    assert 6.1 <= top < bottom <= 11.1


@pytest.mark.parametrize("font", ["monospace", "serif", "sans-serif"])
def test_svg_text_keeps_to_its_room_in_any_font(opened, font):  # noqa: F811
    sheet = sheet_of([*TYPED, "WWWWWW", "two  spaces"])
    page = opened(f"<meta charset=utf-8><style>text {{font-family: {font}}}</style>{sheet_svg(sheet)}")
    boxes = page.eval_on_selector_all("text", "all => all.map(t => [t.getBBox().x, t.getBBox().width])")
    for (x, width), label in zip(boxes, sheet.labels, strict=True):
        assert (x / 100, width / 100) == pytest.approx((label.x, label.width), abs=0.3), label.text


@pytest.mark.long
def test_the_same_sheets_give_the_same_bytes_in_any_process():
    program = (
        "import hashlib, tests.plans.test_writers as t\n"
        "for kind in 'svg', 'pdf', 'dxf':\n"
        "    print(hashlib.sha256(t.file_of([*t.drawn(), t.sheet_of(t.TYPED)], kind)[0]).hexdigest())"
    )
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", program], cwd=ROOT, env=os.environ | {"PYTHONHASHSEED": seed}
        )
        for seed in "14"
    )
    assert first == second
