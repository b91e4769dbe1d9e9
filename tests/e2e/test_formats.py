"""Other people's tools read the images that we write, and write those that we read."""

import csv
import json
import struct
import subprocess
import zlib
from pathlib import Path

import mesa
import numpy as np
import pytest
from conftest import BUILD, ROOT
from PIL import Image
from PIL import TiffImagePlugin as tiff
from textures import read_texture

TOOLS = BUILD / "tests/formats/image"
RECIPE = {"from": "é */ ??/"}  # What transcode stores.
UNTAGGED, SRGB, GAMMA = range(3)

# Half a step, for values up to 1.
ROUNDING = {
    "u8": 0.5 / 255,
    "u16": 0.5 / 65535,
    "f16": 2**-12,
    "f32": 0,
    "rgb10a2": 0.5 / 1023,
    "rgb9e5": 2**-9,
    "r11g11b10": 2**-7,
    "rgbe": 2**-8,
}
PACKED = ["rgb10a2", "rgb9e5", "r11g11b10"]
GPU_LAYOUTS = [(kind, count) for kind in ("u8", "u16", "f16", "f32") for count in (1, 2, 3)]
GPU_LAYOUTS += [("f16", 4)] + [(kind, 3) for kind in PACKED]


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*command, status=0):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=120)
    assert result.returncode == status, result.stdout + result.stderr
    return result.stdout + result.stderr


def oiiotool(*arguments):
    return run("oiiotool", "--threads", 1, "--no-autopremult", *arguments)


def noise(height, width, channels):
    return np.random.default_rng(channels).random((height, width, channels), np.float32)


def padded(pixels, channels):
    result = np.zeros((*pixels.shape[:2], 4), np.float32)
    result[..., 3] = 1
    result[..., : pixels.shape[2]] = pixels
    return result[..., :channels]


def assert_close(actual, expected, kind="f32"):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=ROUNDING[kind] + 1e-7)


def write(pixels, name, *options):
    """Through our encoder. The pixels reach it as a CSV table."""
    height, width, channels = pixels.shape
    lines = [f"# splitsum {width}x{height}", ",".join("xyabcd"[: 2 + channels])]
    for y, x in np.ndindex(height, width):
        lines.append(",".join(map(str, [x, y, *pixels[y, x].tolist()])))
    Path("source.csv").write_text("\n".join(lines) + "\n")
    run(TOOLS / "transcode", "source.csv", name, *options)


def read(name):
    """Through our decoder: the pixels, and what it says of the file."""
    info = json.loads(run(TOOLS / "transcode", name, "read.bin", "f32"))
    return np.fromfile("read.bin", "<f4").reshape(info["height"], info["width"], -1), info


def refusal(name):
    return run(TOOLS / "transcode", name, "read.bin", status=2)


def read_with_oiio(*names):
    """Each file's pixels, from one run of oiiotool, which is slow to start."""
    options = ["--scanline", "-d", "float", "--compression", "none", "-o"]
    commands = ([name, "--origin", "+0+0", *options, f"{name}.tif"] for name in names)
    oiiotool(*(word for command in commands for word in command))
    return [read_float_tiff(f"{name}.tif") for name in names]


def read_float_tiff(name):
    """Pillow parses the tags, but has no mode for several floats."""
    with open(name, "rb") as file:
        tags = tiff.ImageFileDirectory_v2(file.read(8))
        file.seek(tags.next)
        tags.load(file)
    data = Path(name).read_bytes()
    strips = zip(tags[tiff.STRIPOFFSETS], tags[tiff.STRIPBYTECOUNTS])
    pixels = np.frombuffer(b"".join(data[start : start + size] for start, size in strips), "<f4")
    return pixels.reshape(tags[tiff.IMAGELENGTH], tags[tiff.IMAGEWIDTH], -1)


