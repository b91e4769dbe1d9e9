"""Each file of shaders_ref/ runs on Mesa, against the program or a closed form."""

import integrals
import mesa
import numpy as np
import pytest
from compilers import compile_glsl
from conftest import ROOT
from numpy.testing import assert_allclose
from textures import read_texture

VISIBILITIES = ["smith_correlated", "smith_separable", "smith_correlated_fast", "schlick_ggx"]
IN_ORDER = [
    "hammersley",
    "ggx_sampling",
    "brdf_integration",
    "split_sum_shading",
    "polygon_light",
    "gaussian_lobe",
    "shadow_depth_gradient",
]


def shaders(*names):
    return "".join((ROOT / "shaders_ref" / f"{name}.glsl").read_text() for name in names)


@pytest.mark.parametrize("version", ["330 core", "450", "300 es"])
def test_all_compile_together(tmp_path, version):
    assert sorted(IN_ORDER) == sorted(path.stem for path in (ROOT / "shaders_ref").glob("*.glsl"))
    precision = "precision highp float;\nprecision highp int;\n"
    compile_glsl(tmp_path, precision + shaders(*IN_ORDER), version)


def test_hammersley_mirrors_the_bits():
    indices = np.r_[0:1024, 0xABCDEF, 0xFFFFFF]
    points = mesa.evaluate("hammersley(uint(i), 1024u)", {"i": indices}, shaders("hammersley"))
    assert list(points[:, 0]) == list(indices / 1024)
    assert list(points[:, 1]) == [int(f"{i:032b}"[::-1], 2) / 2**32 for i in indices]


def test_ggx_samples_invert_the_distribution_about_any_normal():
    random = np.random.default_rng(1)
    xi = random.uniform(0.01, 0.99, (500, 2))
    alpha = random.uniform(0.05, 1, 500) ** 2
    normal = random.normal(size=(500, 3))
    normal[:100] = (0, 0, 1)
    normal /= np.linalg.norm(normal, axis=1, keepdims=True)
    inputs = {"xi": xi, "normal": normal, "alpha": alpha}
    h = mesa.evaluate("sample_ggx(xi, normal, alpha)", inputs, shaders("ggx_sampling"))[:, :3]

    assert_allclose(np.linalg.norm(h, axis=1), 1, atol=1e-6)
    tan_squared = (np.cross(h, normal) ** 2).sum(1) / (h * normal).sum(1) ** 2
    assert_allclose(tan_squared / (alpha**2 + tan_squared), xi[:, 1], atol=1e-4)
    azimuth = np.arctan2(h[:100, 0], -h[:100, 1]) % (2 * np.pi)
    assert_allclose(azimuth, 2 * np.pi * xi[:100, 0], atol=1e-5)


def test_the_textbook_integration_gives_the_programs_table(splitsum):
    size = 32
    common = {"size": size, "importance": "ggx", "samples": 1024}
    luts = [
        {"name": term, "visibility": term, "outputs": [{"file": f"{term}.ktx2", "type": "f32"}]}
        for term in VISIBILITIES
    ]
    splitsum.bake({"luts": [{**lut, **common} for lut in luts]})
    main = f"""
        out vec4 texel;
        void main()
        {{
            vec2 uv = gl_FragCoord.xy / {size}.0;
            texel = vec4(integrate_brdf(int(uv.y), uv.x, fract(uv.y), 1024u), 0, 1);
        }}"""
    shaded = mesa.render(shaders(*IN_ORDER[:3]) + main, size, 4 * size)
    for term, table in zip(VISIBILITIES, np.split(shaded, 4)):
        baked = mesa.upload(read_texture(splitsum.folder / f"{term}.ktx2")).pixels()
        assert_allclose(table, baked, atol=1e-4, rtol=0, err_msg=term)


def shade(ab, base_color, metallic, radiance, irradiance):
    material = f"Material(vec3({base_color}), metallic)"
    call = f"shade({material}, Lighting(vec3({radiance}), vec3({irradiance})), ab)"
    inputs = {"ab": ab, "metallic": np.broadcast_to(metallic, len(ab))}
    return mesa.evaluate(call, inputs, shaders("split_sum_shading"))[:, :3]


