"""Rough dielectrics: the presets against their projects' tables, and slices in every format."""

import struct
import subprocess

import mesa
import numpy as np
import pytest
from compilers import compile_glsl, compile_hlsl, compile_metal, compile_wgsl, run_glsl
from conftest import ROOT
from numpy.testing import assert_allclose
from textures import read_texture

IORS = [0.6, 0.9, 1.25, 1.5, 1.75]
GLASS = ["--channels", "reflected,transmitted", "--size", "6x4", "--ior", ",".join(map(str, IORS))]


def baked(splitsum, *flags):
    splitsum("lut", *flags, "--type", "f32", "-o", "t.bin")
    return np.fromfile(splitsum.folder / "t.bin", "<f4").astype(float)


def some_slices(splitsum, preset, slices):
    """The preset's own indices, but only a few of them, since each takes a while."""
    (row,) = (row for row in splitsum.json("list", "presets")["presets"] if row["name"] == preset)
    iors = ",".join(repr(row["ior"][index]) for index in slices)
    return baked(splitsum, "--preset", preset, "--ior", iors)


def assert_within(ours, theirs, rms, worst):
    difference = ours.reshape(theirs.shape) - theirs
    assert np.sqrt(np.mean(difference**2)) <= rms and np.abs(difference).max() <= worst


# The limits are the errors of the projects' own files.
@pytest.mark.parametrize(
    "preset, file, rms, worst",
    [
        ("openpbr_opaque", "opaque_dielectric_energy_complement", 1.55e-4, 2.85e-3),
        ("openpbr_ideal", "ideal_dielectric_energy_complement", 4.45e-4, 2.15e-3),
        ("openpbr_metal", "ideal_metal_energy_complement", 2.55e-4, 1.45e-3),
        ("openpbr_metal_avg", "ideal_metal_avg_energy_complement", 3e-4, 1e-3),
    ],
)
def test_openpbr_matches_adobe(splitsum, shared, preset, file, rms, worst):
    theirs = np.load(shared / f"peer-tables/adobe_{file}.npy") / 65535
    exact = ["--sequence", "gauss"] * ("metal" in preset)
    assert_within(baked(splitsum, "--preset", preset, *exact), theirs, rms, worst)


@pytest.mark.parametrize(
    "preset, file, first, rms, worst",
    [
        ("openpbr_opaque_avg", "opaque_dielectric_avg_energy_complement", 0, 3e-4, 1e-3),
        ("openpbr_ideal_avg", "ideal_dielectric_avg_energy_complement", 0, 3e-4, 1e-3),
        ("openpbr_ideal_ratio", "ideal_dielectric_reflection_ratio", 8, 3.3e-4, 2.7e-3),
    ],
)
def test_openpbrs_averages_match_adobe(splitsum, shared, preset, file, first, rms, worst):
    slices = [0, 11, 16, 27]
    theirs = np.load(shared / f"peer-tables/adobe_{file}.npy")[slices] / 65535
    ours = some_slices(splitsum, preset, slices).reshape(theirs.shape)
    assert_within(ours[:, first:], theirs[:, first:], rms, worst)


def test_cycles_glass_matches_entering_and_differs_leaving(splitsum, shared):
    def theirs(name):
        return np.load(shared / f"peer-tables/cycles_ggx_glass_{name}.npy")

    def ours(name, shape):
        return baked(splitsum, "--preset", name).reshape(shape)

    assert_within(ours("cycles_glass", (16, 16, 16))[1:], theirs("e")[1:], 5e-6, 5e-5)
    assert_within(ours("cycles_glass_avg", (16, 16))[1:], theirs("eavg")[1:], 1e-3, 1e-3)
    # Cycles counts rays that are refracted back to the viewer's side. Head-on there are none.
    excess = (theirs("inv_e") - ours("cycles_glass_inv", (16, 16, 16)))[1:]
    assert np.abs(excess[:, -1]).max() < 5e-5
    assert excess.min() > -5e-5 and excess.max() == pytest.approx(0.93, abs=0.01)
    excess = (theirs("inv_eavg") - ours("cycles_glass_inv_avg", (16, 16)))[1:]
    assert excess.min() > -1e-3 and excess.max() == pytest.approx(0.009, abs=0.001)