def test_openimageio_reads_png_exr_and_hdr():
    kinds = [("png", "u8"), ("png", "u16"), ("exr", "f16"), ("exr", "f32")]
    files = {f"{kind}_{n}.{suffix}": (kind, n) for suffix, kind in kinds for n in (1, 2, 3, 4)}
    files["picture.hdr"] = ("rgbe", 3)
    for name, (kind, channels) in files.items():
        write(noise(5, 9, channels), name, kind)
    for (name, (kind, channels)), pixels in zip(files.items(), read_with_oiio(*files)):
        stored = 1 if channels == 1 and name.endswith("png") else max(channels, 3)
        assert_close(pixels, padded(noise(5, 9, channels), stored), kind)


def exrinfo(name):
    """What it prints, and its complaints. Version 3.1.5 exits with an uninitialised status."""
    command = ["exrinfo", "--strict", "-v", name]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert result.returncode >= 0, "exrinfo crashed"
    return result.stdout, result.stderr


def test_exr_tools_find_the_recipe():
    write(noise(5, 9, 2), "table.exr")
    assert json.dumps(RECIPE, ensure_ascii=False, separators=",:") in run("exrheader", "table.exr")
    header, complaints = exrinfo("table.exr")
    assert "'G': half" in header and not complaints

    # The same judge does complain, of a header that lacks a required attribute.
    damaged = Path("table.exr").read_bytes().replace(b"lineOrder\0lineOrder", b"lineOrdex\0lineOrder")
    Path("damaged.exr").write_bytes(damaged)
    assert "lineOrder" in exrinfo("damaged.exr")[1]


@pytest.mark.parametrize("kind", ["u8", "u16"])
def test_png_has_the_recipe_and_no_colour_tag(kind):
    write(noise(5, 9, 2), "table.png", kind)
    Image.open("table.png").verify()
    info = Image.open("table.png").info
    assert list(info) == ["splitsum"] and json.loads(info["splitsum"]) == RECIPE


@pytest.mark.parametrize("kind, channels", GPU_LAYOUTS)
@pytest.mark.parametrize("shape", ["flat", "cube"])
def test_ktx2_and_dds_reach_a_gpu(kind, channels, shape):
    is_cube = shape == "cube"
    pixels = noise(6 * 5, 5, channels) if is_cube else noise(3, 7, channels)
    for name, *options in (["plain.ktx2"], ["small.ktx2", "zstd"], ["plain.dds"]):
        write(pixels, name, kind, *options, *["cube"] * is_cube)
        if name.endswith("ktx2"):
            report = json.loads(run("ktx", "validate", "--format", "json", name))
            assert report["valid"] and [issue["id"] for issue in report["messages"]] == [7010]
        texture = read_texture(name)
        assert (texture.type, len(texture.levels)) == (kind, 3 if is_cube else 1)
        assert kind in PACKED or texture.channels == (4 if channels == 3 else channels)
        uploaded = mesa.upload(texture)
        for face, image in enumerate(np.split(pixels, 6 if is_cube else 1)):
            for level in range(len(texture.levels)):
                width, height = texture.size(level)
                assert_close(uploaded.pixels(level, face), padded(image[:height, :width], 4), kind)


def test_khronos_extracts_a_face_and_pillow_opens_a_dds():
    pixels = noise(6 * 4, 4, 3)
    write(pixels, "cube.ktx2", "u8", "zstd", "cube")
    run("ktx", "extract", "--level", 1, "--face", 3, "cube.ktx2", "face.png")
    assert_close(np.asarray(Image.open("face.png"))[..., :3] / 255, pixels[12:14, :2], "u8")
    write(pixels, "flat.dds", "u8")
    assert_close(np.asarray(Image.open("flat.dds")) / 255, padded(pixels, 4), "u8")


