"""`splitsum inspect` on other people's tables, and on tables made here with NumPy alone."""

import json
import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image
from PIL.PngImagePlugin import PngInfo

CONVENTION = ("visibility", "x", "y", "grid", "flip_y", "channels")


def finding_ids(result):
    return {finding["id"] for finding in result["findings"]}


def textbook_table(size, samples, k):
    """a and b as a tutorial's shader makes them, in floats, with Schlick's term and this k(r)."""
    centres = ((np.arange(size) + 0.5) / size).astype(np.float32)
    r, v = centres[:, None, None], centres[None, :, None]
    u = np.arange(samples, dtype=np.float32) / samples
    w = np.array([int(f"{i:032b}"[::-1], 2) / 2**32 for i in range(samples)], np.float32)
    cosine = np.sqrt(np.minimum((1 - w) / (1 + (r**4 - 1) * w), 1))
    v_dot_h = np.sqrt((1 - v * v) * (1 - cosine**2)) * np.sin(2 * np.pi * u) + v * cosine
    light = np.maximum(2 * v_dot_h * cosine - v, 0)
    masking = light / (light * (1 - k(r)) + k(r)) * v / (v * (1 - k(r)) + k(r))
    weight = masking * v_dot_h / (cosine * v)
    fresnel = (1 - v_dot_h) ** 5
    return np.stack([(weight * (1 - fresnel)).mean(2), (weight * fresnel).mean(2)], axis=2)


def as_bytes(values):
    return np.round(np.clip(values, 0, 1) * 255).astype(np.uint8)


def as_rgb(table):
    return as_bytes(np.dstack([table, np.zeros(table.shape[:2])]))


@pytest.fixture(scope="module")
def tutorial():
    """With a count of samples that inspect does not try."""
    return textbook_table(48, 1000, lambda r: r * r / 2)


def assert_replacement_is_right(splitsum, before):
    """Bakes an inspection's config, and inspects that."""
    config = before["config"]
    splitsum.bake(config, "-o", "out")

    after = splitsum.json("inspect", "out/" + config["luts"][0]["outputs"][0]["file"])
    for key in (*CONVENTION, "width", "height"):
        assert after[key] == before[key], key
    assert after["encoding"] == before["encoding"]
    assert finding_ids(after) == ({"banding"} if after["encoding"] == "srgb" else set())
    assert after["rms"] < (0.002 if after["type"] == "u8" else 2e-4)  # Rounding alone.


@pytest.mark.parametrize(
    "name, preset, channels, findings, rms",
    [
        ("khronos_lut_ggx.png", "gltf", ["a", "b"], {"banding"}, 0.004),
        ("babylon_environment_brdf.png", "babylon", ["b", "e", "sheen"], {"shifted_rows"}, 0.003),
        ("bevy_dfg.ktx2", "bevy", ["a", "b"], set(), 0.0006),
        ("threejs_dfg_16x16_rg16f.bin", "threejs", ["a", "b"], set(), 0.002),
    ],
)
def test_engines_own_files(splitsum, shared, name, preset, channels, findings, rms):
    path = shared / "peer-luts" / name
    result = splitsum.json("inspect", path)
    assert preset in result["presets"]
    assert result["channels"] == channels
    assert result["encoding"] == ("rgbd" if preset == "babylon" else "linear")
    assert result["alternatives"] == []
    assert finding_ids(result) - {"sampling_noise"} == findings
    assert result["rms"] < rms
    if preset in ("babylon", "threejs"):
        assert_replacement_is_right(splitsum, result)


@pytest.mark.skipif(not shutil.which("cmgen"), reason="cmgen is absent")
@pytest.mark.parametrize(
    "name, modes, channels, findings",
    [
        ("dfg.exr", [], ["a", "b"], set()),
        ("dfg.hdr", [], ["a", "b"], set()),
        ("dfg.rgbm", ["multiscatter"], ["b", "e"], {"saved_as_srgb", "banding"}),
        ("dfg.png", ["cloth"], ["a", "b", "sheen"], {"clipped", "banding"}),
        ("dfg.dds", ["multiscatter", "cloth"], ["b", "e", "sheen"], set()),
    ],
)
@pytest.mark.parametrize("size", ["16", "32"])
def test_cmgen_and_its_shifted_row(splitsum, size, name, modes, channels, findings):
    flags = [f"--ibl-dfg-{mode}" for mode in modes]
    subprocess.run(
        ["cmgen", "-q", "-s", size, *flags, f"--ibl-dfg={name}"], cwd=splitsum.folder, check=True
    )
    result = splitsum.json("inspect", name)
    expected = ("smith_correlated", "n_dot_v", "roughness", "centers", True, channels)
    assert tuple(result[key] for key in CONVENTION) == expected
    assert (result["shift_x"], result["shift_y"]) == (0, 1)
    assert finding_ids(result) - {"sampling_noise"} == findings | {"shifted_rows"}
    assert ("filament" in result["presets"]) == ("multiscatter" in modes)
    if name == "dfg.png":
        assert_replacement_is_right(splitsum, result)


