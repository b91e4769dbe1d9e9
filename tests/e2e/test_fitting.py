"""Fits, from the config to the figures that the program reports."""

import json
import re

import numpy as np
import pytest
from conftest import ROOT

LINE = {"parameters": {"a": 0, "b": 0}, "outputs": {"y": "a + b * x"}}


def fit_of(splitsum, target, model, luts=(), **keys):
    fit = {"name": "f", "target": target, "model": model, **keys}
    return splitsum.bake({"luts": list(luts), "fits": [fit]})["fits"][0]


def example(splitsum, name):
    return splitsum.json("bake", ROOT / "configs" / name, "-o", "out")["fits"]


def test_the_fresnel_example_gives_the_published_fit(splitsum):
    (fit,) = example(splitsum, "fresnel.json")
    assert [f"{value:.5f}" for value in fit["parameters"].values()] == ["-5.55473", "-6.98316"]
    assert f"{fit['rms']:.6f}" == "0.002238"


def test_the_gaussian_example_gives_the_published_line_and_a_better_model(splitsum):
    line, ours = example(splitsum, "gaussian_norm.json")
    assert [f"{value:.8f}" for value in line["parameters"].values()] == ["0.17287429", "0.01388682"]
    assert ours["relative"] and ours["max"] < 0.01


def test_the_custom_example_is_the_same_on_any_threads_and_instructions(splitsum):
    config = ROOT / "configs" / "custom_fit.json"
    splitsum("bake", config, "-o", "out")
    splitsum("bake", config, "-o", "out", "--check", "--threads", 1, "--isa", "scalar")


def test_reported_errors_are_those_of_the_formula_against_the_true_table(splitsum):
    truth = {"name": "dfg", "sequence": "gauss", "outputs": [{"file": "t.bin", "type": "f32"}]}
    model = {
        "parameters": {"p": -0.5, "q": -8},
        "outputs": {"b": "exp2(q * (n_dot_v + roughness))", "a": "1 + p * roughness - b"},
    }
    fit = fit_of(splitsum, "dfg", model, [truth])
    table = np.fromfile(splitsum.folder / "t.bin", "<f4").reshape(128, 128, 2)
    roughness, n_dot_v = (np.mgrid[:128, :128] + 0.5) / 128

    def errors(p, q):
        b = np.exp2(q * (n_dot_v + roughness))
        return np.stack([1 + p * roughness - b, b], -1) - table

    p, q = fit["parameters"].values()
    assert fit["rms"] == pytest.approx(np.sqrt(np.mean(errors(p, q) ** 2)), abs=1e-6)
    assert fit["max"] == pytest.approx(np.abs(errors(p, q)).max(), abs=1e-5)
    for near in [(p * 1.02, q), (p / 1.02, q), (p, q * 1.02), (p, q / 1.02)]:
        assert np.sqrt(np.mean(errors(*near) ** 2)) > fit["rms"]


def test_a_tiny_noisy_or_turned_table_gives_the_same_fit(splitsum):
    luts = [
        {"name": "plain"},
        {"name": "tiny", "size": 1},
        {"name": "noisy", "preset": "threejs", "sequence": "random", "samples": 4},
    ]
    fits = [{"name": f"{lut['name']}_fit", "target": lut["name"], "model": "karis"} for lut in luts]
    first, *others = splitsum.bake({"luts": luts, "fits": fits})["fits"]
    for fit in others:
        assert (fit["parameters"], fit["rms"]) == (first["parameters"], first["rms"])


@pytest.mark.parametrize(
    "text, encoding",
    [
        ("x,y\n0.5,2\n1.5,4\n2.5,6\n", "utf-8"),
        ("Messung;;\r\n\r\nX;Y;Ort\r\n0,5;2;Köln\r\n1,5;4;\r\n;;\r\n2,5;6;\r\n", "utf-8-sig"),
        ('"y"\t"x"\r\ncd/m²\tmm\r\n2\t0.5\r\n4\t1.5\r\n6\t2.5', "utf-16"),
    ],
)
def test_a_csv_as_spreadsheets_save_it(splitsum, text, encoding):
    (splitsum.folder / "my data.csv").write_bytes(text.encode(encoding))
    assert fit_of(splitsum, {"csv": "my data.csv"}, LINE)["parameters"] == {"a": 1, "b": 2}


def test_a_bad_cell_is_named(splitsum):
    (splitsum.folder / "data.csv").write_text("x,y\n0,1\n1,#DIV/0!\n2,3\n")
    fit = {"name": "f", "target": {"csv": "data.csv"}, "model": LINE}
    assert 'data.csv: line 3, column 2 (y): "#DIV/0!"' in splitsum.refusal({"fits": [fit]})


