"""Projections other than the cube, the skybox and the Charlie lobe, through the program."""

import subprocess

import compilers
import mesa
import numpy as np
import pytest
from conftest import ROOT
from test_environment import (
    assert_true_to_the_integral,
    charlie,
    normalized,
    panorama_geometry,
    read_levels,
    read_with_oiio,
    write_hdr,
)
from textures import read_texture

SKY = ROOT / "configs" / "sky.hdr"


def write_waves(path):
    """Smooth, but with no symmetry, and steep enough that half a texel's shift would show."""
    waves = np.array([[5, 2, -3], [-2, 6, 1], [3, -1, 5]])
    return write_hdr(path, 1.2 + np.sin(panorama_geometry(128)[0] @ waves + [0, 1, 2]))


def seam_directions():
    """On and beside the planes of the axes, which hold every seam and crease; and the axes."""
    angles = np.linspace(0, 2 * np.pi, 97)
    circles = [
        np.roll([np.cos(angles), np.sin(angles), off + 0 * angles], k, axis=0).T
        for off in (-0.01, -1e-6, 0, 0.01)
        for k in range(3)
    ]
    anywhere = np.random.default_rng(1).normal(size=(500, 3))
    return normalized(np.vstack([*circles, np.eye(3), -np.eye(3), anywhere]))


@pytest.mark.parametrize("projection", ["octahedral", "equirectangular"])
def test_a_flat_map_read_through_its_lookup_agrees_with_the_cube(splitsum, tmp_path, projection):
    write_waves(tmp_path / "sky.hdr")
    common = "sky.hdr", "--mip-mapping", "0,0.5,1", "--rotation", 20, "--type", "f32"
    splitsum("env", *common, "--size", 128, "-o", "cube.ktx2", "--irradiance", "cube_diffuse.ktx2")
    code = [word for end in ("glsl", "essl", "hlsl", "wgsl", "metal") for word in ("-o", f"sky.{end}")]
    flags = "--projection", projection, "--size", 500, "--irradiance", "diffuse.ktx2"
    splitsum("env", *common, *flags, "-o", "flat.ktx2", *code)
    subprocess.run(["ktx", "validate", tmp_path / "flat.ktx2"], check=True, capture_output=True)
    names = "cube", "cube_diffuse", "flat", "diffuse"
    textures = {f"{n}_map": mesa.upload(read_texture(tmp_path / f"{n}.ktx2")) for n in names}
    points = seam_directions()
    if projection == "equirectangular":  # Mesa's sampler here repeats in v, where the map must clamp.
        points = points[abs(points[:, 1]) < 0.99]

    def shade(expression):
        source = (tmp_path / "sky.glsl").read_text()
        return mesa.evaluate(expression, {"d": points}, source, textures)[:, :3]

    for roughness in (0.0, 0.2, 0.5, 0.9, 1.0):
        cube = shade(f"textureLod(cube_map, d, sky_mip({roughness}))")
        errors = abs(shade(f"sky_radiance(flat_map, d, {roughness})") - cube)
        assert errors.max() < 0.02 and errors.mean() < 0.003, roughness
    uv = "sky_uv(d, 64.0)" if projection == "octahedral" else "sky_uv(d)"
    cube = shade("textureLod(cube_diffuse_map, d, 0.0)")
    assert shade(f"textureLod(diffuse_map, {uv}, 0.0)") == pytest.approx(cube, abs=0.01)

    compilers.compile_glsl(tmp_path, (tmp_path / "sky.essl").read_text(), "300 es")
    compilers.compile_hlsl(tmp_path, (tmp_path / "sky.hlsl").read_text())
    compilers.compile_wgsl((tmp_path / "sky.wgsl").read_text())
    compilers.compile_metal(tmp_path, (tmp_path / "sky.metal").read_text())


def test_a_cross_holds_the_cubes_faces(splitsum, tmp_path):
    common = SKY, "--size", 16, "--levels", 2, "--type", "f32"
    splitsum("env", *common, "-o", "cube.ktx2")
    splitsum("env", *common, "--projection", "cross", "-o", "cross.exr", "-o", "cross.dds")
    chain = mesa.upload(read_texture(tmp_path / "cross.dds"))
    for level, (px, nx, py, ny, pz, nz) in enumerate(read_levels(tmp_path / "cube.ktx2")):
        gap = 0 * px
        rows = [gap, py, gap, gap], [nx, pz, px, nz], [gap, ny, gap, gap]
        expected = np.vstack([np.hstack(row) for row in rows])
        assert np.array_equal(chain.pixels(level)[..., :3], expected)
    assert np.array_equal(read_with_oiio(tmp_path / "cross_m1.exr", tmp_path), expected)


def test_a_skybox_has_its_own_size_and_the_sources_by_default(splitsum, tmp_path):
    source = write_hdr(tmp_path / "sky.hdr", np.random.default_rng(1).uniform(1, 9, (64, 128, 3)))
    flags = "--projection", "equirectangular", "--skybox", "same.exr", "--type", "f32"
    splitsum("env", "sky.hdr", *flags, "--rotation", 90)
    turned = np.roll(source, -32, axis=1)
    assert read_with_oiio(tmp_path / "same.exr", tmp_path) == pytest.approx(turned, rel=1e-4)

    splitsum("env", "sky.hdr", "--size", 48, "--levels", 1, "-o", "level.ktx2")
    flags = "--size", 8, "-o", "sky.ktx2", "--skybox", "box.ktx2", "--skybox-size", 48
    (summary,) = splitsum.json("env", "sky.hdr", *flags)["environments"]
    assert summary["skybox"]["size"] == 48 and summary["levels"][0]["size"] == 8
    assert np.array_equal(read_levels(tmp_path / "box.ktx2"), read_levels(tmp_path / "level.ktx2"))


