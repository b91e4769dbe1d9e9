"""glTF's sheen, and Babylon.js's table for the F82 tint."""

import mesa
import numpy as np
import pytest
from compilers import compile_glsl, compile_hlsl, compile_metal, compile_wgsl, run_glsl
from conftest import ROOT
from numpy.testing import assert_allclose
from textures import read_texture


def stored(name):
    path = ROOT / "tests/data" / name
    return np.genfromtxt(path, None, delimiter=",", names=True, encoding=None)


def decode_srgb(codes):
    return np.where(codes <= 0.04045, codes / 12.92, ((codes + 0.055) / 1.055) ** 2.4)


def looked_up(splitsum, image, member, rows):
    code = (splitsum.folder / "t.glsl").read_text()
    table = {"table": mesa.upload(read_texture(splitsum.folder / image))}
    points = np.c_[rows["n_dot_v"], rows["roughness"]]
    return run_glsl(code, f"vec4(dfg_lookup(table, p.x, p.y).{member})", points, table)[:, 0]


def test_sheen_texels_and_their_lookup_are_the_stored_true_values(splitsum):
    flags = ["--channels", "sheen_estevez_kulla", "--grid", "ends", "--size", 101]
    splitsum("lut", *flags, "--type", "f32", "-o", "t.bin", "t.ktx2", "t.glsl")
    rows = stored("charlie.csv")
    places = 100 * np.array([rows["roughness"], rows["n_dot_v"]])
    on_texel = np.abs(places - places.round()).max(0) < 1e-9
    assert on_texel.sum() > 80
    texels = np.fromfile(splitsum.folder / "t.bin", "<f4").reshape(101, 101)
    texels = texels[tuple(places.round().astype(int)[:, on_texel])]
    rows = rows[on_texel]
    assert_allclose(texels, rows["lambda"], atol=2e-5, rtol=0)
    assert_allclose(looked_up(splitsum, "t.ktx2", "sheen_estevez_kulla", rows), texels, atol=1e-4)


@pytest.mark.parametrize("channels", ["b,e,f82_times_16", "f82,one_minus_f82_times_16"])
def test_the_lookup_returns_the_plain_f82(splitsum, channels):
    flags = ["--preset", "babylon_openpbr", "--channels", channels]
    splitsum("lut", *flags, "-o", "t.png", "t.glsl")
    rows = stored("f82.csv")
    rows = rows[(rows["n_dot_v"] > 0.05) & (rows["n_dot_v"] < 0.99) & (rows["roughness"] < 0.99)]
    assert rows["f82_correlated"].max() > 0.03
    assert_allclose(looked_up(splitsum, "t.png", "f82", rows), rows["f82_correlated"], atol=4e-4)


def test_babylon_openpbr_matches_babylons_bytes(splitsum, shared):
    theirs = np.load(shared / "peer-tables/babylon_openpbr.npy")[..., :3]
    output = splitsum("lut", "--preset", "babylon_openpbr", "-o", "t.png").stdout
    assert "t.png (u8" in output
    ours = mesa.upload(read_texture(splitsum.folder / "t.png")).pixels()[..., :3]
    assert np.abs(decode_srgb(ours) - decode_srgb(theirs / 255)).max() < 0.02

    splitsum("lut", "--preset", "babylon_openpbr", "--type", "f32", "-o", "t.bin")
    error = np.fromfile(splitsum.folder / "t.bin", "<f4").reshape(theirs.shape)
    error = np.abs(error - decode_srgb(theirs / 255)) / [1, 1, 16]
    rms, worst = np.sqrt(np.mean(error**2, (0, 1))), error.max((0, 1))
    assert rms[2] < 9.5e-5 and worst[2] < 8.5e-4  # The stated errors of that file.
    assert rms[:2].max() < 0.003 and worst[:2].max() < 0.015


def test_the_lookup_compiles_in_every_language(splitsum):
    channels = ["--channels", "sheen_estevez_kulla,f82_times_16", "--size", 8]
    files = ["t.glsl", "t.hlsl", "t.wgsl", "t.metal"]
    splitsum("lut", *channels, "-o", "t.exr", *files)
    glsl, hlsl, wgsl, metal = ((splitsum.folder / file).read_text() for file in files)
    compile_glsl(splitsum.folder, glsl, "330")
    compile_hlsl(splitsum.folder, hlsl)
    compile_metal(splitsum.folder, metal)
    assert "dfg_lookup" in compile_wgsl(wgsl)


def test_inspect_knows_babylons_scaled_channel_without_a_recipe(splitsum):
    splitsum("lut", "--preset", "babylon_openpbr", "--size", 32, "-o", "a.dds")
    result = splitsum.json("inspect", "a.dds")
    assert result["presets"] == ["babylon_openpbr"] and result["findings"] == []
