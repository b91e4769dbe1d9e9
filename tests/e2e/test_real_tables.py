"""The kinds of table that public projects ship, and whether each replacement suits the old shader."""

import json
import subprocess

import numpy as np
import pytest
from conftest import ROOT
from PIL import Image

TABLES = ROOT / "tests/data/tables"


def inspect(splitsum, name, **options):
    return splitsum.json("inspect", TABLES / name, **options)


def findings(result):
    return {finding["id"]: finding for finding in result["findings"]}


def bake_replacement(splitsum, result):
    splitsum.bake(result["config"], "-o", ".")
    return splitsum.folder / result["config"]["luts"][0]["outputs"][0]["file"]


def samples(path):
    """What a sampler returns, by OpenImageIO: neither we nor it decode anything."""
    command = ["oiiotool", "--threads", "1", "--dumpdata", "--info", path]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    values = (line.split("): ")[1] for line in lines if "Pixel (" in line)
    return np.array([text.split("(")[-1].strip(" )").split() for text in values], float)


def assert_the_shader_reads_the_same(splitsum, name, result):
    """But for the old file's own error, which 1024 textbook samples take to rms 0.008."""
    assert result["shader_changes"] == []
    old, new = samples(TABLES / name), samples(bake_replacement(splitsum, result))
    assert old.shape == new.shape and np.sqrt(np.mean((old - new) ** 2)) < 0.01


@pytest.mark.parametrize("extension", ["raw", "ktx", "h", "tga", "bmp", "jpg"])
def test_one_table_in_each_container(splitsum, extension):
    result = inspect(splitsum, f"table.{extension}")
    assert (result["width"], result["height"], result["channels"]) == (32, 32, ["a", "b"])
    assert result["presets"] == ["learnopengl"] and "unknown_channel" not in findings(result)
    assert ("lossy" in findings(result)) == (extension == "jpg")

    replacement = bake_replacement(splitsum, result)
    if replacement.suffix not in (f".{extension}", ".bin"):
        assert any(replacement.suffix in change for change in result["shader_changes"])
    if extension == "raw":
        old, new = (np.fromfile(path, "<f2") for path in (TABLES / "table.raw", replacement))
        assert np.abs(old - new).max() < 0.04 and result["shader_changes"] == []
    limit = 0.2 if extension == "jpg" else 0.04
    splitsum("compare", TABLES / f"table.{extension}", "--max-error", limit)


def test_a_bare_grid(splitsum):
    result = inspect(splitsum, "table.csv")
    assert (result["width"], result["height"], result["channels"]) == (32, 32, ["e"])
    assert "written for C" in result["shader_changes"][0]
    splitsum("compare", TABLES / "table.csv", "--max-error", 0.04)


def test_the_ways_that_scripts_write_a_table(splitsum):
    halves = np.fromfile(TABLES / "table.raw", "<f2").reshape(32, 32, 2)
    words = ", ".join(map(hex, halves.view("<u2").ravel()))
    embedded = ",".join(map(str, (TABLES / "table.bmp").read_bytes()))
    texts = {
        "three.js": f"const DATA = new Uint16Array( [ {words} ] );\nnew DataTexture( DATA, 32, 32 );",
        "nested.json": json.dumps({"size": 32, "texels": halves.tolist()}),
        "embedded.cpp": f"unsigned char bmp[] = {{{embedded}}};\nunsigned int size = 3126;",
    }
    for name, text in texts.items():
        (splitsum.folder / name).write_text(text)
    np.savetxt(splitsum.folder / "texels.csv", halves.reshape(-1, 2), "%g", ",", header="a,b")
    np.savetxt(splitsum.folder / "rows.txt", halves.reshape(32, 64))
    for name in [*texts, "texels.csv", "rows.txt"]:
        result = splitsum.json("inspect", name)
        assert (result["width"], result["height"], result["channels"]) == (32, 32, ["a", "b"]), name


def test_a_gloss_axis_stays(splitsum):
    result = inspect(splitsum, "gloss_axis.exr")
    assert (result["x"], result["y"], result["flip_y"]) == ("gloss", "n_dot_v", False)
    assert set(findings(result)) == {"sampling_noise"}
    assert_the_shader_reads_the_same(splitsum, "gloss_axis.exr", result)


@pytest.mark.parametrize(
    "name, finding, change",
    [("mirrored.exr", "mirrored_x", "1 - x"), ("decoded_as_srgb.exr", "decoded_as_srgb", "linear")],
)
def test_a_mistake_is_no_axis_and_its_repair_is_declared(splitsum, name, finding, change):
    result = inspect(splitsum, name)
    assert (result["x"], result["y"], set(findings(result))) == ("n_dot_v", "roughness", {finding})
    assert change in result["shader_changes"][0]


