"""Today's build against what earlier releases did. See tests/compat/README.md."""

import json
import re
import shlex
import shutil
from dataclasses import dataclass
from pathlib import Path

import mesa
import numpy as np
import pytest
from compilers import run_glsl, tool
from conftest import BUILD, ROOT, Splitsum
from numpy.testing import assert_allclose
from textures import read_texture

RELEASES = sorted(path.parent for path in ROOT.glob("tests/compat/*/results.jsonl"))

# JSON members that keep their type but not their value: prose, and what a better method changes.
MAY_CHANGE = {
    "error", "generator", "measured_on", "remedy", "summary", "target", "text", "usage", "verdict",
    "samples", "probes", "texels", "max_error", "max_error_at", "rounding_error", "parameters",
    "rms", "max", "max_at", "max_with_edges", "fp16_rms", "fp16_max", "order", "cost",
    "energy_gain", "answer", "good_enough", "tolerance",
}  # fmt: skip

# Lists that may gain and lose entries.
ADVICE = {"warnings", "alternatives"}

# Twice a table's stated accuracy of 5e-5, since both releases may be off.
TABLE_TOLERANCE = 1e-4

# Of radiance between 0.1 and 2. A better filter moves a texel of these tiny cubemaps by about 1%,
# and a lost rotation, mirror or scale by tens of percent.
SKY_TOLERANCE = 0.03

# A change in the last digit can round a value up to 1 to the next step of its type.
STEP = {
    "u8": 1 / 255,
    "u16": 1 / 65535,
    "f16": 2**-11,
    "f32": 0,
    "rgb10a2": 1 / 1023,
    "rgb9e5": 2**-8,
    "r11g11b10": 2**-6,
    "rgbe": 2**-7,
}


@dataclass
class Replay:
    folder: Path  # The release's files are in stored/, and today's in out/.
    runs: list  # For each command, the release's record and today's process.

    def files(self, *, images):
        """For each image, or each file of code: the stored file, today's, and an image's type."""
        outputs = [entry for old, _ in self.runs for entry in old["json"].get("outputs", [])]
        types = {Path(entry["file"]).name: entry.get("type") for entry in outputs}
        stored = sorted((self.folder / "stored").iterdir())
        chosen = [p for p in stored if p.name in types and bool(types[p.name]) == images]
        assert chosen
        return [(path, self.folder / "out" / path.name, types[path.name]) for path in chosen]


