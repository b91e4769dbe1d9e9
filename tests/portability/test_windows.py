"""Runs splitsum.exe under wine, beside the Linux program. tools/check-portability builds it."""

import fcntl
import json
import os
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
LINUX = [ROOT / "build/splitsum"]
WINDOWS = ["wine", ROOT / "build-wine/splitsum.exe"]
FOLDER = "my game Ünï игра 游戏 🎮"
IMAGES = "exr ktx2 dds hdr h inc bin csv".split()
SHADERS = "glsl essl hlsl wgsl metal".split()


@pytest.fixture(scope="session", autouse=True)
def wine():
    os.environ.update(
        WINEPREFIX=str(ROOT / "build-wine/prefix"),
        WINEDEBUG="-all",
        WINEDLLOVERRIDES="mscoree,mshtml,winemenubuilder.exe=",
        LC_ALL="C.UTF-8",
    )
    Path(os.environ["WINEPREFIX"]).mkdir(exist_ok=True)
    # Started by a test, wine's services would inherit its pipes and keep them open.
    silent = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    subprocess.run(["wineserver", "--persistent=60"], **silent)
    subprocess.run(["wineboot"], check=True, **silent)
    yield
    subprocess.run(["wineserver", "--kill"])


@pytest.fixture
def folder(tmp_path):
    (tmp_path / FOLDER).mkdir()
    return tmp_path / FOLDER


def run(program, folder, *arguments, status=0, **options):
    result = subprocess.run(
        [*program, *arguments], cwd=folder, capture_output=True, timeout=300, **options
    )
    assert result.returncode == status, result.stderr.decode()
    return result.stdout.decode() + result.stderr.decode()


