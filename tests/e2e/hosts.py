"""Projects that use splitsum, made from the manual's examples."""

import os
import subprocess

from manual import blocks

CMAKE_RULE = blocks("docs/build-step.md", "cmake")[0]
CMAKE_PROJECT = CMAKE_RULE + blocks("docs/library.md", "cmake")[0]


def run(command, folder, status=0, **variables):
    result = subprocess.run(
        command,
        shell=isinstance(command, str),
        cwd=folder,
        env={**os.environ, **variables},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert result.returncode == status, result.stdout
    return result.stdout


def write_project(folder, name, rules):
    folder.mkdir(exist_ok=True)
    (folder / name).write_text(rules)
    (folder / "brdf.json").write_text(blocks("docs/build-step.md", "json")[0])
    (folder / "example.c").write_text(blocks("docs/library.md", "c")[0])


def table_line(splitsum):
    """What the library's first example should print, by way of the program."""
    splitsum("lut", "--size", 64, "-o", "expected.csv")
    lines = (splitsum.folder / "expected.csv").read_text().splitlines()
    _, _, a, b = map(float, lines[2 + 32 * 64 + 32].split(","))
    return f"a = {a:.3f}, b = {b:.3f}\n"
