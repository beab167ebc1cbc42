"""What programs can rely on in whichever release is on the path: names, signatures, keys and flags.

Each item has what it `offers`, of which nothing may go, and what it `demands`, which may not grow.
"""

import dataclasses
import inspect
import re
import tomllib
from importlib import import_module
from pathlib import Path
from typing import Literal, get_args, get_origin

import typer
from pydantic import BaseModel

import designer

ROOT = Path(designer.__file__).parents[1]
DOCUMENTED = [
    "designer.files.importing.import_case",
    "designer.files.importing.import_files",
    "designer.files.railjson_out.export_railjson",
    "server.client.Client",
    "server.client.ServerError",
]
FLOORS = ("minimum", "exclusiveMinimum", "minItems", "minLength")
CEILINGS = ("maximum", "exclusiveMaximum", "maxItems", "maxLength")


def interface():
    items = {}
    for name in [*(f"designer.{name}" for name in designer.__all__), *DOCUMENTED]:
        module, _, last = name.rpartition(".")
        items |= described(name, getattr(import_module(module), last))
    for name, module in (("sigdesign", "designer.cli.app"), ("sigdesign-server", "server.main")):
        items |= commands(name, typer.main.get_command(import_module(module).app))
    sources = (p.read_text("utf-8") for top in ("designer", "server") for p in (ROOT / top).rglob("*.py"))
    calls = import_module("server.calls").CALLS.values()
    return items | {
        "scripts": item(tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["scripts"]),
        "variables": item(name for text in sources for name in re.findall(r'"(SIGDESIGN_\w+)"', text)),
        "sigdesign-server --set NAME": item(name for call in calls for name in call.settings.model_fields),
        **{f"limit {name}": item([], maximum=most) for name, most in vars(designer.Limits()).items()},
    }


def item(offers, **demands):
    demands = {key: value for key, value in demands.items() if value != []}
    return {"offers": sorted(set(offers))} | ({"demands": demands} if demands else {})


def described(name, thing):
    if not inspect.isclass(thing):
        return {name: signature(thing)}
    ours = [base for base in thing.__mro__ if base.__module__.split(".")[0] in ("designer", "server")]
    members = {
        key for base in ours for key in vars(base) if key[0] != "_" or key in ("__enter__", "__exit__")
    }
    members -= set(dir(BaseModel))
    bases = (f"is a {base.__name__}" for base in thing.__mro__ if base.__module__ == "builtins")
    items = {name: item([*members, *bases])}
    for key in members:
        if inspect.isfunction(method := getattr(thing, key)):
            items[f"{name}.{key}()"] = signature(method)
    if issubclass(thing, BaseModel):
        schema = thing.model_json_schema()
        return items | keys(name.removeprefix("designer."), [schema], schema.get("$defs", {}))
    if thing is designer.Limits:  # a limit may rise
        return items | {f"{name}()": item(f"{i}: {f.name}" for i, f in enumerate(dataclasses.fields(thing)))}
    return items | {f"{name}()": signature(thing)}


def signature(function):
    offers, needs = [], []
    for i, p in enumerate(inspect.signature(function).parameters.values()):
        if p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD):
            offers.append("*" if p.kind == p.VAR_POSITIONAL else "**")
            continue
        offers += [p.name] * (p.kind != p.POSITIONAL_ONLY) + [f"{i}: {p.name}"] * (p.kind != p.KEYWORD_ONLY)
        if p.default is p.empty:
            needs.append(p.name)
        else:
            offers.append(f"{p.name} = {p.default!r}")
    return item(offers, required=needs)


def keys(path, schemas, definitions):
    """From a JSON Schema, by path, since the names of the classes inside a model are not public."""
    forms = [form for schema in schemas for form in _forms(schema, definitions)]
    kinds = re.findall(r"\w+", str([form.get("type", "") for form in forms]))  # one, or a list
    offers = [
        *(kind for kind in kinds if kind != "null"),
        *(
            f"may be {v}"
            for form in forms
            for v in form.get("enum", [form["const"]] if "const" in form else [])
        ),
        *(f"default {s['default']}" for s in schemas if s.get("default") not in (None, [])),
    ]
    bounds = {key: form[key] for form in forms for key in FLOORS + CEILINGS if key in form}
    items = {path: item(offers, **bounds, required=sorted({k for f in forms for k in f.get("required", [])}))}
    for key in dict.fromkeys(key for form in forms for key in form.get("properties", {})):
        inner = [form["properties"][key] for form in forms if key in form.get("properties", {})]
        items |= keys(f"{path}.{key}", inner, definitions)
    if rows := [form["items"] for form in forms if "items" in form]:
        items |= keys(f"{path}[]", rows, definitions)
    return items


def _forms(schema, definitions):
    if "$ref" in schema:
        yield from _forms(definitions[schema["$ref"].rpartition("/")[2]], definitions)
    for member in [*schema.get("anyOf", []), *schema.get("oneOf", [])]:
        yield from _forms(member, definitions)
    yield schema


def commands(name, command):
    arguments = [p for p in command.params if p.param_type_name == "argument"]
    declared = {p.name: p.annotation for p in inspect.signature(command.callback).parameters.values()}
    items, needs = {}, []
    for p in command.params:
        labels = [f"#{arguments.index(p) + 1}"] if p in arguments else [*p.opts, *p.secondary_opts]
        needs += labels * p.required
        offers = [
            "switch" if getattr(p, "is_flag", False) else "takes a value",
            *["repeats"] * (p.multiple or p.nargs == -1),
            *(f"may be {choice}" for choice in _choices(declared.get(p.name))),
            *[f"from {p.envvar}"] * bool(p.envvar),
        ]
        # The server's workers follow the computer's cores.
        if p.default is not None and (name, p.name) != ("sigdesign-server", "workers"):
            offers.append(f"default {p.default}")
        kind = getattr(p, "type", p)  # where older releases of typer keep the range
        bounds = {"minimum": getattr(kind, "min", None), "maximum": getattr(kind, "max", None)}
        for label in labels:
            items[f"{name} {label}"] = item(offers, **{k: v for k, v in bounds.items() if v is not None})
    for word, inner in getattr(command, "commands", {}).items():
        items |= commands(f"{name} {word}", inner)
    return {name: item([], required=needs)} | items


def _choices(annotation):
    inner = get_args(annotation)
    return inner if get_origin(annotation) is Literal else [c for part in inner for c in _choices(part)]


def breaks(released, today):
    for name, old in released.items():
        if (new := today.get(name)) is None:
            yield f"{name} is gone"
            continue
        yield from (f"{name} has lost: {offer}" for offer in old["offers"] if offer not in new["offers"])
        before = old.get("demands", {})
        for key, value in new.get("demands", {}).items():
            if key == "required":
                yield from (f"{name} now needs {need}" for need in value if need not in before.get(key, []))
            elif key not in before or (value > before[key] if key in FLOORS else value < before[key]):
                yield f"{name} now has the {key} {value}"