@pytest.mark.parametrize("compiler", [["cc", "-std=c99", "-xc"], ["c++", "-xc++"]])
@pytest.mark.parametrize("kind", ["u8", "f16", "f32", "rgb9e5"])
def test_c_arrays_hold_the_raw_bytes(compiler, kind):
    pixels = noise(3, 7, 3)
    pixels[0, 0] = 0, 1, 1e-20
    for name in ("table.h", "table.inc", "table.bin"):
        write(pixels, name, kind)
    Path("main.c").write_text(
        '#include "table.h"\n#include "table.h"\n#include <stdio.h>\n#include <string.h>\n'
        'static __typeof__(pixels[0]) bare[] = {\n#include "table.inc"\n};\n'
        "int main(void) { fwrite(pixels, sizeof pixels, 1, stdout);\n"
        "return memcmp(pixels, bare, sizeof pixels) || pixels_width * pixels_height != 21; }\n"
    )
    run(*compiler, "-Wall", "-Wextra", "-Wconversion", "-pedantic", "-Werror", "main.c")
    assert subprocess.check_output("./a.out") == Path("table.bin").read_bytes()


def test_raw_and_csv_hold_the_values():
    pixels = noise(3, 7, 2)
    write(pixels, "table.bin")
    assert Path("table.bin").read_bytes() == pixels.astype("<f2").tobytes()
    write(pixels, "table.csv")
    _, headings, *rows = csv.reader(Path("table.csv").read_text().splitlines())
    assert headings == ["column", "row", "R", "G"] and rows[8][:2] == ["1", "1"]
    assert (np.array(rows, np.float32)[:, 2:] == pixels.reshape(-1, 2)).all()


def test_the_program_writes_one_table_in_every_format(splitsum):
    names = ["t.PNG", "t.exr", "t.hdr", "t.ktx2", "t.dds", "t.csv", "t.bin"]
    splitsum("lut", "--size", "12x5", "--flip-y", "-o", *names)
    columns = np.loadtxt("t.csv", delimiter=",", skiprows=2).reshape(5, 12, 4)
    assert_close(columns[0, 0, :2], [0.5 / 12, 4.5 / 5])
    table = columns[..., 2:]
    for kind, pixels in zip(("u16", "f16", "rgbe"), read_with_oiio(*names[:3])):
        assert_close(pixels, padded(table, 3), kind)
    halves = table.astype("<f4").astype("<f2").tobytes()
    assert read_texture("t.ktx2").levels == read_texture("t.dds").levels == [[halves]]
    assert Path("t.bin").read_bytes() == halves
    for name in ("t.PNG", "t.exr", "t.hdr", "t.ktx2", "t.csv"):
        recipe = read(name)[1]["recipe"]
        assert recipe["size"] == [12, 5] and recipe["flip_y"]


def test_the_program_says_what_it_clips_and_rgbd_clips_nothing(splitsum):
    sheen = ("lut", "--size", 32, "--channels", "b,e,sheen")
    warning = splitsum(*sheen, "-o", "t.png", "t.csv").stderr
    table = np.loadtxt("t.csv", delimiter=",", skiprows=2)[:, 2:].reshape(32, 32, 3)
    assert f"{(table > 1.0001).sum()} values were clipped" in warning and "sheen" in warning

    assert not splitsum(*sheen, "--encoding", "rgbd", "-o", "t.png").stderr
    stored = np.asarray(Image.open("t.png")) / 255
    error = abs(stored[..., :3] ** 2.2 / stored[..., 3:] - table)
    assert (error <= 2.2 * 0.5 / 255 / stored[..., 3:]).all()


def png_chunk(name, data):
    return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))


def write_png(codes, bits, color_type, interlaced, extra=b""):
    """By the specification, as no tool here writes every kind."""
    adam7 = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2)]
    rows = b""
    for x, y, step_x, step_y in [*adam7, (0, 1, 1, 2)] if interlaced else [(0, 0, 1, 1)]:
        for row in codes[y::step_y, x::step_x]:
            if row.size:
                digits = row.reshape(-1, 1) >> np.arange(bits)[::-1] & 1
                rows += b"\0" + np.packbits(digits.ravel()).tobytes()
    header = struct.pack(">2I5B", *codes.shape[1::-1], bits, color_type, 0, 0, interlaced)
    chunks = [png_chunk(b"IHDR", header), extra, png_chunk(b"IDAT", zlib.compress(rows))]
    Path("in.png").write_bytes(b"\x89PNG\r\n\x1a\n" + b"".join(chunks) + png_chunk(b"IEND", b""))


