"""BC6H, light past a file's range, and sRGB labels, judged by Mesa and numpy."""

import json
import shutil
import struct
import subprocess

import mesa
import numpy as np
import pytest
from conftest import ROOT
from PIL import Image
from test_environment import cube_geometry, panorama_geometry, read_levels, write_hdr
from textures import read_texture

GL_BC6H = 0x8E8F


def through_mesa(data, width, height, code=GL_BC6H):
    """Decodes blocks. Given an array, Mesa encodes it first."""
    gl, flat = mesa.context(), mesa.GL_TEXTURE_2D
    gl.BindTexture(flat, gl.create("GenTextures"))
    if isinstance(data, bytes):
        gl.CompressedTexImage2D(flat, 0, code, width, height, 0, len(data), data)
    else:
        gl.TexImage2D(flat, 0, code, width, height, 0, 0x1907, mesa.GL_FLOAT, data.tobytes())
    pixels = np.empty((height, width, 4), np.float32)
    gl.GetTexImage(flat, 0, mesa.GL_RGBA, mesa.GL_FLOAT, pixels.ctypes)
    return pixels[..., :3] if code == GL_BC6H else pixels


def images(path):
    texture = read_texture(path)
    sized = [(face, texture.size(i)) for i, faces in enumerate(texture.levels) for face in faces]
    if texture.type == "bc6h":
        return [through_mesa(face, *size) for face, size in sized]
    return [np.frombuffer(face, "<f4").reshape(h, w, 4)[..., :3] for face, (w, h) in sized]


def mean_error(stored, given):
    stored, given = (np.concatenate([i.ravel() for i in each]) for each in (stored, given))
    given = np.minimum(given, 65504).astype(float)
    return np.mean(abs(stored - given) / np.maximum(given, 2**-14))


def env(splitsum, words):
    return splitsum.json("env", *words.split())


@pytest.mark.parametrize("shape", ["--size 64", "--size 22 --projection equirectangular"])
def test_mesa_finds_the_error_that_is_reported(splitsum, tmp_path, shape):
    # From smooth to rough down the picture, which calls for every mode.
    noise = np.random.default_rng(1).normal(size=(128, 256, 3))
    write_hdr(tmp_path / "in.hdr", np.exp(noise * np.geomspace(1e-3, 3, 128)[:, None, None]))
    common = f"in.hdr {shape} --full-chain"
    env(splitsum, f"{common} --type f32 -o exact.ktx2")
    outputs = env(splitsum, f"{common} --type bc6h -o a.ktx2 a.dds --threads 3")["outputs"]
    env(splitsum, f"{common} --type bc6h --zstd -o z.ktx2 --threads 1")
    error = mean_error(images(tmp_path / "a.ktx2"), images(tmp_path / "exact.ktx2"))
    assert outputs[0]["compression_error"] == pytest.approx(error, rel=1e-5)
    for other in ("a.dds", "z.ktx2"):
        assert read_texture(tmp_path / other).levels == read_texture(tmp_path / "a.ktx2").levels
    if shutil.which("ktx"):
        for name in ("a.ktx2", "z.ktx2"):
            subprocess.run(["ktx", "validate", tmp_path / name], check=True)


@pytest.mark.parametrize("name", ["spiaggia_di_mondello_1k", "venice_sunset_1k"])
def test_bc6h_beats_mesas_encoder(splitsum, tmp_path, shared, name):
    common = f"{shared}/environments/{name}.hdr --size 256 --levels 1"
    env(splitsum, f"{common} --type f32 -o exact.ktx2")
    env(splitsum, f"{common} --type bc6h -o a.ktx2")
    exact = images(tmp_path / "exact.ktx2")
    ours = mean_error(images(tmp_path / "a.ktx2"), exact)
    theirs = mean_error([through_mesa(face, 256, 256) for face in exact], exact)
    print(f"{name}: {ours:.3%}, against Mesa's {theirs:.3%}")
    assert ours < min(0.015, theirs / 2)


def test_bc6h_keeps_a_suns_light_and_says_how_much(splitsum, tmp_path):
    common = f"{ROOT}/configs/sky.hdr --size 64 --levels 2"
    env(splitsum, f"{common} --type f32 -o exact.ktx2")
    result = env(splitsum, f"{common} --type bc6h -o a.ktx2")
    for level, size in enumerate((64, 32)):
        weights = cube_geometry(size)[1][..., None]
        stored, exact = (np.array(images(tmp_path / f"{n}.ktx2")[6 * level : 6 * level + 6]) for n in ("a", "exact"))
        kept = (stored * weights).sum(axis=(0, 1, 2)) / (exact * weights).sum(axis=(0, 1, 2))
        assert result["outputs"][0]["light_kept"][level] == pytest.approx(kept, rel=1e-4)
        assert kept == pytest.approx(1, abs=0.03)
    assert result["warnings"] == []


