"""The engines' presets and containers, read by numpy. tests/engines runs the engines themselves."""

import base64
import io
import json
import shutil
import struct
import subprocess

import numpy as np
import pytest
from PIL import Image
from test_environment import cube_geometry, panorama_geometry, read_levels, write_hdr
from textures import read_texture

# Where each preset's cube, read at (x, y, z), finds the panorama.
AXES = {
    "threejs": lambda x, y, z: (-x, y, z),
    "babylon": lambda x, y, z: (z, y, x),
    "filament": lambda x, y, z: (z, y, -x),
    "playcanvas": lambda x, y, z: (z, y, x),
    "bevy": lambda x, y, z: (x, y, -z),
    "cesium": lambda x, y, z: (x, y, z),
    "gltf": lambda x, y, z: (x, y, z),
}


def ramp(x, y, z):
    """A sky whose colour tells the direction."""
    return 2 + np.stack([x, y, z], axis=-1)


def components(directions):
    return np.moveaxis(directions, -1, 0)


@pytest.fixture
def env(splitsum):
    write_hdr(splitsum.folder / "ramp.hdr", ramp(*components(panorama_geometry(64)[0])))
    return lambda flags, **options: splitsum("env", "ramp.hdr", *flags.split(), **options)


def roughnesses(result):
    return [level["roughness"] for level in json.loads(result.stdout)["environments"][0]["levels"]]


def decode_rgbd(png):
    rgba = np.array(Image.open(io.BytesIO(png)))[::-1] / 255
    return rgba[..., :3] ** 2.2 / rgba[..., 3:]


def test_every_preset_is_tested(splitsum):
    listed = splitsum.json("list", "environment_presets")["environment_presets"]
    assert [preset["name"] for preset in listed] == list(AXES)


@pytest.mark.parametrize("preset", AXES)
def test_a_presets_axes_apply_after_the_users(env, tmp_path, preset):
    x, y, z = AXES[preset](*components(cube_geometry(8)[0]))
    turns = {"": (x, y, z), "--rotation 90": (-z, y, x), "--mirror --rotation 90": (-z, y, -x)}
    for flags, seen in turns.items():
        env(f"--preset {preset} --size 8 -o sky.ktx2 {flags}")
        assert np.abs(read_levels(tmp_path / "sky.ktx2")[0] - ramp(*seen)).max() < 0.04


@pytest.mark.parametrize("preset", AXES)
def test_khronos_accepts_a_presets_ktx2(env, tmp_path, preset):
    if not shutil.which("ktx"):
        pytest.skip("Khronos's ktx is absent")
    for flags in "", "--zstd --type rgb9e5 --full-chain":
        env(f"--preset {preset} --size 32 -o sky.ktx2 --irradiance diffuse.ktx2 {flags}")
        for name in "sky.ktx2", "diffuse.ktx2":
            subprocess.run(["ktx", "validate", tmp_path / name], check=True, capture_output=True)


def test_each_engine_gets_its_own_levels(env):
    def levels(preset):
        return roughnesses(env(f"--preset {preset} -o sky.dds --json"))

    assert levels("threejs") == pytest.approx(1 - np.sqrt(1 - np.linspace(0, 1, 6)))
    assert levels("filament") == pytest.approx(1 - np.sqrt(1 - np.linspace(0, 1, 5)))
    logarithmic = [0, 0.0964, 0.1487, 0.2293, 0.3536, 0.5453, 0.8409, 1, 1]
    assert levels("babylon") == pytest.approx(logarithmic, abs=1e-4)
    assert levels("bevy") == levels("cesium") == levels("gltf") == [0, 0.25, 0.5, 0.75, 1]


@pytest.mark.parametrize("mapping", ["--levels 3", "--mip-mapping 0,0.5,1"])
def test_a_full_chain_repeats_the_last_roughness(env, tmp_path, mapping):
    result = env(f"--size 24 {mapping} --full-chain -o sky.ktx2 --json")
    assert roughnesses(result) == [0, 0.5, 1, 1, 1]
    *_, before_last, last = read_levels(tmp_path / "sky.ktx2")
    for level, size in (before_last, 3), (last, 1):
        irradiance = ramp(*components(cube_geometry(size)[0] * 2 / 3))
        assert np.abs(level - irradiance).max() < 0.02


def test_a_full_chains_tail_is_never_sampled(env, tmp_path):
    def function(flags):
        env(f"--size 64 --levels 4 --mip-mapping filament -o mip.glsl {flags}")
        return (tmp_path / "mip.glsl").read_text().split("float sky_mip")[1]

    assert function("--full-chain") == function("")


