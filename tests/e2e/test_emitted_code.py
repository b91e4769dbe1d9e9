"""Emitted code, compiled by other people's compilers and run against numpy."""

import json
import re

import compilers
import integrals
import mesa
import numpy as np
import pytest
from conftest import Splitsum
from numpy.testing import assert_allclose
from textures import read_texture

SHADERS = ["glsl", "essl", "hlsl", "wgsl", "metal"]
RUNNABLE = ["glsl", "essl", "hlsl"]

FUNCTIONS = {
    **{name: getattr(np, name) for name in "exp2 exp log2 log sqrt sin cos abs".split()},
    "pow": np.power,
    "min": np.minimum,
    "max": np.maximum,
    "clamp": np.clip,
    "saturate": lambda x: np.clip(x, 0, 1),
    "mix": lambda low, high, t: low * (1 - t) + high * t,
}

EVERY_OPERATION = {
    "parameters": {"k": 0.1, "m": 0.2},
    "let": {
        "bump": "mix(x * x, 1 - x, saturate(3 * x - 1) / 2) * -(x - 2) - (x - (1 - x))",
        "wave": "clamp(sin(4 * x), -0.5, cos(x)) / (2 * exp(x)) + log(1 + x) - -log2(x + 1e-1)",
    },
    "outputs": {"f": "k * bump + m * wave + min(pow(1 - x, 2.5), max(sqrt(x), abs(exp2(x) - 2)))"},
}

FITS = [
    {"name": "env_brdf", "target": "dfg", "model": "dfg_balanced"},
    {"name": "fresnel", "target": "schlick_fresnel", "model": "fresnel_sg"},
    {"name": "everything", "target": "schlick_fresnel", "model": EVERY_OPERATION},
]

LUTS = [
    {"name": "dfg", "size": [12, 7], "x": "alpha", "y": "sqrt_n_dot_v", "flip_y": True},
    {"name": "rgbd", "size": [5, 9], "grid": "ends", "channels": ["e", "sheen", "a"]},
    {"name": "srgb", "size": [1, 6], "channels": ["zero", "e_avg", "b", "e"]},
]
ENCODINGS = {"dfg": "linear", "rgbd": "rgbd", "srgb": "srgb"}

ENVIRONMENTS = [
    {"name": "sky", "levels": 4, "mip_mapping": "filament"},
    {"name": "listed", "mip_mapping": [0, 0.1, 0.5, 0.9]},
]


def files(name, extensions):
    return [f"{name}.{extension}" for extension in extensions]


def write_sky(folder):
    """A flat Radiance file of seeded noise."""
    rgbe = np.random.default_rng(1).integers((64, 64, 64, 126), (256, 256, 256, 132), (8, 16, 4))
    header = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 8 +X 16\n"
    (folder / "sky.hdr").write_bytes(header + rgbe.astype(np.uint8).tobytes())


def with_outputs(luts, fits, environments):
    """A config that writes each item in each language, under the index of the item."""
    config = {"luts": [], "fits": [], "environments": []}
    for i, lut in enumerate(luts):
        image = {
            "file": f"lut{i}.png",
            "type": "u8",
            "encoding": ENCODINGS.get(lut["name"], "linear"),
        }
        config["luts"].append({**lut, "outputs": [image, *files(f"lut{i}", SHADERS)]})
    for i, fit in enumerate(fits):
        config["fits"].append({**fit, "outputs": files(f"fit{i}", [*SHADERS, "h", "json"])})
    for i, environment in enumerate(environments):
        mips, harmonics = (files(f"{stem}{i}", [*SHADERS, "h", "json"]) for stem in ("mip", "sh"))
        common = {"source": "sky.hdr", "size": 8, "irradiance": {"size": 2}}
        config["environments"].append(
            {**environment, **common, "outputs": mips, "sh": {"outputs": harmonics}}
        )
    return config


def together(folder, extension):
    """Every file of a language, and each again where an include guard should make that harmless."""
    text = "".join(path.read_text() for path in sorted(folder.glob(f"*[0-9].{extension}")))
    return text if extension == "wgsl" else text + text


def compile_everything(folder):
    compilers.compile_c(folder, together(folder, "h"))
    compilers.compile_glsl(folder, together(folder, "glsl"), "450")
    compilers.compile_glsl(folder, together(folder, "essl"), "300 es")
    compilers.compile_hlsl(folder, together(folder, "hlsl"))
    compilers.compile_metal(folder, together(folder, "metal"))
    return compilers.compile_wgsl(together(folder, "wgsl"))


@pytest.fixture(scope="module")
def baked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("emitted")
    write_sky(folder)
    Splitsum(folder).bake(with_outputs(LUTS, FITS, ENVIRONMENTS))
    return folder


