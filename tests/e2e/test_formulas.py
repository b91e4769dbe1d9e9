"""The functions and syntax of formulas, from a config to running code."""

import json
import shutil

import compilers
import numpy as np
import pytest
from conftest import Splitsum
from numpy.testing import assert_allclose


def smoothstep(low, high, x):
    t = np.clip((x - low) / (high - low), 0, 1)
    return t * t * (3 - 2 * t)


FORMULAS = {
    "tan(x) + 2 * asin(x) + 3 * acos(-x) + 4 * atan(5 * x) + atan2(x - 0.4, -0.3)": lambda x: (
        np.tan(x) + 2 * np.arcsin(x) + 3 * np.arccos(-x) + 4 * np.arctan(5 * x)
        + np.arctan2(x - 0.4, -0.3)
    ),
    "sinh(x) + 2 * cosh(x) + 3 * tanh(x) + asinh(4 * x - 2) + acosh(2 + x) + atanh(x / 2)": lambda x: (
        np.sinh(x) + 2 * np.cosh(x) + 3 * np.tanh(x) + np.arcsinh(4 * x - 2)
        + np.arccosh(2 + x) + np.arctanh(x / 2)
    ),
    "step(0.3, x) + sign(x - 0.5) / sign(x + 2) / 3 + floor(3.3 * x - 2) * fract(-2.7 * x)"
    " + smoothstep(0.1, 0.7, x) + 2 * smoothstep(0.6, 0, x) + smoothstep(x - 1, 1, 0.5)"
    " + rsqrt(x + 1) + log10(x + 1) + mad(x, x, rcp(x + 1)) + (x - 1)^3": lambda x: (
        (x >= 0.3) + np.sign(x - 0.5) / 3 + np.floor(3.3 * x - 2) * (-2.7 * x % 1)
        + smoothstep(0.1, 0.7, x) + 2 * smoothstep(0.6, 0, x) + smoothstep(x - 1, 1, 0.5)
        + (x + 1) ** -0.5 + np.log10(x + 1) + x * x + 1 / (x + 1) + (x - 1) ** 3
    ),
    "(x < 0.2 || x >= 0.5 && !(x > 0.8) ? x : x != 0.25 ? 2 : 3) - (x < 0.2) + clamp(0.5, 0.4, x)"
    " + (x == 0 ? 1 : sin(x) / x) + (x - 0.5 ? 1 : 0) * ((x <= 0.5) == (x > 0.7))": lambda x: (
        np.where((x < 0.2) | (x >= 0.5) & (x <= 0.8), x, np.where(x != 0.25, 2, 3)) - (x < 0.2)
        + np.minimum(0.5, x) + np.sinc(x / np.pi) + (x != 0.5) * ((x <= 0.5) == (x > 0.7))
    ),
}  # fmt: skip
EXTENSIONS = ["h", "glsl", "essl", "hlsl", "wgsl", "metal"]
POINTS = np.linspace(0, 1, 65)[:, None]


@pytest.fixture(scope="module")
def emitted(tmp_path_factory):
    """The code of all the formulas, in each language."""
    folder = tmp_path_factory.mktemp("formulas")
    fits = [
        {
            "name": f"f{i}",
            "target": "schlick_fresnel",
            "model": {"outputs": {"y": text}},
            "outputs": [f"f{i}.{extension}" for extension in EXTENSIONS],
        }
        for i, text in enumerate(FORMULAS)
    ]
    Splitsum(folder).bake({"fits": fits})
    return {
        extension: "".join(path.read_text() for path in folder.glob(f"*.{extension}"))
        for extension in EXTENSIONS
    }


