"""Each preset against its engine's own file, and its emitted lookup against the true integrals."""

import itertools
import re
from dataclasses import dataclass

import integrals
import mesa
import numpy as np
import pytest
from compilers import run_glsl, tool
from conftest import ROOT
from numpy.testing import assert_allclose
from textures import read_texture


@dataclass
class Engine:
    """What an engine expects, written down apart from the program's own table."""

    size: tuple  # Along n_dot_v, and along roughness.
    visibility: str = "smith_correlated"
    extra: str = ""  # The lookup's member beside a, b and e.
    file: str = "ktx2"
    type: str = "f16"

    def tolerance(self, sheen):
        """Of one channel: half a step of the type, and the bake's own 5e-5."""
        if self.type == "rgbd":  # A bright sheen lowers alpha, which widens every channel's steps.
            return 1.1 / 255 * (1.2 * np.maximum(sheen, 1)) ** (1 / 2.2)
        return {"f16": 2**-12, "u16": 0.5 / 65535}[self.type] + 5e-5

    def texel_positions(self):
        if self.extra == "diffuse":
            return np.linspace(0, 1, self.size[0]) ** 2, np.linspace(0, 1, self.size[1])
        return [(np.arange(count) + 0.5) / count for count in self.size]


ENGINES = {
    "gltf": Engine((128, 128), file="png", type="u16"),
    "filament": Engine((128, 128), extra="sheen"),
    "threejs": Engine((16, 16), file="dds"),
    "babylon": Engine((256, 256), extra="sheen", file="png", type="rgbd"),
    "bevy": Engine((64, 64)),
    "godot": Engine((128, 128), "schlick_ggx", "sheen", "dds"),
    "unity_hdrp": Engine((64, 64), extra="diffuse"),
    "unreal": Engine((128, 32), "smith_correlated_fast", file="dds", type="u16"),
    "learnopengl": Engine((512, 512), "schlick_ggx"),
    "learnopengl_flipped": Engine((512, 512), "schlick_ggx"),
}


def pixels(path):
    return mesa.upload(read_texture(path)).pixels()


def bake_pixels(splitsum, preset, file, *options):
    splitsum("lut", "--preset", preset, "-o", file, *options)
    return pixels(splitsum.folder / file)


def assert_matches(preset, ours, theirs, rms, worst):
    """Both are [roughness, n_dot_v, channel]. The limits are the error of the engine's file."""
    difference = np.abs(ours - theirs)[..., :2]
    assert np.sqrt(np.mean(difference**2)) <= rms and difference.max() <= worst

    # Where they differ most, ours is true to its last bit: so the difference is that file's error.
    rows, columns = np.unravel_index(difference.max(2).argsort(None)[-50:], ours.shape[:2])
    engine = ENGINES[preset]
    true = integrals.split_sum(engine.visibility, *(np.array([columns, rows]) + 0.5) / len(ours))
    texels = ours[rows, columns]
    tolerance = engine.tolerance(texels[:, -1])
    for position, channel in enumerate("be" if engine.extra else "ab"):
        assert np.all(np.abs(texels[:, position] - true[channel]) <= tolerance)


def assert_sheen_matches(ours, theirs, rms):
    """Relative above 1."""
    error = (ours - theirs)[..., 2] / np.maximum(ours[..., 2], 1)
    assert np.sqrt(np.mean(error**2)) <= rms


def test_these_tests_integrals_match_the_reference_values():
    ggx = np.genfromtxt(ROOT / "tests/data/ggx.csv", None, delimiter=",", names=True, encoding=None)
    assert len(set(ggx["visibility"])) == 4
    for term in set(ggx["visibility"]):
        rows = ggx[ggx["visibility"] == term]
        values = integrals.split_sum(term, rows["n_dot_v"], rows["roughness"])
        assert_allclose([values["a"], values["b"]], [rows["a"], rows["b"]], atol=1e-5)
    v, r, sheen = np.loadtxt(ROOT / "tests/data/sheen.csv", delimiter=",", skiprows=1).T
    assert_allclose(integrals.sheen(v, r), sheen, atol=1e-4)


def test_every_preset_is_tested_here_and_documented(splitsum):
    listed = splitsum("list", "presets").stdout
    listed = set(re.findall(r"^ +(\w+)  ", listed, re.M))
    tests = "".join(path.read_text() for path in (ROOT / "tests/e2e").glob("test_*.py"))
    manual = "".join(path.read_text() for path in (ROOT / "docs").glob("*.md"))
    assert listed > set(ENGINES)
    assert [name for name in listed if f'"{name}"' not in tests or f"`{name}`" not in manual] == []


