"""Functions in the user's own shaders: read, measured, tuned and written back."""

import json
import random
import re
import shutil

import compilers
import numpy as np
import pytest
from conftest import ROOT, Splitsum
from numpy.testing import assert_allclose

SHADERS = ROOT / "tests/fuzz/seeds/shader"

# For each file: the function if it must be named, and statements that give a and b for p.x = n_dot_v
# and p.y = roughness.
NORMAL, VIEW = "(0, 0, 1)", "(sqrt(1.0 - p.x * p.x), 0, p.x)"
CALLS = {
    "swizzles.hlsl": """
        float low = AmbientSpecular(0.04, p.y, p.x).r, high = AmbientSpecular(1.0, p.y, p.x).b;
        return float2(high - low, low - 0.04 * high) / 0.96;""",
    "matrices.hlsl": "float a, b; RationalTerms(p.x, p.y * p.y, a, b); return float2(a, b);",
    "smoothness.hlsl": f"""
        SurfaceData s = {{float3(0, 0, 0), float3(0, 1, 0), 1 - p.y, 1}};
        float3 r = EnvironmentSpecular(s, float3{NORMAL}, float3{VIEW});
        return float2(r.g - r.r, r.r);""",
    "chunk.glsl": f"return environmentTerms(vec3{NORMAL}, vec3{VIEW}, p.y);",
    "branches.glsl": "return prefilteredDFG(p.x, p.y);",
    "twin.glsl": "return scale_and_bias(p.y, p.x);",
}
FUNCTIONS = {"smoothness.hlsl": "EnvironmentSpecular", "twin.wgsl": "scale_and_bias"}
FILES = [*CALLS, "twin.wgsl"]
POINTS = np.random.default_rng(12).uniform(0, 1, (1000, 2)).astype(np.float32)


def on_mesa(path, name, folder):
    text = path.read_text()
    if name.endswith("glsl"):
        text += f"\nvec2 under_test(vec2 p) {{ {CALLS[name]} }}"
        return compilers.run_glsl(text, "under_test(p)", POINTS)[:, :2]
    text += f"\nfloat2 under_test(float3 p) {{ {CALLS[name]} }}"
    text = re.sub(r"#pragma once|\[(unroll|branch)\]", "", text)  # They do not survive the trip.
    return compilers.run_hlsl(folder, text, "float4(under_test(p), 0, 0)", POINTS)[:, :2]


def fit_of(name, refit):
    stem = name.replace(".", "_") + ("_tuned" if refit else "")
    model = {"shader": str(SHADERS / name)}
    model |= {"function": FUNCTIONS[name]} if name in FUNCTIONS else {}
    model |= {"tuned_shader": name} if refit else {}
    return {"name": stem, "target": "dfg", "model": model, "refit": refit, "outputs": [f"{stem}.h"]}


@pytest.fixture(scope="module")
def baked(tmp_path_factory):
    """Each function as written and as tuned: its folder, and its results and values by name."""
    folder = tmp_path_factory.mktemp("shaders")
    fits = [fit_of(name, refit) for name in FILES for refit in (False, True)]
    results = Splitsum(folder).bake({"luts": [{"name": "dfg", "size": 1}], "fits": fits})["fits"]
    names = [fit["name"] for fit in fits]
    code = "".join((folder / f"{name}.h").read_text() for name in names)
    values = compilers.run_c(folder, code, [f"{name}(p.x, p.y, out)" for name in names], POINTS)
    return folder, dict(zip(names, results)), dict(zip(names, values[:, :, :2]))


@pytest.mark.parametrize("name", FILES)
def test_the_parsed_function_agrees_with_its_source_on_mesa(baked, name, tmp_path):
    twin = name.replace("wgsl", "glsl")
    expected = on_mesa(SHADERS / twin, twin, tmp_path)
    assert_allclose(baked[2][name.replace(".", "_")], expected, atol=2e-6)