def test_a_white_material_vanishes_in_a_white_furnace(splitsum):
    splitsum("lut", "--size", 16, "-o", "dfg.ktx2")
    ab = mesa.upload(read_texture(splitsum.folder / "dfg.ktx2")).pixels().reshape(-1, 4)[:, :2]
    roughness, n_dot_v = (np.mgrid[:16, :16].reshape(2, -1) + 0.5) / 16
    true = integrals.split_sum("smith_correlated", n_dot_v, roughness)
    assert true["e"].min() < 0.4  # Without compensation, most of the light would be lost.

    # The shader gives 1 for any table. So its gain is applied to what the true BRDF reflects.
    gain = shade(ab, 1, 1, 1, 1)[:, 0] / ab.sum(1)
    assert_allclose(gain * true["e"], 1, atol=1e-3)

    # A dielectric's base gets all that its coat does not reflect.
    coat = (0.04 * true["a"] + true["b"]) * (0.96 + 0.04 / true["e"])
    assert_allclose(shade(ab, 1, 0, 1, 0)[:, 0], coat, atol=5e-4)
    assert_allclose(shade(ab, 1, 0, 0, 1)[:, 0], 1 - coat, atol=5e-4)


def test_a_mirror_is_shaded_by_schlicks_fresnel():
    fresnel = (1 - np.linspace(0, 1, 32)[:, None]) ** 5
    gold = np.array([1.0, 0.8, 0.3])
    coat = 0.04 + 0.96 * fresnel
    dielectric = 2 * coat + 0.5 * (1 - coat) * gold
    metal = 2 * (gold + (1 - gold) * fresnel)
    shaded = shade(np.hstack([1 - fresnel, fresnel]), "1.0, 0.8, 0.3", 0.25, 2, 0.5)
    assert_allclose(shaded, 0.75 * dielectric + 0.25 * metal, atol=1e-6)


def test_the_gaussian_lobe_integrates_to_the_programs_line(splitsum):
    model = {"parameters": {"c0": 0, "c1": 0}, "outputs": {"f": "c0 + c1*n"}}
    fit = {"name": "line", "target": "gaussian_specular_norm", "model": model}
    line = splitsum.bake({"fits": [fit]})["fits"][0]["parameters"]

    points, weights = np.polynomial.legendre.leggauss(128)
    power, theta = np.meshgrid(np.arange(1, 513), np.pi / 4 * (points + 1), indexing="ij")
    values = mesa.evaluate(
        "vec2(gaussian_lobe(n_dot_h, power), gaussian_normalisation(power))",
        {"n_dot_h": np.cos(theta / 2).ravel(), "power": power.ravel()},
        shaders("gaussian_lobe"),
    ).reshape(512, 128, 4)
    integral = (values[..., 0] * np.cos(theta) * np.sin(theta)) @ weights * np.pi**2 / 2
    assert_allclose(np.polyfit(power[:, 0], 1 / integral, 1), [line["c1"], line["c0"]], rtol=1e-4)
    assert_allclose(values[:, 0, 1], line["c0"] + line["c1"] * power[:, 0], rtol=1e-6)


def shadow_gradient(uv):
    """The gradient, and the error in the depth at an offset, on the plane z = 0.3 u - 0.7 v."""
    main = f"""
        out vec4 result;
        float depth(vec2 uv) {{ return dot(uv, vec2(0.3, -0.7)); }}
        void main()
        {{
            vec2 p = gl_FragCoord.xy / 16.0, uv = {uv}, offset = vec2(0.02, 0.05);
            vec3 shadow = vec3(uv, depth(uv));
            vec2 gradient = shadow_depth_gradient(shadow);
            float error = shadow_depth_at(shadow, gradient, offset) - depth(uv + offset);
            result = vec4(gradient, error, 0);
        }}"""
    return mesa.render(shaders("shadow_depth_gradient") + main, 16, 16).reshape(-1, 4)


@pytest.mark.parametrize("scale", [1.0, 1e-5])
def test_the_shadow_gradient_is_exact_on_a_plane_in_perspective(scale):
    result = shadow_gradient(f"{scale} * (mat2(0.8, 0.5, 0.6, -0.3) * p) / (1.0 + 0.6 * p.y)")
    assert_allclose(result, np.broadcast_to([0.3, -0.7, 0, 0], result.shape), atol=2e-5)


@pytest.mark.parametrize("uv", ["vec2(0.5)", "(p.x + 0.3 * p.y) * vec2(0.7, 0.2)"])
def test_the_shadow_gradient_is_zero_where_the_jacobian_is_singular(uv):
    assert not shadow_gradient(uv)[:, :2].any()
