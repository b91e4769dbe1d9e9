"""The LTC tables against GGX in numpy, beside the published pair, and in shaders on Mesa."""

import compilers
import integrals
import ltc
import mesa
import numpy as np
import pytest
from conftest import ROOT, Splitsum
from numpy.testing import assert_allclose
from textures import from_array

SHADERS = ["glsl", "essl", "hlsl", "wgsl", "metal"]
TEXELS = np.arange(0, 64, 3)
BETWEEN = np.arange(0, 63, 4) + 0.5


def read_table(path):
    values = np.fromfile(path, "<f4")
    side = round(np.sqrt(len(values) / 4))
    return values.reshape(side, side, 4)


@pytest.fixture(scope="module")
def baked(tmp_path_factory):
    """The two presets with their defaults: the folder, and the summary of each."""
    folder = tmp_path_factory.mktemp("area_lights")
    luts = [
        {"name": name, "preset": name, "outputs": [f"{name}.{end}" for end in ["bin", *SHADERS]]}
        for name in ("ltc_matrix", "ltc_magnitude")
    ]
    return folder, Splitsum(folder).bake({"luts": luts})["luts"]


@pytest.fixture
def ours(baked):
    return [read_table(baked[0] / f"ltc_{name}.bin") for name in ("matrix", "magnitude")]


@pytest.fixture
def published(shared):
    return [np.load(shared / f"peer-tables/ltc_{number}.npy") for number in (1, 2)]


@pytest.mark.parametrize("places, limit", [(TEXELS, 0.086), (BETWEEN, 0.155)], ids=["at", "between"])
def test_the_lobes_are_close_to_ggx(ours, places, limit):
    assert ltc.measure(ltc.distance, ours[0], places, places).mean() < limit


@pytest.mark.parametrize("places", [TEXELS, TEXELS[:-1] + 1.5], ids=["at", "between"])
def test_the_lobes_are_a_quarter_closer_than_the_published_ones(ours, published, places):
    we, they = (ltc.measure(ltc.distance, pair[0], places, places) for pair in (ours, published))
    assert we.mean() < 0.75 * they.mean()
    assert (we - they).max() < 0.02


def test_no_highlight_is_flattened(ours):
    rows = [*TEXELS[:-1], 61, 62]
    heights = ltc.measure(ltc.highlight, ours[0], rows, TEXELS)
    assert 0.7 < heights.min() and heights.max() < 1.1
    assert ltc.measure(ltc.highlight, ours[0], [63], TEXELS).min() > 0.5
    assert ltc.measure(ltc.highlight, ours[0], BETWEEN, BETWEEN[2:]).min() > 0.7


def test_no_texel_jumps_from_its_neighbours(ours):
    """The last row stands apart, as GGX itself does: n_dot_v falls 40-fold on the way to it."""
    for axis in (0, 1):
        assert np.abs(np.diff(ours[0][:-1], 1, axis)).max() < 0.06
        assert np.abs(np.diff(ours[0][:-1], 2, axis)).max() < 0.03  # The published one has 0.07.
        assert np.abs(np.diff(ours[0], 1, axis)).max() < 0.1  # The published one has 0.104.


def test_no_fit_misses_its_lobe(baked):
    """A narrow lobe can miss without a jump in its entries. This figure covers every texel."""
    assert baked[1][0]["lobe_distance"]["at_texels"]["max"] < 0.85


def test_the_summary_states_the_distance_that_numpy_finds(splitsum):
    for kind in ("f32", "f16"):
        options = ["--preset", "ltc_matrix", "--size", 8, "--type", kind, "-o", "x.bin"]
        summary = splitsum.json("lut", *options)["luts"][0]
        table = np.fromfile(splitsum.folder / "x.bin", f"<f{int(kind[1:]) // 8}").reshape(8, 8, 4)
        with np.errstate(all="ignore"):
            for key, places in (("at_texels", np.arange(8)), ("between_texels", np.arange(7) + 0.5)):
                found = ltc.measure(ltc.distance, table, places, places)
                assert_allclose(summary["lobe_distance"][key]["mean"], found.mean(), atol=0.003)
                assert_allclose(summary["lobe_distance"][key]["max"], found.max(), atol=0.015)
        assert summary["max_error"] == summary["lobe_distance"]["at_texels"]["max"]