def run(folder, language, call, points, textures=None):
    """`call` gives a vec4."""
    text = together(folder, language)
    if language == "hlsl":
        return compilers.run_hlsl(folder, text, call.replace("vec", "float"), points, textures)
    runner = compilers.run_glsl if language == "glsl" else compilers.run_glsl_es
    return runner(text, call, points, textures)


def read_json(folder, stem):
    return json.loads((folder / f"{stem}.json").read_text())


def evaluate_json(fit, points):
    """Python reads the formula itself, as its syntax for these operations is the same."""
    names = {**FUNCTIONS, **fit["parameters"], **dict(zip(fit["inputs"], points.T))}
    for name, text in [*fit["let"].items(), *fit["outputs"].items()]:
        names[name] = eval(text, names)
    if "b" in fit["outputs"]:  # Any two of a, b and e give the third.
        a = names["a"] if "a" in fit["outputs"] else names["e"] - names["b"]
        names.update(a=a, e=a + names["b"])
    return np.column_stack([names[name] for name in fit["returns"]])


def unit_square(count):
    """With its edges and corners."""
    return np.stack(np.meshgrid(*[np.linspace(0, 1, count)] * 2), -1).reshape(-1, 2)


def expected_fits(folder, points):
    return np.hstack(
        [evaluate_json(read_json(folder, f"fit{i}"), points) for i in range(len(FITS))]
    )


def test_all_files_of_a_language_compile_together(baked):
    functions = compile_everything(baked)
    assert {"env_brdf", "dfg_lookup", "rgbd_specular", "sky_irradiance", "sky_mip"} <= set(
        functions
    )


def test_code_without_textures_suits_the_oldest_glsl(baked):
    for extension, version in (("glsl", "110"), ("essl", "100")):
        paths = [path for path in baked.glob(f"*.{extension}") if not path.name.startswith("lut")]
        compilers.compile_glsl(baked, "".join(path.read_text() for path in paths), version)


@pytest.mark.parametrize("language", RUNNABLE)
def test_a_fits_shader_computes_its_formula(baked, language):
    points = unit_square(17)
    values = run(baked, language, "vec4(env_brdf(p.x, p.y), fresnel(p.x), everything(p.x))", points)
    assert_allclose(values, expected_fits(baked, points), atol=1e-5)


def test_a_fits_header_computes_its_formula_with_the_stated_error(baked, tmp_path):
    centres = (unit_square(128) * 127 + 0.5) / 128
    points = np.vstack([unit_square(17), centres])
    call = "env_brdf(p.x, p.y, out); out[2] = fresnel(p.x); out[3] = everything(p.x)"
    (values,) = compilers.run_c(tmp_path, together(baked, "h"), [call], points)
    assert_allclose(values, expected_fits(baked, points), atol=1e-5)

    stated = read_json(baked, "fit0")
    worst = stated["max_at"]
    v, r = (np.array([worst["inputs"][name]]) for name in ("n_dot_v", "roughness"))
    true = integrals.split_sum("smith_correlated", v, r)[worst["output"]]
    there = values[np.abs(points - np.r_[v, r]).sum(1).argmin(), "ab".index(worst["output"])]
    assert_allclose(abs(there - true), stated["max"], atol=1e-5)

    heading = (baked / "fit0.h").read_text()
    assert f"rms {stated['rms']:.4g}, max {stated['max']:.4g}" in heading
    assert f"rms {stated['fp16_rms']:.4g}" in heading
    assert f"Cost:    {stated['cost']}," in heading and "smith_correlated" in heading


def test_every_built_in_model_runs_on_its_closed_domain(splitsum):
    targets = {f"{channel}_fit": channel for channel in ("e", "e_avg", "sheen", "unity_diffuse")}
    luts = [{"name": channel, "size": 1, "channels": [channel]} for channel in targets.values()]
    targets.update(fresnel_sg="schlick_fresnel", gaussian_norm_fit="gaussian_specular_norm")
    models = re.findall(r"^  (\w+)  ", splitsum("list", "models").stdout, re.M)
    assert "dfg_precise" in models
    fits = [
        {"name": model, "model": model, "target": targets.get(model, "dfg"), "refit": False}
        for model in models
    ]
    fits = [{**fit, "outputs": files(fit["name"], ["glsl", "json"])} for fit in fits]
    splitsum.bake({"luts": [*luts, {"name": "dfg", "size": 1}], "fits": fits})

    for model in models:
        fit = read_json(splitsum.folder, model)
        low, high = np.array(list(fit["inputs"].values())).T
        points = low + (high - low) * unit_square(9)[:, : len(low)]
        call = f"{model}(p.x, p.y)" if len(low) == 2 else f"{model}(p)"
        values = compilers.run_glsl((splitsum.folder / f"{model}.glsl").read_text(), call, points)
        expected = evaluate_json(fit, points)
        assert_allclose(values[:, : expected.shape[1]], expected, atol=2e-5, err_msg=model)


