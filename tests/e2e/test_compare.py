"""`splitsum compare` and the convergence study, against figures worked out here or published."""

import re
import subprocess

import integrals
import mesa
import numpy as np
import pytest
from conftest import ROOT, Splitsum
from PIL import Image
from textures import read_texture


def candidate(result, name):
    return next(entry for entry in result["candidates"] if entry["name"] == name)


def karis(n_dot_v, roughness):
    q = [roughness * k + c for k, c in [(-1, 1), (-0.0275, 0.0425), (-0.572, 1.04), (0.022, -0.04)]]
    t = np.minimum(q[0] ** 2, np.exp2(-9.28 * n_dot_v)) * q[0] + q[1]
    return np.stack([q[2] - 1.04 * t, q[3] + 1.04 * t], axis=-1)


def rms(errors):
    return np.sqrt(np.mean(errors**2))


def test_every_figure_of_a_fit_matches_numpy(splitsum):
    output = {"file": "t.png", "type": "u8"}
    splitsum.bake({"luts": [{"name": "t", "size": [40, 24], "outputs": [output]}]})
    table = np.asarray(Image.open(splitsum.folder / "t.png"))[..., :2] / 255
    n_dot_v, roughness = np.meshgrid((np.arange(40) + 0.5) / 40, (np.arange(24) + 0.5) / 24)
    errors = karis(n_dot_v, roughness) - table
    row, column, channel = np.unravel_index(np.abs(errors).argmax(), errors.shape)

    result = splitsum.json("compare", "t.png", "--fit", "karis")
    fit = candidate(result, "karis")
    for figures, expected in [
        (fit, errors),
        (fit["channels"]["b"], errors[..., 1]),
        (fit["dielectric"], errors @ [0.04, 1]),
        (fit["metal"], errors @ [1, 1]),
    ]:
        assert figures["rms"] == pytest.approx(rms(expected), abs=1e-6)
        assert figures["max"] == pytest.approx(np.abs(expected).max(), abs=1e-6)
    assert fit["max_at"] == {
        "channel": "ab"[channel],
        "n_dot_v": pytest.approx(n_dot_v[row, column]),
        "roughness": pytest.approx(roughness[row, column]),
    }
    assert result["energy_gain"] == pytest.approx(table.sum(axis=-1).max() - 1, abs=1e-6)
    assert candidate(result, "true integral")["max"] == pytest.approx(0.5 / 255, abs=5e-5)
    assert result["answer"] == "no"


def test_the_terminal_gets_an_aligned_table_and_the_verdict(splitsum):
    splitsum("lut", "--size", 128, "-o", "dfg.png")
    text = splitsum("compare", "dfg.png", "--fit", "karis", "--fit", "dfg_precise").stdout
    heading, sampled, at_texels, _, refit, verdict = text.split("\n\n")
    assert heading.startswith("dfg.png: 128 x 128")
    assert max(map(len, text.splitlines())) <= 100
    for table in sampled, at_texels:
        assert len(set(map(len, table.splitlines()[1:]))) == 1
    assert sampled.splitlines()[2].split()[:4] == ["dfg.png", "-", "4.8e-04", "0.0444"]
    assert at_texels.splitlines()[2].split()[2:4] == ["0.0917", "0.4783"]
    assert verdict.startswith("The texture can go: dfg_precise")
    assert refit.startswith("dfg_precise is refitted") and "karis" not in refit


@pytest.fixture(scope="module")
def grid(tmp_path_factory):
    """The 256 x 256 points, and the true a and b there. numpy is too slow for all, so it vouches
    for a baked table along the grazing edge and at random points."""
    splitsum = Splitsum(tmp_path_factory.mktemp("grid"))
    splitsum("lut", "--size", 256, "--sequence", "gauss", "--type", "f32", "-o", "true.bin")
    true = np.fromfile(splitsum.folder / "true.bin", "<f4").reshape(-1, 2)
    roughness, n_dot_v = (np.mgrid[:256, :256].reshape(2, -1) + 0.5) / 256
    some = np.r_[0 : 256**2 : 256, np.random.default_rng(1).integers(256**2, size=256)]
    expected = integrals.split_sum("smith_correlated", n_dot_v[some], roughness[some])
    assert np.abs(true[some].T - [expected["a"], expected["b"]]).max() < 5e-6
    return n_dot_v, roughness, true