def test_the_charlie_lobe_matches_its_integral(splitsum, tmp_path, shared):
    path = shared / "environments" / "spiaggia_di_mondello_1k.hdr"
    flags = "--lobe", "charlie", "--size", 16, "--mip-mapping", "0,0.4,1", "--type", "f32"
    (summary,) = splitsum.json("env", path, *flags, "-o", "sheen.ktx2")["environments"]
    roughnesses = [level["roughness"] for level in summary["levels"]]
    assert roughnesses == [0.125, 0.4, 1]
    source, random = read_with_oiio(path, tmp_path), np.random.default_rng(1)
    for level, roughness in zip(read_levels(tmp_path / "sheen.ktx2"), roughnesses, strict=True):
        assert_true_to_the_integral(source, level, charlie(roughness), random)


def test_only_what_the_outputs_need_is_filtered(splitsum, tmp_path):
    alone = splitsum("env", SKY, "--sh", "alone.json")
    assert "probes" not in alone.stdout + alone.stderr
    diffuse = splitsum("env", SKY, "--irradiance", "diffuse.ktx2")
    assert "; 16 probes" in diffuse.stdout + diffuse.stderr
    splitsum("env", SKY, "--sh", "beside.json", "-o", "sky.ktx2")
    assert (tmp_path / "alone.json").read_bytes() == (tmp_path / "beside.json").read_bytes()


def test_the_json_has_every_levels_figures_whatever_the_outputs(splitsum):
    outputs = ("--sh", "sky.json"), ("-o", "sky.ktx2")
    alone, cube = (splitsum.json("env", SKY, "--size", 16, *o)["environments"] for o in outputs)
    assert alone == cube and len(alone[0]["levels"]) == 5


def test_a_skybox_size_without_a_skybox_gets_a_warning(splitsum):
    result = splitsum("env", SKY, "--skybox-size", 8, "--sh", "sky.json")
    assert "has a size but no output" in result.stderr


@pytest.mark.parametrize(
    "flags, words",
    [
        ("--projection octahedral --size 64 --levels 6 -o x.ktx2", "fewer levels"),
        ("--projection cross --size 20 -o x.ktx2", "multiple of 16"),
        ("--projection octahedral --preset bevy -o x.ktx2", "leave out the projection"),
        ("--lobe charlie --preset babylon -o x.env", "holds only GGX"),
        ("--projection octahedral --full-chain -o x.ktx2", "--full-chain: an octahedral map"),
    ],
)
def test_a_map_that_cannot_be_written_is_refused(splitsum, flags, words):
    assert words in splitsum("env", SKY, *flags.split(), status=2).stderr


@pytest.mark.parametrize("projection", ["octahedral", "equirectangular"])
@pytest.mark.parametrize("encoding, kind, scale", [("rgbd", "u8", 10), ("gamma", "u8", 0.4), ("srgb", "u16", 0.4)])
def test_a_flat_maps_lookup_undoes_its_encoding(splitsum, tmp_path, projection, encoding, kind, scale):
    write_waves(tmp_path / "sky.hdr")
    common = "env", "sky.hdr", "--projection", projection, "--size", 128, "--levels", 3, "--scale", scale
    points = seam_directions()
    points = points[abs(points[:, 1]) < 0.99]  # Away from the poles, as above.

    def shade(*flags):
        splitsum(*common, *flags, "-o", "flat.ktx2", "sky.glsl", "sky.hlsl", "sky.wgsl")
        compilers.compile_hlsl(tmp_path, (tmp_path / "sky.hlsl").read_text())
        compilers.compile_wgsl((tmp_path / "sky.wgsl").read_text())
        textures = {"levels": mesa.upload(read_texture(tmp_path / "flat.ktx2"))}
        source = (tmp_path / "sky.glsl").read_text()
        return mesa.evaluate("sky_radiance(levels, d, 0.3)", {"d": points}, source, textures)[:, :3]

    assert shade("--type", kind, "--encoding", encoding) == pytest.approx(shade("--type", "f32"), rel=0.03)


def test_a_lookup_that_would_misread_another_image_is_a_warning(splitsum):
    flags = "--projection", "octahedral", "--size", 8, "--clamp", 1, "--encoding", "srgb"
    (warning,) = splitsum.json("env", SKY, *flags, "-o", "a.exr", "b.png", "a.glsl")["warnings"]
    assert "a.glsl: it reads a.exr, and would misread b.png" in warning


@pytest.mark.parametrize("size", [16, 32, 64])
def test_a_small_octahedral_map_tells_up_from_down(splitsum, tmp_path, size):
    write_hdr(tmp_path / "sky.hdr", np.repeat(panorama_geometry(32)[0][..., 1:2] > 0, 3, axis=2) + 0.01)
    splitsum("env", "sky.hdr", "--projection", "octahedral", "--size", size, "-o", "flat.ktx2", "sky.glsl")
    textures = {"levels": mesa.upload(read_texture(tmp_path / "flat.ktx2"))}
    poles = {"d": np.array([[0.0, 1, 0], [0, -1, 0]])}
    light = mesa.evaluate("sky_radiance(levels, d, 1.0)", poles, (tmp_path / "sky.glsl").read_text(), textures)
    assert light[:, 0] == pytest.approx([1.01, 0.01], abs=0.1)