def test_a_baked_texel_is_the_stored_true_value(splitsum):
    true = np.loadtxt(ROOT / "tests/data/dielectric.csv", delimiter=",", skiprows=1)
    rows = true[(true[:, 0] == 1) & (true[:, 1] == 1)]
    rows = rows[rows[:, 2].argsort()]
    assert len(rows) >= 4
    iors = ",".join(map(repr, rows[:, 2]))
    flags = ["--channels", "reflected,transmitted,scattered,zero", "--grid", "ends", "--size", 2]
    texels = baked(splitsum, *flags, "--ior", iors).reshape(-1, 2, 2, 4)[:, 1, 1]
    assert_allclose(texels[:, :3], np.c_[rows[:, 3:5], rows[:, 3:5].sum(1)], atol=1e-5)


def test_the_bytes_are_the_same_on_any_processor(splitsum):
    lut = "lut --channels reflected,transmitted,scattered_avg --ior 0.7,1.5 --size 7 --type f32 -o x.bin".split()
    splitsum(*lut, "--isa", "scalar", "--threads", 1)
    splitsum(*lut, "--threads", 3, "--check")


def test_every_format_holds_the_same_slices_and_is_read_back(splitsum):
    slices = baked(splitsum, *GLASS, "--flip-y").reshape(5, 4, 6, 2)
    for index, ior in enumerate(IORS):
        assert np.array_equal(slices[index, ::-1].ravel(), baked(splitsum, *GLASS[:-1], ior))

    files = ["t.ktx2", "t.dds", "t.exr", "t.csv", "t.h"]
    splitsum("lut", *GLASS, "--flip-y", "--type", "f32", "-o", *files)
    validate = ["ktx", "validate", splitsum.folder / "t.ktx2"]
    assert subprocess.run(validate, capture_output=True).stdout.startswith(b"Validation successful")
    ktx2, dds = ((splitsum.folder / file).read_bytes() for file in files[:2])
    assert struct.unpack_from("<3I", ktx2, 20) == (6, 4, 5)
    assert struct.unpack_from("<I", dds, 24) == (5,) and dds[132] == 4  # Depth, and dimension.
    assert ktx2.endswith(slices.astype("<f4").tobytes()) and dds[148:] == ktx2[-len(dds) + 148 :]
    csv = np.loadtxt(splitsum.folder / "t.csv", delimiter=",", skiprows=2).reshape(5, 4, 6, 5)
    assert list(csv[:, 0, 0, 2]) == IORS and list(csv[2, :, 0, 1]) == [0.875, 0.625, 0.375, 0.125]
    assert_allclose(csv[..., 3:], slices, atol=1e-7)
    assert "dfg_height = 4" in (splitsum.folder / "t.h").read_text()
    assert "dfg_depth = 5" in (splitsum.folder / "t.h").read_text()

    for file in ["t.ktx2", "t.exr"]:
        assert "5 slices of ior" in " ".join(splitsum("inspect", file, status=1).stdout.split())
    for file in ["t.ktx2", "t.csv"]:
        assert 0 < splitsum.json("compare", file)["candidates"][0]["max"] < 5e-5


@pytest.mark.parametrize("file, size", [("t.dds", 16), ("t.bin", 4)])
def test_a_preset_explains_a_file_that_has_no_recipe(splitsum, file, size):
    splitsum("lut", "--preset", "cycles_glass", "--size", size, "-o", file)
    splitsum("compare", file, "--preset", "cycles_glass", "--max-error", 5e-5)


def test_a_file_for_each_slice(splitsum):
    splitsum("lut", *GLASS, "-o", "all.png", "glass_{slice}.png")
    stacked = mesa.upload(read_texture(splitsum.folder / "all.png")).pixels()
    for index in range(5):
        alone = mesa.upload(read_texture(splitsum.folder / f"glass_{index}.png")).pixels()
        assert np.array_equal(alone, stacked[4 * index : 4 * index + 4])
    assert b'"ior": [1.25]' in (splitsum.folder / "glass_2.png").read_bytes()


@pytest.mark.parametrize("file", ["t.ktx2", "t.png"])
def test_the_lookup_blends_the_right_slices(splitsum, file):
    slices = baked(splitsum, *GLASS).reshape(5, 4, 6, 2)
    shaders = ["t.glsl", "t.hlsl", "t.wgsl", "t.metal", "t.essl"]
    splitsum("lut", *GLASS, "--type", "u16", "-o", file, *shaders)
    glsl, hlsl, wgsl, metal, es = ((splitsum.folder / name).read_text() for name in shaders)
    compile_glsl(splitsum.folder, es, "300 es")
    compile_hlsl(splitsum.folder, hlsl)
    compile_metal(splitsum.folder, metal)
    assert "dfg_slice" in compile_wgsl(wgsl)

    points = np.random.default_rng(3).uniform([-0.1, -0.1, 0.5], [1.1, 1.1, 1.9], (200, 3))
    v, r, ior = points.T
    places = np.interp(ior, IORS, range(5)), np.clip(r * 4 - 0.5, 0, 3), np.clip(v * 6 - 0.5, 0, 5)
    tents = [np.maximum(1 - abs(at[:, None] - np.arange(n)), 0) for at, n in zip(places, (5, 4, 6))]
    glsl += "vec2 both(dfg_values v) { return vec2(v.reflected, v.transmitted); }"
    table = {"table": mesa.upload(read_texture(splitsum.folder / file))}
    found = run_glsl(glsl, "both(dfg_lookup(table, p.x, p.y, p.z))", points, table)[:, :2]
    assert_allclose(found, np.einsum("pz,py,px,zyxc->pc", *tents, slices), atol=3e-5)