def test_the_functions_of_vectors_agree_with_mesa(splitsum, tmp_path):
    text = """
    vec2 f(float NoV, float roughness)
    {
        vec3 u = vec3(NoV, roughness, 0.5), v = vec3(0.3, 0.6, NoV * roughness);
        vec3 turned = cross(u, v) + reflect(u, normalize(v));
        vec3 tests = vec3(lessThan(u, v)) + 2.0 * vec3(not(greaterThanEqual(u, v.yzx)))
                   + 4.0 * vec3(lessThanEqual(u, u.xzy)) + 8.0 * vec3(greaterThan(v, v.xzy));
        float whole = float(any(equal(u, v.xyz))) + 2.0 * float(all(notEqual(u, v)))
                    + 4.0 * float(any(lessThan(u, v))) + 8.0 * float(all(lessThan(v, u)));
        return vec2(distance(u, v) + length(turned), (dot(tests, vec3(1.0, 0.7, 0.3)) + whole) / 50.0);
    }"""
    (tmp_path / "f.glsl").write_text(text)
    splitsum("fit", "--model", "f.glsl", "--returns", "a,b", "--refit=false", "-o", "f.h")
    (values,) = compilers.run_c(tmp_path, (tmp_path / "f.h").read_text(), ["approx(p.x, p.y, out)"], POINTS)
    assert_allclose(values[:, :2], compilers.run_glsl(text, "f(p.x, p.y)", POINTS)[:, :2], atol=2e-6)


@pytest.mark.parametrize("name", FILES)
def test_the_tuned_source_is_the_tuned_function(baked, name, tmp_path):
    folder, results, values = baked
    stem = name.replace(".", "_")
    assert results[f"{stem}_tuned"]["rms"] < 0.9 * results[stem]["rms"]

    def without_numbers(path):
        return re.sub(r" ?-?(?<![\w.])(\d+\.?\d*|\.\d+)(e-?\d+)?", "#", path.read_text())

    assert without_numbers(folder / name) == without_numbers(SHADERS / name)
    if name in CALLS:
        assert_allclose(values[f"{stem}_tuned"], on_mesa(folder / name, name, tmp_path), atol=2e-5)
    else:
        assert "scale_and_bias" in compilers.compile_wgsl((folder / name).read_text())


def random_function(name, earlier, rng):
    """Nested branches, loops and early returns, which change locals and an inout parameter."""

    def place():
        return rng.choice(["s", "t", "v.x", "v[1]", "v.zxy.x"])

    def term():
        return rng.choice([place(), "x", "y", f"{rng.uniform(-1, 1):.2f}", f"{place()} * y"])

    def condition():
        test = f"{rng.choice('xy')} {rng.choice('<>')} {rng.uniform(0.1, 0.9):.2f}"
        return rng.choice([test, test, f"!({test})", f"{test} && y > x", f"x > y || {test}", "1 > 2"])

    def statement(depth):
        kind = rng.randrange(9 if depth < 3 else 4)
        if kind < 2:
            return f"{place()} {rng.choice(['=', '+=', '-=', '*='])} {term()} - {term()};"
        if kind == 2:
            return f"v.zx = {condition()} ? v.xy : vec2({term()}, {term()});"
        if kind == 3:
            return f"v.y = {rng.choice(earlier)}(y, x, t);" if earlier else ";"
        if kind == 4:
            return f"for (int i = 1; i < 3; i++) {{ s += float(i); {statement(depth + 1)} }}"
        if kind == 5:
            return f"if ({condition()}) return {term()};"
        if kind == 6:
            return f"if ({condition()}) {block(depth)} else {statement(depth + 1)}"
        return f"if ({condition()}) {block(depth)}"

    def block(depth):
        start = rng.choice(["", "", "float s = y;"])
        end = rng.choice(["", "", f"return {term()};"])
        return f"{{ {start} {statement(depth + 1)} {statement(depth + 1)} {end} }}"

    body = " ".join(statement(0) for _ in range(4))
    return f"""float {name}(float x, float y, inout float t)
        {{ float s = x; vec3 v = vec3(y, 0.5, t); {body} return s + dot(v, vec3(0.3, 0.5, 0.7)); }}
        float whole_{name}(float x, float y) {{ float t = 0.2, r = {name}(x, y, t); return r + t; }}
        """