def filtered_truth(engine, points):
    """What a bilinear read of an exact table gives: a, b, e and sheen, at any points."""
    warp = np.sqrt if engine.extra == "diffuse" else np.asarray
    sides = []
    for axis, values, along in zip(engine.texel_positions(), points.T, (warp, np.asarray)):
        index = np.interp(along(np.clip(values, 0, 1)), along(axis), np.arange(len(axis)))
        low = np.minimum(index.astype(int), len(axis) - 2)
        sides.append([(axis[low], 1 - (index - low)), (axis[low + 1], index - low)])
    sums = dict.fromkeys(["a", "b", "e", "sheen"], 0)
    for (v, across), (r, down) in itertools.product(*sides):
        true = integrals.split_sum(engine.visibility, v, r)
        true["sheen"] = integrals.sheen(v, r) if engine.type == "rgbd" else 0
        sums = {name: sums[name] + across * down * true[name] for name in sums}
    return sums


def assert_restores_the_lost_energy(engine, code, table):
    """A white furnace. The lookup's gain must make up for what the true BRDF loses."""
    points = np.random.default_rng(1).uniform(-0.1, 1.1, (100, 2))
    code += """
        vec4 furnace(dfg_values v)
        {
            vec3 specular = dfg_specular(v, vec3(1.0, 0.5, 0.04));
            return vec4(specular.r / (v.a + v.b), specular.gb, 0.0);
        }"""
    values = run_glsl(code, "furnace(dfg_lookup(table, p.x, p.y))", points, table)
    true = filtered_truth(engine, points)
    assert true["e"].min() < 0.5  # Without a gain, half of the light would be lost.
    tolerance = 2 * engine.tolerance(true["sheen"]) / true["e"]  # Relative, and of two channels.
    assert np.all(np.abs(values[:, 0] * true["e"] - 1) <= tolerance)
    for f0, found in zip((0.5, 0.04), values.T[1:]):
        single = f0 * true["a"] + true["b"]
        lost = (1 - true["e"]) / true["e"]
        assert np.all(np.abs(found - single * (1 + f0 * lost)) <= tolerance)


@pytest.mark.parametrize("preset", ENGINES)
def test_the_lookup_returns_the_true_values(splitsum, preset):
    engine = ENGINES[preset]
    lut = {"name": "dfg", "preset": preset, "outputs": [f"dfg.{engine.file}", "dfg.glsl"]}
    splitsum.bake({"luts": [lut]})
    code = (splitsum.folder / "dfg.glsl").read_text()
    members = f"v.a, v.b, v.e, v.{engine.extra or 'e'}"
    code += f"vec4 all_of(dfg_values v) {{ return vec4({members}); }}"
    table = {"table": mesa.upload(read_texture(splitsum.folder / f"dfg.{engine.file}"))}

    # At texels, corners included, so that no error of interpolation hides one of layout.
    picked = [
        axis[np.linspace(0, len(axis) - 1, 12).astype(int)] for axis in engine.texel_positions()
    ]
    v, r = (axis.ravel() for axis in np.meshgrid(*picked))
    a, b, e, extra = run_glsl(code, "all_of(dfg_lookup(table, p.x, p.y))", np.c_[v, r], table).T

    true = integrals.split_sum(engine.visibility, v, r)
    tolerance = engine.tolerance(extra)
    assert np.all(np.abs(b - true["b"]) <= tolerance)
    assert np.all(np.abs(a - true["a"]) <= tolerance * (2 if engine.extra else 1))  # As e - b.
    assert np.all(np.abs(e - true["e"]) <= tolerance * (1 if engine.extra else 2))  # As a + b.
    if engine.extra == "sheen":
        error = np.abs(extra - integrals.sheen(v, r)) / np.maximum(extra, 1)
        assert np.all((error <= tolerance + 1e-3)[r > 0.05])  # Below that, too sharp for the test.
    if engine.extra == "diffuse":
        assert_allclose(extra, integrals.disney_diffuse(v, r), atol=tolerance)

    assert_restores_the_lost_energy(engine, code, table)


@pytest.mark.parametrize("preset", ["filament", "godot", "unity_hdrp"])
def test_a_png_that_cannot_hold_the_third_channel_says_so(splitsum, preset):
    message = splitsum("lut", "--preset", preset, "-o", "dfg.png").stderr
    assert ("unity_diffuse" if preset == "unity_hdrp" else "sheen") in message


def test_gltf_matches_khronos(splitsum, shared):
    theirs = pixels(shared / "peer-luts/khronos_lut_ggx.png")
    ours = bake_pixels(splitsum, "gltf", "dfg.png", "--size", 1024)
    assert_matches("gltf", ours, theirs, rms=0.004, worst=0.024)


def test_threejs_matches_its_halves(splitsum, shared):
    splitsum("lut", "--preset", "threejs", "-o", "dfg.bin")
    ours, theirs = (
        np.fromfile(path, "<f2").astype(float).reshape(16, 16, 2).swapaxes(0, 1)
        for path in (splitsum.folder / "dfg.bin", shared / "peer-luts/threejs_dfg_16x16_rg16f.bin")
    )
    assert_matches("threejs", ours, theirs, rms=0.0016, worst=0.015)


