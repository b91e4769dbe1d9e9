import contextlib
import os
import pty
import re
import select
import subprocess

import pytest
from conftest import PROGRAM, ROOT

COMMANDS = ["bake", "lut", "fit", "env", "compare", "inspect", "list"]


@pytest.mark.parametrize(
    "arguments, words",
    [
        ("", "no command"),
        ("bkae", 'did you mean "bake"'),
        ("bake", "no file is named"),
        ("bake none.json", "none.json: cannot read it"),
        ("bake . ", ".: cannot read it"),
        ("bake a b", "one word too many"),
        ("lut", "no output is named"),
        ("lut -o t.exr --sise 4", 'did you mean "--size"'),
        ("lut -o t.exr --size", "--size has no value"),
        ("lut -o t.exr --size 4 --size 8", "given twice"),
        ("lut -o t.exr --size 4x0", "--size: 0 is out of range; write a whole number from 1 to"),
        ("lut -o t.exr --preset filamnet", 'did you mean "filament"'),
        ("lut -o t.exr --threads 0", "--threads: 0 is out of range"),
        ("lut -o t.exr --isa sse", "--isa: unknown instruction set"),
        ("lut -o t.exr --check=no", "takes no value"),
        ("lut -o t.exe", 'did you mean "exr"'),
        ("lut -o t.png --type f32", "t.png"),
        ("lut -o t.glsl --type f32", "--type is for images"),
        ("lut -o -q", "-o has no value"),
        ("lut -o t.exr --flip-y --flip-y=false", "given twice"),
        ("lut -o t.exr --depfile d/", "it names a folder"),
        ("compare t.exr --other-preset bevy", "for a second table"),
        ("env /dev/zero -o sky.ktx2", "save it to a file"),
        ("bake c.json --preset bevy", "--preset is an option of lut"),
        ("lut -o t.exr --size 128,128", "as in 128x32"),
        ("lut -o t.xyz", "for a shader, glsl"),
        ("compare t.exr --config c.json", "name some with --fit"),
        ("list colours", "choose from presets"),
    ],
)
def test_bad_usage_exits_2_with_the_cause_and_writes_nothing(splitsum, arguments, words):
    result = splitsum(*arguments.split(), status=2)
    assert words in result.stderr and result.stdout == ""
    assert not list(splitsum.folder.iterdir())


def test_json_is_one_object_on_failure_too(splitsum):
    assert "none.json" in splitsum.json("bake", "none.json", status=2)["error"]
    assert "--sise" in splitsum.json("lut", "--sise", 3, status=2)["error"]


def test_version_is_the_projects(splitsum):
    version = re.search(r"\bversion: '(.*)'", (ROOT / "meson.build").read_text())[1]
    assert splitsum("--version").stdout == f"splitsum {version}\n"


@pytest.mark.parametrize("command", COMMANDS)
def test_every_option_is_in_the_manual_and_the_man_page(splitsum, command):
    options = re.findall(r"^  (-[-\w]+)", splitsum(command, "--help").stdout, re.M)
    assert "--json" in options
    manual = (ROOT / "docs/commands.md").read_text()
    man_page = (ROOT / "docs/splitsum.1").read_text().replace("\\-", "-")
    for option in options:
        assert re.search(rf"{option}(?![-\w])", manual), option
        assert re.search(rf"{option}(?![-\w])", man_page), option


def test_the_man_page_is_well_formed():
    result = subprocess.run(
        ["groff", "-man", "-ww", "-z", ROOT / "docs/splitsum.1"], capture_output=True, check=True
    )
    assert not result.stderr


def test_list_names_what_the_options_take(splitsum):
    presets = [row["name"] for row in splitsum.json("list", "presets")["presets"]]
    assert {"gltf", "filament", "compact", "openpbr_ideal"} < set(presets)
    assert all(f"  {name} " in splitsum("list").stdout for name in presets)
    formats = splitsum("list", "formats").stdout
    assert "  ktx2 " in formats and ".wgsl" in formats


def test_a_terminal_gets_a_progress_bar(tmp_path):
    ours, theirs = pty.openpty()
    endless = ["lut", "--size", "4096", "--importance", "ggx", "--threads", "1", "-o", "t.exr"]
    with subprocess.Popen([PROGRAM, *endless], cwd=tmp_path, stderr=theirs) as process:
        shown = os.read(ours, 200) if select.select([ours], [], [], 60)[0] else b""
        process.kill()
    for descriptor in (ours, theirs):
        with contextlib.suppress(OSError):
            os.close(descriptor)
    assert re.search(rb"\[[# ]+\] +\d+% integrating", shown)


def test_a_pattern_after_the_output_overwrites_no_match(splitsum, tmp_path):
    sky = (ROOT / "configs/sky.hdr").read_bytes()
    for name in "a.hdr", "b.hdr":
        (tmp_path / name).write_bytes(sky)
    flat = ["env", "--size", 8, "--levels", 1, "--projection", "equirectangular"]
    assert "2 files are named" in splitsum(*flat, "-o", "x.ktx2", "a.hdr", "b.hdr", status=2).stderr
    assert (tmp_path / "b.hdr").read_bytes() == sky
    for _ in range(2):  # Outputs that exist stay outputs.
        splitsum(*flat, "-o", "x.ktx2", "a.hdr", "y.dds")
        splitsum(*flat, "a.hdr", "-o", "x.ktx2", "b.hdr")
    assert (tmp_path / "y.dds").exists() and (tmp_path / "b.hdr").read_bytes() != sky