def assert_figures(figures, errors, tolerance):
    expected = rms(errors), np.abs(errors).max()
    assert (figures["rms"], figures["max"]) == pytest.approx(expected, abs=tolerance)


@pytest.mark.parametrize(
    "flags, file",
    [
        ("--preset threejs", "t.ktx2"),
        ("--preset compact", "t.ktx2"),
        ("--preset unity_hdrp --channels b,e --type u8", "t.dds"),
        ("--preset babylon --channels b,e --size 24", "t.png"),
        ("--preset filament --channels e,a --size 20x9 --type u8 --encoding srgb", "t.ktx2"),
    ],
)
def test_the_sampled_error_is_what_the_emitted_lookup_gives_on_mesa(splitsum, grid, flags, file):
    splitsum("lut", *flags.split(), "-o", file, "t.glsl")
    n_dot_v, roughness, true = grid
    lookup = "dfg_lookup(table, n_dot_v, roughness)"
    shaded = mesa.evaluate(
        f"vec2({lookup}.a, {lookup}.b)",
        {"n_dot_v": n_dot_v, "roughness": roughness},
        (splitsum.folder / "t.glsl").read_text(),
        {"table": mesa.upload(read_texture(splitsum.folder / file))},
    )
    assert_figures(splitsum.json("compare", file)["sampled"], shaded[:, :2] - true, 1e-5)


def test_the_verdict_sets_table_and_fit_against_one_truth(splitsum, grid):
    n_dot_v, roughness, true = grid
    for preset in ["threejs", "unity_hdrp"]:
        splitsum("lut", "--preset", preset, "--channels", "a,b", "-o", f"{preset}.exr")
        result = splitsum.json("compare", f"{preset}.exr", "--fit", "karis")
        table, fit = result["sampled"], candidate(result, "karis")["sampled"]
        assert_figures(fit, karis(n_dot_v, roughness) - true, 1e-5)
        ratio = fit["rms"] / table["rms"]
        assert f"karis is {ratio:.0f} times farther in rms" in result["verdict"]

    result = splitsum.json("compare", "threejs.exr", "--fit", "dfg_balanced")
    table = result["sampled"]
    assert (table["rms"], table["max"]) == pytest.approx((0.0056, 0.14), rel=0.02)
    assert result["answer"] == "yes" and "times closer at worst" in result["verdict"]

    # This table has texels at n_dot_v = 0, where the fit is at its worst.
    for limit in [[], ["--max-error", 0.01]]:
        result = splitsum.json("compare", "unity_hdrp.exr", "--fit", "dfg_precise", *limit)
        assert result["answer"] == "yes" and candidate(result, "dfg_precise")["max"] > 0.05


def test_the_tolerance_is_about_what_an_8_bit_table_needs(splitsum):
    splitsum("lut", "--size", 64, "--type", "u8", "-o", "t.png")
    result = splitsum.json("compare", "t.png")
    assert result["answer"] == "yes"
    assert result["tolerance"]["max"] < 2.1 * candidate(result, "true integral")["max"]
    assert result["tolerance"]["rms"] < 1.5 * candidate(result, "true integral")["rms"]


def test_fitted_texels_are_judged_as_sampled(splitsum):
    splitsum("lut", "--preset", "compact", "-o", "t.png")
    result = splitsum.json("compare", "t.png", "--max-error", 0.02)
    assert candidate(result, "true integral")["max"] == result["sampled"]["max"]
    assert result["verdict"].startswith("As sampled") and "findings" not in result
    assert "as sampled" in splitsum("compare", "t.png", "--max-error", 1e-4, status=1).stderr


