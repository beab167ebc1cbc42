"""The formats of a request's files, and the readers' notes on them."""

import json
import logging

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import designer
from server.client import Client
from server.generated.check_pb2 import CheckRequest
from server.generated.curves_pb2 import CurvesRequest
from server.generated.file_pb2 import File
from server.generated.run_pb2 import RunRequest
from server.generated.tradeoff_pb2 import TradeOffRequest
from server.notes import METADATA_KEY, as_metadata
from tests.server.serving import eventually
from tests.server.support import TIMEOUT_S, assert_same, refused, typed
from tests.support import example

CASE = designer.parse_case(example("halt"))
# Other code pages read these bytes as other letters.
TEXT = json.dumps(example("halt") | {"name": "Næstved-Nykøbing"}, ensure_ascii=False)
NOTED = File(name="line.json", content=TEXT.encode("cp1252"))
NOTE = "line.json is not UTF-8"


@pytest.mark.parametrize("suffix", ["yaml", "json", "xlsx"])
def test_the_formats_of_a_case_file_need_no_name(stub, suffix, tmp_path):
    designer.save_case(CASE, path := tmp_path / f"case.{suffix}")
    assert_same(stub.Run(RunRequest(case_file={"content": path.read_bytes()})), designer.run(CASE))


def test_one_csv_table_is_no_case(stub):
    assert "several tables" in refused(stub.Run, RunRequest(case_file={"name": "a.csv", "content": b"id\n1"}))


@pytest.mark.parametrize("suffix", ["yaml", "json", "xlsx", "csv"])
def test_the_formats_of_a_layout_file(stub, suffix, tmp_path):
    designer.save_layout(designer.design(CASE).layout, path := tmp_path / f"layout.{suffix}")
    file = File(name=path.name, content=path.read_bytes())
    assert stub.Check(CheckRequest(case=typed(example("halt")), layout_file=file)).passed


def test_a_note_leads_the_reply_s_notes_and_stays_out_of_the_log_and_the_next_reply(server):
    lines = len(server.log())
    first, *others = server.stub.Run(RunRequest(case_file=NOTED)).notes
    assert first.startswith(NOTE)
    assert others == server.stub.Run(RunRequest(case=typed(example("halt")))).notes
    eventually(lambda: len(server.log()) >= lines + 2)
    assert "line.json" not in server.errors.read_text(errors="replace")


def test_the_last_reply_of_a_stream_has_the_note_once(stub):
    *_, last = stub.TradeOff(TradeOffRequest(case_file=NOTED, exact_only=True), timeout=TIMEOUT_S)
    assert sum(note.startswith(NOTE) for note in last.notes) == 1


def test_a_reply_without_notes_has_them_in_its_trailers(stub):
    _, call = stub.Curves.with_call(CurvesRequest(case_file=NOTED))
    ((key, text),) = call.trailing_metadata()
    assert (key, text.decode().startswith(NOTE)) == (METADATA_KEY, True)


def test_our_client_logs_them_as_the_library_does(address, caplog):
    with Client(address) as client, caplog.at_level(logging.WARNING, "designer"):
        client._call("Curves", designer.CurvesResult, case_file=NOTED)
    (message,) = caplog.messages
    assert message.startswith(f"note: {NOTE}")


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.text(max_size=8), st.integers(0, 300), st.integers(0, 300))
def test_trailers_fit_in_8_kib_and_count_what_is_left_out(text, repeats, count):
    texts = [text for _, text in as_metadata([f"a{text * repeats}"] * count)]
    # RFC 7541 counts 32 bytes for each header beside its name and value, which is in base64.
    assert sum(32 + len(METADATA_KEY) + -(-len(text) * 4 // 3) for text in texts) < 8000
    listed = sum(not text.decode().startswith("and ") or "room" not in text.decode() for text in texts)
    assert listed == count or texts[-1].startswith(b"and %d more" % (count - listed))
