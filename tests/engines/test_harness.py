"""The harness returns linear radiance, the right way up."""

import numpy as np
from harness import material


def test_a_lamp_overhead_lights_the_top_of_a_sphere_by_the_cosine(engines, tmp_path):
    lamp = "scene.add(new THREE.DirectionalLight(0xffffff, 10 * Math.PI));"
    matte = "spheres[0].material = new THREE.MeshLambertMaterial();"
    picture = engines.render("threejs", tmp_path, lamp + matte, [material()], 32)
    heights = 1 - (np.arange(32) + 0.5) / 16
    assert np.abs(picture[:, 16, 0] - 10 * heights.clip(0)).max() < 0.05