@pytest.mark.parametrize("encoding", [None, "gamma"])
def test_a_curve_stays_and_a_linear_table_is_advice(splitsum, encoding):
    path = TABLES / "gamma_by_design.png"
    if encoding:
        halves = np.fromfile(TABLES / "table.raw", "<f2").reshape(32, 32, 2)
        codes = np.dstack([halves, np.zeros((32, 32))]).clip(0, 1) ** (1 / 2.2) * 255
        Image.fromarray(codes.round().astype(np.uint8)).save(path := splitsum.folder / "x.png")
    result = splitsum.json("inspect", path)
    assert result["config"]["luts"][0]["outputs"][0]["encoding"] == result["encoding"]
    assert result["encoding"] == (encoding or "srgb")
    assert "linear" in findings(result)["saved_as_srgb"]["remedy"]
    difference = (samples(path) - samples(bake_replacement(splitsum, result)))[:, :2]
    assert np.sqrt(np.mean(difference**2)) < 0.01


def test_a_lost_channel_is_declared(splitsum):
    result = inspect(splitsum, "odd_bias.png")
    assert [slot["channel"] for slot in result["slots"]] == ["a", None, "zero"]
    assert "loses what green held, which becomes zero" in result["shader_changes"][0]
    assert "the shader loses" in splitsum("inspect", TABLES / "odd_bias.png").stdout


def test_another_visibility_term_is_only_near(splitsum):
    result = inspect(splitsum, "other_visibility.png", status=1)
    assert result["visibility"] is None and result["config"] is None
    assert result["nearest"]["channels"] == ["a", "b"] and 0.04 < result["nearest"]["rms"] < 0.06
    text = splitsum("inspect", TABLES / "other_visibility.png", status=1).stdout
    assert "nearest is off by rms 0.0" in text and result["nearest"]["visibility"] in text


def test_an_unknown_channel_does_not_change_a_raw_files_shape(splitsum):
    result = inspect(splitsum, "rgba16f_unknown_blue.bin")
    assert (result["width"], result["height"]) == (64, 64)
    assert [slot["channel"] for slot in result["slots"]][:3] == ["a", "b", None]


def test_a_complement(splitsum):
    result = inspect(splitsum, "one_minus_e.png")
    assert (result["visibility"], result["channels"]) == ("smith_correlated", ["one_minus_e"])
    assert_the_shader_reads_the_same(splitsum, "one_minus_e.png", result)
    splitsum("lut", "--size", 64, "--channels", "e", "-o", "e.exr")
    splitsum("compare", TABLES / "one_minus_e.png", "e.exr", "--max-error", 0.05)


def test_one_stray_texel(splitsum):
    result = inspect(splitsum, "one_stray_texel.png")
    assert result["slots"][2]["channel"] == "zero" and result["shader_changes"] == []
    text = findings(result)["stray_texels"]["text"]
    assert "1 outlier," in text and "column 0, row 63" in text


def test_the_commonest_layout_has_a_preset(splitsum):
    assert inspect(splitsum, "tutorial_flipped.exr")["presets"] == ["learnopengl_flipped"]
    splitsum("lut", "--preset", "learnopengl_flipped", "--size", 64, "-o", "ours.exr")
    difference = samples(splitsum.folder / "ours.exr") - samples(TABLES / "tutorial_flipped.exr")
    assert np.abs(difference).max() < 0.04


@pytest.mark.parametrize("name", ["a2r10g10b10_d3dx.dds", "a8l8_alt.dds"])
def test_old_dds_headers(splitsum, name):
    slots = inspect(splitsum, name)["slots"]
    assert [(slot["slot"], slot["channel"]) for slot in slots[:2]] == [("red", "a"), ("green", "b")]


@pytest.mark.parametrize("file", ["with_recipe.png", "without.dds"])
@pytest.mark.parametrize("flags", ["--preset compact", "--texel-values fitted --size 32"])
def test_fitted_texels_are_no_mistake(splitsum, flags, file):
    splitsum("lut", *flags.split(), "-o", file)
    result = splitsum.json("inspect", file)
    assert result["texel_values"] == "fitted" and result["findings"] == []
    assert result["presets"] == (["compact"] if "compact" in flags else [])
    assert result["config"]["luts"][0]["texel_values"] == "fitted" and result["max"] < 5e-4
    assert "not the true integral" in splitsum("inspect", file).stdout