@pytest.mark.parametrize("interlaced, width", [(False, 11), (True, 11), (True, 1)])
def test_every_kind_of_png_is_read(interlaced, width):
    kinds = [(0, 1, bits) for bits in (1, 2, 4, 8, 16)]
    kinds += [(*kind, bits) for kind in ((4, 2), (2, 3), (6, 4)) for bits in (8, 16)]
    for color_type, channels, bits in kinds:
        codes = (noise(9, width, channels) * 2**bits).astype(int)
        write_png(codes, bits, color_type, interlaced)
        pixels, info = read("in.png")
        assert_close(pixels, codes / (2**bits - 1))
        assert info["bits"] == bits

    palette = (noise(1, 16, 4)[0] * 256).astype(np.uint8)
    colours = png_chunk(b"PLTE", palette[:, :3].tobytes())
    indices = (noise(9, width, 1) * 16).astype(int)
    for channels, extra in ((3, b""), (4, png_chunk(b"tRNS", palette[:, 3].tobytes()))):
        write_png(indices, 4, 3, interlaced, colours + extra)
        assert_close(read("in.png")[0], palette[indices[..., 0], :channels] / 255)


def test_png_colour_tags_are_told_and_not_applied():
    for chunk, tag in [
        (png_chunk(b"sRGB", b"\0"), SRGB),
        (png_chunk(b"gAMA", struct.pack(">I", 45455)), GAMMA),
        (png_chunk(b"gAMA", struct.pack(">I", 100000)), UNTAGGED),
    ]:
        write_png(np.full((1, 1, 3), 51), 8, 2, False, chunk)
        pixels, info = read("in.png")
        assert_close(pixels, 0.2)
        assert info["color_tag"] == tag


def convert_with_oiio(variants):
    """Writes each file from a picture that is smooth, for the compressors, and then noisy."""
    pixels = noise(70, 45, 4)
    pixels[:40] = np.linspace(0, 1, 45)[:, None] * [1, 0.5, 0.25, 0.75]
    write(pixels, "source.exr", "f32")
    plain = "--scanline -d float --compression zip"  # Each setting lasts until it is changed.
    commands = (f"source.exr {plain} {words} -o {name}" for name, words in variants.items())
    oiiotool(*" ".join(commands).split())


def test_every_kind_of_exr_and_a_run_length_hdr_are_read():
    variants = {
        f"{compression}_{kind}_{i}.exr": f"-d {kind} --compression {compression} {layout}"
        for compression in ("none", "rle", "zips", "zip", "piz", "pxr24", "b44", "b44a")
        for kind in ("half", "float")
        for i, layout in enumerate(("", "--ch R,G,B --tile 16 32", "--origin -7+13 --ch R,G"))
    }
    variants["grey.exr"] = "--ch Y=G"
    variants["grey_alpha.exr"] = "--ch Y=G,A"
    variants["layer.exr"] = "--chnames View.Combined.R,View.Combined.G,View.Combined.B,Z"
    variants["runs.hdr"] = "--ch R,G,B"
    variants["mixed.exr"] = "-d R=half,G=float,B=half,A=float"
    variants["mixed_b44.exr"] = "-d R=half,G=float,B=half,A=float --compression b44"
    variants["flat_b44a.exr"] = "--mulc 0,1,1,0 --addc 0.3 -d half --compression b44a"
    convert_with_oiio(variants)
    for name, expected in zip(variants, read_with_oiio(*variants)):
        first = 1 if name == "layer.exr" else 0  # OpenImageIO puts Z before the layer.
        assert np.array_equal(read(name)[0], expected[..., first:]), name

    run("exrmaketiled", "-m", "source.exr", "mips.exr")
    assert (read("mips.exr")[0] == read("source.exr")[0]).all()


def test_exr_with_no_main_layer_is_refused():
    convert_with_oiio({"layers.exr": "--chnames a.R,a.G,b.R,b.G"})
    assert "2 colour layers" in refusal("layers.exr")


