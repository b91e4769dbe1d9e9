"""`splitsum fit`, its kinds of target, and the search for formulas."""

import json

import numpy as np
import pytest
from conftest import ROOT
from PIL import Image

PLANE = ["--parameters", "p,q,s", "--model"]
QUICK = ["--effort", 0.1]


def fit(splitsum, *arguments):
    result = splitsum.json("fit", *arguments)
    return {**result["fits"][0], "warnings": result["warnings"]}


def evaluate(model, **inputs):
    """A model's outputs by NumPy, which shares nothing with the program."""
    names = {name: getattr(np, name) for name in ["sqrt", "exp2", "log2", "sign", "abs"]}
    names.update(min=np.minimum, max=np.maximum, saturate=lambda x: np.clip(x, 0, 1))
    names.update(model["parameters"], **inputs)
    for name, text in model["let"].items():
        names[name] = eval(text, names)
    return [eval(text, names) for text in model["outputs"].values()]


def plane_through(x, y, values):
    columns = np.stack([np.ones(x.size), x.ravel(), y.ravel()], 1)
    return pytest.approx(np.linalg.lstsq(columns, values.ravel(), rcond=None)[0], abs=1e-6)


def test_the_command_writes_what_the_config_does(splitsum):
    model = {"parameters": {"A": -5, "B": 1}, "let": {"t": "A*x + B"}, "outputs": {"f": "exp2(t*x)"}}
    target = {"expression": "(1 - x)^5", "domain": {"x": [0, 1]}}
    item = {"name": "sg", "target": target, "model": model, "objective": "minimax"}
    splitsum.bake({"fits": [{**item, "outputs": ["sg.h", "sg.wgsl"]}]})
    splitsum(
        "fit", "(1 - x)^5", "--domain", "x=0,1", "--model", "f = exp2(t*x)", "--let", "t=A*x + B",
        "--parameters", "A=-5,B", "--objective", "minimax", "--name", "sg",
        "-o", "sg.h", "sg.wgsl", "--check",
    )  # fmt: skip


def test_without_flags_it_fits_the_table_with_the_balanced_model(splitsum):
    result = fit(splitsum, "-o", "dfg.glsl")
    assert (result["model"], result["rms"]) == ("dfg_balanced", pytest.approx(0.002, abs=1e-4))


@pytest.mark.parametrize("arguments, words", [
    (["x*x", "--max-cost", 3], "--domain is missing"),
    (["--domain", "x=0,1", "--max-cost", 3], "--domain is for a target that is an expression"),
    (["fresnel", "--max-cost", 3], "fresnel is not a target"),
    (["schlick_fresnel"], "--model is missing"),
    (["schlick_fresnel", "--model", "k*x"], "--parameters"),
    (["schlick_fresnel", "--model", "auto"], 'needs "max_cost"'),
    (["schlick_fresnel", "--model", "fresnel_sg", "--max-cost", 3], 'only to the model "auto"'),
    (["schlick_fresnel", "--max-cost", 3, "--starts", 4], '"starts" does not apply'),
    (["schlick_fresnel", "--max-cost", 3, "--size", 4], "--size is for the target dfg"),
    (["x*y*z", "--domain", "x=0,1,y=0,1,z=0,1", "--max-cost", 3], "one or two inputs"),
    (["-o", "a.glsl", "b.hlsl"], "give each output its own -o"),
    (["a.csv", "--image", "b.png", "--max-cost", 3], "a second target"),
])  # fmt: skip
def test_mistakes_are_named(splitsum, arguments, words):
    assert words in splitsum("fit", *arguments, status=2).stderr


def test_texels_are_fitted_as_they_are_with_their_noise(splitsum):
    table = {"name": "t", "size": [12, 9], "samples": 8, "y": "alpha", "flip_y": True}
    table.update(channels=["b", "one_minus_e"], outputs=[{"file": "t.bin", "type": "f32"}])
    table["outputs"].append({"file": "t.exr", "type": "f32"})
    model = {"parameters": dict(p=0, q=0, s=0), "outputs": {"a": "p + q*n_dot_v + s*roughness"}}
    result = splitsum.bake({"luts": [table], "fits": [
        {"name": "texels", "target": {"texels": "t"}, "model": model},
        {"name": "truth", "target": "t", "model": model},
    ]})  # fmt: skip
    texels = np.fromfile(splitsum.folder / "t.bin", "<f4").reshape(9, 12, 2)[::-1].astype(float)
    n_dot_v, alpha = np.meshgrid((np.arange(12) + 0.5) / 12, (np.arange(9) + 0.5) / 9)
    expected = plane_through(n_dot_v, np.sqrt(alpha), 1 - texels[..., 1] - texels[..., 0])

    of_texels, of_truth = (list(one["parameters"].values()) for one in result["fits"])
    assert of_texels == expected and of_truth != expected
    assert result["fits"][0]["measured_on"] == "all 12 x 9 texels"
    of_file = fit(splitsum, "t.exr", *PLANE, "a = p + q*n_dot_v + s*roughness", "--depfile", "d", "-o", "f.h")
    assert list(of_file["parameters"].values()) == expected
    assert "t.exr" in (splitsum.folder / "d").read_text()