def true_magnitudes(texels):
    n_dot_v, alpha = np.transpose([ltc.inputs_at(*texel) for texel in texels])
    true = integrals.split_sum("smith_correlated", n_dot_v, np.sqrt(alpha))
    return np.column_stack([true["e"], true["b"]])


def test_the_magnitudes_are_the_true_albedos(ours):
    texels = [(row, column) for row in TEXELS for column in (0, 1, 2, 5, 20, 45, 63)]
    stored = np.array([ours[1][texel] for texel in texels])
    assert_allclose(stored[:, :2], true_magnitudes(texels), atol=2e-5)
    assert not ours[1][..., 2].any()


def test_the_published_magnitudes_are_wrong_where_they_differ(ours, published):
    differences = np.abs(published[1] - ours[1])
    assert_allclose(differences.max((0, 1)), [0.066, 0.028, 0, 0], atol=5e-4)
    assert differences[..., 3].max() < 3e-6
    worst = [np.unravel_index(differences[..., k].argmax(), (64, 64)) for k in (0, 1)]
    assert_allclose([ours[1][texel][:2] for texel in worst], true_magnitudes(worst), atol=2e-5)


def test_the_bytes_are_the_same_on_any_processor(splitsum):
    results = set()
    for options in (["--isa", "scalar", "--threads", 1], ["--threads", 3]):
        summary = splitsum.json("lut", "--preset", "ltc_matrix", "--size", 9, "-o", "x.bin", *options)
        results.add(((splitsum.folder / "x.bin").read_bytes(), str(summary["luts"])))
    assert len(results) == 1


@pytest.mark.parametrize(
    "keys, status, words",
    [
        ({"channels": ["ltc_m00", "e"]}, 2, "ltc_m00 is one of 4 entries"),
        ({"texel_values": "fitted"}, 2, "no true value"),
        ({"tolerance": 0.1}, 2, "no true value"),
        ({"size": 4096}, 2, "too long"),
        ({"size": 4, "max_error": 0.1}, 1, "L1 distance"),
    ],
)
def test_what_a_matrix_cannot_do_is_refused(splitsum, keys, status, words):
    lut = {"name": "ltc", "preset": "ltc_matrix", "outputs": ["x.exr"], **keys}
    assert words in splitsum.refusal({"luts": [lut]}, status=status)
    assert not (splitsum.folder / "x.exr").exists()


def test_inspect_leaves_the_tables_to_compare(splitsum):
    splitsum("lut", "--preset", "ltc_matrix", "--size", 8, "-o", "x.exr")
    result = splitsum.json("inspect", "x.exr", status=1)
    assert [finding["id"] for finding in result["findings"]] == ["not_searched"]


def test_compare_judges_a_matrix_by_its_lobes(splitsum):
    options = ["--preset", "ltc_matrix"]
    summary = splitsum.json("lut", *options, "--size", 8, "-o", "good.exr", "good.bin")["luts"][0]
    too_wide = read_table(splitsum.folder / "good.bin") * [1, 1.5, 1, 1.5]
    too_wide.astype("<f2").tofile(splitsum.folder / "wide.bin")

    good = splitsum.json("compare", "good.bin", *options)
    assert (good["answer"], good["lobe_distance"]) == ("yes", summary["lobe_distance"])

    wide = splitsum.json("compare", "wide.bin", "good.exr", *options)
    assert wide["answer"] == "no" and wide["lobe_distance"]["at_texels"]["mean"] > 0.4
    assert wide["candidates"][0]["lobe_distance"] == summary["lobe_distance"]

    assert "L1 distance" in splitsum("compare", "good.exr", "--max-error", 0.1, status=1).stderr
    assert "only with another" in splitsum("compare", "good.exr", "--fit", "karis", status=2).stderr


def lookups(folder, language):
    return "".join(path.read_text() for path in folder.glob(f"*.{language}"))


