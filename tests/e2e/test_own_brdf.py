"""The user's own BRDF: against the built-in table, and against integrals over the light's angles."""

import shutil

import numpy as np
import pytest
from conftest import ROOT
from numpy import pi
from numpy.testing import assert_allclose

D = "alpha2 / (pi * (n_dot_h^2 * (alpha2 - 1) + 1)^2)"
S_V, S_L = (f"sqrt({c}^2 * (1 - alpha2) + alpha2)" for c in ("n_dot_v", "n_dot_l"))
GGX = f"{D} * 0.5 / (n_dot_l * {S_V} + n_dot_v * {S_L})"
SEPARABLE = f"{D} / ((n_dot_v + {S_V}) * (n_dot_l + {S_L}))"
OREN_NAYAR = (
    "(1 - 0.5 * alpha / (alpha + 0.33) + 0.45 * alpha / (alpha + 0.09)"
    " * max(v_dot_l - n_dot_l * n_dot_v, 0) / max(n_dot_l, n_dot_v)) / pi"
)
SHADER = ROOT / "configs/own_brdf.glsl"


def baked(splitsum, *flags, channels="a,b"):
    result = splitsum("lut", *flags, "--channels", channels, "--type", "f32", "-o", "t.bin")
    values = np.fromfile(splitsum.folder / "t.bin", "<f4").astype(float)
    return values.reshape(-1, channels.count(",") + 1), result.stderr


def rule(*edges, nodes=200):
    x, w = np.polynomial.legendre.leggauss(nodes)
    spans = list(zip(edges, edges[1:]))
    return (
        np.concatenate([a + (b - a) * (x + 1) / 2 for a, b in spans]),
        np.concatenate([(b - a) * w / 2 for a, b in spans]),
    )


def over_lights(brdf, v, roughness):
    """a and b, over the light's own polar angle and azimuth: no half vector is sampled."""
    theta_v = np.arccos(v)
    theta, theta_weights = rule(0, theta_v, pi / 2)
    phi, phi_weights = rule(0, pi / 2, 3, pi)
    theta, phi = np.meshgrid(theta, phi)
    l = np.cos(theta)
    length = np.sqrt(2 + 2 * (v * l + np.sin(theta_v) * np.sin(theta) * np.cos(phi)))
    value = brdf(theta_v, theta, phi, (l + v) / length, roughness) * l * np.sin(theta)
    value *= 2 * np.outer(phi_weights, theta_weights)
    fresnel = (1 - length / 2) ** 5
    return [np.sum(value * (1 - fresnel)), np.sum(value * fresnel)]


def lambert(theta_v, theta_l, phi, n_dot_h, roughness):
    return 1 / pi


def oren_nayar(theta_v, theta_l, phi, n_dot_h, sigma):
    angles = np.sin(np.maximum(theta_v, theta_l)) * np.tan(np.minimum(theta_v, theta_l))
    s2 = sigma**2
    return (1 - s2 / 2 / (s2 + 0.33) + 0.45 * s2 / (s2 + 0.09) * np.cos(phi).clip(0) * angles) / pi


def beckmann(theta_v, theta_l, phi, n_dot_h, roughness):
    alpha = roughness**2

    def masking(theta):
        a = 1 / (alpha * np.tan(theta))
        fit = (3.535 * a + 2.181 * a * a) / (1 + 2.276 * a + 2.577 * a * a)
        return np.where(a < 1.6, fit, 1) / (2 * np.cos(theta))

    d = np.exp((1 - 1 / n_dot_h**2) / alpha**2) / (pi * alpha**2 * n_dot_h**4)
    return d * masking(theta_v) * masking(theta_l)


@pytest.mark.parametrize(
    "brdf, visibility, layout",
    [
        (GGX, "smith_correlated", ["--size", 128]),
        (GGX, "smith_correlated", ["--preset", "compact", "--texel-values", "exact"]),
        (SEPARABLE, "smith_separable", ["--size", "48x40", "--y", "sqrt_roughness"]),
    ],
)
def test_ggx_written_out_gives_the_built_in_table(splitsum, brdf, visibility, layout):
    channels = "b,e,e_avg,f82" if "compact" in layout else "a,b"
    own, warnings = baked(splitsum, "--brdf", brdf, *layout, channels=channels)
    flags = ["--visibility", visibility, "--sequence", "gauss"]
    assert_allclose(own, baked(splitsum, *flags, *layout, channels=channels)[0], atol=1e-4, rtol=0)
    assert warnings == ""


@pytest.mark.parametrize(
    "brdf, truth, samples, limit",
    [
        ("1 / pi", lambert, 3072, 1e-6),
        (SHADER, beckmann, 3072, 1e-4),
        (OREN_NAYAR, oren_nayar, 3072, 5e-4),  # It has kinks.
        (OREN_NAYAR, oren_nayar, 32768, 1e-4),
    ],
    ids=["lambert", "beckmann", "oren_nayar", "oren_nayar_finely"],
)
def test_other_lobes_agree_with_integrals_over_the_light(splitsum, brdf, truth, samples, limit):
    texels = baked(splitsum, "--brdf", brdf, "--size", 16, "--samples", samples)[0]
    texels = texels.reshape(16, 16, 2)
    for row in (4, 15):
        for column in (0, 5, 15):
            expected = over_lights(truth, (column + 0.5) / 16, (row + 0.5) / 16)
            assert_allclose(texels[row, column], expected, atol=limit, rtol=0)


