"""A source's tags, encodings and gain map must give the light that they stand for."""

import io
import json
import struct
import subprocess
import zlib

import numpy as np
import pytest
from PIL import Image, ImageCms, ImageOps
from sources import CASES, Baked, from_srgb, save_8_bit
from test_environment import oiiotool, write_hdr

STORED = np.array([200, 120, 60]) / 255
P3 = 0.68, 0.32, 0.265, 0.69, 0.15, 0.06, 0.3127, 0.329

# The first is from CSS Color 4, and the second from ITU-R BT.2087.
FROM_P3 = np.array([[1.22494, -0.22494, 0], [-0.04206, 1.04206, 0], [-0.01964, -0.07864, 1.09827]])
FROM_2020 = np.array([[1.6605, -0.5876, -0.0728], [-0.1246, 1.1329, -0.0083], [-0.0182, -0.1006, 1.1187]])


def flat(color, height=8):
    return np.full((height, 2 * height, len(color)), color)


def encoded(stored, kind, **options):
    file = io.BytesIO()
    save_8_bit(file, stored, format=kind, **options)
    return file.getvalue()


def tagged_png(stored=STORED, **chunks):
    png = encoded(flat(stored), "png")
    bodies = (name.encode() + data for name, data in chunks.items())
    framed = (struct.pack(">I", len(b) - 4) + b + struct.pack(">I", zlib.crc32(b)) for b in bodies)
    return png[:33] + b"".join(framed) + png[33:]


def fixed(scale, *numbers):
    return struct.pack(f">{len(numbers)}i", *(round(number * scale) for number in numbers))


def p3_profile(curve):
    """The primaries are those that Display P3 profiles state, adapted to D50."""
    xyz = (0.51512, 0.24120, -0.00105), (0.29198, 0.69225, 0.04189), (0.15710, 0.06657, 0.78407)
    tags = {c + "XYZ": b"XYZ \0\0\0\0" + fixed(65536, *v) for c, v in zip("rgb", xyz)}
    tags |= {c + "TRC": curve for c in "rgb"}
    table, data = b"", b""
    for name, tag in tags.items():
        table += name.encode() + struct.pack(">II", 132 + 12 * len(tags) + len(data), len(tag))
        data += tag
    return bytes(128) + struct.pack(">I", len(tags)) + table + data


def iccp(profile):
    return b"name\0\0" + zlib.compress(profile)


SRGB_PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
SRGB_CURVE = b"para\0\0\0\0\0\3\0\0" + fixed(65536, 2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045)
GAMMA_CURVE = b"curv" + struct.pack(">IIH", 0, 1, 2 * 256)
CUBIC_CURVE = b"curv" + struct.pack(">II", 0, 99) + (np.linspace(0, 1, 99) ** 3 * 65535).astype(">u2").tobytes()


@pytest.mark.parametrize(
    "chunks, expected, warnings",
    [
        ({}, from_srgb(STORED), []),
        ({"gAMA": fixed(1e5, 1 / 1.8)}, STORED**1.8, ["gamma of 1.8"]),
        ({"gAMA": fixed(1e5, 1)}, STORED, ["read as linear"]),
        ({"gAMA": fixed(1e5, 1), "sRGB": b"\0"}, from_srgb(STORED), []),
        ({"cHRM": fixed(1e5, *P3[6:], *P3[:6])}, FROM_P3 @ from_srgb(STORED), ["display_p3"]),
        ({"cHRM": fixed(1e5, *8 * [0.3])}, from_srgb(STORED), ["impossible"]),
        ({"iCCP": iccp(SRGB_PROFILE)}, from_srgb(STORED), []),
        ({"iCCP": iccp(p3_profile(SRGB_CURVE))}, FROM_P3 @ from_srgb(STORED), ["display_p3"]),
        ({"iCCP": iccp(p3_profile(GAMMA_CURVE))}, FROM_P3 @ STORED**2, ["gamma of 2", "p3"]),
        ({"iCCP": iccp(p3_profile(CUBIC_CURVE))}, None, ["ICC profile", "p3", "negative parts"]),
        ({"iCCP": iccp(b"nonsense")}, from_srgb(STORED), ["transfer", "primaries"]),
        ({"cICP": bytes([9, 8, 0, 1]), "sRGB": b"\0"}, FROM_2020 @ STORED, ["linear", "rec2020"]),
    ],
)
def test_png_chunks(splitsum, tmp_path, chunks, expected, warnings):
    (tmp_path / "in.png").write_bytes(tagged_png(**chunks))
    baked = Baked(splitsum, "in.png")
    baked.assert_near(np.maximum(FROM_P3 @ STORED**3, 0) if expected is None else expected, 5e-4)
    baked.assert_warned(*warnings)


