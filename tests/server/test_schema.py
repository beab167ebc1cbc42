"""The models and the messages are in step. A failure gives the line that the proto file lacks."""

import json
import re
import subprocess
import sys

import pytest
from google.protobuf.descriptor import FieldDescriptor
from google.protobuf.descriptor_pb2 import FileDescriptorSet
from pydantic import BaseModel

from designer.case.line import Platform
from server.answers import SERVICE
from server.bridge import slots
from server.calls import CALLS
from server.generated import line_pb2
from server.inputs import File
from tests.support import ROOT

# No int64: protobuf's JSON and JavaScript turn it into text.
SCALARS = {float: "double", int: "int32", str: "string", bool: "bool", bytes: "bytes"}
TYPE_NAMES = {getattr(FieldDescriptor, f"TYPE_{name.upper()}"): name for name in SCALARS.values()}


def pairs(message, *models):
    """The message and every message inside it, each with the models that it stands for."""
    yield message, models
    for name, slot in slots(*models).items():
        field = message.fields_by_name.get(name)
        if field and field.message_type and holds_models(slot):
            yield from pairs(field.message_type, *slot.types)


def holds_models(slot):
    return all(isinstance(kind, type) and issubclass(kind, BaseModel) for kind in slot.types)


def call_pairs(name):
    call, method = CALLS[name], SERVICE.methods_by_name[name]
    yield from pairs(method.output_type, call.reply)
    yield from pairs(method.input_type, call.options)
    for source in call.inputs:
        yield from pairs(method.input_type.fields_by_name[source.key].message_type, source.model)
        yield from pairs(method.input_type.fields_by_name[source.file_key].message_type, File)


def wanted(slot):
    if holds_models(slot):
        return "repeated <message>" if slot.repeated else "<message>"
    kind = " or ".join(SCALARS.get(kind, f"<the bridge cannot carry {kind}>") for kind in slot.types)
    return f"repeated {kind}" if slot.repeated else f"optional {kind}"


def declared(field):
    kind = "<message>" if field.message_type else TYPE_NAMES.get(field.type, "<another type>")
    if field.is_repeated:
        return f"repeated {kind}"
    return f"optional {kind}" if field.has_presence and not field.message_type else kind


def differences(message, models, besides=()):
    where = f"{message.file.name}: {message.name}"
    number = max((field.number for field in message.fields), default=0)
    for name, slot in slots(*models).items():
        if (field := message.fields_by_name.get(name)) is None:
            number += 1
            yield f"{where} needs `{wanted(slot)} {name} = {number};`"
        elif declared(field) != wanted(slot):
            yield f"{where}.{name} should be `{wanted(slot)}`"
    for field in message.fields:
        if field.name not in slots(*models) and field.name not in besides:
            yield f"{where}.{field.name} has no model field"


def test_every_method_is_a_call():
    assert set(SERVICE.methods_by_name) == set(CALLS)


@pytest.mark.parametrize("name", CALLS)
def test_models_and_messages_have_the_same_fields(name):
    inputs = [key for source in CALLS[name].inputs for key in (source.key, source.file_key)]
    found = {
        difference
        for message, models in call_pairs(name)
        for difference in differences(message, models, inputs if models == (CALLS[name].options,) else ())
    }
    assert not found, "\n".join(sorted(found))


def test_a_drift_is_found():
    class Drifted(BaseModel):
        id: str
        km: str
        platforms: tuple[Platform, ...]
        track: str
        chainage: str
        height_m: float

    assert [line.split(": ")[1] for line in differences(line_pb2.Station.DESCRIPTOR, [Drifted])] == [
        "Station.km should be `optional string`",
        "Station needs `optional double height_m = 7;`",
        "Station.name has no model field",
    ]


@pytest.fixture(scope="module")
def comments(tmp_path_factory):
    """The comment of each field, by message and field name."""
    path = tmp_path_factory.mktemp("proto") / "descriptors"
    flags = ["-I.", f"-o{path}", "--include_source_info", "--include_imports"]
    command = [sys.executable, "-m", "grpc_tools.protoc", *flags, "sigdesign/v1/service.proto"]
    subprocess.run(command, cwd=ROOT / "proto", check=True)
    found = {}
    for file in FileDescriptorSet.FromString(path.read_bytes()).file:
        texts = {tuple(place.path): place.leading_comments for place in file.source_code_info.location}
        for i, message in enumerate(file.message_type):
            for j, field in enumerate(message.field):
                found[message.name, field.name] = " ".join(texts[4, i, 2, j].split())
    return found


def test_every_quantity_states_its_unit(comments):
    assert not {
        field.full_name
        for name in CALLS
        for message, _ in call_pairs(name)
        for field in message.fields
        if field.type == field.TYPE_DOUBLE and "Unit: " not in comments[message.name, field.name]
    }


def test_stated_defaults_are_those_of_the_models(comments):
    stated, actual = {}, {}
    for message, models in (pair for name in CALLS for pair in call_pairs(name)):
        for key, field in (item for model in models for item in model.model_fields.items()):
            match = re.search(r"Default: (.*)\.$", comments.get((message.name, key), ""))
            if match and field.default is not None:
                stated[message.name, key] = match[1]
                actual[message.name, key] = re.sub(r"\.0(?=[,\]]|$)", "", json.dumps(field.default))
    assert stated["Rules", "overlap_m"] == "50"
    assert stated == actual
