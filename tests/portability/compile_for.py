"""Compiles for systems that cannot be linked for here, with the files and flags of Meson's builds.

Usage: compile_for.py NATIVE_BUILD MINGW_BUILD [MACOS_HEADERS]
"""

import json
import os
import re
import shlex
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

HERE = Path(__file__).resolve().parent
SOURCE = HERE.parents[1] / "src"
MINGW_HEADERS = "/usr/x86_64-w64-mingw32/include"
# The libraries' headers are Linux's own, and are searched after the system's.
LIBRARY_HEADERS = ["-idirafter", "/usr/include", "-idirafter", "/usr/include/x86_64-linux-gnu"]

Sources = dict[Path, list[str]]  # Each file's flags.
Job = tuple[str, list[str]]  # The system, and a command.


def sources_of(build: Path) -> Sources:
    """The files of src/ that a build compiles. Kernels come in their scalar form."""
    sources = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        path = (build / entry["file"]).resolve()
        if SOURCE in path.parents and "-DKERNEL_AVX" not in entry["command"]:
            words = shlex.split(entry["command"])
            sources[path] = [
                f"-I{build / word[2:]}" if word.startswith("-I") else word
                for word in words
                if re.match(r"-(I|isystem/|D|std=|W(?![a-z],))", word)
            ]
    return sources


def for_mingw(native: Sources, mingw: Sources) -> Iterator[Job]:
    """What the Windows build left out for want of a library."""
    compiler = ["x86_64-w64-mingw32-gcc", "-Wno-float-conversion", *LIBRARY_HEADERS]
    for path, flags in native.items():
        was_compiled_whole = path in mingw and "WITHOUT_" not in path.read_text()
        if not was_compiled_whole and not path.stem.endswith("_posix"):
            yield "mingw-w64", [*compiler, *flags, str(path)]


def for_msvc(native: Sources, mingw: Sources) -> Iterator[Job]:
    """clang in MSVC's place, on the headers of mingw-w64."""
    compiler = ["clang", "--target=x86_64-pc-windows-msvc", "-pedantic-errors"]
    compiler += ["-fgnuc-version=12"]  # For those headers alone: standard_c.h takes it back.
    compiler += ["-isystem", MINGW_HEADERS, *LIBRARY_HEADERS]
    compiler += ["-DWITHOUT_STB"]  # Its MSVC branch clashes with those headers.
    compiler += ["-D_UCRT"]  # The C library that MSVC uses.
    for path, all_flags in (mingw | native).items():
        if path.stem.endswith("_posix"):
            continue
        flags = [flag for flag in all_flags if not flag.startswith("-W")]
        # The headers of Windows and of the image libraries use what standard_c.h forbids.
        is_exempt = path.parent.name in ("os", "image")
        mode = [] if is_exempt else ["-include", str(HERE / "standard_c.h")]
        yield "clang as MSVC", [*compiler, *mode, *flags, "-U_GNU_SOURCE", str(path)]


def for_macos(native: Sources, headers: Path) -> Iterator[Job]:
    """Every file for Apple's processors, and for Intel's those that could differ."""
    for processor, kernel in [("aarch64", "-DKERNEL_NEON"), ("x86_64", "-DKERNEL_AVX2")]:
        compiler = ["clang", f"--target={processor}-apple-macos11", "-nostdlibinc"]
        compiler += ["-mavx2"] if processor == "x86_64" else []
        compiler += ["-isystem", str(headers)]
        for path, flags in native.items():
            if processor == "aarch64" or path.parent.name == "os" or "-DKERNEL_SCALAR" in flags:
                flags = [kernel if flag == "-DKERNEL_SCALAR" else flag for flag in flags]
                yield f"macOS on {processor}", [*compiler, *LIBRARY_HEADERS, *flags, str(path)]


def without_libraries(mingw: Sources) -> Iterator[Job]:
    """The Windows build has zlib and stb, so it does not compile the refusals for those."""
    for path, flags in mingw.items():
        if "WITHOUT_" in path.read_text():
            compiler = ["x86_64-w64-mingw32-gcc", "-DWITHOUT_STB", "-DWITHOUT_ZLIB"]
            yield "no library", [*compiler, *flags, str(path)]


def compiles(job: Job) -> bool:
    system, command = job
    result = subprocess.run([*command, "-Werror", "-fsyntax-only"], capture_output=True, text=True)
    if result.returncode != 0:
        print(f"{system}: {result.stderr}", file=sys.stderr)
    return result.returncode == 0


def main(native_build: Path, mingw_build: Path, macos_headers: Path | None = None) -> int:
    native, mingw = sources_of(native_build), sources_of(mingw_build)
    jobs = [
        *for_mingw(native, mingw),
        *without_libraries(mingw),
        *for_msvc(native, mingw),
        *(for_macos(native, macos_headers) if macos_headers else []),
    ]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        failures = list(pool.map(compiles, jobs)).count(False)
    systems = [system for system, _ in jobs]
    for system in dict.fromkeys(systems):
        print(f"  {system}: {systems.count(system)} files")
    return 1 if failures or not native or not mingw else 0


if __name__ == "__main__":
    sys.exit(main(*(Path(argument).resolve() for argument in sys.argv[1:])))