@pytest.mark.parametrize("transfer, white", [(16, 148), (18, 191)])
def test_diffuse_white_of_pq_and_hlg_is_1(splitsum, tmp_path, transfer, white):
    """BT.2408 puts it at 58% and at 75% of the signal."""
    (tmp_path / "in.png").write_bytes(tagged_png(3 * [white / 255], cICP=bytes([9, transfer, 0, 1])))
    Baked(splitsum, "in.png").assert_near(1, 0.01)


def test_linear_tags_are_obeyed_unless_overridden(splitsum):
    for name, expected in ("linear16_gama1.png", 0.18), ("linear_u16.ktx2", [0.8, 0.2, 0.05]):
        baked = Baked(splitsum, CASES / name)
        baked.assert_near(expected, 1e-4)
        baked.assert_warned()
    path = CASES / "linear16_gama1.png"
    Baked(splitsum, path, "--source-encoding", "srgb").assert_near(from_srgb(0.18), 1e-4)
    Baked(splitsum, path, "--source-encoding", 2).assert_near(0.18**2, 1e-4)


def test_primaries_are_converted_overridden_or_kept(splitsum, tmp_path):
    path = CASES / "acescg.exr"
    baked = Baked(splitsum, path)
    baked.assert_near([0.8, 0.2, 0.05], 0.025)  # It was made with no adaptation of the white.
    baked.assert_warned("converted from acescg to Rec.709")
    stored = Baked(splitsum, path, "--source-primaries", "rec709")
    stored.assert_near([0.55, 0.24, 0.09], 0.01)
    stored.assert_warned()
    from_ap1 = [[1.70505, -0.62179, -0.08326], [-0.13026, 1.1408, -0.01055], [-0.024, -0.12897, 1.15297]]
    baked.assert_near(stored.cube @ np.transpose(from_ap1), 1e-4)

    kept = Baked(splitsum, path, "--keep-primaries")
    kept.assert_near(stored.cube, 0)
    kept.assert_warned()
    assert kept.summary["primaries"] == "acescg"
    described = subprocess.run(["ktx", "info", tmp_path / "baked.ktx2"], capture_output=True, text=True)
    assert "KHR_DF_PRIMARIES_ACESCC" in described.stdout and described.returncode == 0
    for suffix in "exr", "hdr":
        splitsum("env", path, "--keep-primaries", "--size", 8, "--levels", 1, "-o", f"kept.{suffix}")
        Baked(splitsum, f"kept_m0_px.{suffix}").assert_near(baked.cube, 0.01)
    (warning,) = splitsum.json("env", path, "--keep-primaries", "--size", 8, "-o", "kept.dds")["warnings"]
    assert "kept.dds" in warning and "acescg" in warning


@pytest.mark.parametrize(
    "name, matrix",  # The usual matrices to Rec.709, with Bradford's adaptation.
    [
        ("adobe_rgb", [[1.39835, -0.39835, 0], [0, 1, 0], [0, -0.04293, 1.04293]]),
        ("prophoto", [[2.0341, -0.7273, -0.3067], [-0.2288, 1.2317, -0.0029], [-0.0086, -0.1533, 1.1619]]),
        ("aces2065", [[2.52169, -1.13413, -0.38755], [-0.27648, 1.37272, -0.09624], [-0.01538, -0.15298, 1.16835]]),
    ],
)
def test_named_primaries(splitsum, tmp_path, name, matrix):
    for color in 0.5 + 0.25 * np.eye(3):
        write_hdr(tmp_path / "in.hdr", flat(color))
        stored = Baked(splitsum, "in.hdr").cube
        Baked(splitsum, "in.hdr", "--source-primaries", name).assert_near(stored @ np.transpose(matrix), 2e-4)


