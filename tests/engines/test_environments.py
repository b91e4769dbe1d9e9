"""The manual's commands and code light six spheres as each engine's own prefilter does.

Each test prints its figures (see them with -s), and leaves spheres.png in its folder: splitsum's
above the engine's own.
"""

import shutil

import numpy as np
import pytest
from harness import differences, material, save_png
from own_lighting import save_hdr
from recipes import recipe

MIRROR = [material(1, 1, 0)]


def bake(splitsum, panorama, arguments):
    shutil.copy(panorama, splitsum.folder / "sky.hdr")
    splitsum(*arguments)
    (splitsum.folder / "sky.hdr").unlink()


def compare(folder, picture, reference):
    save_png(folder / "spheres.png", picture, reference)
    found = differences(picture, reference)
    print(f"\n{folder.name}: {np.round(100 * found, 1)} %, mean {found.mean():.1%}")
    return found


@pytest.mark.parametrize(
    "engine, heading, limit",
    [
        ("threejs", "three.js", 0.02),
        ("babylon", "Babylon.js", 0.03),
        ("filament", "Filament", 0.06),
        ("playcanvas", "PlayCanvas", 0.08),
    ],
    ids=["threejs", "babylon", "filament", "playcanvas"],
)
def test_each_sphere(engines, own, splitsum, panorama, engine, heading, limit):
    manual = recipe(heading)
    bake(splitsum, panorama, manual.arguments)
    picture = engines.render(engine, splitsum.folder, manual.code)
    assert compare(splitsum.folder, picture, own(engine, panorama)).max() < limit


def test_the_atlas_in_an_older_threejs(engines, own, splitsum, panorama):
    """It is held against 0.187, whose filter has the roughness that the shader asks for."""
    manual = recipe("three.js before 0.187")
    bake(splitsum, panorama, manual.arguments)
    picture = engines.render("threejs-186", splitsum.folder, manual.code)
    assert compare(splitsum.folder, picture, own("threejs", panorama)).mean() < 0.02


def test_the_loader_refuses_an_older_threejs(engines, splitsum, marks):
    manual = recipe("three.js")
    bake(splitsum, marks, [*manual.arguments, "--size", 16])
    with pytest.raises(AssertionError, match="r186 would filter sky.ktx2 again"):
        engines.render("threejs-186", splitsum.folder, manual.code, MIRROR)


def test_a_dds_in_babylon(engines, own, splitsum, marks):
    manual = recipe("Babylon.js")
    bake(splitsum, marks, [word.replace("sky.env", "sky.dds") for word in manual.arguments])
    picture = engines.render("babylon", splitsum.folder, manual.code.replace("sky.env", "sky.dds"))
    assert compare(splitsum.folder, picture, own("babylon", marks)).max() < 0.03


def test_a_gltf_light_in_babylon(engines, own, splitsum, marks):
    """Babylon.js's import of a panorama is a quarter turn from glTF's."""
    manual = recipe("glTF")
    bake(splitsum, marks, [*manual.arguments, "--rotation", 270])
    picture = engines.render("babylon", splitsum.folder, manual.code)
    assert compare(splitsum.folder, picture, own("babylon", marks)).max() < 0.03


def test_a_gltf_light_faces_as_the_panorama_does_in_gltfs_axes(engines, own, splitsum, marks):
    """Those are the axes of three.js."""
    manual = recipe("glTF")
    bake(splitsum, marks, manual.arguments)
    picture = engines.render("babylon", splitsum.folder, manual.code, MIRROR)
    assert compare(splitsum.folder, picture, own("threejs", marks)[:, :128]).max() < 0.06


@pytest.mark.parametrize(
    "engine, heading, size",
    [("threejs-186", "three.js before 0.187", 64), ("playcanvas", "PlayCanvas", 512)],
    ids=["threejs", "playcanvas"],
)
def test_an_atlas_of_another_size(engines, own, splitsum, marks, engine, heading, size):
    manual = recipe(heading)
    bake(splitsum, marks, [*manual.arguments, "--size", size])
    picture = engines.render(engine, splitsum.folder, manual.code)
    reference = own(engine.removesuffix("-186"), marks)
    assert compare(splitsum.folder, picture, reference).max() < 0.08


@pytest.mark.parametrize(
    "engine, heading, color",
    [("babylon", "Babylon.js", [250, 100, 20]), ("playcanvas", "PlayCanvas", [64, 30, 8])],
    ids=["babylon", "playcanvas"],
)
def test_the_top_of_a_pngs_range_arrives(engines, splitsum, engine, heading, color):
    """Alpha is next to 0 there, so a loader that premultiplied would lose the colour."""
    manual = recipe(heading)
    save_hdr(splitsum.folder / "sky.hdr", np.tile(color, (32, 64, 1)))
    splitsum(*manual.arguments)
    dim = "if (globalThis.BABYLON) scene.environmentIntensity = 0.1;"  # Its shader stops at 30.
    picture = engines.render(engine, splitsum.folder, manual.code + dim, MIRROR, 16)
    assert picture[8, 8] * (10 if engine == "babylon" else 1) == pytest.approx(color, rel=0.02)


def test_the_measure_sees_a_wrong_preset(engines, own, splitsum, marks):
    manual = recipe("three.js")
    bake(splitsum, marks, [*manual.arguments, "--mirror"])
    picture = engines.render("threejs", splitsum.folder, manual.code)
    assert compare(splitsum.folder, picture, own("threejs", marks)).min() > 0.08
