"""What the tests of environments' sources share."""

import numpy as np
from conftest import ROOT
from PIL import Image
from test_environment import cube_geometry
from textures import read_texture

CASES = ROOT / "tests/data/environments"
SIZE = 16


def axes(directions):
    """The colours of axes.exr, which no turn or mirroring leaves as they are."""
    return 0.5 + 0.45 * directions


def axes_cube(size=SIZE):
    return axes(cube_geometry(size)[0])


def from_srgb(stored):
    return np.where(stored <= 0.04045, stored / 12.92, ((stored + 0.055) / 1.055) ** 2.4)


def save_8_bit(path, stored, **options):
    Image.fromarray(np.round(stored * 255).astype(np.uint8)).save(path, **options)


class Baked:
    """Level 0 of a source, as [face, row, column, RGB], and what the program said."""

    def __init__(self, splitsum, *arguments, size=SIZE):
        options = "--size", size, "--levels", 1, "--type", "f32", "-o", "baked.ktx2"
        result = splitsum.json("env", *arguments, *options)
        self.warnings = result["warnings"]
        (self.summary,) = result["environments"]
        faces = read_texture(splitsum.folder / "baked.ktx2").levels[0]
        self.cube = np.frombuffer(b"".join(faces), "<f4").reshape(6, size, size, 4)[..., :3]

    def assert_near(self, expected, tolerance):
        expected = np.broadcast_to(expected, self.cube.shape)
        np.testing.assert_allclose(self.cube, expected, rtol=0, atol=tolerance)

    def assert_warned(self, *phrases):
        """One warning for each phrase, and no other."""
        assert len(self.warnings) == len(phrases), self.warnings
        assert all(map(str.__contains__, self.warnings, phrases)), self.warnings
