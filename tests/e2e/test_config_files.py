"""Configs as people save them, and the schema that describes them."""

import copy
import json
import re

import jsonschema
import pytest
from conftest import ROOT

SCHEMA = json.loads((ROOT / "docs/config.schema.json").read_text())

CLEAN = """{
  "output_dir": "out/tables",
  "luts": [{"name": "dfg", "size": 8, "preset": "bevy", "outputs": ["\u8868 \u00e9.ktx2"]}]
}
"""
VARIANTS = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "case": CLEAN.replace("luts", "LUTs").replace("bevy", "Bevy").encode(),
    "comments": CLEAN.replace("{\n", "{ // a\n/* b */ # c\n").encode(),
    "trailing commas": CLEAN.replace("]", ",]").encode(),
    "quoted number": CLEAN.replace("8", '"8"').encode(),
    "windows path": CLEAN.replace("out/", "out\\\\").encode(),
    "escapes": json.dumps(json.loads(CLEAN)).encode(),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_variant_gives_the_clean_files_bytes(splitsum, variant):
    config = splitsum.folder / "my \u0444\u0430\u0439\u043b.json"
    config.write_bytes(CLEAN.encode())
    splitsum("bake", config.name)
    assert (splitsum.folder / "out/tables/\u8868 \u00e9.ktx2").exists()
    config.write_bytes(VARIANTS[variant])
    assert "unchanged" in splitsum("bake", config.name, "--check").stdout


def test_an_error_names_the_file_the_place_and_the_nearest_word(splitsum):
    (splitsum.folder / "c.json").write_text(CLEAN.replace("preset", "presset"))
    message = splitsum("bake", "c.json", status=2).stderr
    assert message.startswith("splitsum: c.json: line 3, column 39: luts[0].presset: unknown key")
    assert 'did you mean "preset"' in message


@pytest.mark.parametrize(
    "let, outputs, place",
    [
        ({"a": "2 * tt"}, {"a": "1"}, "let.a"),
        ({"a": "1"}, {"a": "2 * tt"}, "outputs.a"),
        ({"tt": "1"}, {"a": "1", "tt": "2 * tt"}, "outputs.tt"),  # It is no channel of the table.
        ({"tt": "1"}, {"a": "1", "A": "2 * tt"}, "outputs.A"),  # It is given twice.
    ],
)
def test_an_error_in_a_formula_names_its_own_line(splitsum, let, outputs, place):
    fit = {"name": "f", "target": "t", "model": {"let": let, "outputs": outputs}}
    message = splitsum.refusal({"luts": [{"name": "t", "size": 2}], "fits": [fit]})
    lines = (splitsum.folder / "config.json").read_text().splitlines()
    assert "2 * tt" in lines[int(re.search(r"line (\d+)", message)[1]) - 1]
    assert f"fits[0].model.{place}: " in message


def test_paths_are_relative_to_the_config_and_dash_o_to_the_current_folder(splitsum):
    (splitsum.folder / "configs").mkdir()
    config = {"output_dir": "../out", "luts": [{"name": "t", "size": 2, "outputs": ["t.exr"]}]}
    (splitsum.folder / "configs/c.json").write_text(json.dumps(config))
    assert splitsum.json("bake", "configs/c.json")["outputs"][0]["file"] == "out/t.exr"
    splitsum("bake", "configs/c.json", "-o", "elsewhere")
    assert (splitsum.folder / "out/t.exr").exists()
    assert (splitsum.folder / "elsewhere/t.exr").exists()


@pytest.mark.parametrize("path", sorted((ROOT / "configs").glob("*.json")), ids=lambda p: p.name)
def test_each_example_is_valid_and_bakes(splitsum, path):
    jsonschema.validate(json.loads(path.read_text()), SCHEMA)
    outputs = splitsum.json("bake", path, "-o", "out")["outputs"]
    assert outputs and all((splitsum.folder / o["file"]).stat().st_size for o in outputs)


# It has one of every kind of object, for the test below to spoil.
FORMULA = {"outputs": {"y": "x"}}
EVERYTHING = {
    "luts": [{"name": "t", "outputs": [{"file": "t.exr"}]}],
    "fits": [
        {"name": "f", "target": "t", "model": "karis", "outputs": [{"file": "f.h"}]},
        {"name": "g", "target": {"expression": "x", "domain": {"x": [0, 1]}}, "model": FORMULA},
        {"name": "h", "target": {"csv": "h.csv"}, "model": FORMULA},
        {"name": "i", "target": {"texels": "t"}, "model": "karis"},
        {"name": "j", "target": {"image": "j.exr"}, "model": "karis"},
    ],
    "environments": [
        {
            "name": "e",
            "source": "e.hdr",
            "outputs": [{"file": "e.ktx2"}],
            "irradiance": {"outputs": [{"file": "i.ktx2"}]},
            "sh": {"outputs": [{"file": "s.glsl"}]},
        }
    ],
    "convergence": {},
}


def branches(schema):
    if "$ref" in schema:
        yield from branches(SCHEMA["definitions"][schema["$ref"].split("/")[-1]])
    elif "anyOf" in schema or "allOf" in schema:
        for branch in schema.get("anyOf") or schema["allOf"]:
            yield from branches(branch)
    else:
        yield schema


def objects(value, schema, path=()):
    """Each object of the config that has fixed keys, with its place and its schema."""
    for branch in branches(schema):
        if isinstance(value, list) and "items" in branch:
            for index, item in enumerate(value):
                yield from objects(item, branch["items"], (*path, index))
        if isinstance(value, dict) and set(value) <= set(branch.get("properties", {})):
            if "properties" in branch:
                yield path, branch
                for key, member in value.items():
                    yield from objects(member, branch["properties"][key], (*path, key))


def spoiled(path, key, value):
    config = place = copy.deepcopy(EVERYTHING)
    for step in path:
        place = place[step]
    place[key] = value
    return config


def choices(message):
    return set(re.search(r"[Cc]hoose from ([^;\n]*)", message)[1].split(", "))


def test_the_schema_describes_every_kind_of_object():
    """The test below would pass over an object that the schema lost."""

    def places(value, path=()):
        if isinstance(value, dict):
            yield path
        if isinstance(value, (dict, list)):
            for key, member in value.items() if isinstance(value, dict) else enumerate(value):
                yield from places(member, (*path, key))

    # The keys of a domain and of a model's outputs are the user's own.
    fixed = {path for path in places(EVERYTHING) if path[-1:] not in [("domain",), ("outputs",)]}
    assert {path for path, _ in objects(EVERYTHING, SCHEMA)} == fixed


@pytest.mark.parametrize("path, schema", list(objects(EVERYTHING, SCHEMA)))
def test_the_schema_has_the_readers_keys_names_and_ranges(splitsum, path, schema):
    jsonschema.validate(EVERYTHING, SCHEMA)
    keys = schema["properties"]
    assert choices(splitsum.refusal(spoiled(path, "?", 0))) == set(keys)

    manual = (ROOT / "docs/config.md").read_text()
    for key, member in keys.items():
        assert f"`{key}`" in manual
        for branch in branches(member):
            for value in [branch, *branches(branch.get("items", {}))]:
                if "enum" in value and key != "target":
                    message = splitsum.refusal(spoiled(path, key, "?"))
                    assert choices(message) == set(value["enum"])
            if "maximum" in branch and key != "version":
                message = splitsum.refusal(spoiled(path, key, 1e99))
                low, high = re.search(r"number from (\S+) to (\S+)", message).groups()
                assert (float(low), float(high)) == (branch["minimum"], branch["maximum"])