def test_a_lobes_width_need_not_follow_the_roughness(splitsum):
    # Blinn's distribution, weighed so that all of it is reflected head-on.
    for exponent in (1e4, 1e10):
        brdf = f"({exponent} + 2) / (8 * pi) * pow(n_dot_h, {exponent}) / n_dot_l"
        texels, _ = baked(splitsum, "--brdf", brdf, "--size", 2, "--grid", "ends", channels="e")
        assert_allclose(texels[1::2], 1, atol=1e-5)


def test_what_is_unphysical_is_said_and_kept(splitsum):
    texels, warnings = baked(splitsum, "--brdf", "1", "--size", 4, channels="e")
    assert_allclose(texels, pi, atol=1e-5)
    assert "gains energy: e reaches 3.142" in warnings and "reciprocal" not in warnings
    fitted = ["--size", 1, "--texel-values", "fitted"]
    assert_allclose(baked(splitsum, "--brdf", "1", *fitted, channels="e_avg")[0], pi, atol=1e-4)

    texels, warnings = baked(splitsum, "--brdf", "n_dot_l / pi", "--size", 4, channels="e")
    assert_allclose(texels, 2 / 3, atol=1e-5)
    assert "not reciprocal" in warnings and "gains" not in warnings
    assert "is negative" in baked(splitsum, "--brdf", "-0.1", "--size", 2)[1]


def test_the_probes_say_when_they_disagree(splitsum):
    spike = ["--brdf", "v_dot_h > 0.9995 ? 30 : 0", "--size", 8]
    assert "the probes disagree" in baked(splitsum, *spike)[1]
    splitsum("lut", *spike, "--max-error", 1e-4, "-o", "t.exr", status=1)


@pytest.mark.parametrize(
    "keys, message",
    [
        ({"brdf": {"expression": "sqrt(n_dot_l - 0.5)"}}, "is NaN at n_dot_v = 1, n_dot_l = 0.4"),
        ({"brdf": {"expression": "sqrt(n_dot_v - 0.001)"}, "grid": "ends"}, "NaN at n_dot_v = 1e-"),
        ({"brdf": {"expression": "n_dot_x"}}, 'unknown name "n_dot_x"'),
        ({"brdf": {}}, "names no BRDF"),
        ({"brdf": {"shader": "absent.glsl"}}, "absent.glsl"),
        ({"brdf": "1", "preset": "ltc_matrix"}, "ltc_m00 is for GGX alone"),
        ({"brdf": "1", "channels": ["a", "reflected"]}, "reflected is for GGX alone"),
        ({"brdf": "1", "channels": ["sheen"]}, "no channel depends on it"),
        ({"brdf": "1", "visibility": "schlick_ggx"}, "remove one"),
        ({"brdf": "1", "importance": "ggx"}, "any_lobe"),
        ({"brdf": "1", "size": 4096}, "past the limit"),
    ],
)
def test_refusals(splitsum, keys, message):
    table = {"name": "t", "size": 4, "outputs": ["t.exr"], **keys}
    assert message in splitsum.refusal({"luts": [table]})


def test_a_shader_is_an_input_and_its_table_stands_alone(splitsum):
    (splitsum.folder / "lit.hlsl").write_text(
        "float3 lit(float3 N, float3 V, float3 H, float s, float3 F0) {\n"
        "  float wide = s * 0.25 + 0.5;\n"
        "  return F0 * wide * saturate(dot(N, H)) / 3.14159; }"
    )
    flags = ["--brdf", "lit.hlsl:lit", "--size", 4, "--type", "f32"]
    assert '"s" stands for' in splitsum("lut", *flags, "-o", "t.exr", status=2).stderr
    output = splitsum("lut", *flags, "--input", "s=gloss", "-o", "t.exr", "--depfile", "t.d").stdout
    assert "s as gloss" in output and "F0 as 1" in output and "lit.hlsl:lit" in output
    assert "lit.hlsl" in (splitsum.folder / "t.d").read_text()

    (splitsum.folder / "lit.hlsl").unlink()
    assert "has a BRDF that inspect" in splitsum("inspect", "t.exr", status=1).stdout
    assert splitsum.json("compare", "t.exr", "--max-error", 1e-5)["sampled"]["max"] < 0.1


def test_a_fit_is_of_the_tables_own_brdf(splitsum):
    table = {"name": "t", "size": 2, "channels": ["e"], "brdf": {"expression": "k / pi"}}
    table["brdf"]["let"] = {"k": "0.25 + 0.5 * roughness"}
    model = {"parameters": {"p": 0, "q": 0}, "outputs": {"e": "p + q * roughness"}}
    fit = {"name": "f", "target": "t", "model": model, "max_error": 1e-3, "outputs": ["f.glsl"]}
    splitsum.bake({"luts": [table], "fits": [fit]})
    # No line comes within that max_error of GGX's e.
    assert "BRDF of your own" in (splitsum.folder / "f.glsl").read_text()


def test_the_bytes_are_the_same_on_every_path(splitsum):
    shutil.copy(SHADER, splitsum.folder)
    found = set()
    for flags in (["--isa", "scalar", "--threads", 1], ["--isa", "avx2"], ["--threads", 3]):
        common = ["lut", "--brdf", SHADER.name, "--size", 8, "--type", "f32", "-o", "t.exr"]
        if splitsum(*common, *flags, status=None).returncode == 0 or "avx2" not in flags:
            found.add((splitsum.folder / "t.exr").read_bytes())
            (splitsum.folder / "t.exr").unlink()
    assert len(found) == 1