@pytest.mark.parametrize("model", [["--model", "e_fit"], ["--max-cost", 3, *QUICK]])
def test_a_complement_is_fitted_as_the_plain_value(splitsum, model):
    plain, complement = (
        fit(splitsum, "--texels", "--size", 8, "--channels", channel, *model)
        for channel in ["e", "one_minus_e"]
    )
    assert complement["max_at"]["output"] == "e"
    assert complement["rms"] == pytest.approx(plain["rms"], rel=0.3)
    assert complement["rms"] > 0


def test_any_image_is_fitted_in_u_and_v(splitsum):
    pixels = np.random.default_rng(1).integers(0, 256, (5, 7, 3), np.uint8)
    Image.fromarray(pixels).save(splitsum.folder / "rgb.png")
    Image.fromarray(pixels[..., 1]).save(splitsum.folder / "grey.png")
    u, v = np.meshgrid((np.arange(7) + 0.5) / 7, (np.arange(5) + 0.5) / 5)
    for arguments in [
        ["rgb.png", *PLANE, "g = p + q*u + s*v"],
        ["rgb.png", *PLANE, "p + q*u + s*v", "--outputs", "g"],
        ["grey.png", *PLANE, "p + q*u + s*v"],
    ]:
        found = list(fit(splitsum, *arguments)["parameters"].values())
        assert found == plane_through(u, v, pixels[..., 1] / 255)
    assert 'no channel "y"' in splitsum("fit", "rgb.png", *PLANE, "p + q*u + s*v", status=2).stderr


def test_the_search_finds_the_formula_behind_a_picture(splitsum):
    u, v = np.meshgrid((np.arange(32) + 0.5) / 32, (np.arange(24) + 0.5) / 24)
    picture = np.round(255 * (0.9 - 0.7 * u * u * v)).astype(np.uint8)
    Image.fromarray(picture).save(splitsum.folder / "p.png")
    result = fit(splitsum, "p.png", "--max-cost", 3, *QUICK)
    assert "the pixels of p.png" in result["target"] and result["rms"] < 0.3 / 255  # Rounding.


def test_the_example_beats_the_classic_acos_and_its_front_is_as_stated(splitsum):
    (result,) = splitsum.json("bake", ROOT / "configs/auto.json", "-o", ".")["fits"]
    assert result["cost"] <= 9 and result["max"] < 6.7e-5
    x = np.linspace(0, 1, 10001)
    for point in result["front"]:
        error = np.abs(evaluate(point["model"], x=x)[0] - np.arccos(x)).max()
        assert error == pytest.approx(point["max"], rel=0.02)
    costs, errors = ([point[key] for point in result["front"]] for key in ["cost", "max"])
    assert costs == sorted(set(costs)) and errors == sorted(set(errors), reverse=True)
    assert (costs[-1], errors[-1]) == (result["cost"], result["max"])

    cheaper = result["front"][-2]
    target = {"expression": "acos(x)", "domain": {"x": [0, 1]}}
    item = {"name": "f", "target": target, "model": cheaper["model"], "refit": False}
    (again,) = splitsum.bake({"fits": [item]})["fits"]
    assert (again["cost"], again["max"]) == (cheaper["cost"], cheaper["max"])


CLASSICS = json.loads((ROOT / "tests/bench/classic_formulas.json").read_text())


@pytest.mark.parametrize("name", ["atan", "sin", "tanh", "from sRGB"])
def test_the_search_matches_classic_formulas_at_their_cost(splitsum, name):
    (classic,) = [one for one in CLASSICS if one["name"] == name]
    target = [classic["target"], "--domain", "x={},{}".format(*classic["domain"]["x"])]
    theirs = fit(splitsum, *target, "--model", classic["formula"])
    search = ["--max-cost", theirs["cost"], "--objective", "minimax", *QUICK]
    ours = fit(splitsum, *target, *search)
    assert ours["cost"] <= theirs["cost"] and ours["max"] <= theirs["max"]


def test_the_search_nears_the_hand_made_model_of_the_table(splitsum):
    result = fit(splitsum, "--max-cost", 14, "--effort", 0.3, "--size", 4)
    assert result["cost"] <= 14 and result["rms"] < 2 * 0.0089
    assert result["warnings"] == []