def test_the_curve_of_rec709_is_openimageios(splitsum, tmp_path):
    save_8_bit(tmp_path / "in.png", flat(np.array([10, 60, 200]) / 255))  # Red is on its straight part.
    oiiotool(tmp_path / "in.png", "--colorconvert", "Rec709", "linear", "-d", "float", "-o", tmp_path / "in.exr")
    Baked(splitsum, "in.png", "--source-encoding", "rec709").assert_near(Baked(splitsum, "in.exr").cube, 1e-4)


@pytest.mark.parametrize("primaries, matrix", [(P3, FROM_P3), (8 * [0], np.eye(3))])
def test_radiance_primaries(splitsum, tmp_path, primaries, matrix):
    path = tmp_path / "in.hdr"
    values = write_hdr(path, flat(STORED))[0, 0]
    line = "\nPRIMARIES= " + " ".join(map(str, primaries)) + "\n"
    path.write_bytes(path.read_bytes().replace(b"\n", line.encode(), 1))
    baked = Baked(splitsum, path)
    baked.assert_near(matrix @ values, 0.003)
    assert len(baked.warnings) == any(primaries)


def test_only_slight_negatives_of_a_lossy_file_pass_without_a_warning(splitsum, tmp_path):
    for red, compression, warnings in (-1e-4, "dwab", []), (-0.1, "dwab", ["negative"]), (-1e-4, "zip", ["negative"]):
        pattern = "--pattern", f"constant:color={red},1,1", "64x32", 3
        oiiotool(*pattern, "--compression", compression + ":1", "-o", tmp_path / "in.exr")
        Baked(splitsum, "in.exr").assert_warned(*warnings)


@pytest.mark.parametrize("name, encoding", [("rgbm16.png", "rgbm"), ("rgbe.png", "rgbe")])
def test_brightness_in_alpha(splitsum, name, encoding):
    Baked(splitsum, CASES / name).assert_warned("alpha varies")
    baked = Baked(splitsum, CASES / name, "--source-encoding", encoding)
    np.testing.assert_allclose(baked.cube[2], 4, rtol=0.002)
    np.testing.assert_allclose(baked.cube[3], 0.25, rtol=0.002)
    baked.assert_warned()


@pytest.mark.parametrize(
    "options, expected",
    [
        (["rgbm", "--rgbm-range", 6], STORED * 0.2 * 6),
        (["rgbm_squared", "--rgbm-range", 8], (STORED * 0.2 * 8) ** 2),
        (["rgbd"], STORED**2.2 / 0.2),
    ],
)
def test_other_encodings_in_alpha(splitsum, tmp_path, options, expected):
    save_8_bit(tmp_path / "in.png", flat([*STORED, 0.2]))
    Baked(splitsum, "in.png", "--source-encoding", *options).assert_near(expected, 1e-5)


def test_encodings_that_cannot_apply_are_refused(splitsum):
    def refusal(*options):
        return splitsum("env", CASES / "pano.jpg", *options, "-o", "x.ktx2", status=2).stderr

    assert "pano.jpg: it has no alpha" in refusal("--source-encoding", "rgbe")
    assert "rgbm_squared" in refusal("--rgbm-range", 8)


def segment(marker, data):
    return bytes([0xFF, marker]) + struct.pack(">H", len(data) + 2) + data


def xmp(description):
    text = f"<x:xmpmeta><rdf:RDF><rdf:Description {description}</rdf:RDF></x:xmpmeta>"
    return segment(0xE1, b"http://ns.adobe.com/xap/1.0/\0" + text.encode())


def iso(data):
    return segment(0xE2, b"urn:iso:std:iso:ts:21496:-1\0\0\0\0\0" + data)


def jpeg(stored, metadata=b""):
    plain = encoded(stored, "jpeg", quality=100)
    return plain[:2] + metadata + plain[2:]


def fractions(*numbers):
    return b"".join(fixed(1000, number, 1) for number in numbers)