@pytest.mark.parametrize(
    "formula, keys, status, words",
    [
        ("a * x", {}, 1, 'parameter "b" has no effect'),
        ("a + b / x", {}, 1, "pole or is NaN at x = 0"),
        ("a + b * sqrt(x - 1e-9)", {}, 1, "is NaN at x = 0"),
        ("a * exp(b * x)", {"max_iterations": 1}, 1, "did not converge"),
        ("a + b * x", {"max_error": 0.01}, 1, "max_error is 0.01"),
        ("a + b * (x", {}, 2, "character 9"),
        ("a + b * xx", {}, 2, 'did you mean "x"'),
    ],
)
def test_a_broken_fit_reaches_no_header(splitsum, formula, keys, status, words):
    model = {"parameters": {"a": 1, "b": 1}, "outputs": {"y": formula}}
    fit = {"name": "f", "target": "schlick_fresnel", "model": model, "outputs": ["f.h"], **keys}
    assert words in splitsum.refusal({"fits": [fit]}, status=status)
    assert not (splitsum.folder / "f.h").exists()


def test_a_long_polynomial_is_fitted_for_floats(splitsum):
    """Its exact optimum, rounded to floats, is off by more than 100."""
    horner = "c20"
    for i in reversed(range(20)):
        horner = f"c{i} + x * ({horner})"
    model = {"parameters": {f"c{i}": 0 for i in range(21)}, "outputs": {"y": horner}}
    target = {"expression": "sqrt(x)", "domain": {"x": [0, 1]}}
    fit = fit_of(splitsum, target, model)
    x = np.linspace(0, 1, 32769)
    tenth_degree = np.polynomial.Chebyshev.fit(x, np.sqrt(x), 10)
    assert fit["rms"] < np.std(tenth_degree(x) - np.sqrt(x))


def test_a_fit_that_nan_stops_says_so(splitsum):
    def warnings(formula):
        model = {"parameters": {"a": 0.5, "b": 0.5}, "outputs": {"y": formula}}
        fit = {"name": "f", "target": {"expression": "x", "domain": {"x": [0, 1]}}, "model": model}
        return splitsum.bake({"fits": [fit]})["warnings"]

    assert "a step further gives NaN" in warnings("sqrt(a * x + b)")[0]
    assert not warnings("sqrt(max(a * x + b, 0))")


def test_minimax_of_a_table_holds_between_the_training_points(splitsum):
    fit = {"name": "f", "target": "dfg", "model": "dfg_balanced", "objective": "minimax"}
    config = {"luts": [{"name": "dfg", "size": 1}], "fits": [fit | {"log": True}]}
    result = splitsum("bake", splitsum.write_config(config), "--json")
    trained = float(re.findall(r"power 4096 +error (\S+)", result.stderr)[-1])
    assert json.loads(result.stdout)["fits"][0]["max"] == pytest.approx(trained, rel=0.01)


def test_the_log_shows_each_iteration(splitsum):
    model = {"parameters": {"A": -5, "B": -7}, "outputs": {"f": "exp2((A*x + B)*x)"}}
    fit = {"name": "f", "target": "schlick_fresnel", "model": model, "log": True}
    log = splitsum("bake", splitsum.write_config({"fits": [fit]})).stderr
    errors = [float(line.split()[5]) for line in log.splitlines() if line.startswith("  iteration")]
    assert errors[0] == pytest.approx(0.00369, abs=5e-6)
    assert errors == sorted(errors, reverse=True) and len(errors) > 2


def test_the_manual_has_every_model_with_its_true_figures(splitsum):
    manual = (ROOT / "docs" / "fitting.md").read_text()
    lines = [line.replace("`", "").strip("| ").split(" | ") for line in manual.splitlines()]
    rows = [cells for cells in lines if len(cells) == 7 and cells[2].isdigit()]
    listed = {model["name"] for model in splitsum.json("list", "models")["models"]}
    assert {row[0] for row in rows} == listed

    channels = ["e", "e_avg", "sheen", "unity_diffuse"]
    luts = [{"name": "dfg", "size": 1}, {"name": "others", "size": 1, "channels": channels}]
    targets = {"fitted": "dfg", "published": "dfg"} | dict.fromkeys(channels, "others")
    fits = [
        {"name": f"f{i}", "model": model, "target": targets.get(of, of), "refit": of != "published"}
        for i, (model, of, *_) in enumerate(rows)
    ]
    for row, fit in zip(rows, splitsum.bake({"luts": luts, "fits": fits})["fits"]):
        figures = [fit[key] for key in ("rms", "max", "max_with_edges", "fp16_max")]
        assert fit["cost"] == int(row[2])
        assert [float(f"{figure:.2g}") for figure in figures] == list(map(float, row[3:])), row


def test_too_many_rows_are_refused(splitsum):
    (splitsum.folder / "data.csv").write_text("x,y\n" + "1,2\n" * (2**20 + 1))
    fit = {"name": "f", "target": {"csv": "data.csv"}, "model": LINE}
    assert "limit of 1048576 rows" in splitsum.refusal({"fits": [fit]})


def test_listed_columns_pair_with_outputs_by_name_before_order(splitsum):
    (splitsum.folder / "rgb.csv").write_text("t,r,g,b\n0,0,0,0\n1,1,2,3\n2,2,4,6\n")
    target = {"csv": "rgb.csv", "outputs": ["r", "g", "b"]}
    for names in ["bgr", "bxr", "byz"]:
        outputs = dict(zip(names, ["s*t", "q*t", "p*t"]))
        model = {"parameters": {"p": 1, "q": 1, "s": 1}, "outputs": outputs}
        p, q = (2, 1) if names == "byz" else (1, 2)
        assert fit_of(splitsum, target, model)["parameters"] == {"p": p, "q": q, "s": 3}