@pytest.mark.parametrize("seed", range(3))
def test_random_control_flow_agrees_with_mesa(splitsum, seed):
    rng = random.Random(seed)
    names = [f"f{i}" for i in range(4)]
    source = "".join(random_function(name, names[: min(i, 1)], rng) for i, name in enumerate(names))
    (splitsum.folder / "random.glsl").write_text(source)
    target = {"expression": "0", "domain": {"x": [0, 1], "y": [0, 1]}}
    common = {"target": target, "points": 2, "refit": False}
    models = {name: {"shader": "random.glsl", "function": f"whole_{name}"} for name in names}
    fits = [{"name": n, "model": models[n], "outputs": [f"{n}.h"], **common} for n in names]
    splitsum.bake({"fits": fits})
    code = "".join((splitsum.folder / f"{name}.h").read_text() for name in names)
    call = "; ".join(f"out[{i}] = {name}(p.x, p.y)" for i, name in enumerate(names))
    (values,) = compilers.run_c(splitsum.folder, code, [call], POINTS)
    call = ", ".join(f"whole_{name}(p.x, p.y)" for name in names)
    assert_allclose(values, compilers.run_glsl(source, f"vec4({call})", POINTS), 1e-5, 1e-5)


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    folder = tmp_path_factory.mktemp("table")
    Splitsum(folder)("lut", "--preset", "gltf", "--size", 128, "-o", "dfg.exr")
    return folder / "dfg.exr"


@pytest.mark.parametrize(
    "name, inputs, rms, worst",
    [
        ("mobile.hlsl", {"PerceptualRoughness": "roughness", "NoV": "n_dot_v"}, 0.0825, 0.661),
        ("reflectance.glsl", {"f0": "f0", "NdotV": "n_dot_v", "roughness": "roughness"}, 0.0642, 0.474),
    ],
)  # fmt: skip
def test_compare_measures_a_function_as_written(splitsum, shared, table, name, inputs, rms, worst):
    result = splitsum.json("compare", table, "--fit", shared / "cases/fits" / name)
    found, fit = result["candidates"][0], result["fits"][0]
    assert (round(found["rms"], 4), round(found["max"], 3)) == (rms, worst)
    assert not fit["refitted"] and fit["shader"]["inputs"] == inputs


MINE = """// Réglé à la main: 0.5
#define POWER 5.0
float2 Mine(float r, float NoV)
{
    float b = pow(1.0 - NoV, POWER) * exp2(-3.1f*r);
    return float2(b, 1 - 0.6 * r * r);
}
"""
TAKEN = ["--input", "r=roughness", "--returns", "b,e"]