@pytest.mark.parametrize("language", ["h", "glsl", "essl", "hlsl"])
def test_every_function_computes_what_numpy_does(emitted, language, tmp_path):
    calls = [f"f{i}(p.x)" for i in range(len(FORMULAS))]
    code, points = emitted[language], np.c_[POINTS, POINTS]
    if language == "h":
        statements = "; ".join(f"out[{i}] = {call}" for i, call in enumerate(calls))
        (values,) = compilers.run_c(tmp_path, code, [statements], points)
    elif language == "hlsl":
        values = compilers.run_hlsl(tmp_path, code, f"float4({', '.join(calls)})", points)
    else:
        run = compilers.run_glsl if language == "glsl" else compilers.run_glsl_es
        values = run(code, f"vec4({', '.join(calls)})", points)
    expected = np.hstack([formula(POINTS) for formula in FORMULAS.values()])
    assert_allclose(values[:, 1:], expected[:, 1:], atol=1e-5)
    # Mesa's own asin and acos are off by up to 4e-4.
    assert_allclose(values[:, 0], expected[:, 0], atol=1e-5 if language == "h" else 3e-3)


def test_every_function_compiles_as_wgsl_and_metal(emitted, tmp_path):
    assert len(compilers.compile_wgsl(emitted["wgsl"])) == len(FORMULAS)
    compilers.compile_metal(tmp_path, emitted["metal"])


def test_a_target_has_lets_comments_and_expressions_for_bounds(splitsum):
    target = {
        "expression": "twice /* the angle */ * c^2",
        "let": {"twice": "2 * c", "c": "cos(x) // of the angle"},
        "domain": {"x": ["-pi / 2", "M_PI"]},
    }
    model = {"parameters": {"p": 1, "q": 1}, "outputs": {"y": "p * cos(x) + q * cos(3 * x)"}}
    fit = {"name": "f", "target": target, "model": model, "outputs": ["f.json", "f.h"]}
    splitsum.bake({"fits": [fit]})
    found = json.loads((splitsum.folder / "f.json").read_text())
    assert_allclose(list(found["parameters"].values()), [1.5, 0.5], 1e-6)
    assert_allclose(found["inputs"]["x"], [-np.pi / 2, np.pi])
    compilers.compile_c(splitsum.folder, (splitsum.folder / "f.h").read_text())

    target["domain"]["x"][1] = "2 * tau"
    message = splitsum.refusal({"fits": [fit]})
    assert "domain" in message and 'unknown name "tau"' in message


def test_the_order_of_json_keys_does_not_matter(splitsum, shared):
    config = json.loads((shared / "cases/fits/sorted_keys.json").read_text())
    config["output_dir"] = "."
    found = splitsum.bake(config)["fits"][0]
    model = config["fits"][0]["model"]
    for key in ("let", "outputs"):
        model[key] = dict(reversed(model[key].items()))
    assert splitsum.bake(config)["fits"][0]["rms"] == pytest.approx(found["rms"])
    assert found["rms"] == pytest.approx(0.0331, abs=1e-4)


def bake_case(splitsum, shared, name):
    shutil.copy(shared / f"cases/fits/{name}.json", splitsum.folder)
    return splitsum.json("bake", f"{name}.json")["fits"][0]


def test_a_whole_power_takes_a_negative_base(splitsum, shared):
    found = bake_case(splitsum, shared, "gauss_pow")
    x = np.linspace(-3, 3, 32769)
    errors = 1 / (1 + found["parameters"]["a"] * x * x) - np.exp(-x * x / 2)
    assert found["rms"] == pytest.approx(np.sqrt(np.mean(errors**2)), rel=1e-4)

    config = json.loads((splitsum.folder / "gauss_pow.json").read_text())
    config["fits"][0]["model"]["outputs"]["y"] = "1 / (1 + a * pow(x, 2))"
    assert splitsum.bake(config)["fits"][0]["rms"] == pytest.approx(found["rms"])
    assert "a * (x * x)" in (splitsum.folder / "gauss_pow.glsl").read_text()


def test_a_clamp_whose_edges_can_cross_is_defined_code(splitsum, shared):
    bake_case(splitsum, shared, "clamp")
    assert "return min(max(0.5, 0.4), A * x);" in (splitsum.folder / "clamp.glsl").read_text()