def test_the_search_depends_on_its_seed_and_not_on_the_threads(splitsum):
    search = ["fit", "atan2(y, x)", "--domain", "x=1,2,y=0,1", "--max-cost", 6, "--effort", 0.03]
    splitsum(*search, "-o", "f.json", "--threads", 3)
    splitsum(*search, "-o", "f.json", "--threads", 1, "--check")
    splitsum(*search, "-o", "f.json", "--seed", 1, "--check", status=1)


def test_the_search_reads_columns_whose_names_are_like_its_own(splitsum):
    rows = [f"{a},{b},{3 * a * b + 1}" for a in range(5) for b in range(5)]
    (splitsum.folder / "d.csv").write_text("\n".join(["c0,t0,z", *rows]))
    result = fit(splitsum, "d.csv", "--max-cost", 4, *QUICK)
    assert result["cost"] == 2 and result["max"] < 1e-5
    assert evaluate(result["front"][-1]["model"], c0=7, t0=2) == pytest.approx([43], abs=1e-3)


@pytest.mark.parametrize(
    "target, domain, warns",
    [("1 / (x - 0.3)", "0,1", True), ("tan(x)", "0,pi/2", True), ("1 / (x + 0.3)", "0,1", False)],
)
def test_a_pole_of_the_target_between_its_points_is_pointed_out(splitsum, target, domain, warns):
    result = splitsum("fit", target, "--domain", domain, "--model", "2 * x")
    assert ("the target may have a pole" in result.stderr) == warns


def test_a_table_is_summarised_only_if_its_texels_are_fitted(splitsum):
    flags = "fit", "--model", ROOT / "configs/mobile.hlsl", "--refit=false", "--size", 8
    text = splitsum(*flags, "--visibility", "schlick_ggx").stdout
    assert text.startswith("target dfg: the true integrals a and b with schlick_ggx")
    assert "probes" not in text and "probes" in splitsum(*flags, "--texels").stdout


def test_refitted_coefficients_are_shown_where_no_file_holds_them(splitsum):
    text = splitsum("fit", "--model", "karis", "--starts", 1).stdout
    names = fit(splitsum, "--model", "karis", "--starts", 1)["parameters"]
    assert len(names) > 8 and all(f"{name} = " in text for name in names)


def test_a_table_that_is_taken_for_columns_gets_the_remedy(splitsum):
    splitsum("lut", "--size", 16, "-o", "t.bin")
    (splitsum.folder / "t.bin").rename(splitsum.folder / "t.dat")
    assert "--as table" in splitsum("fit", "t.dat", "--model", "dfg_fast", status=2).stderr
    assert fit(splitsum, "t.dat", "--as", "table", "--model", "dfg_fast")["rms"] < 0.01


def test_a_gap_between_spaces_shifts_no_column(splitsum, tmp_path):
    line = ["fit", "--csv", "data.txt", "--model", "a + b * x", "--inputs", "x", "--outputs", "y"]
    (tmp_path / "data.txt").write_text("x y z remark\n0 1 50 first\n1 2 60\n2 3 70\n")
    assert splitsum.json(*line, "--parameters", "a,b")["fits"][0]["max"] < 1e-6
    assert "--parameters" in splitsum(*line, status=2).stderr
    (tmp_path / "data.txt").write_text("x y z\n0 1 50\n1   60\n2 3 70\n")
    assert "line 3: a cell is empty" in splitsum(*line, "--parameters", "a,b", status=2).stderr


@pytest.mark.parametrize("target, domain", [("x^0.1", "x=0,1"), ("(1 - x)^0.1", "x=0,1"), ("abs(x)^0.1", "x=-1,1.1")])
def test_an_error_between_the_points_of_a_steep_place_is_a_warning(splitsum, target, domain):
    # The two agree wherever the root's argument is at least 1e-6, and at 0.
    root = target.removesuffix("^0.1")
    model = f"{root} > 0 ? max({root}, 1e-6)^0.1 : 0"
    result = splitsum.json("fit", "--expression", target, "--domain", domain, "--model", model, "--max-error", 0.01)
    assert result["fits"][0]["max"] < 1e-3 and 0.04 < result["fits"][0]["max_with_edges"] < 1e-6**0.1
    assert any("between the measured points, the error reaches" in warning for warning in result["warnings"])


@pytest.mark.parametrize("domain, warns", [("x=0.5,2", True), ("x=1.5,2", False)])
def test_a_relative_error_across_a_zero_is_a_warning(splitsum, domain, warns):
    line = "fit", "log(x)", "--domain", domain, "--model", "a + b * x", "--parameters", "a,b", "--relative"
    assert ("changes sign" in splitsum(*line).stderr) == warns
