"""The error that a shader sees: emitted lookups on Mesa, against integrals in numpy."""

from functools import cache

import integrals
import mesa
import numpy as np
import pytest
from compilers import run_glsl
from textures import read_texture

# Of the 256 x 256 grid: every line near the steep corner, and every fifth of the rest.
LINES = np.r_[:24, 25:256:5]
V, R = (axis.ravel() for axis in np.meshgrid(*[(LINES + 0.5) / 256] * 2))
SHARES = np.outer(*[np.gradient(LINES)] * 2).ravel()


@cache
def truth():
    values = integrals.split_sum("smith_correlated", V, R)
    return np.c_[values["a"], values["b"]]


def sampled_on_mesa(splitsum, *flags):
    """The bake's summary, and the rms and the max that its lookup really has."""
    (lut,) = splitsum.json("lut", *flags, "-o", "t.ktx2", "t.glsl")["luts"]
    code = (splitsum.folder / "t.glsl").read_text()
    code += "vec4 ab(dfg_values v) { return vec4(v.a, v.b, 0.0, 0.0); }"
    table = {"table": mesa.upload(read_texture(splitsum.folder / "t.ktx2"))}
    error = run_glsl(code, "ab(dfg_lookup(table, p.x, p.y))", np.c_[V, R], table)[:, :2] - truth()
    return lut, np.sqrt(np.average(np.mean(error**2, 1), weights=SHARES)), np.abs(error).max()


def test_compact_is_within_one_8_bit_step_through_its_lookup(splitsum):
    lut, rms, worst = sampled_on_mesa(splitsum, "--preset", "compact")
    assert lut["size"] == [32, 32]
    assert rms <= 2e-4 and worst <= 1 / 255
    assert lut["sampled"]["rms"] == pytest.approx(rms, rel=0.1)
    assert lut["sampled"]["max"] == pytest.approx(worst, abs=2e-5)
    assert lut["max_error"] == lut["sampled"]["max"] < lut["sampled"]["halfway_max"]


@pytest.mark.parametrize(
    "layout",
    [
        ["--preset", "threejs", "--type", "f32"],
        ["--size", 48, "--x", "gloss", "--y", "sqrt_n_dot_v", "--flip-y", "--channels", "e,b"],
        ["--size", "70x20", "--x", "sqrt_one_minus_n_dot_v", "--y", "gloss", "--grid", "ends"],
    ],
)
def test_fitting_lowers_the_rms_and_the_estimate_finds_the_max(splitsum, layout):
    exact, exact_rms, exact_max = sampled_on_mesa(splitsum, *layout)
    assert exact["max_error"] < 5e-5
    assert exact["sampled_max_estimate"] == pytest.approx(exact_max, rel=0.25)

    fitted, rms, worst = sampled_on_mesa(splitsum, *layout, "--texel-values", "fitted")
    assert rms < 0.9 * exact_rms
    assert fitted["sampled"]["max"] == pytest.approx(worst, rel=0.02)


@pytest.mark.parametrize("size", [1, 2, 9, 32, 100])
def test_fitted_texels_are_albedos(splitsum, size):
    splitsum("lut", "--preset", "compact", "--size", size, "--type", "f32", "-o", "t.bin")
    a, b = np.fromfile(splitsum.folder / "t.bin", "<f4").reshape(-1, 2).astype(float).T
    assert a.min() >= 0 and b.min() >= 0 and 0.7 < (a + b).max() <= 1


def test_max_error_limits_the_sampled_error_of_fitted_texels(splitsum):
    splitsum("lut", "--preset", "compact", "--max-error", 0.004, "-o", "t.png")
    failed = splitsum("lut", "--preset", "compact", "--max-error", 0.003, "-o", "t.png", status=1)
    assert "as a shader samples them" in failed.stderr


def test_a_tolerance_gives_a_size_that_meets_it_with_no_line_to_spare(splitsum):
    layout = ["--preset", "compact", "--texel-values", "exact", "--type", "u8", "--encoding", "srgb"]
    lut, _, worst = sampled_on_mesa(splitsum, *layout, "--tolerance", 0.04)
    assert worst <= 0.04 and lut["sampled"]["max"] == pytest.approx(worst, abs=1e-4)
    width, height = lut["size"]
    for size in (f"{width - 1}x{height}", f"{width}x{height - 1}"):
        assert sampled_on_mesa(splitsum, *layout, "--size", size)[2] > 0.04


def test_a_tolerance_finer_than_the_type_fails_and_says_so(splitsum):
    message = splitsum("lut", "--tolerance", 0.001, "--type", "u8", "-o", "t.png", status=1).stderr
    assert "no size is within" in message and "finer type" in message
    both = splitsum("lut", "--tolerance", 0.1, "--size", 8, "-o", "t.png", status=2)
    assert "remove one" in both.stderr


def test_each_channel_states_the_method_that_it_used(splitsum):
    flags = ["--size", 8, "--sequence", "random", "--samples", 1, "-o", "t.csv"]
    alone = splitsum("lut", "--channels", "sheen", *flags)
    assert "sheen by quadrature" in alone.stdout and "random" not in alone.stdout
    assert "smith" not in alone.stdout, "sheen has a visibility term of its own"
    assert '"sequence" has no effect' in alone.stderr
    recipe = (splitsum.folder / "t.csv").read_text()
    assert '"sheen": "quadrature"' in recipe and "random" not in recipe

    mixed = splitsum("lut", "--channels", "e,unity_diffuse", *flags)
    assert "e by random, ggx_visible, 1 sample" in mixed.stdout and "of smith" in mixed.stdout
    assert "unity_diffuse by closed form" in mixed.stdout and mixed.stderr == ""


@pytest.mark.parametrize("channels", ["b,one_minus_e", "one_minus_b,e", "a,one_minus_e"])
@pytest.mark.parametrize("values, key", [("fitted", "max_error"), ("exact", "sampled_max_estimate")])
def test_a_complement_has_the_plain_channels_sampled_error(splitsum, channels, values, key):
    def figure(names):
        flags = "--preset", "compact", "--size", 16, "--texel-values", values, "--channels", names
        return splitsum.json("lut", *flags, "-o", "a.csv")["luts"][0][key]

    assert figure(channels) == pytest.approx(figure(channels.replace("one_minus_", "")), rel=1e-3)


def test_a_bake_of_slices_says_what_its_figures_lack(splitsum):
    text = splitsum(*"lut --channels reflected --size 4 --ior 0.75,1.5 -o a.ktx2".split()).stdout
    assert "lack the error between slices" in text
