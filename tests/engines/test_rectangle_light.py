"""A rectangle light over a metal floor in three.js, against a sum over the light's area."""

import os
import shlex
from pathlib import Path

import ltc
import numpy as np
from harness import material, save_png
from manual import blocks

SIZE = 96
ROUGHNESSES = [0.3, 0.5, 0.75]

# The floor is z = 0. The camera looks along -x and down, at a light that stands on edge beyond.
EYE, TARGET, FIELD_OF_VIEW = np.array([4, 0, 1.2]), np.array([0, 0, 0.1]), 30
LIGHT_CENTRE, LIGHT_WIDTH, LIGHT_HEIGHT = np.array([-2, 0, 0.7]), 1.2, 1

SCENE = f"""
globalThis.floor = new THREE.Mesh(new THREE.PlaneGeometry(100, 100), spheres[0].material);
const light = new THREE.RectAreaLight(0xffffff, 1, {LIGHT_WIDTH}, {LIGHT_HEIGHT});
globalThis.camera = new THREE.PerspectiveCamera({FIELD_OF_VIEW}, 1, 0.1, 200);
light.up = camera.up = new THREE.Vector3(0, 0, 1);
light.position.set(...{LIGHT_CENTRE.tolist()});
light.lookAt(0, 0, light.position.z);
camera.position.set(...{EYE.tolist()});
camera.lookAt(...{TARGET.tolist()});
scene.remove(...spheres);
scene.add(floor, light);
"""

OWN_TABLES = """
import { RectAreaLightUniformsLib } from "three/addons/lights/RectAreaLightUniformsLib.js";
RectAreaLightUniformsLib.init();
"""


def floor_points():
    """[pixel, 3], and which pixels see the floor in front of the light."""
    forward = ltc.unit(TARGET - EYE)
    right = ltc.unit(np.cross(forward, [0, 0, 1]))
    down, across = (np.mgrid[:SIZE, :SIZE].reshape(2, -1, 1) + 0.5) * 2 / SIZE - 1
    spread = np.tan(np.radians(FIELD_OF_VIEW / 2))
    rays = forward + spread * (across * right + down * np.cross(forward, right))
    points = EYE - rays * EYE[2] / rays[:, 2:]
    is_lit = (rays[:, 2] < 0) & (points[:, 0] > LIGHT_CENTRE[0] + 0.3)
    return points[is_lit], is_lit.reshape(SIZE, SIZE)


def true_radiance(points, roughness, steps=32):
    alpha = roughness**2
    view = ltc.unit((EYE - points).T)
    total = 0
    for s, t in (np.mgrid[:steps, :steps].reshape(2, -1).T + 0.5) / steps - 0.5:
        offset = (LIGHT_CENTRE + [0, s * LIGHT_WIDTH, t * LIGHT_HEIGHT] - points).T
        light = ltc.unit(offset)
        solid_angle = LIGHT_WIDTH * LIGHT_HEIGHT / steps**2 * -light[0] / (offset**2).sum(0)
        d = alpha**2 / (np.pi * (1 + (alpha**2 - 1) * ltc.unit(view + light)[2] ** 2) ** 2)
        g = 1 / (1 + ltc.smith_lambda(view[2], alpha) + ltc.smith_lambda(light[2], alpha))
        total += d * g / (4 * view[2]) * solid_angle
    return total


def test_the_manuals_tables_light_a_floor_more_truly_than_threejs_own(engines, splitsum):
    for command in blocks("docs/area-lights.md", "sh")[0].splitlines():
        splitsum(*shlex.split(command)[1:])
    points, is_lit = floor_points()
    true = np.zeros((len(ROUGHNESSES), SIZE, SIZE))
    true[:, is_lit] = [true_radiance(points, roughness) for roughness in ROUGHNESSES]

    def render(tables):
        engines.open("threejs", splitsum.folder, [material(color=1, metalness=1)], SIZE)
        engines.run(tables)
        engines.run(SCENE)
        for roughness in ROUGHNESSES:
            engines.run(f"floor.material.roughness = {roughness};")
            yield engines.draw()[..., 0] * is_lit

    ours, own = (list(render(code)) for code in (blocks("docs/area-lights.md", "js")[0], OWN_TABLES))
    if folder := os.environ.get("SPLITSUM_SCREENSHOTS"):
        rows = (np.dstack([4 * np.hstack(row)] * 3) for row in (ours, true, own))
        save_png(Path(folder) / "area_lights.png", *rows)

    we, they = (np.abs(pictures - true).sum((1, 2)) / true.sum((1, 2)) for pictures in (ours, own))
    assert we.max() < 0.16
    assert (we < they).all()
