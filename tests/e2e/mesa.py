"""Runs GLSL on Mesa's CPU renderer, through OSMesa.

    sky = mesa.upload(read_texture("sky.ktx2"))
    colours = mesa.evaluate("textureLod(sky, d, 2.0)", {"d": directions}, textures={"sky": sky})
"""

import ctypes
import functools
import os
from dataclasses import dataclass

import numpy as np
from textures import Texture, from_array

GL_TEXTURE_2D = 0x0DE1
GL_TEXTURE_3D = 0x806F
GL_TEXTURE_CUBE_MAP = 0x8513
GL_TEXTURE_CUBE_MAP_POSITIVE_X = 0x8515
GL_TEXTURE_CUBE_MAP_SEAMLESS = 0x884F
GL_TEXTURE_MAG_FILTER = 0x2800
GL_TEXTURE_MIN_FILTER = 0x2801
GL_TEXTURE_MAX_LEVEL = 0x813D
GL_TEXTURE0 = 0x84C0
GL_LINEAR = 0x2601
GL_LINEAR_MIPMAP_LINEAR = 0x2703
GL_UNPACK_ALIGNMENT = 0x0CF5
GL_RGBA = 0x1908
GL_RGBA32F = 0x8814
GL_FLOAT = 0x1406
GL_UNSIGNED_BYTE = 0x1401
GL_FRAMEBUFFER = 0x8D40
GL_COLOR_ATTACHMENT0 = 0x8CE0
GL_VERTEX_SHADER = 0x8B31
GL_FRAGMENT_SHADER = 0x8B30
GL_LINK_STATUS = 0x8B82
GL_TRIANGLES = 4
OSMESA_FORMAT = 0x22
OSMESA_PROFILE = 0x33
OSMESA_CORE_PROFILE = 0x34
OSMESA_CONTEXT_MAJOR_VERSION = 0x36
OSMESA_CONTEXT_MINOR_VERSION = 0x37

DESKTOP = "#version 330 core\n"
ES = "#version 300 es\nprecision highp float;\nprecision highp int;\nprecision highp sampler2D;\n"

ONE_TRIANGLE = """
void main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1); }
"""
ROW_LENGTH = 256  # Points are shaded in rows of this many.


class Gl:
    """A current context. Each gl function is an attribute, and is checked for errors."""

    def __init__(self):
        os.environ["LP_NUM_THREADS"] = "0"
        os.environ["MESA_SHADER_CACHE_DISABLE"] = "true"
        os.environ["GALLIVM_PERF"] = "no_quad_lod,nopt"  # Neighbouring points are unrelated.
        self.library = ctypes.CDLL("libOSMesa.so.8")
        self.library.OSMesaCreateContextAttribs.restype = ctypes.c_void_p
        self.library.OSMesaGetProcAddress.restype = ctypes.c_void_p
        wanted = [OSMESA_FORMAT, GL_RGBA, OSMESA_PROFILE, OSMESA_CORE_PROFILE]
        wanted += [OSMESA_CONTEXT_MAJOR_VERSION, 3, OSMESA_CONTEXT_MINOR_VERSION, 3, 0]
        attributes = (ctypes.c_int * len(wanted))(*wanted)
        handle = ctypes.c_void_p(self.library.OSMesaCreateContextAttribs(attributes, None))
        self.window = ctypes.create_string_buffer(4)
        assert self.library.OSMesaMakeCurrent(handle, self.window, GL_UNSIGNED_BYTE, 1, 1)
        self.BindVertexArray(self.create("GenVertexArrays"))
        self.BindFramebuffer(GL_FRAMEBUFFER, self.create("GenFramebuffers"))
        self.PixelStorei(GL_UNPACK_ALIGNMENT, 1)
        self.Enable(GL_TEXTURE_CUBE_MAP_SEAMLESS)

    def function(self, name):
        return ctypes.CFUNCTYPE(ctypes.c_int)(self.library.OSMesaGetProcAddress(name.encode()))

    def __getattr__(self, name):
        def call(*arguments):
            result = self.function("gl" + name)(*arguments)
            error = self.function("glGetError")()
            assert error == 0, f"gl{name}: error {error:#x}"
            return result

        return call

    def create(self, generator):
        name = ctypes.c_uint()
        getattr(self, generator)(1, ctypes.byref(name))
        return name.value


@functools.cache
def context():
    return Gl()


@dataclass
class Uploaded:
    target: int
    name: int
    texture: Texture

    def face_target(self, face):
        return GL_TEXTURE_CUBE_MAP_POSITIVE_X + face if self.texture.is_cube else GL_TEXTURE_2D

    def pixels(self, level=0, face=0):
        """An image as Mesa decoded it: [row, column, RGBA], in the file's row order."""
        width, height = self.texture.size(level)
        pixels = np.empty((height, width, 4), np.float32)
        context().BindTexture(self.target, self.name)
        context().GetTexImage(self.face_target(face), level, GL_RGBA, GL_FLOAT, pixels.ctypes)
        return pixels