def test_the_lookups_compile_where_they_cannot_run(baked):
    compilers.compile_metal(baked[0], lookups(baked[0], "metal"))
    functions = compilers.compile_wgsl(lookups(baked[0], "wgsl"))
    assert {"ltc_matrix_transform", "ltc_magnitude_albedo", "ltc_magnitude_sphere"} <= set(functions)


@pytest.mark.parametrize("language", SHADERS[:3])
def test_the_lookups_read_the_tables(baked, ours, language):
    def run(call, table):
        text, textures = lookups(baked[0], language), {"table": mesa.upload(from_array(table))}
        if language == "hlsl":
            call = call.replace("vec", "float").replace("table", "table, table_sampler")
            return compilers.run_hlsl(baked[0], text, call, points, textures)
        runner = compilers.run_glsl if language == "glsl" else compilers.run_glsl_es
        return runner(text, call, points, textures)

    points = np.random.default_rng(1).uniform(0, 1, (50, 2))
    matrices, magnitudes = (
        np.array([ltc.bilinear(table, 63 * np.sqrt(1 - v), 63 * r) for v, r in points])
        for table in ours
    )
    call = "vec4(ltc_matrix_transform(ltc_matrix_lookup(table, p.x, p.y), vec3(1, 2, 3)), 0)"
    moved = [ltc.matrix(texel) @ [1, 2, 3] for texel in matrices]
    assert_allclose(run(call, ours[0])[:, :3], moved, atol=1e-5)

    albedo = "ltc_magnitude_albedo(ltc_magnitude_lookup(table, p.x, p.y), vec3(1, 0, 0))"
    sphere = "ltc_magnitude_sphere(table, vec3(0.7 * p.x, 0, 1.4 * p.y - 0.7))"
    values = run(f"vec4({albedo}, {sphere})", ours[1])
    assert_allclose(values[:, :2], magnitudes[:, :2], atol=1e-5)

    # The share of cosine-weighted directions that fall inside the sphere's outline.
    x, y = ltc.half_disc(20000)
    directions = np.array([x, np.sqrt(1 - x * x - y * y)])
    form_factors = np.c_[0.7 * points[:, 0], 1.4 * points[:, 1] - 0.7]
    length = np.linalg.norm(form_factors, axis=1, keepdims=True)
    inside = form_factors / length @ directions > np.sqrt(1 - length)
    assert_allclose(values[:, 3], inside.mean(1), atol=1e-3)