def test_a_table_whose_texels_are_the_grid_says_so(splitsum):
    splitsum("lut", "--size", 256, "-o", "t.exr")
    assert "lack the error between them" in " ".join(splitsum("compare", "t.exr").stdout.split())
    splitsum("lut", "--size", 32, "-o", "small.exr")
    splitsum("lut", "--size", "1x256", "--channels", "e_avg", "-o", "row.exr")
    for words in ["t.exr"], ["t.exr", "--fit", "karis"], ["small.exr", "t.exr"], ["row.exr"]:
        verdict = splitsum.json("compare", *words)["verdict"]
        assert verdict.count("lack the error between") == 1 and "it sees" not in verdict
    assert "lack" not in splitsum.json("compare", "small.exr")["verdict"]


def test_a_second_word_after_a_flag_is_a_table_and_the_error_says_so(splitsum):
    splitsum("lut", "--size", 8, "-o", "t.exr", "t.png")
    for flag, first, second in ("--report", "a.html", "b.png"), ("--fit", "karis", "lazarov"):
        message = splitsum("compare", "t.exr", flag, first, second, status=2).stderr
        assert "taken as a table" in message and f"repeat {flag}" in message
    assert candidate(splitsum.json("compare", "t.exr", "--report", "a.html", "t.png"), "t.png")


@pytest.mark.parametrize(
    "paths, names",
    [
        (["x/old/lut/t.exr", "x/bold/lut/t.exr"], ["old/lut/t.exr", "bold/lut/t.exr"]),
        (["t.exr", "new/t.exr"], ["t.exr", "new/t.exr"]),
    ],
)
def test_two_tables_of_one_name_are_told_apart(splitsum, paths, names):
    splitsum("lut", "--size", 8, "-o", *paths)
    result = splitsum.json("compare", *paths)
    assert [result["name"], result["candidates"][0]["name"]] == names


def test_columns_that_do_not_apply_are_left_out(splitsum):
    splitsum("lut", "--size", 4, "--channels", "sheen", "-o", "sheen.exr")
    splitsum("lut", "--size", 4, "--channels", "reflected", "--ior", 1.5, "-o", "glass.exr")
    for name in "sheen.exr", "glass.exr":
        text = splitsum("compare", name).stdout
        assert len(re.findall(r"^ +rms +max +at \(n_dot_v, r\)$", text, re.M)) == 2
        assert "metal" not in text and ("error is relative" in text) == (name == "sheen.exr")


def test_sheen_is_not_measured_against_itself(splitsum):
    splitsum("lut", "--channels", "sheen", "--size", 12, "--type", "f32", "-o", "t.exr")
    assert 0 < candidate(splitsum.json("compare", "t.exr"), "true integral")["max"] < 1e-5


@pytest.mark.parametrize(
    "name, error, cause",
    [("good", 0.0083, None), ("decoded_as_srgb", 0.295, "sRGB"), ("mirrored", 0.924, "mirrored")],
)
def test_damage_is_measured_and_named(splitsum, name, error, cause):
    path = ROOT / "tests/data/tables" / f"{name}.exr"
    result = splitsum.json("compare", path, "--max-error", 0.01, status=1 if cause else 0)
    assert candidate(result, "true integral")["max"] == pytest.approx(error, rel=0.01)
    if cause:
        assert cause in result["findings"] and cause in result["error"]
    else:
        assert "findings" not in result


@pytest.mark.parametrize("flags", [[], ["--preset", "gltf"]])
@pytest.mark.parametrize(
    "damage, cause", [(lambda x: x ** (1 / 2.2), "gamma"), (lambda x: 0.9 * x, "0.9 times")]
)
def test_a_gamma_or_a_gain_is_not_undone(splitsum, damage, cause, flags):
    splitsum("lut", "--size", 32, "--type", "f32", "-o", "good.bin")
    good = np.fromfile(splitsum.folder / "good.bin", "<f4").reshape(32, 32, 2)
    codes = np.round(255 * damage(good)).astype(np.uint8)
    Image.fromarray(np.pad(codes, [(0, 0), (0, 0), (0, 1)])).save(splitsum.folder / "bad.png")
    result = splitsum.json("compare", "bad.png", *flags)
    assert_figures(candidate(result, "true integral"), codes / 255 - good, 5e-5)
    assert cause in result["findings"]