@pytest.mark.parametrize(
    "flags, words",
    [
        (["--ior", 1.5], "no channel depends on it"),
        (["--channels", "reflected", "--ior", "1.5,1.2,1.3"], "1.3 follows 1.2"),
        (["--channels", "reflected", "--ior", "1.5,1.5"], "each once"),
        (["--channels", "reflected", "--ior", 0], "0.005 to 200"),
        (["--preset", "openpbr_ideal", "--size", 256], "4096 rows in all"),
        (["--preset", "openpbr_ideal", "--encoding", "srgb"], "stored linear"),
        (["--preset", "openpbr_ideal", "--texel-values", "fitted"], "one slice"),
        (["--preset", "compact", "--size", 80, "--min-n-dot-v", 0.001], '"min_n_dot_v" to 0'),
        (["--preset", "openpbr_metal", "--texel-values", "fitted", "--tolerance", 0.1], "to 0"),
    ],
)
def test_what_cannot_work_is_refused(splitsum, flags, words):
    assert words in splitsum("lut", *flags, "-o", "t.png", status=2).stderr


def test_a_fit_is_of_the_tables_own_ior(splitsum):
    model = {"parameters": {"f0": 0.1}, "outputs": {"reflected": "f0"}}
    lut = {"name": "glass", "channels": ["reflected"], "size": 2, "ior": 3}
    fit = {"name": "flat", "target": "glass", "model": model}
    assert "one \"ior\"" in splitsum.refusal({"luts": [{**lut, "ior": [2, 3]}], "fits": [fit]})
    mean = baked(splitsum, "--channels", "reflected", "--size", 32, "--ior", 3).mean()
    (result,) = splitsum.bake({"luts": [lut], "fits": [fit]})["fits"]
    assert result["parameters"]["f0"] == pytest.approx(mean, abs=2e-3)


def test_slices_are_paired_by_their_ior_and_not_by_their_place(splitsum):
    for name, iors in [("up.ktx2", "1.2,2"), ("down.ktx2", "2,1.2")]:
        splitsum("lut", "--channels", "reflected", "--size", 4, "--ior", iors, "-o", name)
    result = splitsum.json("compare", "up.ktx2", "down.ktx2")
    assert result["candidates"][0]["max"] < 1e-6
    assert "different integrals" not in result["verdict"]
    assert result["sampled"]["max_at"]["ior"] == 1.2


def test_a_second_table_of_another_integral_is_not_called_worse(splitsum):
    glass = ["lut", "--channels", "reflected", "--size", 4]
    splitsum(*glass, "--ior", "1.2,2", "-o", "a.ktx2")
    splitsum(*glass, "--ior", 1.5, "--visibility", "schlick_ggx", "-o", "b.ktx2")
    text = " ".join(splitsum("compare", "a.ktx2", "b.ktx2").stdout.split())
    assert "b.ktx2: 4 x 4, reflected of schlick_ggx" in text
    assert "a.ktx2 is for smith_correlated at ior 1.2 to 2, and b.ktx2 for schlick_ggx at" in text
    assert "farther" not in text and "lack the error between slices" in text


def test_the_slice_mark_is_filled_in_or_pointed_out(splitsum):
    result = splitsum("lut", "--channels", "reflected", "--size", 2, "-o", "g{slice}.exr")
    assert (splitsum.folder / "g0.exr").exists() and not result.stderr
    assert "stays in the name" in splitsum("lut", "--size", 2, "-o", "t{slice}.exr").stderr


def test_a_fit_of_a_complement_is_told_the_name_to_use(splitsum):
    flags = ["--channels", "one_minus_e", "--size", 2, "--model", "one_minus_e=roughness"]
    assert "holds e (stored as one_minus_e" in splitsum("fit", *flags, status=2).stderr