def decode(encoding, stored):
    rgb, alpha = stored[..., :3], stored[..., 3:]
    if encoding == "rgbd":
        return rgb**2.2 / alpha
    if encoding == "srgb":
        return np.dstack(
            [np.where(rgb < 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4), alpha]
        )
    return stored


def bilinear(texels, x, y):
    """At fractional indices, clamped to the table."""
    height, width = texels.shape[:2]
    across, down = (
        np.maximum(1 - np.abs(np.clip(index, 0, count - 1)[:, None] - np.arange(count)), 0)
        for index, count in ((x, width), (y, height))
    )
    return np.einsum("py,px,yxc->pc", down, across, texels)


@pytest.mark.parametrize("language", RUNNABLE)
@pytest.mark.parametrize("index", range(len(LUTS)), ids=list(ENCODINGS))
def test_a_lookup_decodes_and_then_blends_the_right_texels(baked, language, index):
    name = LUTS[index]["name"]
    table = mesa.upload(read_texture(baked / f"lut{index}.png"))
    points = np.vstack([unit_square(3), np.random.default_rng(2).uniform(-0.2, 1.2, (200, 2))])
    v, r = np.clip(points, 0, 1).T
    x, y = {
        "dfg": (r**2 * 12 - 0.5, (1 - np.sqrt(v)) * 7 - 0.5),
        "rgbd": (v * 4, r * 8),
        "srgb": (v * 0, r * 6 - 0.5),
    }[name]
    stored = bilinear(decode(ENCODINGS[name], table.pixels().astype(float)), x, y)
    true = dict(zip(LUTS[index].get("channels", "ab"), stored.T))
    a = true["a"] if "a" in true else true["e"] - true["b"]
    b = true["b"] if "b" in true else true["e"] - true["a"]
    extra = {"dfg": "b", "rgbd": "sheen", "srgb": "e_avg"}[name]

    sampler = "table, table_sampler" if language == "hlsl" else "table"
    found = f"{name}_lookup({sampler}, p.x, p.y)"
    specular = f"{name}_specular({found}, vec3(0.0, 0.5, 1.0))"
    values = run(baked, language, f"vec4({specular}, {found}.{extra})", points, {"table": table})
    half_metal = (a / 2 + b) * (1 + 1 / (a + b)) / 2
    assert_allclose(
        values, np.c_[b, half_metal, np.ones_like(a), true[extra]], atol=2e-5, rtol=2e-5
    )


def normals():
    directions = np.random.default_rng(3).normal(size=(100, 3))
    return directions / np.linalg.norm(directions, axis=1, keepdims=True)


def expected_lighting(folder, points):
    """The irradiance, and the sum of the two mip levels for a roughness of 2 x."""
    harmonics = read_json(folder, "sh0")
    n = np.rec.fromarrays(points.T, names="x,y,z")
    basis = np.column_stack([eval(text, {"n": n}) + 0 * n.x for text in harmonics["polynomials"]])
    irradiance = basis @ harmonics["irradiance"]
    cosine_lobe = np.repeat([1, 2 / 3, 1 / 4], [1, 3, 5])
    assert_allclose(
        basis * cosine_lobe * harmonics["constants"] @ harmonics["radiance"], irradiance, 1e-5
    )

    roughness = np.clip(2 * n.x, 0, 1)
    levels = np.interp(roughness, read_json(folder, "mip1")["roughness_of_level"], range(4))
    return np.c_[np.maximum(irradiance, 0), 3 * (1 - (1 - roughness) ** 2) + 10 * levels]


@pytest.mark.parametrize("language", RUNNABLE)
def test_an_environments_shaders_agree_with_its_json(baked, language):
    call = "vec4(sky_irradiance(p), sky_mip(2.0 * p.x) + 10.0 * listed_mip(2.0 * p.x))"
    assert_allclose(
        run(baked, language, call, normals()), expected_lighting(baked, normals()), 1e-5
    )


def test_an_environments_headers_agree_with_its_json(baked, tmp_path):
    call = (
        "sky_irradiance(p.x, p.y, p.z, out); out[3] = sky_mip(2 * p.x) + 10 * listed_mip(2 * p.x)"
    )
    (values,) = compilers.run_c(tmp_path, together(baked, "h"), [call], normals())
    assert_allclose(values, expected_lighting(baked, normals()), 1e-5)