def test_levels_that_the_engine_would_misread_get_a_warning(env):
    flags = "--size 64 --preset threejs -o sky.ktx2"
    assert env(f"{flags} --levels 3").stderr == ""
    assert "level 1 holds roughness 0.25" in env(f"{flags} --mip-mapping linear").stderr
    assert "reads it as" in env(f"{flags} --full-chain").stderr


def test_an_env_holds_the_cube(env, tmp_path):
    env("--preset babylon --size 16 -o sky.env sky.ktx2")
    data = (tmp_path / "sky.env").read_bytes()
    assert data[:8] == bytes.fromhex("86168796f6d69636")
    text, images = data[8:].split(b"\0", 1)
    places = json.loads(text)["specular"]["mipmaps"]
    faces = [face for level in read_levels(tmp_path / "sky.ktx2") for face in level]
    assert len(faces) == 5 * 6
    for place, face in zip(places, faces, strict=True):
        stored = decode_rgbd(images[place["position"] :][: place["length"]])
        assert stored == pytest.approx(face, rel=0.01)


def test_an_envs_polynomial_has_each_band_convolved_twice(splitsum, tmp_path):
    """The cosine lobe scales band 1 by 2/3 and band 2 by 1/4, and Babylon.js wants that done twice."""
    linear = {"x": 0.9, "y": -0.6, "z": 0.3}
    square = {"xx": 0.8, "yy": -0.2, "zz": -0.6, "xy": 0.4, "yz": -1.0, "zx": 1.4}  # No trace: band 2 alone.
    axes = dict(zip("xyz", AXES["babylon"](*components(panorama_geometry(64)[0]))))
    sky = 3 + sum(k * np.prod([axes[a] for a in term], axis=0) for term, k in (linear | square).items())
    write_hdr(tmp_path / "sky.hdr", sky[..., None] * np.ones(3))
    splitsum("env", "sky.hdr", "--preset", "babylon", "--size", 16, "-o", "sky.env")

    found = json.loads((tmp_path / "sky.env").read_bytes()[8:].split(b"\0")[0])["irradiance"]
    for term, k in linear.items():
        assert found[term] == pytest.approx(3 * [k * 4 / 9], abs=0.002)
    for term, k in square.items():
        assert found[term] == pytest.approx(3 * [3 * (term[0] == term[1]) + k / 16], abs=0.002, rel=0.003)


def test_a_gltf_holds_the_cube_with_x_negated(env, tmp_path):
    env('--preset gltf --size 16 -o sky.gltf --name "a\\b')
    gltf = json.loads((tmp_path / "sky.gltf").read_text())
    (light,) = gltf["extensions"]["EXT_lights_image_based"]["lights"]
    assert light["name"] == '"a\\b' and light["specularImageSize"] == 16
    assert np.array_equal(light["specularImages"], np.arange(30).reshape(5, 6))
    pngs = [base64.b64decode(image["uri"].split(",")[1], validate=True) for image in gltf["images"]]
    assert all(png.endswith(b"IEND\xae\x42\x60\x82") for png in pngs)
    x, y, z = components(cube_geometry(16)[0])
    assert np.stack([*map(decode_rgbd, pngs[:6])]) == pytest.approx(ramp(-x, y, z), rel=0.02)


def test_filaments_ktx_has_cmgens_header(env, tmp_path):
    env("--preset filament --size 16 -o sky.ktx sky.ktx2 --type r11g11b10 --sh sh.json")
    data = (tmp_path / "sky.ktx").read_bytes()
    *header, keys_size = struct.unpack_from("<13I", data, 12)
    assert header == [0x04030201, 0x8C3A, 1, 0x1907, 0x8C3A, 0x8C3A, 16, 16, 0, 0, 6, 5]
    key, text = data[68:].split(b"\0")[:2]
    harmonics = json.loads((tmp_path / "sh.json").read_text())["irradiance"]
    assert key == b"sh" and np.array_equal(np.loadtxt(io.BytesIO(text)), harmonics)
    levels = read_texture(tmp_path / "sky.ktx2").levels
    expected = b"".join(struct.pack("<I", len(faces[0])) + b"".join(faces) for faces in levels)
    assert data[64 + keys_size :] == expected