def upload(texture):
    """Filtered linearly, with GL's default of repeat addressing, which a lookup must survive."""
    gl = context()
    target = GL_TEXTURE_CUBE_MAP if texture.is_cube else GL_TEXTURE_2D
    target = GL_TEXTURE_3D if texture.depth > 1 else target
    uploaded = Uploaded(target, gl.create("GenTextures"), texture)
    gl.BindTexture(target, uploaded.name)
    for level, faces in enumerate(texture.levels):
        for face, texels in enumerate(faces):
            size, image = texture.size(level), (0, texture.gl_format, texture.gl_type, texels)
            if texture.depth > 1:
                gl.TexImage3D(target, level, GL_RGBA32F, *size, texture.depth, *image)
            else:
                gl.TexImage2D(uploaded.face_target(face), level, GL_RGBA32F, *size, *image)
    gl.TexParameteri(target, GL_TEXTURE_MAX_LEVEL, len(texture.levels) - 1)
    gl.TexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR)
    gl.TexParameteri(target, GL_TEXTURE_MAG_FILTER, GL_LINEAR)
    return uploaded


def link(preamble, fragment):
    gl = context()
    program = gl.CreateProgram()
    log = ctypes.create_string_buffer(4096)
    for stage, source in ((GL_VERTEX_SHADER, ONE_TRIANGLE), (GL_FRAGMENT_SHADER, fragment)):
        shader = gl.CreateShader(stage)
        gl.ShaderSource(
            shader, 1, ctypes.byref(ctypes.c_char_p((preamble + source).encode())), None
        )
        gl.CompileShader(shader)
        gl.GetShaderInfoLog(shader, len(log), None, log)
        assert not log.value, f"{log.value.decode()}\n{preamble}{source}"  # Not even a warning.
        gl.AttachShader(program, shader)
    gl.LinkProgram(program)
    linked = ctypes.c_int()
    gl.GetProgramiv(program, GL_LINK_STATUS, ctypes.byref(linked))
    gl.GetProgramInfoLog(program, len(log), None, log)
    assert linked.value, log.value.decode()
    return program


def render(fragment, width, height, textures=None, preamble=DESKTOP):
    """Runs a fragment shader with one vec4 output. Returns [y, x, RGBA], y as in gl_FragCoord.

    Each of `textures`, by name, is declared as a sampler before the shader's text.
    """
    gl = context()
    textures = textures or {}
    kinds = {GL_TEXTURE_2D: "2D", GL_TEXTURE_3D: "3D", GL_TEXTURE_CUBE_MAP: "Cube"}
    samplers = "".join(
        f"uniform sampler{kinds[uploaded.target]} {name};\n" for name, uploaded in textures.items()
    )
    program = link(preamble, samplers + fragment)
    gl.UseProgram(program)
    target = upload(from_array(np.full((height, width, 4), np.nan)))
    gl.FramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, target.name, 0)
    for unit, (name, uploaded) in enumerate(textures.items(), start=1):
        gl.ActiveTexture(GL_TEXTURE0 + unit)
        gl.BindTexture(uploaded.target, uploaded.name)
        gl.Uniform1i(gl.GetUniformLocation(program, name.encode()), unit)
    gl.ActiveTexture(GL_TEXTURE0)
    gl.Viewport(0, 0, width, height)
    gl.DrawArrays(GL_TRIANGLES, 0, 3)
    return target.pixels()


WIDEN = """
vec4 widen(float x) { return vec4(x, 0, 0, 0); }
vec4 widen(vec2 x) { return vec4(x, 0, 0); }
vec4 widen(vec3 x) { return vec4(x, 0); }
vec4 widen(vec4 x) { return x; }
"""


def evaluate(expression, inputs, source="", textures=None, preamble=DESKTOP):
    """A GLSL expression of type float to vec4, at many points. Returns [point, 4], zero-padded.

    `inputs` maps a variable's name to its values: [point] for a float, [point, n] for a vector.
    `source` holds the functions that the expression calls.
    """
    textures = dict(textures or {})
    count = len(next(iter(inputs.values())))
    width = min(count, ROW_LENGTH)
    height = -(-count // width)
    variables = ""
    for name, values in inputs.items():
        values = np.reshape(values, (count, -1))
        size = values.shape[1]
        textures[f"input_{name}"] = upload(from_array(np.resize(values, (height, width, size))))
        fetch = f"texelFetch(input_{name}, ivec2(gl_FragCoord.xy), 0).{'xyzw'[:size]}"
        variables += f"{'float' if size == 1 else f'vec{size}'} {name} = {fetch};\n"
    main = f"out vec4 shaded;\nvoid main() {{\n{variables}shaded = widen({expression});\n}}\n"
    fragment = f"{source}\n{WIDEN}{main}"
    return render(fragment, width, height, textures, preamble).reshape(-1, 4)[:count]
