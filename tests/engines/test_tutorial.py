"""The tutorial's commands and its page give spheres that are lit as the panorama says."""

import numpy as np
import pytest
import tutorial
from manual import blocks

from e2e.conftest import ROOT, Splitsum

GOLD, RED, TURN = np.array([1, 0.71, 0.29]), np.array([0.45, 0.012, 0.008]), -0.3
TO_WORLD = np.array([[np.cos(TURN), 0, np.sin(TURN)], [0, 1, 0], [-np.sin(TURN), 0, np.cos(TURN)]])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    splitsum = Splitsum(tutorial.prepare(tmp_path_factory.mktemp("tutorial")))
    for command in tutorial.commands():
        splitsum(*command)
    return splitsum.folder


@pytest.fixture(scope="module")
def picture(engines, folder):
    return np.asarray(tutorial.draw(engines, folder), float)


def panorama():
    """configs/sky.hdr has flat scanlines."""
    codes = np.frombuffer((ROOT / "configs/sky.hdr").read_bytes()[-256 * 128 * 4 :], "u1")
    codes = codes.reshape(128, 256, 4).astype(float)
    return codes[..., :3] * 2 ** (codes[..., 3:] - 136)


def sphere(picture, centre):
    """Some of a sphere's pixels, and their normals in the world."""
    rows, columns = np.mgrid[0:800:12, 0:1800:12].reshape(2, -1)
    position = np.stack([(columns + 0.5) / 900 - 1, 1 - (rows + 0.5) / 400], axis=1) * [2.7, 1.2]
    offset = (position - centre) / 0.45
    inside = np.hypot(*offset.T) < 0.9
    normals = np.column_stack([offset[inside], np.sqrt(1 - (offset[inside] ** 2).sum(axis=1))])
    return picture[rows[inside], columns[inside]], normals @ TO_WORLD.T


def test_the_smooth_gold_sphere_mirrors_the_panorama(picture):
    found, normals = sphere(picture, (-2, 0.5))
    cosine = normals @ TO_WORLD[:, 2:]
    x, y, z = (2 * cosine * normals - TO_WORLD[:, 2]).T
    column = (256 * (0.5 + np.arctan2(z, x) / (2 * np.pi))).astype(int)
    sky = panorama()[(128 * np.arccos(y) / np.pi).astype(int), column]
    expected = tutorial.display(sky * (GOLD + (1 - GOLD) * (1 - cosine) ** 5))
    assert np.abs(found - expected).mean() < 1.5


def test_the_rough_red_sphere_shows_the_irradiance(picture):
    found, normals = sphere(picture, (2, -0.5))
    polar, longitude = (np.mgrid[0:128, 0:256].reshape(2, -1) + 0.5) * np.pi / 128
    ring = np.sin(polar)
    lights = np.stack([-ring * np.cos(longitude), np.cos(polar), -ring * np.sin(longitude)])
    # The cosine lobe's first three bands (Ramamoorthi and Hanrahan 2001), and the lobe itself.
    cosine = normals @ lights
    harmonics, lobe = 1 / 4 + cosine / 2 + 5 / 32 * (3 * cosine**2 - 1), cosine.clip(0)
    light = panorama().reshape(-1, 3) * (ring * (np.pi / 128) ** 2 / np.pi)[:, None]
    coat = 0.016  # About 0.04 a + b, at roughness 1.
    expected = tutorial.display((1 - coat) * RED * (harmonics @ light) + coat * (lobe @ light))
    assert np.abs(found - expected)[:, 0].mean() < 1.5


def test_the_built_in_formula_draws_nearly_the_same(engines, folder, picture):
    difference = np.abs(np.asarray(tutorial.draw(engines, folder, "?formula")) - picture)
    assert difference.max() > 0 and difference.mean() < 0.3


def test_the_page_names_a_missing_file(engines, tmp_path):
    assert "is missing" in tutorial.visit(engines, tutorial.prepare(tmp_path))


def test_the_quoted_shader_is_the_pages():
    assert blocks(tutorial.PAGE, "glsl")[0] in (ROOT / "docs/tutorial/spheres.glsl").read_text()