@pytest.mark.parametrize("projection, size", [("cross", 8), ("equirectangular", 16)])
def test_light_that_bc6h_changes_is_a_warning(splitsum, tmp_path, projection, size):
    # No line through colour space passes near all of a block's texels.
    write_hdr(tmp_path / "in.hdr", np.exp(3 * np.random.default_rng(1).normal(size=(16, 32, 3))).clip(0, 1e4))
    common = f"in.hdr --projection {projection} --size {size} --levels 1"
    env(splitsum, f"{common} --type f32 -o exact.ktx2")
    result = env(splitsum, f"{common} --type bc6h -o a.ktx2")
    weights = panorama_geometry(size)[1] if size == 16 else np.tile(cube_geometry(size)[1][0], (3, 4))
    stored, exact = ((images(tmp_path / f"{n}.ktx2")[0] * weights[..., None]).sum(axis=(0, 1)) for n in ("a", "exact"))
    worst = max(stored / exact, key=lambda share: abs(share - 1))
    assert f"compression leaves level 0 with {worst:.1%} of its" in result["warnings"][0]


def test_partial_blocks_are_a_warning(splitsum, tmp_path):
    write_hdr(tmp_path / "in.hdr", np.full((8, 16, 3), 0.25))
    (warning,) = env(splitsum, "in.hdr --size 30 --type bc6h -o a.dds")["warnings"]
    assert "Direct3D refuses BC6H of 30 x 30" in warning


def test_a_table_refuses_bc6h(splitsum):
    assert "use f16" in splitsum("lut", "--type", "bc6h", "-o", "a.ktx2", status=2).stderr


@pytest.fixture
def sun(tmp_path):
    """It stands on a seam of the cube."""
    pixels = np.full((64, 128, 3), 0.5)
    pixels[24:26, 15:17] = 2e6, 2e5, 2e4
    return write_hdr(tmp_path / "sun.hdr", pixels)


def light(path):
    weights = cube_geometry(32)[1]
    return (read_levels(path)[0] * weights[..., None]).sum(axis=(0, 1, 2))


def test_lost_light_is_reported_and_spreading_keeps_it(splitsum, tmp_path, sun):
    env(splitsum, "sun.hdr --size 32 --type f32 -o exact.ktx2")
    cut = env(splitsum, "sun.hdr --size 32 -o cut.ktx2")
    env(splitsum, "sun.hdr --size 32 --spread -o spread.ktx2")
    exact = light(tmp_path / "exact.ktx2")
    kept = light(tmp_path / "cut.ktx2") / exact
    assert kept[0] < 0.5
    assert cut["outputs"][0]["light_kept"][0] == pytest.approx(kept, rel=1e-3)
    assert light(tmp_path / "spread.ktx2") == pytest.approx(exact, rel=1e-3)


def test_spreading_over_much_of_the_sky_is_a_warning(splitsum, tmp_path, sun):
    common = "sun.hdr --size 32 --levels 1 --projection equirectangular --type u8 -o a.png"
    assert "spread" not in env(splitsum, common)["warnings"][0]
    (warning,) = env(splitsum, f"{common} --scale 5e-4 --spread")["warnings"]
    filled = np.mean(np.array(Image.open(tmp_path / "a.png"))[..., :3].max(axis=2) == 255)
    assert f"leaves {filled:.0%} of a level's texels at the range's end" in warning
    assert env(splitsum, "sun.hdr --size 32 --spread -o a.ktx2")["warnings"] == []


@pytest.mark.parametrize("key, output", [("--irradiance-size 8", "--irradiance b.ktx2"), ("--sh-window full", "--sh b.h")])
def test_a_key_without_its_output_is_a_warning(splitsum, key, output):
    common = f"env {ROOT}/configs/sky.hdr --size 8 --levels 1 -o a.ktx2 {key}"
    assert "but no output" in splitsum(*common.split()).stderr
    assert "but no output" not in splitsum(*f"{common} {output}".split()).stderr


def test_files_that_clip_alike_share_a_warning(splitsum, sun):
    result = env(splitsum, "sun.hdr --size 32 --levels 2 -o a.ktx2 a.png a.dds a.hdr a.exr")
    halves, integers = result["warnings"]
    assert halves.startswith("a.ktx2, a.dds, a.exr: ") and "ends at 65504 " in halves
    assert f"level 0 keeps {result['outputs'][0]['light_kept'][0][0]:.1%} of its red" in halves
    assert integers.startswith("a.png: ") and "ends at 1 " in integers and "level 1 keeps" in integers


def test_clamp_cuts_the_source(splitsum, tmp_path, sun):
    result = env(splitsum, "sun.hdr --size 32 --scale 2 --clamp 100 -o a.ktx2")
    weights = panorama_geometry(64)[1][..., None]
    before, after = ((p * weights).sum(axis=(0, 1)) for p in (2 * sun, np.minimum(2 * sun, 100)))
    assert result["environments"][0]["clamp_removed"] == pytest.approx(1 - after / before, rel=1e-5)
    assert light(tmp_path / "a.ktx2") == pytest.approx(after, rel=5e-3)
    assert b'"clamp"' in (tmp_path / "a.ktx2").read_bytes()


