"""Compiles emitted code with other people's compilers, and runs it where it can be run here.

Each run_* takes a file's text and a call such as "f(p.x, p.y)", and returns its values at `points`.
"""

import ctypes
import re
import subprocess

import mesa
import numpy as np

STRICT = "-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wdouble-promotion -Wundef -Werror".split()

# Metal's own compiler needs macOS. Its language is C++14, and clang has its kind of vectors.
METAL_STAND_IN = """
#pragma once
typedef float float2 __attribute__((ext_vector_type(2)));
typedef float float3 __attribute__((ext_vector_type(3)));
typedef float float4 __attribute__((ext_vector_type(4)));
float2 make2(float, float);
float3 make3(float, float, float);
float3 make3(float2, float);
float4 make4(float, float, float, float), make4(float3, float);
#define float2(...) make2(__VA_ARGS__)
#define float3(...) make3(__VA_ARGS__)
#define float4(...) make4(__VA_ARGS__)
namespace metal {
float tan(float), asin(float), acos(float), atan(float), atan2(float, float), rsqrt(float),
    sinh(float), cosh(float), tanh(float), asinh(float), acosh(float), atanh(float), sign(float),
    smoothstep(float, float, float), length(float3);
#define FUNCTIONS(T) \\
    T abs(T), ceil(T), cos(T), exp(T), exp2(T), floor(T), fract(T), log(T), log2(T), saturate(T), \\
      sin(T), sqrt(T), max(T, T), min(T, T), pow(T, T), step(T, T), clamp(T, T, T), mix(T, T, T);
FUNCTIONS(float) FUNCTIONS(float2) FUNCTIONS(float3) FUNCTIONS(float4)
struct sampler {};
struct level { explicit level(float); };
template <class T> struct texture2d { float4 sample(sampler, float2, level) const; };
template <class T> struct texture3d { float4 sample(sampler, float3, level) const; };
}
"""

# wgsl_reflect parses. Tint, which Chrome uses, also checks names and types; it needs no GPU.
CHECK_WGSL = """
(async () => {
    const code = require("fs").readFileSync(0, "utf8");
    const load = (name) => import(require("url").pathToFileURL(require.resolve(name)));
    const {WgslReflect} = await load("wgsl_reflect/wgsl_reflect.module.js");
    const gpu = (await load("webgpu")).create(["backend=null"]);
    const device = await (await gpu.requestAdapter()).requestDevice();
    const {messages} = await device.createShaderModule({code}).getCompilationInfo();
    messages.forEach((message) => console.error(message.lineNum, message.message));
    console.log(new WgslReflect(code).functions.map((f) => f.name).join(" "));
    process.exit(messages.length && gpu ? 1 : 0);
})();
"""


def tool(*command, text="", folder=None):
    result = subprocess.run(command, input=text, cwd=folder, capture_output=True, text=True)
    assert result.returncode == 0, f"{result.stdout}{result.stderr}\n{text}"
    assert "warning" not in (result.stdout + result.stderr).lower(), result.stdout + result.stderr
    return result.stdout


def compile_c(folder, text):
    """As strict C and C++, by gcc and by clang. Returns the library that gcc made of it."""
    (folder / "emitted.h").write_text(text)
    unit = '#include "emitted.h"\n'
    for compiler, language in (("g++", "c++"), ("clang", "c")):
        tool(compiler, "-x", language, *STRICT, "-fsyntax-only", "-", text=unit, folder=folder)
    options = ["-std=c99", "-ffp-contract=off", "-shared", "-fPIC", "-o", "emitted.so"]
    tool("gcc", "-x", "c", *STRICT, *options, "-", "-lm", text=unit, folder=folder)
    return ctypes.CDLL(str(folder / "emitted.so"))


def run_c(folder, text, calls, points):
    """Each call is a statement that fills `out`. Returns [call, point, 4]."""
    cases = "".join(f"case {i}: {call}; break;\n" for i, call in enumerate(calls))
    library = compile_c(
        folder,
        f"{text}\nvoid test_entry(int call, const float *in, float *out)\n{{\n"
        f"const struct {{ float x, y, z; }} p = {{in[0], in[1], in[2]}};\n"
        f"switch (call) {{\n{cases}}}\n}}\n",
    )
    inputs = np.zeros((len(points), 3), np.float32)
    inputs[:, : points.shape[1]] = points
    values = np.zeros((len(calls), len(points), 4), np.float32)
    for call, outputs in enumerate(values):
        for point, output in zip(inputs, outputs):
            library.test_entry(call, point.ctypes, output.ctypes)
    return values


def run_glsl(text, call, points, textures=None):
    return mesa.evaluate(call, {"p": points}, text, textures)


def run_glsl_es(text, call, points, textures=None):
    return mesa.evaluate(call, {"p": points}, text, textures, mesa.ES)


def compile_glsl(folder, text, version):
    """By the reference compiler, as a fragment shader that sets no default precision."""
    vulkan = ["-V", "-o", "glsl.spv"] if version == "450" else []
    shader = f"#version {version}\n{text}\nvoid main() {{}}\n"
    tool("glslangValidator", *vulkan, "--stdin", "-S", "frag", text=shader, folder=folder)


def compile_hlsl(folder, text, call="p.xxxx"):
    """`call` gives a float4. It may use `table` and `table_sampler`."""
    shader = (
        f"{text}\nTexture2D table;\nSamplerState table_sampler;\n"
        f"float4 entry(float3 p : TEXCOORD0) : SV_Target {{ return {call}; }}\n"
    )
    options = ["-D", "-V", "-e", "entry", "--auto-map-bindings", "-o", "hlsl.spv"]
    tool("glslangValidator", *options, "--stdin", "-S", "frag", text=shader, folder=folder)


def run_hlsl(folder, text, call, points, textures=None):
    """Through SPIR-V to GLSL, whose inputs and outputs then become plain variables."""
    compile_hlsl(folder, text, call)
    glsl = tool("spirv-cross", "--version", "330", "--no-420pack-extension", folder / "hlsl.spv")
    glsl = re.sub(r"^(#.*|uniform .*|(layout\(.*?\) )?(in|out) )", "", glsl, flags=re.M)
    glsl = re.sub(r"^(\w+) (\w+);$", r"\1 \2 = \1(0);", glsl, flags=re.M)
    glsl = glsl.replace("SPIRV_Cross_Combinedtabletable_sampler", "table").replace("main", "entry")
    glsl += "vec4 call_entry(vec3 point) { p = point; entry(); return _entryPointOutput; }"
    padded = np.pad(points, ((0, 0), (0, 3 - points.shape[1])))
    return run_glsl(glsl, "call_entry(p)", padded, textures)


def compile_wgsl(text):
    """Returns the names of its functions."""
    return tool("node", "-e", CHECK_WGSL, text=text).split()


def compile_metal(folder, text):
    (folder / "metal_stdlib").write_text(METAL_STAND_IN)
    options = ["-std=c++14", "-I.", "-fsyntax-only", *STRICT, "-Wno-unused-function"]
    options += ["-Wno-unused-parameter", "-fno-builtin"]
    tool("clang", "-x", "c++", *options, "-", text=text, folder=folder)