def test_filaments_skybox_is_a_ktx_of_one_level(env, tmp_path):
    env("--preset filament --size 8 --levels 1 -o level.ktx --skybox sky.ktx --skybox-size 8")
    level, skybox = ((tmp_path / name).read_bytes() for name in ("level.ktx", "sky.ktx"))
    header, pixels = slice(60), slice(-6 * 8 * 8 * 4, None)
    assert skybox[header] == level[header] and skybox[pixels] == level[pixels]
    assert "needs the preset filament" in env("--skybox sky.ktx", status=2).stderr


def test_playcanvas_reads_the_panorama_across_the_atlas_seams(env, tmp_path):
    result = env("--preset playcanvas -o sky.png --json")
    assert len(json.loads(result.stdout)["environments"][0]["atlas_tiles"]) == 13
    rgba = np.array(Image.open(tmp_path / "sky.png")) / 255
    atlas = (rgba[..., :3] * (8 - 7 * rgba[..., 3:])) ** 2
    for left, top, width, lobe in (256, 256, 256, 1), (128, 384, 64, 2 / 3):
        row, column = np.mgrid[: width // 2, :width] - 0.5  # The border is at -0.5.
        polar, longitude = np.pi * row / (width / 2 - 2), 2 * np.pi * (column / (width - 2) - 0.5)
        x, z = np.sin(polar) * np.cos(longitude), np.sin(polar) * np.sin(longitude)
        expected = ramp(lobe * x, lobe * np.cos(polar), lobe * z)
        assert np.abs(atlas[top:, left:][: width // 2, :width] - expected).max() < 0.04


@pytest.mark.parametrize(
    "preset, name, limit", [("babylon", "a.env", 255), ("playcanvas", "a.png", 64)]
)
def test_a_containers_range_is_named_where_it_clips(env, preset, name, limit):
    assert env(f"--preset {preset} -o {name} --scale {limit / 3.1}").stderr == ""
    assert f"ends at {limit}" in env(f"--preset {preset} -o {name} --scale {limit / 2.9}").stderr


@pytest.mark.parametrize(
    "flags, complaint",
    [
        ("-o a.env", "needs the preset babylon"),
        ("-o a.ktx --preset babylon", "needs the preset filament"),
        ("--skybox a.env --preset babylon", "cannot hold this map"),
        ("--irradiance a.ktx --preset filament", "cannot hold this map"),
        ("-o a.gltf", "needs the preset gltf"),
        ("-o a.js", "needs the preset threejs"),
        ("-o a.env --preset babylonjs", "babylon"),
        ("-o a.env --preset babylon --size 100", "use a power of two"),
        ("-o a.env --preset babylon --levels 5", "--levels: a.env"),
        ("-o a.png --preset playcanvas --size 128", "from 256 to 2048"),
        ("-o a.exr --preset threejs --mip-mapping linear", "whose levels are fixed"),
        ("-o a.ktx2 --preset threejs --type rgb9e5", "must have type f16"),
        ("-o a.ktx2 --preset cesium --zstd", "cannot be compressed"),
        ("-o a.js --preset threejs --zstd", "--zstd is for images"),
        ("-o a.dds --zstd", "cannot be compressed"),
        ("-o a.png a.hdr --type f32", "cannot hold type f32"),
    ],
)
def test_what_an_engine_could_not_load_is_refused(env, tmp_path, flags, complaint):
    assert complaint in env(flags, status=2).stderr
    assert list(tmp_path.glob("a*")) == []


def test_type_and_zstd_go_to_the_outputs_that_can_take_them(env, splitsum, tmp_path):
    outputs = "-o a.ktx2 a.dds a.env a.glsl --irradiance d.png"
    result = env(f"--preset babylon --size 4 --scale 0.1 {outputs} --type f32 --zstd --json")
    types = {file["file"]: file.get("type") for file in json.loads(result.stdout)["outputs"]}
    names = "a.ktx2", "a.dds", "a.env", "a.glsl", "d_m0_px.png"
    assert [types[name] for name in names] == ["f32", "f32", "u8", None, "u16"]
    assert struct.unpack_from("<I", (tmp_path / "a.ktx2").read_bytes(), 44) == (2,)

    table = splitsum.json(*"lut --size 4 -o t.png t.ktx2 --type f32 --zstd".split())
    assert [file["type"] for file in table["outputs"]] == ["u16", "f32"]


def test_kept_primaries_are_named_for_an_engines_pixels_and_not_its_code(env):
    flags = "--source-primaries acescg --keep-primaries --preset threejs --size 4"
    (warning,) = json.loads(env(f"{flags} -o a.ktx2 a.js --json").stdout)["warnings"]
    assert warning.startswith("a.ktx2") and "the engine will not learn" in warning
