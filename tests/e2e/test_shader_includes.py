"""A shader's #include, against the same code in one file."""

import pytest

COMMON = """#ifndef COMMON
#define COMMON
#include "../lib/math.hlsl"
#define DECAY -3.1
half Bias(half c, half r) { return Pow5(1.0 - c) * exp2(DECAY * r); }
#endif
"""
MATH = """#pragma once
#include "common.hlsl"
half Pow5(half x) { return x * x * x * x * x; }
half Other(half NoV) { return NoV; }
"""
MINE = """#include "lib\\common.hlsl"
#include "lib/math.hlsl"
#include "lib"
#include <engine/core>
half2 Mine(half roughness, half NoV)
{
    half bias = Bias(NoV, roughness);
    return half2(1.0 - 0.62 * roughness * roughness - bias, bias);
}
"""
FIT = ["fit", "--model", "in/mine.hlsl"]


def write(splitsum, files):
    for name, text in files.items():
        path = splitsum.folder / "in" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)


@pytest.fixture(autouse=True)
def engine(splitsum):
    write(splitsum, {"mine.hlsl": MINE, "lib/common.hlsl": COMMON})
    (splitsum.folder / "in/lib/math.hlsl").write_bytes(MATH.replace("\n", "\r\n").encode("utf-16"))


def test_it_is_the_function_that_one_file_gives_and_each_file_is_a_dependency(splitsum):
    result = splitsum.json(*FIT, "--refit=false", "-o", "f.json", "--depfile", "f.d")
    assert result["warnings"] == []
    rule = (splitsum.folder / "f.d").read_text().splitlines()[0]
    assert rule == "f.json: in/mine.hlsl in/lib/common.hlsl in/lib/math.hlsl"
    flat = [line for line in (MATH + COMMON + MINE).splitlines() if "#include" not in line]
    write(splitsum, {"flat.hlsl": "\n".join(flat)})
    expected = splitsum.json("fit", "--model", "in/flat.hlsl:Mine", "--refit=false")
    assert result["fits"][0]["rms"] == expected["fits"][0]["rms"]
    other = splitsum.json("fit", "--model", "in/mine.hlsl:Other", "--returns", "a")
    assert other["fits"][0]["shader"]["function"] == "Other"


def test_only_the_named_file_is_tuned(splitsum):
    result = splitsum.json(*FIT, "--tuned-shader", "in/new.hlsl")
    (value,) = result["fits"][0]["parameters"].values()
    assert (splitsum.folder / "in/new.hlsl").read_text() == MINE.replace("0.62", str(value))
    (warning,) = (text for text in result["warnings"] if "not tuned" in text)
    assert "in/lib/common.hlsl, line 4, column 15: -3.1 is in an included file" in warning
    again = splitsum.json("fit", "--model", "in/new.hlsl", "--refit=false")
    assert again["fits"][0]["rms"] == result["fits"][0]["rms"]
    splitsum(*FIT, "--tuned-shader", "in/lib/common.hlsl", status=2)
    assert (splitsum.folder / "in/lib/common.hlsl").read_text() == COMMON


@pytest.mark.parametrize(
    "old, new, words",
    [
        ("exp2(", "Exp(", 'in/lib/common.hlsl, line 5, column 52: the function "Exp"'),
        ("-3.1", "K", '"lib" (not found), <engine/core> (not in quotes)'),
        ("#endif", "", "in/lib/common.hlsl, line 1, column 2: this #if is never closed"),
        ("#endif", "#endif\n /*", "in/lib/common.hlsl, line 7, column 2: this comment"),
        ("../lib/math", "math2", '"math2.hlsl" (not found)'),
    ],
)
def test_an_error_names_its_file_and_the_includes_that_were_not_followed(splitsum, old, new, words):
    write(splitsum, {"lib/common.hlsl": COMMON.replace(old, new)})
    write(splitsum, {"mine.hlsl": MINE.replace('#include "lib/math.hlsl"', "")})
    assert words in splitsum(*FIT, status=2).stderr


def test_an_undefined_macro_that_chooses_an_include_is_noted(splitsum):
    choice = '#ifdef FAST\n#include "fast.h"\n#else\n#include "slow.h"\n#endif\n'
    slow = "#if !defined(SLOW)\n#define SLOW\nfloat g(float x) { return x; }\n#endif"
    write(splitsum, {"mine.hlsl": choice + "float f(float NoV) { return g(NoV); }", "slow.h": slow})
    (warning,) = splitsum.json(*FIT, "--returns", "a", "--refit=false")["warnings"]
    assert "mine.hlsl: line 1: FAST is taken as undefined" in warning


def test_a_brdf_may_include_the_lookup_that_is_made_from_it(splitsum):
    brdf = '#include "../t.glsl"\n#include "k.h"\nfloat f(float NoH) { return K * NoH; }'
    write(splitsum, {"brdf.glsl": brdf, "k.h": "const float K = 0.25;"})
    command = "lut --brdf in/brdf.glsl --size 2 -o t.exr t.glsl --depfile t.d".split()
    splitsum(*command)
    assert {output["status"] for output in splitsum.json(*command)["outputs"]} == {"unchanged"}
    assert (splitsum.folder / "t.d").read_text().startswith("t.exr t.glsl: in/brdf.glsl in/k.h\n")


@pytest.mark.parametrize(
    "files, words",
    [
        ({f"{i}": f'#include "{i + 1}"' for i in range(70)}, "#include is nested"),
        ({f"{i}": f'#include "{i + 1}"\n' * 2 for i in range(40)}, "the #includes are"),
        ({"0": '#include "1"\n#include "2"', "1": " " * 2**21, "2": " " * 2**21}, "4 MiB"),
        (
            {"0": "".join(f'#include "{i}"\n' for i in range(1, 300))}
            | {f"{i}": "" for i in range(1, 300)},
            "255 files",
        ),
    ],
)
def test_limits_are_refused(splitsum, files, words):
    write(splitsum, {"mine.hlsl": '#include "0"\n', **files})
    assert words in splitsum(*FIT, status=2).stderr


@pytest.mark.parametrize("guard", ["#ifndef QUALITY", "#if !defined(QUALITY)"])
def test_an_input_replaces_a_macros_default(splitsum, guard):
    body = "float f(float NoV) {\n#if QUALITY > 1\nreturn NoV;\n#else\nreturn NoV / (3.0 + QUALITY);\n#endif\n}"
    write(splitsum, {"mine.hlsl": '#include "defaults.h"\n' + body, "defaults.h": f"{guard}\n#define QUALITY 2\n#endif"})
    given = splitsum.json(*FIT, "--returns", "a", "--refit=false", "--input", "QUALITY=1")
    write(splitsum, {"mine.hlsl": "float f(float NoV) { return NoV / 4.0; }"})
    assert given["fits"][0]["rms"] == splitsum.json(*FIT, "--returns", "a", "--refit=false")["fits"][0]["rms"]


def test_an_undefined_macro_is_noted_at_its_own_line(splitsum):
    choice = "#ifdef MOBILE\n#define Q 1\n#else\n#define Q 2\n#endif\n"
    write(splitsum, {"mine.hlsl": choice + "float f(float NoV) {\n#if Q == 2\nreturn NoV;\n#endif\n}"})
    (warning,) = splitsum.json(*FIT, "--returns", "a", "--refit=false")["warnings"]
    assert "line 1: MOBILE is taken as undefined" in warning