@pytest.mark.parametrize("preset, size", [("threejs", "16"), ("unity_hdrp", "20x12")])
def test_tables_of_other_sizes_and_conventions_agree(splitsum, preset, size):
    splitsum("lut", "--preset", preset, "--size", size, "-o", "small.exr")
    lut = {"name": "t", "size": 200, "x": "sqrt_n_dot_v", "grid": "ends", "flip_y": True}
    splitsum.bake({"luts": [{**lut, "channels": ["b", "e"], "outputs": ["large.exr"]}]})
    result = splitsum.json("compare", "small.exr", "large.exr")
    other = candidate(result, "large.exr")
    assert list(other["channels"]) == ["a", "b"]
    assert other["rms"] < 1e-3
    assert result["answer"] == "yes"


def test_another_visibility_term_is_told_apart(splitsum):
    for preset in ["gltf", "learnopengl"]:
        splitsum("lut", "--preset", preset, "--size", 32, "-o", f"{preset}.png")
    result = splitsum.json("compare", "gltf.png", "learnopengl.png")
    assert "gltf.png differs from learnopengl.png" in result["verdict"]


def test_what_pooled_figures_hide_is_said_in_footnotes(splitsum):
    for size in [8, 16]:
        splitsum("lut", "--preset", "filament", "--size", size, "-o", f"{size}.exr")
    text = " ".join(splitsum("compare", "16.exr", "8.exr").stdout.split())
    assert "8.exr: read between its texels" in text
    assert "; b has rms" in text and "; sheen has rms" in text and " in sheen" in text
    assert "read between" not in splitsum("compare", "8.exr", "16.exr").stdout


def test_a_limit_fails_the_run_but_still_prints_the_figures(splitsum):
    splitsum("lut", "--size", 32, "-o", "t.png")
    arguments = ["compare", "t.png", "--fit", "materialx", "--max-error"]
    assert splitsum.json(*arguments, 0.2)["answer"] == "yes"
    failed = splitsum(*arguments, 0.05, "--report", "r.html", status=1)
    assert "Keep the texture" in failed.stdout
    assert "materialx" in failed.stderr and "limit of 0.05" in failed.stderr
    assert not (splitsum.folder / "r.html").exists()


def test_tables_with_nothing_in_common_are_refused(splitsum):
    for channel in ["e", "sheen"]:
        lut = {"name": "t", "size": 8, "channels": [channel], "outputs": [f"{channel}.exr"]}
        splitsum.bake({"luts": [lut]})
    refused = splitsum("compare", "e.exr", "sheen.exr", status=2)
    assert "it has sheen, and the table e" in refused.stderr


def test_a_shipped_table_has_its_known_error(splitsum, shared):
    table = shared / "peer-luts/threejs_dfg_16x16_rg16f.bin"
    result = splitsum.json("compare", table, "--preset", "threejs")
    truth = candidate(result, "true integral")
    assert (truth["rms"], truth["max"]) == pytest.approx((0.0015, 0.014), rel=0.05)


def test_the_convergence_example_ranks_the_methods(splitsum):
    study = splitsum.json("bake", ROOT / "configs/convergence.json", "-o", ".")["convergence"]
    last = {(c["importance"], c["sequence"]): c["rms"][-1] for c in study["curves"]}
    assert len(last) == 9
    for importance in ["uniform", "ggx", "ggx_visible"]:
        assert last[importance, "hammersley"] < last[importance, "stratified"]
        assert last[importance, "stratified"] < last[importance, "random"]
    assert last["ggx_visible", "hammersley"] < last["ggx", "hammersley"]
    assert last["ggx", "hammersley"] < last["uniform", "hammersley"]
    for curve in study["curves"]:
        slope = np.polyfit(np.log(study["samples"]), np.log(curve["rms"]), 1)[0]
        assert curve["order"] == pytest.approx(-slope)
    assert (splitsum.folder / "convergence.html").exists()