def test_bevy_matches_its_ktx2(splitsum, shared):
    path = shared / "peer-luts/bevy_dfg.ktx2"
    ours = bake_pixels(splitsum, "bevy", "dfg.ktx2")
    assert_matches("bevy", ours, pixels(path), rms=0.0006, worst=0.0065)
    assert (splitsum.folder / "dfg.ktx2").read_bytes()[:44] == path.read_bytes()[:44]


def test_babylon_matches_its_rgbd_png(splitsum, shared):
    stored = [bake_pixels(splitsum, "babylon", "dfg.png")]
    stored.append(pixels(shared / "peer-luts/babylon_environment_brdf.png"))
    ours, theirs = (texels[..., :3] ** 2.2 / texels[..., 3:] for texels in stored)
    assert_matches("babylon", ours, theirs, rms=0.003, worst=0.038)
    assert_sheen_matches(ours[12:], theirs[12:], rms=0.005)  # Its smoothest rows are noise.


def cmgen(path):
    tool(
        "cmgen", "-q", "-s", "128", "--ibl-dfg-multiscatter", "--ibl-dfg-cloth", f"--ibl-dfg={path}"
    )


def halves_in(path):
    codes = [int(code, 16) for code in re.findall(r"0x[0-9a-f]{4}\b", path.read_text())]
    return np.array(codes, np.uint16).view(np.float16).astype(float).reshape(128, 128, 3)


def test_filament_matches_cmgen_as_an_array_and_as_an_image(splitsum):
    cmgen(splitsum.folder / "cmgen.inc")
    theirs = halves_in(splitsum.folder / "cmgen.inc")
    image = bake_pixels(splitsum, "filament", "dfg.ktx2", "-o", "dfg.inc")
    ours = halves_in(splitsum.folder / "dfg.inc")
    assert_matches("filament", ours, theirs, rms=0.0046, worst=0.0385)

    # cmgen integrates each row at the next one's roughness.
    assert_allclose(ours[1:, :, :2], theirs[:-1, :, :2], atol=0.015)
    assert_sheen_matches(ours[1:], theirs[:-1], rms=0.0004)

    # Images have the other row order, in both.
    assert np.array_equal(image[::-1, :, :3], ours)
    cmgen(splitsum.folder / "cmgen.png")
    assert_allclose(pixels(splitsum.folder / "cmgen.png")[::-1, :, :2], theirs[..., :2], atol=0.005)


@pytest.mark.parametrize("encoding", ["linear", "gamma"])
def test_a_lookup_and_a_fit_of_complements_give_the_plain_values(splitsum, encoding):
    channels = ["one_minus_e", "b", "one_minus_unity_diffuse"]
    channels = channels if encoding == "linear" else channels[:2]
    file = {"file": "dfg.dds", "type": "f32" if encoding == "linear" else "u16"}
    lut = {"name": "dfg", "size": 8, "channels": channels}
    lut["outputs"] = [file | {"encoding": encoding}, "dfg.glsl"]
    fit = {"name": "fit", "target": "dfg", "model": "dfg_fast", "outputs": ["fit.glsl"]}
    splitsum.bake({"luts": [lut], "fits": [fit]})

    v, r = (axis.ravel() for axis in np.meshgrid(*[(np.arange(8) + 0.5) / 8] * 2))
    true = integrals.split_sum("smith_correlated", v, r)
    texture = mesa.upload(read_texture(splitsum.folder / "dfg.dds"))
    power = 1 if encoding == "linear" else 2.2
    assert_allclose(texture.pixels()[..., 0].ravel() ** power, 1 - true["e"], atol=1e-4)

    code = (splitsum.folder / "dfg.glsl").read_text()
    third = "diffuse" if encoding == "linear" else "b"
    code += f"vec4 all_of(dfg_values v) {{ return vec4(v.a, v.e, v.{third}, 0.0); }}"
    call = "all_of(dfg_lookup(table, p.x, p.y))"
    a, e, other, _ = run_glsl(code, call, np.c_[v, r], {"table": texture}).T
    assert_allclose([a, e], [true["a"], true["e"]], atol=1e-4)
    expected = integrals.disney_diffuse(v, r) if encoding == "linear" else true["b"]
    assert_allclose(other, expected, atol=1e-4)

    code = (splitsum.folder / "fit.glsl").read_text()
    fitted = run_glsl(code, "vec4(fit(p.x, p.y), 0.0, 0.0)", np.c_[v, r])[:, 0]
    assert np.sqrt(np.mean((fitted - true["e"]) ** 2)) < 0.03


def test_an_unbounded_channel_has_no_complement(splitsum):
    refusal = splitsum("lut", "--channels", "one_minus_sheen", "-o", "x.exr", status=2).stderr
    assert "no upper bound" in refusal