class Rectangles:
    """Seeded lights near the mirror direction, of any tilt. Some cross the horizon."""

    def __init__(self, count):
        random = np.random.default_rng(1)
        self.n_dot_v, self.roughness = random.uniform(0.05, 1, (2, count))
        mirror = np.array([-np.sqrt(1 - self.n_dot_v**2), np.zeros(count), self.n_dot_v])
        self.centre = 2 * ltc.unit(mirror + random.normal(0, 0.3, (3, count))).T
        facing = ltc.unit(random.normal(0, 0.5, (3, count)) - self.centre.T).T
        along = ltc.unit(np.cross(facing, random.normal(size=(count, 3))).T).T
        self.sides = [
            side * random.uniform(0.2, 1, (count, 1)) for side in (along, np.cross(facing, along))
        ]
        # Each surface faces its own way in the world.
        self.to_world = np.linalg.qr(random.normal(size=(count, 3, 3)))[0]
        self.to_world *= np.linalg.det(self.to_world)[:, None, None]

    def covers(self, i, lights):
        edges = np.array([self.sides[0][i], self.sides[1][i], self.centre[i]])
        s, t, reach = np.linalg.solve(edges.T, lights)
        return (np.abs(s) < reach) & (np.abs(t) < reach)

    def brute_force(self):
        """[light, (white metal, F0 = 0.04, Lambert)]"""
        x, y = ltc.half_disc(8192)
        cosine = np.array([x, y, np.sqrt(1 - x * x - y * y)])
        results = []
        for i, (v, r) in enumerate(zip(self.n_dot_v, self.roughness)):
            lights = ltc.reflections(v, r * r, 8192)
            reflected, visible = ltc.ggx(lights, v, r * r)
            v_dot_h = np.sqrt((1 + (lights * ltc.view(v)).sum(0)) / 2)
            hits, diffuse = (
                np.mean([self.covers(i, half * [[1], [side], [1]]) for side in (1, -1)], 0)
                for half in (lights, cosine)
            )
            white = hits * reflected / visible
            plastic = white * (0.04 + 0.96 * (1 - v_dot_h) ** 5)
            results.append([white.mean(), plastic.mean(), diffuse.mean()])
        return np.array(results)

    def shade(self, tables):
        """The same by shaders_ref/polygon_light.glsl."""
        source = (ROOT / "shaders_ref/polygon_light.glsl").read_text()
        source += """
            vec3 shade(vec3 normal, vec3 view, float roughness, vec3 centre, vec3 s, vec3 t)
            {
                vec3 corners[4] = vec3[](centre - s - t, centre + s - t, centre + s + t, centre - s + t);
                mat3 frame = ltc_frame(normal, view);
                vec2 uv = ltc_table_uv(dot(normal, view), roughness, vec2(64));
                vec3 specular = polygon_specular(
                    frame, corners, texture(matrix, uv), texture(magnitude, uv), vec3(1, 0.04, 0));
                return vec3(specular.xy, polygon_diffuse(frame, corners, vec3(1)).x);
            }"""
        view = np.hstack([ltc.view(v) for v in self.n_dot_v]).T
        local = {"view": view, "centre": self.centre, "s": self.sides[0], "t": self.sides[1]}
        inputs = {name: np.einsum("nij,nj->ni", self.to_world, x) for name, x in local.items()}
        inputs.update(normal=self.to_world[:, :, 2], roughness=self.roughness)
        textures = dict(zip(["matrix", "magnitude"], (mesa.upload(from_array(t)) for t in tables)))
        call = "shade(normal, view, roughness, centre, s, t)"
        return mesa.evaluate(call, inputs, source, textures)[:, :3]


@pytest.fixture(scope="module")
def rectangles():
    lights = Rectangles(600)
    return lights, lights.brute_force()


def test_a_rectangle_light_matches_a_brute_force_integral(ours, rectangles):
    lights, true = rectangles
    errors = np.abs(lights.shade(ours) - true)
    assert errors[:, 0].mean() < 0.03 * true[:, 0].mean()
    assert errors[:, 1].mean() < 0.13 * true[:, 1].mean()
    assert errors[:, 2].max() < 1e-3  # Lambert's lobe is exact, so this checks the geometry.


def test_a_rectangle_light_is_closer_than_with_the_published_tables(ours, published, rectangles):
    """On metal. On a dielectric it is a little farther, and the manual says why."""
    lights, true = rectangles
    we, they = (np.abs(lights.shade(tables) - true)[:, :2] for tables in (ours, published))
    assert we[:, 0].mean() < 0.75 * they[:, 0].mean()
    assert we[:, 1].mean() < 1.2 * they[:, 1].mean()


def test_a_light_is_dark_from_behind_and_head_on_views_have_a_frame(ours):
    lights = Rectangles(20)
    lights.n_dot_v[:] = 1
    assert_allclose(lights.shade(ours), lights.brute_force(), atol=0.01)
    lights.sides.reverse()
    assert not lights.shade(ours).any()


def test_magnitudes_without_a_recipe_are_not_taken_for_a_faulty_table(splitsum):
    splitsum("lut", "--preset", "ltc_magnitude", "-o", "a.bin", "a.dds")
    for name in "a.bin", "a.dds":
        assert [finding["id"] for finding in splitsum.json("inspect", name, status=1)["findings"]] == ["not_searched"]
        assert splitsum.json("compare", name)["candidates"][0]["max"] < 1e-5
    splitsum("lut", "--preset", "ltc_magnitude", "--channels", "e,b,zero,one", "-o", "plain.dds")
    assert "bakes a correct replacement" in splitsum("inspect", "plain.dds").stdout
