"""Tables as a user bakes them, read back by others' code."""

import integrals
import numpy as np
import pytest
from textures import read_texture


def pixels(splitsum, *arguments):
    splitsum("lut", *arguments, "--type", "f32", "-o", "t.ktx2")
    texture = read_texture(splitsum.folder / "t.ktx2")
    return np.frombuffer(texture.levels[0][0], "<f4").reshape(texture.height, texture.width, -1)


def textbook_table(size, samples):
    """Karis's IntegrateBRDF, with k = alpha / 2, in double precision."""
    v, roughness = (a[..., None] for a in np.meshgrid(*[(np.arange(size) + 0.5) / size] * 2))
    alpha = roughness**2
    xi1 = np.arange(samples) / samples
    xi2 = np.array([int(f"{i:032b}"[::-1], 2) for i in range(samples)]) / 2**32
    n_dot_h = np.sqrt((1 - xi2) / (1 + (alpha**2 - 1) * xi2))
    h_x = np.sin(2 * np.pi * xi1) * np.sqrt(1 - n_dot_h**2)
    v_dot_h = np.sqrt(1 - v**2) * h_x + v * n_dot_h
    n_dot_l = np.maximum(2 * v_dot_h * n_dot_h - v, 0)

    def g1(cosine):
        return cosine / (cosine * (1 - alpha / 2) + alpha / 2)

    weight = g1(v) * g1(n_dot_l) * v_dot_h / (n_dot_h * v)
    fresnel = (1 - v_dot_h) ** 5
    return np.stack([(weight * (1 - fresnel)).mean(-1), (weight * fresnel).mean(-1)], -1)


def test_the_textbook_estimator_is_unaltered(splitsum):
    flags = ["--preset", "learnopengl", "--size", 64, "--importance", "ggx", "--samples", 1024]
    assert abs(pixels(splitsum, *flags)[..., :2] - textbook_table(64, 1024)).max() < 1e-5


def test_the_roughest_row_has_its_closed_form_wherever_the_convention_puts_it(splitsum):
    flags = ["--grid", "ends", "--channels", "e", "--sequence", "gauss"]
    t = np.linspace(0, 1, 50)[1:]

    def albedo(v):
        return pytest.approx(1 - v * np.log1p(1 / v), abs=2e-6)

    assert pixels(splitsum, *flags, "--size", "50x7")[-1, 1:, 0] == albedo(t)
    assert pixels(splitsum, *flags, "--size", "50x7", "--flip-y")[0, 1:, 0] == albedo(t)
    swapped = pixels(splitsum, *flags, "--size", "7x50", "--x", "alpha", "--y", "sqrt_n_dot_v")
    assert swapped[1:, -1, 0] == albedo(t**2)


def test_threads_and_instruction_sets_change_no_byte(splitsum):
    lut = ["lut", "--preset", "filament", "--size", "131x77", "--type", "f32", "-o", "t.exr"]
    splitsum(*lut, "--isa", "scalar", "--threads", 1)
    for isa in ("avx2", "avx512", "neon", "auto"):
        result = splitsum(*lut, "--isa", isa, "--threads", 5, "--check", status=None)
        assert result.returncode == 0 or f"has no {isa}; use auto" in result.stderr


def test_the_seed_alone_decides_random_points(splitsum):
    flags = ["--size", 8, "--sequence", "random", "--samples", 64, "--seed"]
    first = pixels(splitsum, *flags, 1)
    assert (pixels(splitsum, *flags, 1) == first).all()
    assert (pixels(splitsum, *flags, 2) != first).any()


def test_max_error_is_a_gate_that_keeps_the_earlier_output(splitsum):
    good = splitsum.json("lut", "--max-error", 5e-5, "-o", "t.exr")
    assert 0 < good["luts"][0]["max_error"] < 5e-5
    before = (splitsum.folder / "t.exr").read_bytes()

    bad = splitsum.json("lut", "--importance", "ggx", "--max-error", 5e-5, "-o", "t.exr", status=1)
    assert bad["luts"][0]["max_error"] > 1e-3 and "max_error" in bad["error"]
    assert (splitsum.folder / "t.exr").read_bytes() == before


def test_the_reported_error_is_that_texels_distance_from_the_truth(splitsum):
    flags = ["--size", 8, "--importance", "ggx", "--samples", 32]
    (lut,) = splitsum.json("lut", *flags, "-o", "t.exr")["luts"]
    at = lut["max_error_at"]
    v, roughness = at["n_dot_v"], at["roughness"]
    baked = pixels(splitsum, *flags)[int(roughness * 8), int(v * 8), "ab".index(at["channel"])]
    (true,) = integrals.split_sum("smith_correlated", *np.c_[[v, roughness]])[at["channel"]]
    assert lut["max_error"] == pytest.approx(abs(baked - true), abs=1e-5)
    assert lut["max_error"] > 0.005


def test_clipping_is_reported_even_when_quiet(splitsum):
    result = splitsum("lut", "--preset", "filament", "--quiet", "-o", "t.png", "t.exr")
    assert result.stdout == ""
    assert result.stderr.count("warning") == 1
    assert "t.png" in result.stderr and "sheen reaches 21.7" in result.stderr


def test_the_summary_tells_where_a_file_has_the_other_row_order(splitsum):
    printed = splitsum("lut", "--preset", "filament", "-o", "t.exr", "t.bin").stdout.splitlines()
    assert "first row rough" in printed[1]
    assert "first row" not in printed[-2] and "first row smooth" in printed[-1]


def test_compare_warns_when_the_pixels_are_in_another_convention(splitsum):
    splitsum("lut", "--preset", "threejs", "-o", "t.exr")
    assert splitsum("compare", "t.exr").stderr == ""
    assert "splitsum inspect" in splitsum("compare", "t.exr", "--preset", "gltf").stderr


def test_every_command_knows_f82(splitsum):
    formula = {"parameters": {"p": 1}, "outputs": {"f82": "p * n_dot_v * pow(1 - n_dot_v, 6)"}}
    lut = {"name": "dfg", "channels": ["a", "b", "f82"], "size": 32, "max_error": 5e-5}
    splitsum.bake(
        {
            "luts": [{**lut, "type": "f32", "outputs": ["dfg.exr", "dfg.glsl"]}],
            "fits": [{"name": "dip", "target": "dfg", "model": formula, "outputs": ["dip.glsl"]}],
        }
    )
    assert "values.f82 = texel.b;" in (splitsum.folder / "dfg.glsl").read_text()
    assert "the true integral f82" in (splitsum.folder / "dip.glsl").read_text()
    assert "f82 has rms" in splitsum("compare", "dfg.exr", "--max-error", "5e-5").stdout
    assert "blue        f82" in splitsum("inspect", "dfg.exr").stdout


@pytest.mark.parametrize(
    "key, idle, effective",
    [("--seed 3", "", "--sequence random"), ("--visibility schlick_ggx", "--channels sheen", "--channels sheen,e")],
)
def test_a_key_without_an_effect_is_a_warning(splitsum, key, idle, effective):
    assert "has no effect" in splitsum(*f"lut --size 4 -o a.exr {key} {idle}".split()).stderr
    assert "has no effect" not in splitsum(*f"lut --size 4 -o a.exr {key} {effective}".split()).stderr
