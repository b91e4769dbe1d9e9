"""The formats that we read but do not write, from other people's writers or from a specification."""

import struct
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from test_formats import assert_close, noise, own_folder, read, refusal  # noqa: F401

GL_TYPES = {"u1": 0x1401, "u2": 0x1403, "f2": 0x140B, "f4": 0x1406}
GL_FORMATS = {1: 0x1903, 2: 0x8227, 3: 0x1907, 4: 0x1908}


def ktx(levels, order="<", alignment=4):
    """Each level is an array of faces, rows, columns and channels."""
    faces, height, width, channels = levels[0].shape
    kind = levels[0].dtype.str[1:]
    keys = struct.pack(order + "I", 4) + b"k\0v\0"
    formats = [GL_FORMATS[channels]] * 3
    sizes = [width, height, 0, 0, faces, len(levels), len(keys)]
    header = struct.pack(order + "13I", 0x04030201, GL_TYPES[kind], int(kind[1]), *formats, *sizes)
    file = b"\xabKTX 11\xbb\r\n\x1a\n" + header + keys
    for level in levels:
        rows = [row.tobytes() for face in level.astype(order + kind) for row in face]
        texels = b"".join(row + bytes(-len(row) % alignment) for row in rows)
        file += struct.pack(order + "I", len(texels) // faces) + texels
    return file


@pytest.mark.parametrize("order, alignment", [("<", 4), (">", 4), ("<", 1)])
@pytest.mark.parametrize("kind, channels", [("u1", 3), ("u2", 1), ("f2", 2), ("f4", 4)])
def test_ktx_1(kind, channels, order, alignment):
    scale = np.iinfo(kind).max if kind[0] == "u" else 1
    texels = (noise(3, 5, channels) * scale).astype(kind)
    Path("x.ktx").write_bytes(ktx([texels[None]], order, alignment))
    assert_close(read("x.ktx")[0], texels / scale)


def test_a_ktx_of_other_texels_is_refused():
    file = ktx([np.zeros((1, 4, 4, 1), "u1")])
    Path("x.ktx").write_bytes(file[:16] + struct.pack("<I", 0x1400) + file[20:])  # Signed bytes.
    assert "0x1400" in refusal("x.ktx")


@pytest.mark.parametrize(
    "name, mode, options",
    [
        ("x.tga", "RGB", {}),
        ("x.tga", "RGBA", {"rle": True, "orientation": 1}),
        ("x.tga", "L", {"rle": True}),
        ("x.tga", "LA", {"id_section": b"a comment before the pixels"}),
        ("x.tga", "P", {}),
        ("x.bmp", "RGB", {}),
        ("x.bmp", "RGBA", {}),
        ("x.bmp", "P", {}),
    ],
)
def test_pillows_tga_and_bmp(name, mode, options):
    picture = Image.fromarray((noise(7, 5, 3) * 255).astype(np.uint8)).convert(mode)
    picture.save(name, **options)
    expected = np.atleast_3d(picture.convert("RGB") if mode == "P" else picture)
    assert_close(read(name)[0], expected / 255)


def test_a_tga_from_right_to_left_and_a_bmp_from_the_top():
    codes = (noise(7, 5, 3) * 255).astype(np.uint8)
    for name, offset, patch, expected in [
        ("x.tga", 17, b"\x10", codes[:, ::-1]),
        ("x.bmp", 22, struct.pack("<i", -7), codes[::-1]),
    ]:
        Image.fromarray(codes).save(name)
        file = Path(name).read_bytes()
        Path(name).write_bytes(file[:offset] + patch + file[offset + len(patch) :])
        assert_close(read(name)[0], expected / 255)