LAMPS = """Sample,Distance,Intensity,Date
lamp one,0.5,1520.25,2024-01-15
lamp two,1.0,1210.5,2024-02-03
lamp three,1.5,930.75,2024-03-21
lamp four,2.0,745.125,2024-04-09
lamp five,2.5,570.5,2024-05-30
lamp six,3.25,401.25,2024-06-12
"""


@pytest.mark.parametrize("last_row, is_left_out, words", [
    ("Total,10.75,5378.375,", True, 'line 8, "Total", sums up other rows, so it is left out'),
    ("Average:,,896.4,", True, 'line 8, "Average:"'),
    ("Summe,10.75,5378.375,", False, "the last row is the sum of the others"),
])  # fmt: skip
def test_a_row_of_totals_is_named(splitsum, last_row, is_left_out, words):
    (splitsum.folder / "lamps.csv").write_text(LAMPS + last_row)
    model = {"parameters": {"a": 2000, "k": -0.5}, "outputs": {"intensity": "a*exp(k*distance)"}}
    item = {"name": "f", "target": {"csv": "lamps.csv"}, "model": model, "starts": 1}
    result = splitsum.bake({"fits": [item]})
    assert result["fits"][0]["rms"] == pytest.approx(8.2 if is_left_out else 500, rel=0.01)
    assert len(result["warnings"]) == 1 and words in result["warnings"][0]


def test_a_formula_as_given_is_measured_despite_a_pole_with_a_warning(splitsum):
    outputs = {"a": "n_dot_v/(n_dot_v+roughness*roughness)", "b": "pow(1-n_dot_v,5)"}
    item = {"name": "mine", "target": "dfg", "model": {"outputs": outputs}, "refit": False}
    table = {"name": "dfg", "sequence": "gauss", "outputs": [{"file": "t.bin", "type": "f32"}]}
    result = splitsum.bake({"luts": [table], "fits": [item]})
    assert "NaN at n_dot_v = 0, roughness = 0" in result["warnings"][0]
    roughness, n_dot_v = (np.mgrid[:128, :128] + 0.5) / 128
    mine = np.stack([n_dot_v / (n_dot_v + roughness**2), (1 - n_dot_v) ** 5], -1)
    errors = mine - np.fromfile(splitsum.folder / "t.bin", "<f4").reshape(128, 128, 2)
    assert result["fits"][0]["rms"] == pytest.approx(np.sqrt(np.mean(errors**2)), abs=1e-5)


def test_points_without_a_value_are_counted_and_never_pass_a_limit(splitsum):
    target = {"expression": "1", "domain": {"x": [0, 1]}}
    item = {"name": "f", "target": target, "model": {"outputs": {"y": "sin(x) / x"}}}
    (fit,) = splitsum.bake({"fits": [item]})["fits"]
    assert fit["max"] == pytest.approx(1 - np.sin(1), abs=1e-6)
    assert fit["measured_on"].endswith("without the 1 where it is not finite")
    assert "NaN at x = 0" in splitsum.refusal({"fits": [{**item, "max_error": 1}]}, status=1)


def test_a_fit_that_is_cut_short_does_not_succeed(splitsum):
    """Like NIST's Bennett5: the error is all but settled long before the parameters are."""
    target = {"expression": "-2500 * pow(47 + x, -1 / 0.93)", "domain": {"x": [7, 12]}}
    model = {"parameters": {"a": -2000, "b": 50, "c": 0.8}, "outputs": {"y": "a * pow(b + x, -1 / c)"}}
    statuses = set()
    for iterations in [3, 10, 30, 100, 1000]:
        item = {"name": "f", "target": target, "model": model, "starts": 1, "points": 50}
        config = splitsum.write_config({"fits": [{**item, "max_iterations": iterations}]})
        run = splitsum("bake", config, "--json", status=None)
        statuses.add(run.returncode)
        if run.returncode == 0:
            found = list(json.loads(run.stdout)["fits"][0]["parameters"].values())
            assert found == pytest.approx([-2500, 47, 0.93], rel=1e-6)
    assert statuses == {0, 1}


def test_parameters_that_drift_for_ever_are_not_called_converged(splitsum):
    """The best a * tanh(b * x) for a convex target is the line that it tends to as b goes to 0."""
    target = {"expression": "x + 0.1 * x^3 + 0.05 * sin(9 * x)", "domain": {"x": [0, 1]}}
    model = {"parameters": {"a": 1, "b": 2}, "outputs": {"y": "a * tanh(b * x)"}}
    item = {"name": "f", "target": target, "model": model, "starts": 1, "points": 30}
    result = splitsum.bake({"fits": [item]})
    assert result["fits"][0]["converged"] is False
    assert "did not converge" in result["warnings"][0]
