"""The report in Chromium, and the error maps. SPLITSUM_SCREENSHOTS names a folder for pictures."""

import os
from pathlib import Path

import integrals
import numpy as np
import pytest
from browser import Browser, find_chromium
from conftest import Splitsum
from PIL import Image

MARKUP = "<img src=x onerror=alert(1)>&amp;<!--<script>"

CONFIG = {
    "luts": [{"name": "dfg", "size": [24, 16], "flip_y": True}],
    "fits": [
        {
            "name": "tilt",
            "target": "dfg",
            "model": {"parameters": {"p": 1, "q": 0}, "outputs": {"a": "p", "b": "q * roughness"}},
        },
        {"name": "fresnel", "target": "schlick_fresnel", "model": "fresnel_sg"},
    ],
    "convergence": {"size": 2, "samples": [4, 16, 64]},
    "environments": [{"name": "sky", "source": "sky.png", "size": 16, "levels": 3}],
    "report": ["report.html", "maps.png"],
}


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    program = find_chromium()
    if not program:
        pytest.skip("Chromium is not on PATH, nor named by CHROMIUM")
    browser = Browser(program, tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture(scope="module")
def baked(tmp_path_factory):
    """Runs the program in a folder where it has baked CONFIG, under a red sky over green ground."""
    splitsum = Splitsum(tmp_path_factory.mktemp("baked"))
    sky = np.zeros((16, 32, 3), np.uint8)
    sky[:8, :, 0] = sky[8:, :, 1] = 255
    Image.fromarray(sky).save(splitsum.folder / "sky.png")
    splitsum.result = splitsum.bake(CONFIG)
    return splitsum


@pytest.fixture
def page(browser, baked):
    """The report of CONFIG. Whatever a test does with it must raise no complaint or request."""
    path = baked.folder / "report.html"
    if browser.requests() != [path.as_uri()]:
        browser.open(path)
    yield browser
    assert browser.complaints() == []
    assert browser.requests() == [path.as_uri()]


def tooltip(browser):
    assert not browser.evaluate("document.getElementById('tooltip').hidden")
    values = [float(text.replace("−", "-")) for text in browser.texts("#tooltip dd")]
    return dict(zip(browser.texts("#tooltip dt"), values))


def test_it_leads_with_the_verdict_and_the_cost_chart(page):
    assert page.texts("nav a") == ["dfg", "fresnel", "convergence", "sky"]
    assert page.texts("#section-1 > :nth-child(3) p")[1].startswith("Keep the texture")
    assert page.texts("#section-1 > :nth-child(4) .name") == ["tilt"]
    assert page.texts("#section-1 h3") == [
        "Sampled error", "Slices", "Spheres", "The table", "Differences from the table", "Code",
    ]  # fmt: skip


def test_pointing_at_a_map_gives_the_sampled_error_there(page, baked):
    page.point_at(".error-maps .sensor", across=0.015, down=0.3)  # Where the lookup clamps.
    shown = tooltip(page)
    assert (shown["n_dot_v"], shown["roughness"]) == pytest.approx((0.015, 0.7), abs=0.01)

    n_dot_v = np.array([shown["n_dot_v"], 0.5 / 24])
    roughness = np.full(2, shown["roughness"])
    true, at_edge = integrals.split_sum("smith_correlated", n_dot_v, roughness)["a"]
    assert shown["true integral"] == pytest.approx(true, abs=3e-4)
    assert shown["table"] == pytest.approx(at_edge, abs=1e-3)
    assert shown["error"] == pytest.approx(shown["table"] - true, rel=0.05)

    page.point_at(".error-maps .group:nth-child(2) .sensor")
    constant = baked.result["fits"][0]["parameters"]["p"]
    assert tooltip(page)["fit"] == pytest.approx(constant, abs=2e-4)

    page.point_at("h1")
    assert page.evaluate("document.getElementById('tooltip').hidden")


def test_pointing_at_a_curve_gives_its_value(page):
    page.point_at("#section-2 .sensor", across=0.2, down=1 - 0.8**5)
    shown = tooltip(page)
    assert shown["x"] == pytest.approx(0.2, abs=0.02)
    assert shown["f"] == pytest.approx((1 - shown["x"]) ** 5, abs=0.005)


def test_the_code_is_that_of_the_output_file_and_is_copied(page, baked):
    fit = {**CONFIG["fits"][1], "outputs": ["fresnel.glsl"]}
    baked.bake({"fits": [fit]})
    page.click("#section-2 .choice button:nth-child(2)")
    assert page.texts("#section-2 code") == [(baked.folder / "fresnel.glsl").read_text()]
    page.click("#section-2 .copy")
    page.call("Browser.grantPermissions", permissions=["clipboardReadWrite"])
    assert page.evaluate("navigator.clipboard.readText()") == page.texts("#section-2 code")[0]


def test_every_control_works(page):
    lines = "document.querySelectorAll('#section-1 .pair polyline')"
    slices = f"[...{lines}].at(-1).getAttribute('points')"
    before = page.evaluate(slices)
    page.evaluate("document.querySelectorAll('.choice button').forEach((button) => button.click())")
    page.display()
    assert page.evaluate(slices) != before
    assert page.evaluate("document.querySelectorAll('#section-3 polyline').length") == 9


PIXEL = """(node, across, down) => {
  const context = new OffscreenCanvas(100, 100).getContext("2d");
  context.drawImage(node, 0, 0, 100, 100);
  return [...context.getImageData(100 * across, 100 * down, 1, 1).data];
}"""


def pixel(browser, selector, across, down):
    return browser.evaluate(f"({PIXEL})(document.querySelector('{selector}'), {across}, {down})")


def test_the_furnace_shows_the_energy_that_a_rough_metal_keeps(page):
    kept = 1 - np.log(2)  # Facing the viewer at roughness 1; the last row is a little smoother.
    grey = pixel(page, ".furnace .sphere-row canvas:last-child", 0.5, 0.5)[0] / 255
    assert ((grey + 0.055) / 1.055) ** 2.4 / 0.6 == pytest.approx(kept, abs=0.05)


@pytest.mark.parametrize("picture", [".levels img", "#section-4 .part:last-child img"])
def test_the_sky_is_above_the_ground(page, picture):
    red, green = pixel(page, picture, 0.08, 0.25)[:2]
    assert red > green + 100
    red, green = pixel(page, picture, 0.08, 0.75)[:2]
    assert green > red + 100


@pytest.mark.parametrize("width, scheme", [(1200, "dark"), (360, "light")])
def test_it_fits_the_window_and_follows_the_colour_scheme(page, width, scheme):
    page.display(width, scheme)
    assert page.evaluate("document.documentElement.scrollWidth") == width
    answer = "document.querySelector('td .no').getBoundingClientRect().right"
    assert page.evaluate(answer) < width - 14
    background = page.evaluate("getComputedStyle(document.body).backgroundColor")
    assert (background == "rgb(255, 255, 255)") == (scheme == "light")
    if folder := os.environ.get("SPLITSUM_SCREENSHOTS"):
        page.screenshot(Path(folder) / f"report_{width}_{scheme}.png")


def test_names_with_markup_stay_text(browser, splitsum):
    name = f"{MARKUP}.exr"
    splitsum("lut", "--size", 4, "--preset", "filament", "-o", name)
    splitsum("lut", "--size", "1x3", "-o", f"other{name}")
    splitsum("compare", name, f"other{name}", "--report", "r.html", "--report", "r.png")
    browser.open(splitsum.folder / "r.html")
    assert browser.texts("h2") == [f"Table {name}"]
    browser.point_at(".error-maps .sensor")
    assert browser.texts("#tooltip strong") == [f"{name}: a"]
    assert browser.evaluate("[document.images.length, document.scripts.length]") == [0, 2]
    assert browser.complaints() == []
    assert len(browser.requests()) == 1


def test_tables_and_fits_without_a_and_b_have_a_page_too(browser, splitsum):
    luts = [
        {"name": "e", "size": 1, "channels": ["e"]},
        {"name": "cloth", "size": 4, "channels": ["sheen"]},
    ]
    plane = {"parameters": {"p": 1}, "outputs": {"f": "p * x + y"}}
    target = {"expression": "x * y", "domain": {"x": [0, 1], "y": [0, 1]}}
    fits = [{"name": "plane", "target": target, "model": plane}]
    splitsum.bake({"luts": luts, "fits": fits, "report": "r.html"})
    browser.open(splitsum.folder / "r.html")
    assert browser.texts("nav a") == ["e", "cloth", "plane"]
    assert "metal" in browser.texts("#section-1 th")
    assert not {"cost", "metal"} & set(browser.texts("#section-2 th"))
    assert "its error is relative" in " ".join(browser.texts("#section-2 .note"))
    assert browser.complaints() == []


def test_the_picture_of_a_table_shows_a_complement_as_stored(browser, splitsum):
    splitsum("lut", "--size", 8, "--channels", "one_minus_e,b,one", "--report", "r.html")
    browser.open(splitsum.folder / "r.html")
    red, _, blue = browser.evaluate(
        """[...[...document.querySelectorAll('figure')]
            .find((figure) => figure.textContent.includes('as colours'))
            .querySelector('canvas').getContext('2d').getImageData(383, 0, 1, 1).data.slice(0, 3)]"""
    )
    true = integrals.split_sum("smith_correlated", np.array([15 / 16]), np.array([15 / 16]))
    assert (red, blue) == pytest.approx((255 * (1 - true["a"][0] - true["b"][0]), 255), abs=1)


def test_the_bytes_do_not_depend_on_threads_or_instruction_set(baked):
    baked.bake(CONFIG, "-o", "again", "--threads", 3, "--isa", "scalar")
    for name in CONFIG["report"]:
        assert (baked.folder / "again" / name).read_bytes() == (baked.folder / name).read_bytes()


def test_a_large_table_gives_a_small_report(splitsum):
    splitsum.bake({"luts": [{"name": "large", "size": [4096, 256]}], "report": "r.html"})
    assert (splitsum.folder / "r.html").stat().st_size < 300_000


def test_a_report_measures_the_table_as_its_coarsest_file_stores_it(splitsum):
    lut = {"name": "t", "size": 20, "outputs": ["fine.png", {"file": "coarse.png", "type": "u8"}]}
    baked = splitsum.bake({"luts": [lut], "report": "r.html"})["comparisons"][0]
    assert baked["sampled"] == splitsum.json("compare", "coarse.png")["sampled"]
    assert "rounded as in coarse.png" in (splitsum.folder / "r.html").read_text()


def test_a_table_of_fitted_lobes_is_shown_by_its_distances(splitsum, browser):
    lut = {"name": "ltc", "preset": "ltc_matrix", "size": 4, "type": "f16", "outputs": ["x.exr"]}
    result = splitsum.bake({"luts": [lut], "report": ["r.html", "r.png"]})
    distances = result["luts"][0]["lobe_distance"]
    assert result["comparisons"][0]["lobe_distance"] == distances
    browser.open(splitsum.folder / "r.html")
    assert browser.complaints() == []
    assert f"{distances['at_texels']['mean']:.3f}" in browser.texts("td")
    assert browser.texts("figcaption b") == ["ltc", "a fresh fit"]


def test_the_maps_show_where_a_fit_is_too_high_and_too_low(baked):
    """A constant is above `a` in the smooth grazing corner, and below it facing a mirror."""
    picture = np.asarray(Image.open(baked.folder / "maps.png")).astype(int)
    assert picture.shape[1:] == (900, 3)
    warmth = picture[..., 0] - picture[..., 2]
    assert warmth[305, 280] > 50
    assert warmth[305, 450] < -50


def test_a_search_gets_a_chart_of_its_whole_front(browser, splitsum):
    search = ["--max-cost", 8, "--effort", 0.05, "--size", 8, "--report", "r.html"]
    front = splitsum.json("fit", *search)["fits"][0]["front"]
    browser.open(splitsum.folder / "r.html")
    assert len(front) > 4 and browser.complaints() == []
    heights = browser.evaluate(
        "[...document.querySelectorAll('#section-2 circle.solid')].map((c) => c.cy.baseVal.value)"
    )
    assert len(heights) == len(front)
    assert np.corrcoef(heights, np.log([point["rms"] for point in front]))[0, 1] < -0.9999
    assert front[-1]["model"]["outputs"]["a"] in browser.texts("#section-2 code")[0]