BASE = jpeg(flat(3 * [0.6], 32), xmp('hdrgm:Version="1.0"/>'))
MAP = np.repeat([0.8, 0.2], 8)[:, None] + np.zeros(32)  # Half the size, and brighter above.
LISTED = "<hdrgm:GainMapMax><rdf:Seq>{}</rdf:Seq></hdrgm:GainMapMax>".format(
    "".join(f"\n <rdf:li>{stops}</rdf:li>" for stops in (3, 4, 5))
)
ATTRIBUTES = 'hdrgm:GainMapMin="-1" hdrgm:GainMapMax="9.5" hdrgm:Gamma="2" hdrgm:OffsetSDR="0.1" hdrgm:OffsetHDR="0"'


@pytest.mark.parametrize(
    "metadata, least, most, gamma, offsets",
    [
        (xmp(ATTRIBUTES + "/>"), -1, 9.5, 2, (0.1, 0)),
        (xmp(f">{LISTED}</rdf:Description>"), 0, np.array([3, 4, 5]), 1, (1 / 64, 1 / 64)),
        (iso(b"\x40" + fractions(0, 6, -0.5, 6, 1.5, 0.02, 0.01)), -0.5, 6, 1.5, (0.02, 0.01)),
        (iso(b"\xc0" + fractions(0, 3, *sum(([0, n, 1, 0, 0] for n in (1, 2, 3)), []))), 0, np.array([1, 2, 3]), 1, (0, 0)),
        (iso(b"\x48" + fixed(64, 1, 0, 5, 0, 5, 1, 0, 0)), 0, 5, 1, (0, 0)),
    ],
    ids=["attributes", "list", "iso", "iso in colour", "iso draft"],
)
def test_a_gain_map_is_applied(splitsum, tmp_path, metadata, least, most, gamma, offsets):
    preview = jpeg(flat([1, 0, 0]))
    (tmp_path / "in.jpg").write_bytes(BASE + preview + jpeg(MAP, metadata))
    baked = Baked(splitsum, "in.jpg")
    for face, stored in (2, 0.8), (3, 0.2):
        gain = 2 ** (least + (most - least) * stored ** (1 / gamma)) * np.ones((16, 16, 3))
        expected = (from_srgb(0.6) + offsets[0]) * gain - offsets[1]
        np.testing.assert_allclose(baked.cube[face], expected, rtol=1e-4)
    baked.assert_warned()
    assert baked.summary["source"]["gain_map"] and baked.summary["projection"] == "equirectangular"


def test_a_small_gain_map_is_enlarged_as_pillow_does(splitsum, tmp_path):
    small = jpeg(np.random.default_rng(1).random((8, 16)), iso(b"\x40" + fractions(0, 4, 0, 4, 1, 0, 0)))
    (tmp_path / "in.jpg").write_bytes(BASE + small)
    stops = 4 / 255 * np.array(Image.open(io.BytesIO(small)).convert("F").resize((64, 32), Image.BILINEAR))
    write_hdr(tmp_path / "in.hdr", from_srgb(0.6) * 2 ** stops[..., None] * np.ones(3))
    np.testing.assert_allclose(Baked(splitsum, "in.jpg").cube, Baked(splitsum, "in.hdr").cube, rtol=0.01)


def test_a_gain_map_that_is_not_applied_is_named(splitsum, tmp_path):
    apple = xmp('HDRGainMap:HDRGainMapVersion="65536"/>')
    for rest in b"", jpeg(MAP, apple), jpeg(MAP, xmp('hdrgm:GainMapMax="much"/>')):
        (tmp_path / "in.jpg").write_bytes(BASE + rest)
        baked = Baked(splitsum, "in.jpg")
        baked.assert_near(from_srgb(0.6), 1e-4)
        baked.assert_warned("light above white is lost")
    (tmp_path / "in.jpg").write_bytes(BASE + jpeg(MAP, xmp(ATTRIBUTES + "/>"))[:-9])
    assert "end of its gain map" in splitsum("env", "in.jpg", "-o", "x.ktx2", status=2).stderr


def test_a_jpegs_profile_is_obeyed_in_parts(splitsum, tmp_path):
    profile = p3_profile(SRGB_CURVE)
    parts = [segment(0xE2, b"ICC_PROFILE\0" + bytes([i + 1, 2]) + p) for i, p in enumerate((profile[:200], profile[200:]))]
    (tmp_path / "in.jpg").write_bytes(jpeg(flat(STORED), b"".join(parts)))
    stored = np.array(Image.open(tmp_path / "in.jpg"))[0, 0] / 255
    Baked(splitsum, "in.jpg").assert_near(FROM_P3 @ from_srgb(stored), 5e-4)


