"""Every layout of a source must give the cube whose colour is its direction."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from sources import CASES, Baked, axes, axes_cube, from_srgb, save_8_bit
from test_environment import cube_geometry, oiiotool, panorama_geometry, read_with_oiio, write_hdr

AXES = "px", "nx", "py", "ny", "pz", "nz"
WORDS = "right", "left", "top", "bottom", "front", "back"
BLENDER = Path("/usr/share/blender/datafiles/studiolights/world")
RGBE = 0.006  # Its step, up to 1, and a margin.


def write_faces(folder, faces, words=AXES, pattern="{}.hdr"):
    names = [pattern.format(word) for word in words]
    for name, face in zip(names, faces, strict=True):
        write_hdr(folder / name, face)
    return names


@pytest.mark.parametrize(
    "name, layout, tolerance",
    [
        ("axes.exr", "equirectangular", 0.008),
        ("face_py.hdr", "six faces", 0.012),
        ("strip_6x1.hdr", "horizontal strip", 0.012),
        ("strip_1x6.hdr", "vertical strip", 0.012),
        ("cube.ktx2", "cubemap", 0.008),
        ("pano_64x31.exr", "equirectangular", 0.008),
        ("dwab.exr", "equirectangular", 0.02),
        ("dwaa_float.exr", "equirectangular", 0.02),
        ("b44_66x33.exr", "equirectangular", 0.02),
        ("cross_h_third_column.exr", "horizontal cross, +Y in column 3", 0.008),
        ("cross_v_upright_back.exr", "vertical cross, -Z upright", 0.008),
    ],
)
def test_a_case_reads_as_its_axes(splitsum, name, layout, tolerance):
    baked = Baked(splitsum, CASES / name)
    baked.assert_near(axes_cube(), tolerance)
    baked.assert_warned()
    assert baked.summary["projection"] == layout


@pytest.mark.parametrize(
    "pattern, words",
    [
        ("sky_{}.hdr", "posx negx posy negy posz negz"),
        ("Sky{}.hdr", "PositiveX NegativeX PositiveY NegativeY PositiveZ NegativeZ"),
        ("1024px_{}_2.hdr", "PX NX PY NY PZ NZ"),
        ("sky{}.hdr", "+x -x +y -y +z -z"),
        ("backyard_{}.hdr", "Right Left Up Down Front Back"),
        ("sky{}.hdr", "rt lf up dn ft bk"),
        ("pano_{}.hdr", "r l u d f b"),
    ],
)
def test_any_face_leads_to_the_others_and_all_are_in_the_depfile(splitsum, tmp_path, pattern, words):
    (tmp_path / "top").mkdir()
    names = write_faces(tmp_path, axes_cube(), words.split(), "top/" + pattern)
    for name in names:
        baked = Baked(splitsum, name, "--depfile", "sky.d")
        baked.assert_near(axes_cube(), RGBE)
        baked.assert_warned()
        assert [(tmp_path / "sky.d").read_text().split("\n\n")[0].count(n) for n in names] == 6 * [1]


def test_faces_are_listed_in_a_config_or_as_arguments(splitsum, tmp_path):
    names = write_faces(tmp_path, axes_cube(), "abcdef")
    Baked(splitsum, *names).assert_near(axes_cube(), RGBE)
    outputs = [{"file": "listed.ktx2", "type": "f32"}]
    sky = {"name": "sky", "source": names, "size": 16, "levels": 1, "outputs": outputs}
    splitsum.bake({"output_dir": ".", "environments": [sky]})
    assert (tmp_path / "listed.ktx2").read_bytes() == (tmp_path / "baked.ktx2").read_bytes()
    assert "+X -X +Y -Y +Z -Z" in splitsum.refusal({"environments": [{**sky, "source": names[:5]}]})

    baked = Baked(splitsum, *sorted(write_faces(tmp_path, axes_cube())))
    baked.assert_near(axes_cube(), RGBE)
    baked.assert_warned("listed by the alphabet")


def test_a_bad_face_is_refused_by_name_before_any_work(splitsum, tmp_path):
    names = write_faces(tmp_path, axes_cube())

    def refusal(source="px.hdr"):
        table = {"name": "first", "size": 8, "outputs": ["table.exr"]}
        sky = {"name": "sky", "source": source, "outputs": ["sky.ktx2"]}
        config = splitsum.write_config({"luts": [table], "environments": [sky]})
        result = splitsum("bake", config, status=2)
        assert result.stdout == ""
        return result.stderr

    (tmp_path / "nz.hdr").write_bytes((tmp_path / "nz.hdr").read_bytes()[:-1])
    assert "nz.hdr: the file is truncated" in refusal()
    for suffix in "exr", "png", "jpg", "tga":
        oiiotool(tmp_path / "px.hdr", "-o", tmp_path / f"cut.{suffix}")
        whole = (tmp_path / f"cut.{suffix}").read_bytes()
        (tmp_path / f"cut.{suffix}").write_bytes(whole[: len(whole) // 4])
        assert f"cut.{suffix}: the file is truncated" in refusal([*names[:5], f"cut.{suffix}"])
    (tmp_path / "nz.hdr").unlink()
    assert "the -Z face, nz.hdr, is missing" in refusal()
    assert "nz.hdr: " in refusal(names)
    write_hdr(tmp_path / "nz.hdr", np.ones((16, 8, 3)))
    assert "nz.hdr: it is 8 x 16" in refusal()
    write_faces(tmp_path, [np.ones((8, 8, 3)), *axes_cube()[1:]])
    assert "px.hdr: it is 8 x 8, but nx.hdr is 16 x 16" in refusal("py.hdr")
    write_hdr(tmp_path / "cup.hdr", np.ones((8, 8, 3)))
    assert "cup.hdr: 8 x 8 is the wrong aspect ratio" in refusal("cup.hdr")


@pytest.mark.parametrize("options", [["-o", "in.dds"], ["-o", "in.ktx2", "--zstd"]])
def test_a_cubemap_is_a_source(splitsum, options):
    splitsum("env", CASES / "axes.exr", "--size", 16, *options)
    Baked(splitsum, options[1]).assert_near(axes_cube(), 0.008)


@pytest.mark.skipif(not shutil.which("cmgen"), reason="cmgen is absent")
def test_cmgens_ktx_cubemap_is_a_source(splitsum, tmp_path):
    write_hdr(tmp_path / "in.hdr", axes(panorama_geometry(32)[0]))
    options = "--quiet", "--size=16", "--ibl-samples=4", "--format=ktx", "--deploy=out"
    subprocess.run(["cmgen", *options, "in.hdr"], cwd=tmp_path, check=True)
    baked = Baked(splitsum, "out/out_skybox.ktx")
    baked.assert_warned()
    baked.assert_near(axes(cube_geometry(16)[0][..., ::-1] * [1, 1, -1]), 0.1)  # Turned, and blurred.


def unfold(faces, is_horizontal, centre, blank):
    """A cross whose arms meet at this place along the long one."""
    px, nx, py, ny, pz, nz = faces
    cells = np.full((3, 4, *px.shape), blank)
    if is_horizontal:
        cells[1] = nx, pz, px, nz
        cells[[0, 2], centre] = np.rot90(py, 1 - centre), np.rot90(ny, centre - 1)
    else:
        cells[1] = np.roll([pz, ny, nz[::-1, ::-1], py], centre, axis=0)
        cells[[0, 2], centre] = nx, px
    return np.vstack([np.hstack(row) for row in (cells if is_horizontal else cells.swapaxes(0, 1))])


@pytest.mark.parametrize("is_horizontal", [True, False])
@pytest.mark.parametrize("centre", range(4))
def test_every_cross(splitsum, tmp_path, is_horizontal, centre):
    write_hdr(tmp_path / "in.hdr", unfold(axes_cube(), is_horizontal, centre, centre % 2 * 1.0))
    baked = Baked(splitsum, "in.hdr")
    baked.assert_near(axes_cube(), RGBE)
    baked.assert_warned()


def test_a_black_ground_does_not_hide_a_cross(splitsum, tmp_path):
    faces = axes_cube() * (cube_geometry(16)[0][..., 1:2] > 0)
    write_hdr(tmp_path / "in.hdr", unfold(faces, True, 2, 0.0))
    Baked(splitsum, "in.hdr").assert_near(faces, RGBE)


def test_seams_settle_what_names_leave_open_and_only_check_the_rest(splitsum, tmp_path):
    px, nx, py, ny, pz, nz = axes_cube()
    faces = np.stack([nx, px, np.rot90(py), ny[::-1], pz, nz])
    changes = "+X and -X exchanged, +Y turned, -Y flipped"
    write_hdr(tmp_path / "strip.hdr", np.hstack(faces))
    for name in write_faces(tmp_path, faces, WORDS)[0], "strip.hdr":
        baked = Baked(splitsum, name)
        baked.assert_near(axes_cube(), RGBE)
        baked.assert_warned(f"read with {changes}")

    baked = Baked(splitsum, write_faces(tmp_path, faces)[0])
    baked.assert_near(faces, RGBE)
    baked.assert_warned(f"seams do not meet; they would with {changes}")
    write_faces(tmp_path, [px, nx, py, ny, pz / 2, nz])
    Baked(splitsum, "px.hdr").assert_warned("4 of the cube's 12 seams do not meet, 4 of them around +Z")


@pytest.mark.parametrize("name", ["venice_sunset_1k.hdr", "spiaggia_di_mondello_1k.hdr"])
def test_seams_of_a_real_sky_meet_in_jpeg_faces_until_one_is_turned(splitsum, tmp_path, shared, name):
    whole = Baked(splitsum, shared / "environments" / name, size=128)
    assert not any("meet" in warning for warning in whole.warnings)
    faces = np.clip(whole.cube, 0, 1) ** (1 / 2.2)
    for word, face in zip(AXES, faces):
        save_8_bit(tmp_path / f"{word}.jpg", face, quality=60)
    Baked(splitsum, "px.jpg").assert_warned()
    save_8_bit(tmp_path / "ny.jpg", np.rot90(faces[3]))
    Baked(splitsum, "px.jpg").assert_warned("they would with -Y turned")


def test_part_of_a_panorama_is_remarked_on(splitsum, tmp_path):
    write_hdr(tmp_path / "part.hdr", axes(panorama_geometry(64)[0])[16:48, :64])
    Baked(splitsum, "part.hdr").assert_warned("edges do not meet")


@pytest.mark.parametrize("size", ["63x32", "65x32", "64x33", "65x31"])
def test_a_panorama_a_pixel_off(splitsum, tmp_path, size):
    width, height = map(int, size.split("x"))
    polar = np.pi * (np.arange(height)[:, None] + 0.5) / height + np.zeros(width)
    longitude = 2 * np.pi * ((np.arange(width) + 0.5) / width - 0.5)
    x, z = np.sin(polar) * np.cos(longitude), np.sin(polar) * np.sin(longitude)
    write_hdr(tmp_path / "in.hdr", axes(np.dstack([x, np.cos(polar), z])))
    Baked(splitsum, "in.hdr").assert_near(axes_cube(), 0.012)


def test_openexrs_envmaps(splitsum, tmp_path):
    """The panorama is painted by the description in ImfEnvmap.h, and OpenEXR makes the others."""
    latitude = np.linspace(np.pi / 2, -np.pi / 2, 32)[:, None] + np.zeros(64)
    longitude = np.linspace(np.pi, -np.pi, 64)
    x, z = np.sin(longitude) * np.cos(latitude), np.cos(longitude) * np.cos(latitude)
    write_hdr(tmp_path / "in.hdr", axes(np.dstack([x, np.sin(latitude), z])))
    oiiotool(tmp_path / "in.hdr", "-o", tmp_path / "in.exr")
    for command in (
        "exrstdattr -envmap LATLONG in.exr latlong.exr",
        "exrenvmap -c -w 24 -f 0.3 3 latlong.exr cube.exr",
        "exrenvmap -l -m -w 50 -f 0.3 3 cube.exr mips.exr",
    ):
        subprocess.run(command.split(), cwd=tmp_path, check=True)
        baked = Baked(splitsum, command.split()[-1])
        baked.assert_near(axes_cube(), 0.015)  # Half a pixel would be 0.022.
        baked.assert_warned()
    subprocess.run("exrstdattr -envmap CUBE in.exr bad.exr".split(), cwd=tmp_path, check=True)
    assert "1:6 cube" in splitsum("env", "bad.exr", "-o", "x.ktx2", status=2).stderr


def test_jpeg_and_tga_are_decoded_from_srgb(splitsum, tmp_path):
    Baked(splitsum, CASES / "pano.jpg").assert_near(from_srgb(axes_cube()), 0.03)
    save_8_bit(tmp_path / "in.tga", np.vstack(axes_cube()), compression="tga_rle")
    Baked(splitsum, "in.tga").assert_near(from_srgb(axes_cube()), 0.005)


@pytest.mark.parametrize("name", "city courtyard forest interior night studio sunrise sunset".split())
def test_blenders_environments(splitsum, tmp_path, name):
    path = BLENDER / f"{name}.exr"
    if not path.exists():
        pytest.skip("blender-data is absent")
    baked = Baked(splitsum, path)
    baked.assert_warned()
    pixels = np.maximum(read_with_oiio(path, tmp_path), 0)
    energy = np.einsum("yxc,yx", pixels, panorama_geometry(len(pixels))[1])
    assert np.einsum("fyxc,fyx", baked.cube, cube_geometry(16)[1]) == pytest.approx(energy, rel=0.003)