@pytest.mark.parametrize("name, offset, code", [("a.ktx2", 12, 43), ("a.dds", 128, 29)])
def test_an_srgb_cube_is_labelled_and_reads_back(splitsum, tmp_path, name, offset, code):
    write_hdr(tmp_path / "in.hdr", np.full((8, 16, 3), 0.25))
    output = {"file": name, "type": "u8", "encoding": "srgb"}
    environment = {"name": "sky", "source": "in.hdr", "size": 8, "outputs": [output]}
    splitsum.bake({"environments": [environment]})
    if name.endswith("ktx2") and shutil.which("ktx"):
        subprocess.run(["ktx", "validate", tmp_path / name], check=True)
    assert struct.unpack_from("<I", (tmp_path / name).read_bytes(), offset) == (code,)
    env(splitsum, f"{name} --size 8 -o back.ktx2")
    assert read_levels(tmp_path / "back.ktx2")[0] == pytest.approx(0.25, rel=0.01)


@pytest.mark.parametrize(
    "flags, types, encodings",
    [
        ("-o a.ktx2 --skybox b.png", ["f16", "u16"], ["linear", "srgb"]),
        ("-o a.ktx2 --skybox b.png --type u8", ["u8", "u8"], ["srgb", "srgb"]),
        ("-o a.exr --skybox b.ktx2 --type u8", ["f16", "u8"], ["linear", "srgb"]),
        ("-o a.ktx2", ["u16"], ["srgb"]),
    ],
)
def test_the_encoding_flag_goes_to_images_of_integers(splitsum, tmp_path, flags, types, encodings):
    write_hdr(tmp_path / "in.hdr", np.full((8, 16, 3), 0.25))
    common = "in.hdr --projection equirectangular --size 4 --levels 1 --encoding srgb"
    outputs = env(splitsum, f"{common} {flags}")["outputs"]
    assert [output["type"] for output in outputs] == types
    for output, encoding in zip(outputs, encodings):
        assert (b'"srgb"' in (tmp_path / output["file"]).read_bytes()) == (encoding == "srgb")
    if "b.png" in flags:
        assert Image.open(tmp_path / "b.png").getpixel((0, 0))[0] == 137


def test_the_language_flag_goes_to_code(splitsum, tmp_path, sun):
    env(splitsum, "sun.hdr --size 8 -o mip.essl --sh sh.essl")
    env(splitsum, "sun.hdr --size 8 --language glsl_es -o a.ktx2 mip.glsl --sh sh.txt --sh sh.json")
    for name, other in ("mip.glsl", "mip.essl"), ("sh.txt", "sh.essl"):
        assert (tmp_path / name).read_text() == (tmp_path / other).read_text()
    assert "radiance" in json.loads((tmp_path / "sh.json").read_text())
    assert "no output is code" in splitsum("env", "sun.hdr", "--language", "c", "-o", "a.dds", status=2).stderr


def test_every_key_of_an_environment_is_a_flag(splitsum):
    keys = json.loads((ROOT / "docs/config.schema.json").read_text())["definitions"]["environment"]["properties"]
    sections = {name: key["properties"] for name, key in keys.items() if "properties" in key}
    names = {*keys, *keys["outputs"]["items"]["anyOf"][1]["properties"]} - {"source", "outputs", "file"}
    names |= {f"{name}_{key}" for name, section in sections.items() for key in section if key != "outputs"}
    assert {"--" + name.replace("_", "-") for name in names} <= set(splitsum("env", "--help").stdout.split())


def test_the_json_tells_the_source_from_the_outputs(splitsum, sun):
    (summary,) = env(splitsum, "sun.hdr --size 8 --projection octahedral -o a.ktx2")["environments"]
    assert summary["source"] == {"layout": "equirectangular", "width": 128, "height": 64, "gain_map": False}
    assert (summary["projection"], summary["output_projection"]) == ("equirectangular", "octahedral")


def test_light_that_rounds_away_is_a_warning(splitsum, tmp_path):
    write_hdr(tmp_path / "in.hdr", np.full((8, 16, 3), 0.25))
    result = env(splitsum, f"in.hdr --size 4 --levels 2 --scale {4 * 1.4 / 255} --type u8 -o a.ktx2 a.png")
    assert result["outputs"][0]["light_kept"] == pytest.approx(np.full((2, 3), 1 / 1.4), rel=1e-3)
    assert all("rounding leaves level" in warning and "71.4%" in warning for warning in result["warnings"])
    assert result["warnings"]


@pytest.mark.parametrize(
    "flags, words",
    [
        ("--preset bevy --size 8 --type u8 --encoding rgbd -o a.ktx2", "nothing tells the preset's engine"),
        ("--preset threejs --size 16 --full-chain -o a.exr", "has no effect on an atlas"),
        ("--preset threejs --size 16 -o a.exr a.glsl", "a.glsl: its levels are a cubemap's"),
    ],
)
def test_what_an_engine_will_not_read_is_a_warning(splitsum, tmp_path, flags, words):
    write_hdr(tmp_path / "in.hdr", np.full((8, 16, 3), 0.25))
    (warning,) = env(splitsum, f"in.hdr {flags}")["warnings"]
    assert words in warning
