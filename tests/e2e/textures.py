"""Reads texture files by their specifications, with no code in common with the program.

Texels stay as the bytes that the file holds, so that it is Mesa that decodes them (see mesa.py).
"""

import ctypes
import struct
from dataclasses import dataclass
from pathlib import Path

GL_CHANNELS = {1: 0x1903, 2: 0x8227, 3: 0x1907, 4: 0x1908}  # GL_RED, GL_RG, GL_RGB, GL_RGBA

# Plain types: the bytes of a channel, and GL's name for it.
PLAIN_TYPES = {"u8": (1, 0x1401), "u16": (2, 0x1403), "f16": (2, 0x140B), "f32": (4, 0x1406)}
PACKED_TYPES = {"rgb9e5": 0x8C3E, "r11g11b10": 0x8C3B, "rgb10a2": 0x8368}

VK_FORMATS = {
    **{code: ("u8", i + 1) for i, code in enumerate((9, 16, 23, 37))},
    **{code: ("u16", i + 1) for i, code in enumerate((70, 77, 84, 91))},
    **{code: ("f16", i + 1) for i, code in enumerate((76, 83, 90, 97))},
    **{code: ("f32", i + 1) for i, code in enumerate((100, 103, 106, 109))},
    64: ("rgb10a2", 4),
    122: ("r11g11b10", 3),
    123: ("rgb9e5", 3),
    143: ("bc6h", 3),
}

DXGI_FORMATS = {
    **{code: ("u8", count) for code, count in ((61, 1), (49, 2), (28, 4))},
    **{code: ("u16", count) for code, count in ((56, 1), (35, 2), (11, 4))},
    **{code: ("f16", count) for code, count in ((54, 1), (34, 2), (10, 4))},
    **{code: ("f32", count) for code, count in ((41, 1), (16, 2), (6, 3), (2, 4))},
    24: ("rgb10a2", 4),
    26: ("r11g11b10", 3),
    67: ("rgb9e5", 3),
    95: ("bc6h", 3),
}


@dataclass
class Texture:
    width: int
    height: int
    type: str
    channels: int
    levels: list  # levels[level][face] is that image's bytes, first row first.
    depth: int = 1

    @property
    def is_cube(self):
        return len(self.levels[0]) == 6

    @property
    def gl_format(self):
        return GL_CHANNELS[self.channels]

    @property
    def gl_type(self):
        return PACKED_TYPES.get(self.type) or PLAIN_TYPES[self.type][1]

    def size(self, level):
        return max(self.width >> level, 1), max(self.height >> level, 1)

    def image_bytes(self, level):
        width, height = self.size(level)
        if self.type == "bc6h":
            return -(-width // 4) * -(-height // 4) * 16
        texel = 4 if self.type in PACKED_TYPES else PLAIN_TYPES[self.type][0] * self.channels
        return width * height * self.depth * texel


def from_array(pixels):
    """A flat f32 texture from an array of [row, column, channel]."""
    height, width, channels = pixels.shape
    return Texture(width, height, "f32", channels, [[pixels.astype("<f4").tobytes()]])


def unzstd(data, size):
    out = ctypes.create_string_buffer(size)
    decompress = ctypes.CDLL("libzstd.so.1").ZSTD_decompress
    decompress.restype = ctypes.c_size_t
    assert decompress(out, ctypes.c_size_t(size), data, ctypes.c_size_t(len(data))) == size
    return out.raw


def read_ktx2(data):
    assert data[:12] == b"\xabKTX 20\xbb\r\n\x1a\n"
    code, _, width, height, depth, _, faces, levels, scheme = struct.unpack_from("<9I", data, 12)
    assert scheme in (0, 2)
    texture = Texture(width, height, *VK_FORMATS[code], [], max(depth, 1))
    for level in range(max(levels, 1)):
        offset, length, plain_length = struct.unpack_from("<3Q", data, 80 + 24 * level)
        stored = data[offset : offset + length]
        plain = unzstd(stored, plain_length) if scheme else stored
        step = texture.image_bytes(level)
        assert len(plain) == step * faces
        texture.levels.append([plain[step * face : step * (face + 1)] for face in range(faces)])
    return texture


def read_dds(data):
    assert data[:4] == b"DDS " and data[84:88] == b"DX10"
    height, width, _, _, levels = struct.unpack_from("<5I", data, 12)
    code, _, flags = struct.unpack_from("<3I", data, 128)
    texture = Texture(width, height, *DXGI_FORMATS[code], [[] for _ in range(max(levels, 1))])
    offset = 148
    for _ in range(6 if flags & 4 else 1):
        for level, faces in enumerate(texture.levels):
            faces.append(data[offset : offset + texture.image_bytes(level)])
            offset += texture.image_bytes(level)
    assert offset == len(data)
    return texture


def read_png(data):
    """Through stb_image, which widens 8 bits to 16 exactly and applies no gamma."""
    stb = ctypes.CDLL("libstb.so.0")
    stb.stbi_load_16_from_memory.restype = ctypes.c_void_p
    width, height, channels = (ctypes.c_int() for _ in range(3))
    found = (ctypes.byref(number) for number in (width, height, channels))
    address = stb.stbi_load_16_from_memory(data, len(data), *found, 4)
    assert address
    texels = ctypes.string_at(address, width.value * height.value * 8)
    stb.stbi_image_free(ctypes.c_void_p(address))
    return Texture(width.value, height.value, "u16", 4, [[texels]])


def read_texture(path):
    readers = {".ktx2": read_ktx2, ".dds": read_dds, ".png": read_png}
    return readers[Path(path).suffix](Path(path).read_bytes())