def stated(path, pattern):
    text = " ".join((ROOT / path).read_text().split())
    return [float(number) for number in re.search(pattern, text).groups()]


def test_the_textbook_shader_states_its_error(splitsum):
    splitsum("lut", "--importance", "ggx", "--samples", 1024, "--type", "f32", "-o", "t.exr")
    found = candidate(splitsum.json("compare", "t.exr"), "true integral")["max"]
    claim = stated("shaders_ref/brdf_integration.glsl", r"off by up to (0\.\d+)")
    assert [found] == pytest.approx(claim, rel=0.02)


def test_the_readme_states_the_sampled_errors(splitsum):
    splitsum("lut", "-o", "t.png")
    result = splitsum.json("compare", "t.png", "--fit", "dfg_precise")
    found = [candidate(result, "dfg_precise")["sampled"]["max"], result["sampled"]["max"]]
    claim = stated("README.md", r"`dfg_precise` is off by at most (0\.\d+), .*? by (0\.\d+)")
    assert found == pytest.approx(claim, rel=0.02)


def test_it_says_so_where_only_one_table_is_decoded(splitsum, tmp_path):
    splitsum(*"lut --size 32 --encoding gamma --type u8 -o ours.png".split())
    Image.fromarray(np.array(Image.open(tmp_path / "ours.png"))).save(tmp_path / "bare.png")
    for pair in ("ours.png", "bare.png"), ("bare.png", "ours.png"):
        (warning,) = splitsum.json("compare", *pair)["warnings"]
        assert "ours.png is decoded from gamma" in warning and "bare.png has no recipe" in warning


def test_a_shader_without_its_flag_gets_the_remedy(splitsum):
    splitsum("lut", "--size", 8, "-o", "a.exr")
    assert "write --fit before it" in splitsum("compare", "a.exr", ROOT / "configs/mobile.hlsl", status=2).stderr


@pytest.mark.parametrize("damage, words", [("0,0,-0.006", "e is off by 0.006"), ("0,0,nan", "NaN or infinite")])
def test_an_e_beside_a_and_b_is_measured(splitsum, tmp_path, damage, words):
    splitsum(*"lut --size 16 --channels a,b,e --type f32 -o good.exr".split())
    subprocess.run(["oiiotool", "good.exr", "--addc", damage, "-o", "bad.exr"], cwd=tmp_path, check=True)
    splitsum("compare", "good.exr", "--max-error", 0.001)
    for tables in ["bad.exr"], ["good.exr", "bad.exr"], ["bad.exr", "good.exr"]:
        assert words in splitsum("compare", *tables, "--max-error", 0.001, status=1).stderr


def test_the_tolerance_is_that_of_the_fits_channels(splitsum):
    def tolerance(channels):
        splitsum("lut", "--size", 16, "--channels", channels, "--type", "f32", "-o", "a.exr")
        return splitsum.json("compare", "a.exr", "--fit", "karis")["tolerance"]

    assert tolerance("a,b,sheen") == tolerance("a,b")


def test_a_brdf_that_gains_energy_agrees_with_itself_and_takes_a_built_in_fit(splitsum):
    splitsum(*"lut --brdf 1.5/pi --channels e --size 4 -o gain.exr".split())
    assert splitsum.json("compare", "gain.exr", "gain.exr")["answer"] == "yes"
    splitsum(*"lut --brdf 1/pi --channels e_avg --size 4 -o flat.exr".split())
    assert splitsum.json("compare", "flat.exr", "--fit", "e_avg_fit")["answer"] == "yes"


def test_it_asks_what_a_shader_returns_for_a_complement(splitsum, tmp_path):
    splitsum(*"lut --channels one_minus_e --size 4 -o a.exr".split())
    (tmp_path / "e.glsl").write_text("float albedo(float roughness) { return 1.0 - 0.5 * roughness; }")
    assert "--returns" in splitsum("compare", "a.exr", "--fit", "e.glsl", status=2).stderr
    splitsum("compare", "a.exr", "--fit", "e.glsl", "--returns", "e")