def contents(folder):
    return {str(p.relative_to(folder)): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def on_drive(path):
    return "Z:" + str(path).replace("/", "\\")


def limit_stack():
    resource.setrlimit(resource.RLIMIT_STACK, (512 << 10, 512 << 10))


def assert_same_on_both(folder, *commands):
    """Linux runs on one thread with 512 KiB of stack, as a host's thread has on macOS."""
    twin = shutil.copytree(folder, folder.parent / "linux")
    before = contents(folder)
    for command in commands:
        expected = run(LINUX, twin, *command, "--threads", "1", "--json", preexec_fn=limit_stack)
        printed = run(WINDOWS, folder, *command, "--threads", "3", "--json")
        assert printed == expected
    made, expected = contents(folder), contents(twin)
    assert made.keys() == expected.keys() != before.keys()
    assert [name for name in made if made[name] != expected[name]] == []


def names_in(catalog):
    listing = json.loads(run(LINUX, ROOT, "list", catalog, "--json"))
    return [row["name"] for row in listing[catalog]]


@pytest.mark.parametrize("name", sorted(path.name for path in ROOT.glob("configs/*.json")))
def test_the_examples_give_the_same_bytes(folder, name):
    shutil.copytree(ROOT / "configs", folder, dirs_exist_ok=True)
    config = folder / name
    config.write_text(config.read_text().replace('"dfg.png"', '{"file": "dfg.png", "type": "u8"}'))
    assert_same_on_both(folder, ["bake", name, "-o", "выход 出"])


def test_every_format_and_language_gives_the_same_bytes(folder):
    outputs = [f"таблица.{extension}" for extension in IMAGES + SHADERS]
    lut = ["lut", "--size", "24x16", "--name", "dfg"]
    types = "f16 f32 u16 u8 rgb10a2 rgb9e5 r11g11b10".split()
    assert_same_on_both(
        folder,
        [*lut, "-o", *outputs],
        [*lut, "--type", "u8", "-o", "表.png"],
        *([*lut, "--type", type, "-o", f"{type}.dds"] for type in types),
        ["inspect", "таблица.ktx2"],
        ["compare", "таблица.ktx2", "таблица.dds", "--report", "比较.html"],
        ["fit", "dfg", "--model", "dfg_fast", "-o", "fit.json", "fit.h"],
    )


def test_the_table_presets_give_the_same_bytes(folder):
    luts = [
        {"name": name, "preset": name, "size": 6, "outputs": [f"{name}.ktx2"]}
        for name in names_in("presets")
        if not name.endswith(("_avg", "_ratio"))  # Means over views take seconds at any size.
    ]
    (folder / "all.json").write_text(json.dumps({"luts": luts}))
    assert_same_on_both(folder, ["bake", "all.json", "--depfile", "all.d"])


def test_every_engines_environment_gives_the_same_bytes(folder):
    outputs = {
        "threejs": ["three.ktx2", "three.js", "three.exr"],
        "babylon": ["babylon.env", "babylon.dds"],
        "filament": ["filament.ktx"],
        "bevy": ["bevy.ktx2"],
        "cesium": ["cesium.ktx2"],
        "gltf": ["light.gltf"],
    }
    shutil.copy(ROOT / "configs/sky.hdr", folder / "небо.hdr")
    env = ["env", "небо.hdr", "--name", "sky"]
    assert_same_on_both(
        folder,
        *([*env, "--size", "64", "--preset", name, "-o", *files] for name, files in outputs.items()),
        [*env, "--size", "256", "--preset", "playcanvas", "-o", "playcanvas.png"],
    )


@pytest.mark.parametrize("isa", ["scalar", "avx2"])
def test_narrower_kernels_give_the_same_bytes(folder, isa):
    if isa == "avx2" and isa not in Path("/proc/cpuinfo").read_text():
        pytest.skip("this processor has no AVX2")
    shutil.copy(ROOT / "configs/sky.hdr", folder)
    assert_same_on_both(
        folder,
        ["lut", "--size", "16", "--channels", "a,b,sheen", "-o", "a.csv", "--isa", isa],
        ["env", "sky.hdr", "--size", "16", "-o", "sky.dds", "--isa", isa],
    )


def test_a_large_file_is_read_through_a_mapping(folder):
    run(LINUX, folder, "lut", "--size", "512", "--type", "f32", "-o", "large.dds")
    assert (folder / "large.dds").stat().st_size > 1 << 20
    assert_same_on_both(folder, ["compare", "large.dds", "--report", "large.html"])


@pytest.mark.parametrize("opening", ["abs(", "own(", "float(", "("])
def test_the_deepest_shader_fits_a_small_stack(folder, opening):
    body = opening * 500 + "x" + ")" * 500
    (folder / "a.glsl").write_text(
        f"float own(float x) {{ return x; }} float f(float x) {{ return {body}; }}"
    )
    fit = ["fit", "schlick_fresnel", "--model", "a.glsl:f"]
    assert "nested deeper" in run(LINUX, folder, *fit, status=2, preexec_fn=limit_stack)
    assert "nested deeper" in run(WINDOWS, folder, *fit, status=2)


def test_json_reads_alike_without_cjson(folder):
    (folder / "escapes.json").write_text(
        r"""{"luts": [{"name": "dfg", "size": [4, 2], "outputs": [ // A comment.
            "\u00e9\u6e38\ud83c\udfae\u0041.csv", "sub\/one.csv", "sub\\two.csv", "sub\other.csv",
        ]}], "fits": [{"name": "k", "target": "dfg", "model": "karis", "refit": false}],
        "environments": []}"""
    )
    assert_same_on_both(folder, ["bake", "escapes.json"])
    assert (folder / "é游🎮A.csv").exists()


def test_drives_backslashes_and_long_paths(folder):
    deep = folder.joinpath(*["a folder with a long name, до́лгий"] * 10)
    assert len(str(deep)) > 300
    config = {"luts": [{"name": "a", "size": 4, "outputs": [on_drive(deep / "a.csv"), "b.csv"]}]}
    (folder / "c.json").write_text(json.dumps(config))
    run(WINDOWS, folder.parent, "bake", on_drive(folder / "c.json"), "--depfile", "c.d")
    assert (deep / "a.csv").read_bytes() == (folder / "b.csv").read_bytes()
    run(WINDOWS, folder, "bake", ".\\c.json", "--check")
    run(WINDOWS, folder, "inspect", "\\\\?\\" + on_drive(deep / "a.csv"))
    escaped = str(folder / "c.json").replace(" ", "\\ ")
    assert (folder.parent / "c.d").read_text().endswith(f": Z:{escaped}\n")


@pytest.mark.parametrize(
    "arguments, status, message",
    [
        (["b.png"], 2, "writing 16-bit PNG needs libpng"),
        (["b.ktx2", "--zstd"], 2, "writing compressed KTX2 needs zstd"),
        (["A.KTX2"], 2, "two outputs have the path"),
        (["nul.csv"], 2, "device"),
        (["what?.csv"], 2, "forbids the name"),
        (["a.ktx2:hidden.csv"], 2, "forbids the name"),
        (["new.csv", "a.ktx2\\b.csv"], 2, "the other's folder"),
        (["new.csv", "file\\b.csv"], 3, "cannot write it"),
        (["new.csv", "Q:\\b.csv"], 3, "cannot write it"),
    ],
)
def test_a_failed_run_damages_nothing(folder, arguments, status, message):
    (folder / "a.ktx2").write_text("old")
    (folder / "file").write_text("old")
    lut = ["lut", "--size", "4", "-o", "a.ktx2"]
    assert message in run(WINDOWS, folder, *lut, *arguments, status=status)
    assert contents(folder) == {"a.ktx2": b"old", "file": b"old"}


@pytest.mark.parametrize(
    "name, flags, library",
    [("a.png", [], "libpng"), ("a.exr", [], "OpenEXR"), ("a.ktx2", ["--zstd"], "zstd")],
)
def test_reading_names_the_missing_library(folder, name, flags, library):
    run(LINUX, folder, "lut", "--size", "4", "-o", name, *flags)
    assert f"needs {library}, which this build" in run(WINDOWS, folder, "inspect", name, status=2)


def start_until_replaced(folder):
    """Starts a run that stops at its last step, since the pipe that it prints to is full."""
    (folder / "a.csv").write_text("old")
    reader, writer = os.pipe()
    os.write(writer, bytes(fcntl.fcntl(writer, fcntl.F_GETPIPE_SZ)))
    command = [*WINDOWS, "lut", "--size", "4", "-o", "a.csv", "new.csv"]
    process = subprocess.Popen(command, cwd=folder, stdout=writer, stderr=subprocess.DEVNULL)
    os.close(writer)
    while not (folder / "new.csv").exists():
        assert process.poll() is None
        time.sleep(0.05)
    assert (folder / "a.csv").read_text() != "old"
    return process, os.fdopen(reader, "rb")


def test_a_failure_after_the_renames_puts_the_old_files_back(folder):
    process, pipe = start_until_replaced(folder)
    pipe.close()
    assert process.wait(60) == 3
    assert contents(folder) == {"a.csv": b"old"}


def test_ctrl_c_puts_the_old_files_back(folder):
    process, pipe = start_until_replaced(folder)
    process.send_signal(signal.SIGINT)  # Which wine hands to the program as Ctrl-C.
    time.sleep(2)
    pipe.read()
    process.wait(60)
    assert contents(folder) == {"a.csv": b"old"}


def test_a_file_that_another_program_has_open_stops_the_whole_run(folder):
    for name in ("a.csv", "b.csv"):
        (folder / name).write_text("old")
    (folder.parent / "hold.bat").write_text("@%* >>b.csv\r\n")  # cmd holds it as the run's stdout.
    command = [on_drive(WINDOWS[1]), "lut", "--size", "4", "--quiet", "-o", "a.csv", "b.csv"]
    printed = run(["wine", "cmd", "/c", "..\\hold.bat"], folder, *command, status=3)
    assert "b.csv: cannot write it (it is in use" in printed
    assert contents(folder) == {"a.csv": b"old", "b.csv": b"old"}