@pytest.mark.parametrize(
    "file, type, encoding",
    [("own.png", "u16", "linear"), ("own.png", "u8", "srgb"), ("own.png", "u8", "rgbd"), ("own.ktx2", "u16", "gamma")],
)
def test_our_own_output_reads_back_as_the_same_light(splitsum, tmp_path, file, type, encoding):
    light = [0.5, 0.25, 0.125]
    write_hdr(tmp_path / "sky.hdr", flat(light))
    skybox = {"outputs": [{"file": file, "type": type, "encoding": encoding}]}
    environment = {"name": "sky", "source": "sky.hdr", "projection": "cross", "skybox": skybox}
    (tmp_path / "own.json").write_text(json.dumps({"environments": [environment]}))
    splitsum("bake", "own.json")
    baked = Baked(splitsum, file)
    baked.assert_near(light, 0.005)
    baked.assert_warned()


def test_our_own_png_of_unstated_encoding_gets_a_warning(splitsum, tmp_path):
    recipe = b'splitsum\0\0\0\0\0{"generator": "splitsum 1.0.0", "contents": "specular"}'
    (tmp_path / "old.png").write_bytes(tagged_png(iTXt=recipe))
    baked = Baked(splitsum, "old.png")
    baked.assert_near(from_srgb(STORED), 1e-4)
    baked.assert_warned("but splitsum wrote it")


def with_orientation(file, orientation):
    exif = Image.Exif()
    exif.endian = "<>"[orientation % 2]
    exif.update({271: "a maker", 274: orientation})
    return file[:2] + segment(0xE1, exif.tobytes()) + file[2:]


@pytest.mark.parametrize("orientation", range(1, 9))
def test_an_exif_orientation_is_applied_as_pillow_does(splitsum, tmp_path, orientation):
    stored = np.random.default_rng(1).random((32, 16, 3) if orientation > 4 else (16, 32, 3))
    (tmp_path / "sky.jpg").write_bytes(with_orientation(jpeg(stored), orientation))
    ImageOps.exif_transpose(Image.open(tmp_path / "sky.jpg")).save(tmp_path / "upright.png")
    baked = Baked(splitsum, "sky.jpg")
    baked.assert_near(Baked(splitsum, "upright.png").cube, 0)
    baked.assert_warned(*[f"Exif orientation, {orientation},"] if orientation > 1 else [])


def test_an_orientation_that_spoils_the_shape_is_blamed(splitsum, tmp_path):
    (tmp_path / "sky.jpg").write_bytes(with_orientation(jpeg(np.full((16, 32, 3), 0.5)), 6))
    assert "its Exif orientation turns it" in splitsum("env", "sky.jpg", "-o", "a.ktx2", status=2).stderr


def test_a_pngs_orientation_is_named(splitsum, tmp_path):
    picture = Image.fromarray(np.random.default_rng(1).integers(0, 255, (16, 32, 3), np.uint8))
    exif = Image.Exif()
    exif[274] = 3
    picture.save(tmp_path / "tagged.png", exif=exif)
    picture.save(tmp_path / "plain.png")
    baked = Baked(splitsum, "tagged.png")
    baked.assert_near(Baked(splitsum, "plain.png").cube, 0)
    baked.assert_warned("not by its Exif orientation, 3")


@pytest.mark.parametrize("maps_own", [1, 6])
def test_a_gain_map_turns_with_its_picture(splitsum, tmp_path, maps_own):
    metadata = xmp(ATTRIBUTES + "/>")
    (tmp_path / "upright.jpg").write_bytes(BASE + jpeg(MAP, metadata))
    base = with_orientation(jpeg(np.full((64, 32, 3), 0.6)), 6)
    (tmp_path / "sky.jpg").write_bytes(base + with_orientation(jpeg(np.rot90(MAP), metadata), maps_own))
    Baked(splitsum, "sky.jpg").assert_near(Baked(splitsum, "upright.jpg").cube, 0)
