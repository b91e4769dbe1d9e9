"""Environments through the program, judged by numpy, Mesa and Khronos's validator."""

import json
import subprocess
import sys

import mesa
import numpy as np
import pytest
from conftest import ROOT
from PIL import Image
from textures import read_texture

LUMINANCE = np.array([0.2126, 0.7152, 0.0722])


def normalized(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def panorama_geometry(height):
    """Each pixel's direction and solid angle, as [row, column]."""
    edges = np.linspace(0, np.pi, height + 1)
    polar = (edges[:-1] + edges[1:])[:, None] / 2
    longitude = np.pi * ((np.arange(2 * height) + 0.5) / height - 1)
    x, z = np.sin(polar) * np.cos(longitude), np.sin(polar) * np.sin(longitude)
    bands = -np.diff(np.cos(edges))[:, None] * np.pi / height
    return np.dstack([x, np.cos(polar) + 0 * x, z]), bands + 0 * x


def cube_geometry(size):
    """The same as [face, row, column], by the table in OpenGL's specification."""
    edges = np.linspace(-1, 1, size + 1)
    s, t = np.meshgrid(*2 * [(edges[:-1] + edges[1:]) / 2])
    one = np.ones_like(s)
    faces = (one, -t, -s), (-one, -t, s), (s, one, t), (s, -one, -t), (s, -t, one), (-s, -t, -one)
    u, v = np.meshgrid(edges, edges)
    corners = np.arctan2(u * v, np.sqrt(1 + u * u + v * v))
    solid_angles = np.diff(np.diff(corners, axis=0), axis=1)
    return normalized(np.stack([np.dstack(face) for face in faces])), np.stack(6 * [solid_angles])


def write_hdr(path, pixels):
    """Returns the values that the file holds."""
    exponents = np.frexp(pixels.max(axis=2, keepdims=True))[1]
    mantissas = np.floor(np.ldexp(pixels, 8 - exponents))
    header = f"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {len(pixels)} +X {pixels.shape[1]}\n"
    path.write_bytes(
        header.encode() + np.dstack([mantissas, exponents + 128]).astype("u1").tobytes()
    )
    return np.ldexp(mantissas, exponents - 8)


def oiiotool(*arguments):
    subprocess.run(["oiiotool", "--threads", "1", *map(str, arguments)], check=True)


def read_with_oiio(path, folder):
    """An RGB picture as [row, column, RGB], by way of one grey TIFF for each channel."""
    names = [folder / f"{channel}.tif" for channel in "RGB"]
    steps = (["--dup", "--ch", name.stem, "-o", name, "--pop"] for name in names)
    oiiotool(path, "-d", "float", "--compression", "none", *sum(steps, []))
    return np.dstack([np.array(Image.open(name), float) for name in names])


def read_levels(path):
    """Each level as [face, row, column, RGB]."""
    cube = mesa.upload(read_texture(path))
    levels = range(len(cube.texture.levels))
    return [np.stack([cube.pixels(level, face)[..., :3] for face in range(6)]) for level in levels]


def true_integral(source, normals, distribution):
    """The luminance weighted by D(h) max(n.l, 0), with each pixel a flat tile.

    Pixels near the normal, and the brightest, get 2 x 2 Gauss points. The rest count as points."""
    height = len(source)
    directions, solid_angles = (a.reshape(2 * height**2, -1) for a in panorama_geometry(height))
    luminance = (source @ LUMINANCE).ravel()
    bright = np.argpartition(luminance, -100)[-100:]
    gauss = 0.5 + np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]]) / 12**0.5
    results = []
    for normal in normals:
        cosines = directions @ normal
        near = np.union1d(np.flatnonzero(cosines > np.cos(40 * np.pi / height)), bright)
        polar = (near[:, None] // (2 * height) + gauss[:, 0]) * np.pi / height
        longitude = (near[:, None] % (2 * height) + gauss[:, 1]) * np.pi / height - np.pi
        ring = np.sin(polar)
        points = np.dstack([ring * np.cos(longitude), np.cos(polar), ring * np.sin(longitude)])
        cosines[near] = 0
        far = np.flatnonzero(cosines > 0)
        n_dot_l = np.concatenate([cosines[far], np.maximum(points @ normal, 0).ravel()])
        areas = np.concatenate([solid_angles[far, 0], ring.ravel() * (np.pi / height) ** 2 / 4])
        weights = distribution((1 + n_dot_l) / 2) * n_dot_l * areas
        values = np.concatenate([luminance[far], np.repeat(luminance[near], 4)])
        results.append(np.sum(weights * values) / weights.sum())
    return np.array(results)


def ggx(roughness):
    return lambda n_dot_h2: 1 / (n_dot_h2 * (roughness**4 - 1) + 1) ** 2


def charlie(roughness):
    return lambda n_dot_h2: np.maximum(1 - n_dot_h2, 0) ** (0.5 / roughness**2)


def assert_true_to_the_integral(source, level, distribution, random):
    luminance = level.reshape(-1, 3) @ LUMINANCE
    directions = cube_geometry(level.shape[1])[0].reshape(-1, 3)
    chosen = np.unique(texels_to_check(luminance, directions, random))
    errors = luminance[chosen] / true_integral(source, directions[chosen], distribution) - 1
    assert np.sqrt(np.mean(errors**2)) <= 0.001 and abs(errors).max() <= 0.005


def texels_to_check(luminance, directions, random):
    """Some anywhere, some around the brightest light, and some on its terminator."""
    cosines = directions @ directions[luminance.argmax()]
    around = random.choice(np.argsort(-cosines)[:100], 3)
    terminator = random.choice(np.argsort(abs(cosines))[:100], 3)
    return np.concatenate([random.integers(len(luminance), size=5), around, terminator])


@pytest.mark.parametrize("name", ["venice_sunset_1k.hdr", "spiaggia_di_mondello_1k.hdr", "sun"])
def test_a_full_chain_matches_the_true_integral(splitsum, tmp_path, request, name):
    if name == "sun":
        path = tmp_path / "sun.hdr"
        source = np.ones((512, 1024, 3))
        source[150, 703] = 1e6
        source = write_hdr(path, source)
    else:
        path = request.getfixturevalue("shared") / "environments" / name
        source = read_with_oiio(path, tmp_path)
    outputs = "-o", "sky.ktx2", "--irradiance", "diffuse.dds", "--type", "f32"
    (summary,) = splitsum.json("env", path, "--levels", 9, *outputs)["environments"]
    assert 0 < summary["rms"] <= 0.001 and summary["max"] <= 0.005

    sharp, *levels = read_levels(tmp_path / "sky.ktx2") + read_levels(tmp_path / "diffuse.dds")
    energy = np.sum(source @ LUMINANCE * panorama_geometry(512)[1])
    assert np.sum(sharp @ LUMINANCE * cube_geometry(256)[1]) == pytest.approx(energy, rel=0.005)
    assert summary["source_energy"] == pytest.approx(energy, rel=0.005)

    random = np.random.default_rng(1)
    for level, eighths in zip(levels, [*range(1, 9), 8], strict=True):
        assert_true_to_the_integral(source, level, ggx(eighths / 8), random)


def test_a_coarse_source_bakes_as_its_own_level_0_does(splitsum, tmp_path):
    """In release 1.0.0, level 1 showed the source's pixels as a grid, 70% off."""
    source = np.ones((32, 64, 3))
    source[10, 41] = 5000
    write_hdr(tmp_path / "sun.hdr", source)
    splitsum("env", "sun.hdr", "--size", 512, "--levels", 1, "-o", "large.ktx2", "--type", "f32")
    px, nx, py, ny, pz, nz = read_levels(tmp_path / "large.ktx2")[0]
    gap = 0 * px
    rows = [gap, py, gap, gap], [nx, pz, px, nz], [gap, ny, gap, gap]
    write_hdr(tmp_path / "large.hdr", np.vstack([np.hstack(row) for row in rows]))
    chains = []
    for name in ("sun", "large"):
        flags = "--levels", 9, "-o", f"{name}.ktx2", "--type", "f32", "--max-error", 0.005
        splitsum("env", f"{name}.hdr", *flags)
        chains.append(read_levels(tmp_path / f"{name}.ktx2")[1:])
    for direct, again in zip(*chains, strict=True):
        assert abs(direct / again - 1).max() <= 0.03


# A red, a green and a blue disc. No symmetry of the cube takes one to another.
MARKS = normalized(np.array([[1, 0.2, 0.45], [-0.3, 1, 0.55], [-0.5, -0.6, -1]]))


def paint_marks(directions):
    return 0.01 + 50.0 * (directions @ MARKS.T > np.cos(0.2))


def marked_source(layout):
    if layout == "panorama":
        return paint_marks(panorama_geometry(128)[0])
    px, nx, py, ny, pz, nz = paint_marks(cube_geometry(64)[0])
    gap = np.full_like(px, 900)
    rows = {
        "horizontal": [[gap, py, gap, gap], [nx, pz, px, nz], [gap, ny, gap, gap]],
        "vertical": [[gap, py, gap], [nx, pz, px], [gap, ny, gap], [gap, nz[::-1, ::-1], gap]],
    }
    return np.vstack([np.hstack(row) for row in rows[layout]])


@pytest.mark.parametrize(
    "layout, rotation, mirror, extension",
    [
        ("panorama", 0, False, "ktx2"),
        ("panorama", 70, False, "dds"),
        ("panorama", -130, True, "ktx2"),
        ("horizontal", 0, False, "dds"),
        ("vertical", 200, True, "ktx2"),
    ],
)
def test_mesa_finds_each_mark_in_its_direction(
    splitsum, tmp_path, layout, rotation, mirror, extension
):
    write_hdr(tmp_path / "marks.hdr", marked_source(layout))
    settings = {"size": 64, "rotation": rotation, "mirror": mirror, "scale": 2}
    outputs = {
        "outputs": [f"sky.{extension}", "mip.glsl"],
        "irradiance": {"outputs": [f"diffuse.{extension}"]},
        "sh": {"outputs": ["sh.glsl"]},
    }
    environment = {"name": "sky", "source": "marks.hdr", **settings, **outputs}
    splitsum.bake({"output_dir": ".", "environments": [environment]})

    x, y, z = MARKS.T * [[1], [1], [-1 if mirror else 1]]
    sine, cosine = np.sin(np.radians(rotation)), np.cos(np.radians(rotation))
    marks = np.column_stack([x * cosine + z * sine, y, z * cosine - x * sine])

    code = (tmp_path / "mip.glsl").read_text() + (tmp_path / "sh.glsl").read_text()
    cubes = {
        n: mesa.upload(read_texture(tmp_path / f"{n}.{extension}")) for n in ("sky", "diffuse")
    }
    directions, solid_angles = panorama_geometry(64)
    directions = directions.reshape(-1, 3)

    def shade(expression, points):
        return mesa.evaluate(expression, {"d": points}, code, cubes)[:, :3]

    assert shade("textureLod(sky, d, 0.0)", marks) == pytest.approx(100 * np.eye(3), abs=1)
    irradiance = 100 * np.sin(0.2) ** 2  # Of a disc seen head on, over pi.
    for expression, peak in [
        ("textureLod(sky, d, sky_mip(0.5))", None),
        ("textureLod(sky, d, sky_mip(1.0))", irradiance),
        ("textureLod(diffuse, d, 0.0)", irradiance),
        ("sky_irradiance(d)", irradiance * 17 / 16),  # Three bands overshoot a point light so.
    ]:
        colours = shade(expression, directions)
        centroids = normalized((colours.T * solid_angles.ravel()) @ directions)
        assert centroids == pytest.approx(marks, abs=0.02), expression
        assert peak is None or colours.max(axis=0) == pytest.approx(peak, rel=0.08), expression


def ramp_slope(roughness):
    """The mean of n.l under the weight D(h) n.l, by which a lobe scales a linear ramp."""
    if roughness == 0:
        return 1
    n_dot_l = (np.arange(100000) + 0.5) / 100000
    weights = n_dot_l / ((1 + n_dot_l) * (roughness**4 - 1) / 2 + 1) ** 2
    return np.average(n_dot_l, weights=weights)


def test_mesa_shows_no_seam_at_an_edge_or_a_pole(splitsum, tmp_path):
    """A ramp stays a ramp at every roughness, with a slope that only the roughness sets."""
    write_hdr(tmp_path / "ramp.hdr", 2 + panorama_geometry(64)[0])
    splitsum("env", "ramp.hdr", "-o", "sky.ktx2", "--type", "f32")
    textures = {"sky": mesa.upload(read_texture(tmp_path / "sky.ktx2"))}
    along = np.linspace(-1, 1, 41)
    edges = [
        np.roll([t, a, b], k) for t in along for a in (-1, 1) for b in (-1, 1) for k in range(3)
    ]
    poles = [[t / 20, up, u / 20] for t in along[::4] for u in along[::4] for up in (-1, 1)]
    points = normalized(np.array(edges + poles))
    for level in range(5):
        ramp = mesa.evaluate(f"textureLod(sky, d, {level}.0)", {"d": points}, "", textures)[:, :3]
        slope = np.sum((ramp - 2) * points) / len(points)
        assert ramp == pytest.approx(2 + slope * points, abs=0.03)
        assert slope == pytest.approx(ramp_slope(level / 4), abs=0.01)


def test_every_output_holds_the_same_cube(splitsum, tmp_path):
    packed = {"file": "packed.ktx2", "type": "rgb9e5"}
    outputs = [{"file": "full.ktx2", "type": "f32"}, "half.ktx2", packed, "half.dds", "sky.exr"]
    source = str(ROOT / "configs" / "sky.hdr")
    environment = {"name": "sky", "source": source, "size": 24, "levels": 5, "outputs": outputs}
    splitsum.bake({"output_dir": ".", "environments": [environment]})
    for name in ("full.ktx2", "half.ktx2", "packed.ktx2"):
        subprocess.run(["ktx", "validate", tmp_path / name], check=True, capture_output=True)

    full = read_levels(tmp_path / "full.ktx2")
    assert [level.shape[1] for level in full] == [24, 12, 6, 3, 1]
    for name in ("half.ktx2", "packed.ktx2", "half.dds"):
        for level, truth in zip(read_levels(tmp_path / name), full, strict=True):
            assert np.all(abs(level - truth) <= truth.max(axis=-1, keepdims=True) / 500), name
    assert len(list(tmp_path.glob("sky_m*.exr"))) == 30
    face = read_with_oiio(tmp_path / "sky_m1_ny.exr", tmp_path)
    assert face == pytest.approx(full[1][3], rel=0.001)


def test_a_png_is_decoded_from_srgb(splitsum, tmp_path):
    Image.new("RGB", (32, 16), (128, 255, 10)).save(tmp_path / "sky.png")
    splitsum("env", "sky.png", "--size", 4, "-o", "sky.ktx2", "--type", "f32")
    for level in read_levels(tmp_path / "sky.ktx2"):
        assert np.allclose(level, [0.21586, 1, 0.0030353], rtol=1e-4)


def test_the_type_flag_reaches_a_header_of_texels_and_not_one_of_code(splitsum, tmp_path):
    write_hdr(tmp_path / "sky.hdr", np.ones((2, 4, 3)))
    flags = "--size 2 -o mips.h --sh sh.h --irradiance diffuse.h --type f32 --json".split()
    outputs = json.loads(splitsum("env", "sky.hdr", *flags).stdout)["outputs"]
    types = {output["file"]: output.get("type") for output in outputs}
    assert (types["mips.h"], types["sh.h"], types["diffuse_m0_px.h"]) == (None, None, "f32")


def test_bad_pixels_and_a_sun_past_the_half_range_are_reported(splitsum, tmp_path):
    grey = np.ones((32, 64), "f4")
    grey[3, :2], grey[9, :3], grey[20, 5], grey[15, 40] = np.nan, -1, np.inf, 1e7
    Image.fromarray(grey).save(tmp_path / "grey.tif")
    oiiotool(
        tmp_path / "grey.tif",
        "--ch",
        "0,0,0",
        "--chnames",
        "R,G,B",
        "-d",
        "float",
        "-o",
        tmp_path / "bad.exr",
    )
    warnings = splitsum("env", "bad.exr", "--size", 16, "-o", "sky.ktx2").stderr
    for words in (
        "2 source pixels are NaN",
        "3 source pixels are negative",
        "1 source pixel is inf",
    ):
        assert words in warnings
    assert "clipped" in warnings and "scale" in warnings
    for level in read_levels(tmp_path / "sky.ktx2"):
        assert 0 <= level.min() and level.max() <= 65504


def test_a_cut_file_and_a_wrong_shape_are_refused(splitsum, tmp_path):
    whole = (ROOT / "configs" / "sky.hdr").read_bytes()
    (tmp_path / "cut.hdr").write_bytes(whole[: len(whole) // 2])
    assert "download" in splitsum("env", "cut.hdr", "-o", "sky.ktx2", status=2).stderr
    write_hdr(tmp_path / "photo.hdr", np.ones((90, 160, 3)))
    message = splitsum("env", "photo.hdr", "-o", "sky.ktx2", status=2).stderr
    assert "photo.hdr: 160 x 90 is the wrong aspect ratio" in message
    assert not (tmp_path / "sky.ktx2").exists()


def test_a_photograph_in_the_shape_of_a_cross_is_remarked_on(splitsum, tmp_path):
    pixels = np.random.default_rng(1).uniform(0.1, 1, (48, 64, 3))
    write_hdr(tmp_path / "photo.hdr", pixels)
    pixels[:16, :16] = pixels[32:, :16] = 0.5
    write_hdr(tmp_path / "cross.hdr", pixels)
    photo, cross = (
        splitsum.json("env", name, "--size", 8, "-o", "sky.ktx2")["warnings"]
        for name in ("photo.hdr", "cross.hdr")
    )
    assert "corners are not blank" in photo[0] and cross == []


def test_the_example_bakes_the_same_bytes_on_any_path(splitsum, tmp_path):
    example = ROOT / "configs" / "environment.json"
    splitsum("bake", example, "-o", "out")
    splitsum("bake", example, "-o", "out", "--check", "--threads", 3, "--isa", "scalar")
    harmonics = json.loads((tmp_path / "out" / "sky_sh.json").read_text())
    assert harmonics["window_damping"] < 1


def test_the_example_sky_is_what_its_script_paints(tmp_path):
    subprocess.run(
        [sys.executable, ROOT / "tools" / "make_sky.py", tmp_path / "sky.hdr"], check=True
    )
    painted, kept = (np.fromfile(f / "sky.hdr", "u1") for f in (tmp_path, ROOT / "configs"))
    assert np.mean(painted != kept) < 1e-4  # Another system's sine may round a few the other way.
