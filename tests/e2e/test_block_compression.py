"""Random blocks of every mode, in every container, as Mesa and OpenImageIO decode them."""

import struct
from pathlib import Path

import numpy as np
import pytest
from sources import Baked, from_srgb
from test_environment import write_hdr
from test_environment_storage import images, through_mesa
from test_formats import oiiotool, own_folder, read, refusal  # noqa: F401

BC6H_MODES = [(0, 2), (1, 2), *((code, 5) for code in range(32) if code & 2)]  # Four are reserved.
BC7_MODES = [*((1 << mode, mode + 1) for mode in range(8)), (0, 8)]

# Bytes of a block; numbers in Vulkan, DXGI and OpenGL; and each mode's code with its length.
FORMATS = {
    "bc1": (8, 133, 71, 0x83F1, [(0, 0)]),
    "bc2": (16, 135, 74, 0x83F2, [(0, 0)]),
    "bc3": (16, 137, 77, 0x83F3, [(0, 0)]),
    "bc6h": (16, 143, 95, 0x8E8F, BC6H_MODES),
    "signed bc6h": (16, 144, 96, 0x8E8E, BC6H_MODES),
    "bc7": (16, 145, 98, 0x8E8C, BC7_MODES),
}


def random_blocks(name, columns):
    """A row for each mode. Bits are biased, so that endpoints reach the ends of their range."""
    size, *_, modes = FORMATS[name]
    random = np.random.default_rng(1)
    ones = random.choice([0.05, 0.5, 0.5, 0.95], (len(modes), columns, 1))
    bits = random.random((len(modes), columns, 8 * size)) < ones
    for row, (code, length) in zip(bits, modes):
        row[:, :length] = code >> np.arange(length) & 1
    return np.packbits(bits, bitorder="little").tobytes(), 4 * columns, 4 * len(modes)


def dds(code, blocks, width, height, faces=1):
    """The code is a DXGI format, or four characters."""
    is_old = isinstance(code, bytes)
    header = struct.pack("<4s7I44x", b"DDS ", 124, 0x81007, height, width, len(blocks) // faces, 0, 1)
    header += struct.pack("<2I4s20x2I12x", 32, 4, code if is_old else b"DX10", 0x1000, 0xFE00 * (faces > 1))
    return header + (b"" if is_old else struct.pack("<5I", code, 3, 4 * (faces > 1), 1, 0)) + blocks


def ktx2(code, blocks, width, height, faces=1):
    header = struct.pack("<9I32x3Q", code, 1, width, height, 0, 0, faces, 1, 0, 112, *2 * [len(blocks)])
    return b"\xabKTX 20\xbb\r\n\x1a\n" + header + bytes(8) + blocks


def ktx(code, blocks, width, height, faces=1):
    sizes = width, height, 0, 0, faces, 1, 0, len(blocks) // faces
    return b"\xabKTX 11\xbb\r\n\x1a\n" + struct.pack("<14I", 0x04030201, 0, 1, 0, code, 0x1908, *sizes) + blocks


def ours(file):
    Path("blocks").write_bytes(file)
    return read("blocks")[0]


@pytest.mark.parametrize("name", FORMATS)
def test_random_blocks_decode_as_others_decode_them(name):
    _, vulkan, dxgi, gl, _ = FORMATS[name]
    blocks, width, height = random_blocks(name, 1024)
    width, height = width - 1, height - 2  # The last blocks reach past the edges.
    texels = ours(dds(dxgi, blocks, width, height))
    np.testing.assert_array_equal(ours(ktx2(vulkan, blocks, width, height)), texels)
    np.testing.assert_array_equal(ours(ktx(gl, blocks, width, height)), texels)

    # BC1 to BC3 leave the rounding between endpoints open, and Mesa is loose there. The rest is exact.
    code = {"bc1": b"DXT1", "bc2": b"DXT3", "bc3": b"DXT5"}.get(name, dxgi)
    step = 0 if code == dxgi else 1 / 255
    Path("x.dds").write_bytes(dds(code, blocks, width, height))
    oiiotool("x.dds", "-d", "float", "-o", "x.exr")
    by_mesa = np.nan_to_num(through_mesa(blocks, width, height, gl))  # `read` saturates infinities.
    np.testing.assert_allclose(texels, by_mesa[..., : texels.shape[2]], rtol=2e-7, atol=2.01 * step)
    np.testing.assert_allclose(texels, read("x.exr")[0], rtol=2e-7, atol=1.01 * step)


@pytest.mark.parametrize("options", ["-o own.dds", "-o own.ktx2", "--zstd -o own.ktx2"])
def test_our_own_bc6h_is_a_source(splitsum, tmp_path, options):
    write_hdr(tmp_path / "in.hdr", np.exp(np.random.default_rng(1).normal(size=(32, 64, 3))))
    splitsum("env", "in.hdr", "--size", 10, "--full-chain", "--type", "bc6h", *options.split())
    name = options.split()[-1]
    np.testing.assert_allclose(Baked(splitsum, name, size=10).cube, images(tmp_path / name)[:6], rtol=1e-5)


# Each face is one block of one colour: 5:6:5 bits of red, green and blue.
FACES = np.array([[(10 + face) / 31, 21 / 63, 1] for face in range(6)])[:, None, None]
BC1_FACES = [struct.pack("<HHI", (10 + face) << 11 | 21 << 5 | 31, 0, 0) for face in range(6)]


@pytest.mark.parametrize(
    "container, code, is_srgb",
    [(dds, b"DXT1", True), (dds, 71, False), (dds, 72, True), (ktx2, 131, False), (ktx2, 132, True), (ktx, 0x8C4C, True)],
)
def test_an_8_bit_cube_is_srgb_unless_its_format_says_linear(splitsum, container, code, is_srgb):
    Path("sky").write_bytes(container(code, b"".join(BC1_FACES), 4, 4, faces=6))
    baked = Baked(splitsum, "sky", size=4)
    baked.assert_near(from_srgb(FACES) if is_srgb else FACES, 0.004)
    baked.assert_warned(*[] if is_srgb else ["read as linear"])


def test_rgbm_in_the_alpha_of_dxt5(splitsum):
    Path("sky.dds").write_bytes(dds(b"DXT5", b"".join(bytes([51, *7 * [0]]) + face for face in BC1_FACES), 4, 4, faces=6))
    Baked(splitsum, "sky.dds", size=4).assert_warned("its alpha is 0.2")
    Baked(splitsum, "sky.dds", "--source-encoding", "rgbm", "--rgbm-range", 5, size=4).assert_near(FACES, 0.004)


@pytest.mark.parametrize(
    "container, code, name",
    [
        (ktx2, 0, "Basis Universal"),
        (ktx2, 157, "VkFormat 157 (ASTC)"),
        (ktx, 0x9274, "0x9274 (ETC or EAC)"),
        (dds, 83, "DXGI_FORMAT 83 (BC4 or BC5)"),
        (dds, b"ATI2", "the format ATI2,"),
        (dds, b"\x1b[2J", "D3DFORMAT 1244814107,"),
    ],
)
def test_other_compression_is_refused_by_name(container, code, name):
    Path("sky").write_bytes(container(code, bytes(16), 4, 4))
    message = refusal("sky")
    assert name in message and "convert it" in message


def test_a_compressed_table_is_refused(splitsum):
    Path("dfg.dds").write_bytes(dds(98, *random_blocks("bc7", 9)))
    for command in "inspect", "compare":
        assert "block-compressed" in splitsum(command, "dfg.dds", status=2).stderr
