"""`splitsum compare` and the convergence study, against figures worked out here or published."""

import numpy as np
import pytest
from conftest import ROOT
from PIL import Image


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
    heading, table, _, verdict = text.split("\n\n")
    assert heading.startswith("dfg.png: 128 x 128")
    assert max(map(len, text.splitlines())) <= 100
    assert len(set(map(len, table.splitlines()))) == 1
    assert table.splitlines()[1].split()[2:4] == ["0.0917", "0.4783"]
    assert verdict.startswith("The texture can go: dfg_precise")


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