AWKWARD_WORDS = """
    class register restrict new this and NULL NAN M_PI errno y0 signgam expf fminf linux out in
    sample filter input flat smooth vec2 mat3x2 gl_Position GL_ES texture highp step main half
    linear point lerp float4 Texture2D cbuffer pass let var fn ref target loop f32 vec2f self
    kernel device constant thread level metal _ __x _Bool a__b a_b a_b_ t0 t1 F f
    average bias fast gamma index time
""".split()

AWKWARD_NAMES = [
    *"float main sqrt saturate texture select y1 gl 2d __LINE__ небо 空".split(),
    "my table",
    "*/ #error \\",
    "what??/",
    "line\u2028separator \u202e",
]


def test_awkward_names_are_emitted_safely(splitsum):
    lets = dict(zip(AWKWARD_WORDS, (f"{name} + 0.01" for name in ["x", *AWKWARD_WORDS])))
    outputs = {"return": f"int * {AWKWARD_WORDS[-1]} + Int"}
    keywords = {"parameters": {"int": 1, "Int": 0}, "let": lets, "outputs": outputs}
    line = {"parameters": {"e": 1}, "outputs": {"f": "e * x"}}
    fits = [{"name": "keywords", "model": keywords}]
    fits += [{"name": name, "model": line} for name in AWKWARD_NAMES]
    fits = [{**fit, "target": "schlick_fresnel", "points": 20} for fit in fits]
    luts = [{"name": name, "size": 2} for name in ("struct", "таблица", "GL")]
    write_sky(splitsum.folder)
    splitsum.bake(with_outputs(luts, fits, [{"name": "3 skies\\"}]))

    functions = compile_everything(splitsum.folder)
    assert {"keywords", "float_", "my_table", "struct_lookup", "x_3_skies_mip"} <= set(functions)
    fitted = read_json(splitsum.folder, "fit0")["parameters"]
    points = unit_square(3)
    values = run(splitsum.folder, "glsl", "vec4(keywords(p.x))", points)[:, 0]
    expected = fitted["int"] * (points[:, 0] + 0.01 * len(lets)) + fitted["Int"]
    assert_allclose(values, expected, atol=1e-5)


def test_names_that_would_be_one_function_are_refused(splitsum):
    fit = {"target": "schlick_fresnel", "model": "fresnel_sg"}
    message = splitsum.refusal({"fits": [{"name": name, **fit} for name in ("my fit", "my-fit")]})
    assert "my_fit" in message and "rename" in message


def test_an_outputs_language_overrides_its_extension(splitsum):
    outputs = [{"file": "web.glsl", "language": "glsl_es"}, "web.essl"]
    splitsum.bake({"fits": [{**FITS[1], "outputs": outputs}]})
    assert (splitsum.folder / "web.glsl").read_text() == (splitsum.folder / "web.essl").read_text()


def test_the_brdf_explorers_lobe_reflects_all_light(splitsum):
    fit = {"name": "::end shader", "target": "gaussian_specular_norm", "model": "gaussian_norm_fit"}
    splitsum.bake({"fits": [{**fit, "outputs": ["lobe.brdf"]}]})
    text = (splitsum.folder / "lobe.brdf").read_text()
    sections = dict(re.findall(r"^::begin (\w+)\n(.*?)^::end \1$", text, re.M | re.S))
    assert text.startswith("analytic\n") and sections["parameters"] == "float n 1 512 32\n"

    points, weights = np.polynomial.legendre.leggauss(128)
    power, theta = np.meshgrid([1, 2, 7.5, 32, 512], np.pi / 4 * (points + 1), indexing="ij")
    shader = f"""float n = 0.0;\n{sections["shader"]}
        vec3 lit(float power, float theta)
        {{
            n = power;
            vec3 normal = vec3(0, 0, 1), light = vec3(sin(theta), 0, cos(theta));
            return BRDF(light, normal, normal, vec3(1, 0, 0), vec3(0, 1, 0));
        }}"""
    values = compilers.run_glsl(shader, "lit(p.x, p.y)", np.c_[power.ravel(), theta.ravel()])
    lobes = values[:, 0].reshape(theta.shape)
    reflected = (lobes * np.cos(theta) * np.sin(theta)) @ weights * np.pi**2 / 2
    assert_allclose(reflected, 1, atol=0.01)


def test_a_brdf_file_of_another_target_is_refused(splitsum):
    message = splitsum.refusal({"fits": [{**FITS[1], "outputs": ["fresnel.brdf"]}]})
    assert "gaussian_specular_norm" in message