@pytest.fixture(scope="module", params=RELEASES, ids=lambda folder: folder.name)
def replay(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    shutil.copytree(request.param, folder, dirs_exist_ok=True)
    records = map(json.loads, (folder / "results.jsonl").read_text().splitlines())
    splitsum = Splitsum(folder)
    return Replay(folder, [(r, splitsum(*r["command"], "--json", status=None)) for r in records])


def identity(entry):
    """What tells a list's entry from the others, where entries may be added."""
    for keys in (["name"], ["file"], ["id"], ["sequence", "importance"]):
        if isinstance(entry, dict) and all(key in entry for key in keys):
            return [entry[key] for key in keys]
    return None


def breaks(old, new, path=()):
    """Yields each place where `new` lacks what `old` had. A null may become a value."""
    place = ".".join(map(str, path))
    kinds = [float if type(value) is int else type(value) for value in (old, new)]
    if old is None:
        return
    if kinds[0] != kinds[1]:
        yield f"{place} was {old!r}, and is {new!r}"
    elif isinstance(old, dict):
        for key in old:
            if key in new:
                yield from breaks(old[key], new[key], (*path, key))
            else:
                yield f"{place}.{key} is gone"
    elif isinstance(old, list):
        yield from list_breaks(old, new, path)
    elif not MAY_CHANGE & set(path):
        is_light = {"energy", "source_energy", "irradiance", "radiance"} & set(path)
        close = pytest.approx(old, rel=SKY_TOLERANCE, abs=0.005) if is_light else pytest.approx(old)
        if new != close:
            yield f"{place} was {old!r}, and is {new!r}"


def list_breaks(old, new, path):
    place = ".".join(map(str, path))
    if path[-1] in ADVICE:
        for entry in new if old else []:
            if type(entry) is not type(old[0]):
                yield f"{place} held {old[0]!r}, and holds {entry!r}"
    elif all(map(identity, old)):
        for entry in old:
            same = [other for other in new if identity(other) == identity(entry)]
            yield from breaks(entry, same[0] if same else None, (*path, identity(entry)[0] + ":"))
    elif path == ("presets",):  # Those that an inspected table suits.
        yield from (f"{place} lacks {name}" for name in old if name not in new)
    elif len(old) != len(new):
        yield f"{place} had {len(old)} entries, and has {len(new)}"
    else:
        for index, pair in enumerate(zip(old, new)):
            yield from breaks(*pair, (*path, index))


def declarations(path):
    """What other code can name: macros, constants, members, and functions with their parameters."""
    code = re.sub(r"//.*|#include.*", "", path.read_text())
    found = set(re.findall(r"#define \w+", code))
    code = re.sub(r"^(#|::).*", "", code, flags=re.M)
    for name, members in re.findall(r"^struct (\w+)\s*\{(.*?)\}", code, re.M | re.S):
        found |= {f"{name}.{member.strip()}" for member in re.split("[;,]", members)}
    for names in re.findall(r"^enum \{(.*?)\}", code, re.M):
        found |= {name.strip() for name in names.split(",")}
    found |= set(re.findall(r"^(?!enum)(\w.*?) =", code, re.M))
    found |= {" ".join(f.split()) for f in re.findall(r"^(\w[^\n=(]*\([^{;]*?)\s*\{", code, re.M)}
    return {name for name in found if not name.endswith(".")}


def read_by_openimageio(paths):
    """In one process, which is slow to start."""
    listing = tool("oiiotool", "--threads", "1", "--dumpdata", *paths)
    images = re.split(r"^/.*", listing, flags=re.M)[1:]
    rows = [re.findall(r"Pixel \(.*?\): (.*)", image) for image in images]
    return dict(zip(paths, map(np.loadtxt, rows), strict=True))


def read_values(path, kind):
    if path.suffix.lower() == ".csv":
        return np.loadtxt(path, delimiter=",", skiprows=2)
    if path.suffix in (".bin", ".h", ".inc"):
        assert kind == "f16"
        if path.suffix == ".bin":
            return np.fromfile(path, "<f2").astype(float)
        codes = [int(code, 16) for code in re.findall(r"0x\w+", path.read_text())]
        return np.array(codes, np.uint16).view(np.float16).astype(float)
    texture = read_texture(path)
    uploaded = mesa.upload(texture)
    images = [(i, face) for i, faces in enumerate(texture.levels) for face in range(len(faces))]
    values = np.vstack([uploaded.pixels(*image).reshape(-1, 4) for image in images])
    if b'"rgbd"' in path.read_bytes():  # Several alphas serve, so only the decoded value is fixed.
        return (values[:, :3] ** 2.2 / values[:, 3:]) ** (1 / 2.2)
    return values


def test_there_is_a_release_to_compare_with():
    assert "1.0.0" in [folder.name for folder in RELEASES]


def test_commands_keep_their_exit_status_and_their_json(replay):
    for old, new in replay.runs:
        command = shlex.join(old["command"])
        assert new.returncode == old["status"], f"{command}\n{new.stderr}"
        assert not list(breaks(old["json"], json.loads(new.stdout))), command
        for output in old["json"].get("outputs", []):
            assert output["status"] != "written" or (replay.folder / output["file"]).stat().st_size
    assert "measured.csv" in (replay.folder / "out/fits.d").read_text()
    assert Splitsum(replay.folder)("--version").stdout.startswith("splitsum ")
    assert "splitsum bake" in Splitsum(replay.folder)("--help").stdout


def test_stored_tables_are_read_with_the_same_values(replay):
    """A table's distance from the truth, or from another table, rests on every texel."""

    def distances(result):
        if "slots" in result:
            return [[slot["rms"] or 0, slot["max"] or 0] for slot in result["slots"]]
        tables = [c for c in result.get("candidates", []) if c["cost"] is None]
        return [[c["rms"], c["max"]] for table in tables for c in table["channels"].values()]

    measured = [(old, new) for old, new in replay.runs if distances(old["json"])]
    assert measured
    for old, new in measured:
        expected, found = distances(old["json"]), distances(json.loads(new.stdout))
        assert_allclose(found, expected, rtol=0.01, atol=1e-5, err_msg=shlex.join(old["command"]))


def test_images_keep_their_layout_and_values(replay):
    files = replay.files(images=True)
    paths = [path for *pair, _ in files for path in pair]
    known = read_by_openimageio([path for path in paths if path.suffix in (".exr", ".hdr")])
    for old, new, kind in files:
        expected, found = (known[p] if p in known else read_values(p, kind) for p in (old, new))
        assert expected.size and found.shape == expected.shape, old.name
        if re.search("sky|face|diffuse", old.name):
            assert_allclose(found, expected, rtol=SKY_TOLERANCE, atol=STEP[kind], err_msg=old.name)
        else:
            limit = (TABLE_TOLERANCE + STEP[kind]) * np.maximum(np.abs(expected), 1)
            assert np.all(np.abs(found - expected) <= limit), old.name


def test_emitted_code_keeps_its_names(replay):
    arrays = [entry for entry in replay.files(images=True) if entry[0].suffix == ".h"]
    for old, new, _ in replay.files(images=False) + arrays:
        if old.suffix == ".json":
            assert not list(breaks(*(json.loads(p.read_text()) for p in (old, new)))), old.name
        else:
            assert declarations(old) and not declarations(old) - declarations(new), old.name


def test_emitted_functions_keep_their_values(replay):
    """Within 0.02, since a fit may be made at other points. Swapped arguments cost far more."""
    points = np.random.default_rng(1).uniform(0.1, 0.9, (64, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    arguments = {"float": "p.x", "float float": "p.x, p.y", "vec3": "p"}
    calls = 0
    for old, new, _ in replay.files(images=False):
        code = old.read_text() if old.suffix == ".glsl" else ""
        for name, parameters in re.findall(r"^(?:float|vec\d) (\w+)\((.*)\)$", code, re.M):
            if given := arguments.get(" ".join(parameters.split()[::2])):
                call = f"{name}({given})"
                expected, found = (run_glsl(p.read_text(), call, points) for p in (old, new))
                assert_allclose(found, expected, atol=0.02, err_msg=f"{old.name}: {call}")
                calls += 1
    assert calls >= 10


@pytest.mark.parametrize("header", ["stored", "today's"])
def test_a_host_runs_against_todays_library(replay, header):
    """With the stored header, it stands for a program that is not compiled again."""
    library = BUILD / "src/api"
    assert "[libsplitsum.so.1]" in tool("readelf", "--dynamic", library / "libsplitsum.so.1")
    folder = replay.folder
    shutil.rmtree(folder / "hosted", ignore_errors=True)
    include = folder / "stored" if header == "stored" else ROOT / "src/api"
    options = ["-std=c11", "-Wall", "-Werror", f"-I{include}", f"-Wl,-rpath,{library}"]
    tool("gcc", *options, "inputs/host.c", library / "libsplitsum.so", "-o", "host", folder=folder)

    values = np.loadtxt(tool("./host", folder=folder).splitlines())
    stored = read_values(folder / "stored/filament.ktx2", "f16")[:, :3].ravel()
    assert_allclose(values, stored, rtol=STEP["f16"], atol=TABLE_TOLERANCE)
    assert (folder / "hosted/dfg.exr").read_bytes() == (folder / "out/dfg.exr").read_bytes()