def test_a_turned_table_saved_as_srgb(splitsum, tutorial):
    table = tutorial.transpose(1, 0, 2)[::-1]
    srgb = np.where(table < 0.0031308, 12.92 * table, 1.055 * table ** (1 / 2.4) - 0.055)
    Image.fromarray(as_rgb(srgb)).save(splitsum.folder / "my table.png")
    result = splitsum.json("inspect", "my table.png")
    expected = ("schlick_ggx", "roughness", "n_dot_v", "centers", True, ["a", "b"])
    assert tuple(result[key] for key in CONVENTION) == expected
    assert result["encoding"] == "srgb"
    assert_replacement_is_right(splitsum, result)


def test_grey_alpha_and_palette_pngs(splitsum, tutorial):
    albedo = tutorial.sum(2)
    Image.fromarray(np.round(albedo.clip(0, 1) * 65535).astype(np.uint16)).save(
        splitsum.folder / "grey.png"
    )
    Image.fromarray(as_bytes(tutorial), "LA").save(splitsum.folder / "alpha.png")
    Image.fromarray(as_bytes(albedo)).convert("P").save(splitsum.folder / "palette.png")
    for name, channels in (("grey", ["e"]), ("alpha", ["a", "b"]), ("palette", ["e"] * 3)):
        result = splitsum.json("inspect", name + ".png")
        assert (result["visibility"], result["channels"]) == ("schlick_ggx", channels)
    replacement = splitsum.json("inspect", "alpha.png")["config"]["luts"][0]
    assert replacement["channels"] == ["a", "a", "a", "b"]


def test_the_direct_lighting_k_is_named_with_its_remedy(splitsum):
    table = textbook_table(32, 1024, lambda r: (r + 1) ** 2 / 8)
    Image.fromarray(as_rgb(table)).save(splitsum.folder / "dark.png")
    result = splitsum.json("inspect", "dark.png")
    words = " ".join(splitsum("inspect", "dark.png").stdout.split())
    assert json.loads(words[words.index('{"luts"') :]) == result["config"]
    assert "direct-lighting k = (r + 1)^2 / 8" in words
    assert "remedy: use k = alpha / 2" in words
    assert_replacement_is_right(splitsum, result)


def test_a_flip_after_baking_contradicts_the_recipe(splitsum):
    output = {"file": "dfg.png", "type": "u8"}
    splitsum.bake({"luts": [{"name": "dfg", "size": 32, "outputs": [output]}]}, "-o", ".")
    assert "agrees with the pixels" in splitsum("inspect", "dfg.png").stdout

    with Image.open(splitsum.folder / "dfg.png") as image:
        tags = PngInfo()
        for key, text in image.text.items():
            tags.add_text(key, text)
        image.transpose(Image.FLIP_TOP_BOTTOM).save(splitsum.folder / "flipped.png", pnginfo=tags)
    result = splitsum.json("inspect", "flipped.png")
    assert result["flip_y"] is True
    assert "recipe_contradicted" in finding_ids(result)


@pytest.mark.parametrize(
    "method",
    [
        "--importance uniform",
        "--importance ggx --samples 7",
        "--sequence random --samples 16",
        "--sequence gauss --samples 8",
    ],
)
def test_a_noisy_bake_agrees_with_its_recipe_until_it_is_flipped(splitsum, method):
    splitsum("lut", "--size", 200, *method.split(), "-o", "dfg.exr")
    findings = finding_ids(splitsum.json("inspect", "dfg.exr"))
    assert "sampling_noise" in findings and "recipe_contradicted" not in findings

    flip = ["oiiotool", "dfg.exr", "--flip", "-o", "flipped.exr"]
    subprocess.run(flip, cwd=splitsum.folder, check=True)
    assert "recipe_contradicted" in finding_ids(splitsum.json("inspect", "flipped.exr", status=None))


def test_a_tie_is_declared(splitsum):
    lut = {"name": "dfg", "size": 32, "channels": ["sheen"], "outputs": ["sheen.dds"]}
    splitsum.bake({"luts": [lut]}, "-o", ".")
    result = splitsum.json("inspect", "sheen.dds")
    assert len({reading["visibility"] for reading in [result, *result["alternatives"]]}) == 4
    assert "cannot tell" in splitsum("inspect", "sheen.dds").stdout


def test_a_photograph_is_no_table(splitsum, shared):
    photograph = shared / "environments" / "venice_sunset_1k.hdr"
    result = splitsum.json("inspect", photograph, status=1)
    assert result["visibility"] is None and result["config"] is None
    assert "No known convention" in splitsum("inspect", photograph, status=1).stdout


@pytest.mark.parametrize("width, height", [(32, 32), (64, 32), (128, 32)])
def test_a_raw_files_shape_is_found(splitsum, width, height):
    splitsum("lut", "--size", f"{width}x{height}", "-o", "dfg.bin")
    result = splitsum.json("inspect", "dfg.bin")
    assert (result["width"], result["height"], result["channels"]) == (width, height, ["a", "b"])


def test_raw_bytes_of_no_tables_size_are_refused(splitsum):
    (splitsum.folder / "odd.bin").write_bytes(bytes(1001))
    assert "1001 bytes" in splitsum("inspect", "odd.bin", status=2).stderr


def test_the_answer_is_the_same_on_any_processor(splitsum, tutorial):
    Image.fromarray(as_rgb(tutorial)).save(splitsum.folder / "dfg.png")
    plain = splitsum.json("inspect", "dfg.png", "--threads", "1", "--isa", "scalar")
    assert plain == splitsum.json("inspect", "dfg.png", "--threads", "3")