def test_dwa_is_read_as_openexr_reads_it():
    """Its transform rounds otherwise, so a rare value is one step of a half away."""
    layers = "--ch Z=A,a.R=G,a.G=B,a.B=R,v.Combined.R=R,v.Combined.G=G,v.Combined.B=B"
    layouts = ["", "--ch R,G,B --tile 32 32", "--ch R,G", "--ch Y=G,A", "--ch R,G,height=B --ch height"]
    variants = {
        f"{compression}_{kind}_{i}.exr": f"--dup --powc 4 --mulc 900 --subc 1 {layout} "
        f"-d {kind} --compression {compression}:300"
        for compression in ("dwaa", "dwab")
        for kind in ("half", "float")
        for i, layout in enumerate(layouts)
    }
    convert_with_oiio({**variants, "layers.exr": f"{layers} --compression dwaa"})
    oiiotool("layers.exr", "--ch", "R=v.Combined.R,G=v.Combined.G,B=v.Combined.B",
             "--compression", "zip", "-o", "layer.exr")  # fmt: skip
    for name, expected in zip([*variants, "layers.exr"], read_with_oiio(*variants, "layer.exr")):
        actual = read(name)[0]
        np.testing.assert_allclose(actual, expected, rtol=0.01, atol=1e-6, err_msg=name)
        assert (actual != expected).mean() < 0.01, name


@pytest.mark.parametrize(
    "mode, options",
    [("RGB", {"subsampling": 0}), ("RGB", {"progressive": True}), ("L", {"optimize": True})],
)
def test_jpeg_is_read_as_pillow_reads_it(mode, options):
    Image.fromarray((noise(19, 37, 3) * 256).astype(np.uint8)).convert(mode).save("in.jpg", **options)
    assert_close(read("in.jpg")[0], np.atleast_3d(Image.open("in.jpg")) / 255)


def test_jpeg_that_would_be_misread_is_refused():
    picture = Image.fromarray((noise(64, 64, 3) * 256).astype(np.uint8))
    picture.convert("CMYK").save("cmyk.jpg")
    assert "CMYK" in refusal("cmyk.jpg")
    picture.save("in.jpg")
    whole = Path("in.jpg").read_bytes()
    Path("gap.jpg").write_bytes(whole[:1000] + whole[-2:])
    assert "damaged" in refusal("gap.jpg")


@pytest.mark.parametrize(
    "vk_format, order",
    [("R8G8B8_SRGB", "RGB"), ("B8G8R8A8_UNORM", "RGBA"), ("R8G8_UNORM", "RG")],
)
def test_khronos_ktx2_is_read(vk_format, order):
    codes = (noise(8, 8, 4) * 256).astype(np.uint8)
    Image.fromarray(codes).save("in.png")
    transfer = "srgb" if "SRGB" in vk_format else "linear"
    options = ["--assign-tf", transfer, "--generate-mipmap", "--zstd", 5]
    run("ktx", "create", "--format", vk_format, *options, "in.png", "in.ktx2")
    pixels, info = read("in.ktx2")
    assert_close(pixels, codes[..., : len(order)] / 255)
    assert info["color_tag"] == (SRGB if transfer == "srgb" else UNTAGGED)


@pytest.mark.parametrize("channels", [3, 4])
def test_pillow_dds_is_read(channels):
    codes = (noise(5, 7, channels) * 256).astype(np.uint8)
    Image.fromarray(codes).save("in.dds")
    assert_close(read("in.dds")[0], codes / 255)


def test_real_environments_are_read(shared):
    Path("sun.hdr").symlink_to(shared / "environments" / "spiaggia_di_mondello_1k.hdr")
    pixels, _ = read("sun.hdr")
    assert pixels.max() == 72704 and (pixels == read_with_oiio("sun.hdr")[0]).all()


def test_codecs_survive_each_failing_allocation():
    if not (TOOLS / "allocation_sweep").exists():
        pytest.skip("it needs glibc, and a build without sanitizers")
    run(TOOLS / "allocation_sweep", *sorted((ROOT / "tests/fuzz/seeds/image").iterdir()))