def test_compare_asks_and_then_says_how_it_took_the_function(splitsum, table):
    (splitsum.folder / "mine.hlsl").write_text(MINE)
    command = ["compare", table, "--fit", "mine.hlsl:Mine"]
    message = splitsum(*command, status=2).stderr
    assert "mine.hlsl: line 3, column 19" in message and "--input NAME=FORMULA" in message
    assert "--returns b,e" in splitsum(*command, *TAKEN[:2], status=2).stderr
    text = " ".join(splitsum(*command, *TAKEN).stdout.split())
    assert "takes r as roughness, NoV as n_dot_v, and returns b, e. It is measured as written" in text

    text = splitsum(*command, *TAKEN, "--refit").stdout
    assert re.findall(r"^ *c\d +(\d+) +(\d+) +(\S+) +-?\d", text, re.M) == [
        ("5", "44", "-3.1"),
        ("6", "26", "0.6"),
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_the_tuned_shader_keeps_every_other_byte(splitsum, table, encoding):
    text = MINE.replace("\n", "\r\n")
    (splitsum.folder / "mine.hlsl").write_bytes(text.encode(encoding))
    command = ["compare", table, *TAKEN, "--fit"]
    tuned = splitsum.json(*command, "mine.hlsl", "--refit", "--tuned-shader", "new.hlsl")
    first, second = (str(value) for value in tuned["fits"][0]["parameters"].values())
    expected = text.replace("-3.1", first).replace("0.6", second)
    assert (splitsum.folder / "new.hlsl").read_bytes() == expected.encode(encoding)
    again = splitsum.json(*command, "new.hlsl")
    assert again["candidates"][0]["rms"] == tuned["candidates"][0]["rms"]


def test_the_fit_command_tunes_a_shader_without_a_table(splitsum):
    (splitsum.folder / "mine.hlsl").write_text(MINE)
    command = ["fit", "--model", "mine.hlsl:Mine", *TAKEN]
    tuned = splitsum.json(*command, "--tuned-shader", "new.hlsl")["fits"][0]
    assert tuned["rms"] < splitsum.json(*command, "--refit=false")["fits"][0]["rms"]
    assert str(tuned["parameters"]["c1"]) in (splitsum.folder / "new.hlsl").read_text()
    assert "for a shader" in splitsum("fit", "--model", "karis", *TAKEN, status=2).stderr


def test_the_source_is_never_overwritten(splitsum, table):
    (splitsum.folder / "mine.hlsl").write_text(MINE)
    arguments = ["--fit", "mine.hlsl", *TAKEN, "--refit", "--tuned-shader", "./mine.hlsl"]
    splitsum("compare", table, *arguments, status=2)
    assert (splitsum.folder / "mine.hlsl").read_text() == MINE


def test_a_configs_fit_needs_no_table_and_is_not_refitted_in_silence(splitsum, table):
    model = {"parameters": {"k": 0.5}, "outputs": {"a": "1 - k * roughness", "b": "0"}}
    fits = [{"name": "bare", "model": model}, {"name": "named", "target": "dfg", "model": model}]
    fits += [{"name": "given", "model": model, "refit": False}]
    command = ["compare", table, "--config", splitsum.write_config({"fits": fits})]
    command += [word for name in ("bare", "named", "given", "karis") for word in ("--fit", name)]
    result = splitsum.json(*command)["fits"]
    assert [fit["refitted"] for fit in result] == [True, True, False, False]
    text = splitsum(*command).stdout
    assert f"bare is refitted, with k={result[0]['parameters']['k']}." in text
    assert "given is refitted" not in text
    assert "target" in splitsum("bake", "config.json", status=2).stderr


def test_a_shader_is_a_model_of_any_target_and_is_in_the_depfile(splitsum):
    (splitsum.folder / "in").mkdir()
    source = "float fresnel(float VoH) { return exp2((-5.0 * VoH - 7.0) * VoH); }"
    (splitsum.folder / "in/f.glsl").write_text(source)
    model = {"shader": "f.glsl", "function": "fresnel", "inputs": {"VoH": "x"}}
    fit = {"name": "f", "target": "schlick_fresnel", "model": model, "outputs": ["f.json"]}
    shutil.move(splitsum.folder / splitsum.write_config({"fits": [fit]}), splitsum.folder / "in")
    text = splitsum("bake", "in/config.json", "--depfile", "f.d").stdout
    assert "takes VoH as x" in text
    assert "in/f.glsl" in (splitsum.folder / "f.d").read_text()
    found = json.loads((splitsum.folder / "in/f.json").read_text())
    assert_allclose(list(found["parameters"].values()), [-5.55473, 6.98316], 1e-5)  # Karis's.


def test_an_engines_macro_for_a_branch_hint_is_skipped(splitsum):
    source = "float2 f(float NoV) { %s if (NoV < 0.5) return float2(NoV, 0); return float2(1, 0); }"
    errors = []
    for hint in ["", "UNITY_BRANCH"]:
        (splitsum.folder / "f.hlsl").write_text(source % hint)
        errors += [splitsum.json("fit", "--model", "f.hlsl", "--refit=false")["fits"][0]["rms"]]
    assert errors[0] == errors[1]
