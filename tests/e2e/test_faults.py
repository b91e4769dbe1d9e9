"""When the system fails or the input is past a limit: a clear error, and nothing lost."""

import json
import os
import re
import resource
import shutil
import signal
import struct
import subprocess
import tempfile
from pathlib import Path

import pytest
from conftest import BUILD, PROGRAM

FAULTS = BUILD / "tests/faults/libfaults.so"

# SPLITSUM_EVERY_ALLOCATION=1 fails each allocation in turn, which takes some minutes.
ALLOCATIONS_TRIED = 10**9 if os.environ.get("SPLITSUM_EVERY_ALLOCATION") else 25

FORMULA = {"parameters": {"k": 1}, "outputs": {"y": "k * x"}}
CONFIG = {
    "output_dir": "out",
    "luts": [{"name": "t", "size": 4, "samples": 16, "outputs": ["t.png", "t.exr", "t.wgsl"]}],
    "fits": [{"name": "f", "target": {"csv": "f.csv"}, "model": FORMULA, "outputs": ["f.h"]}],
    "environments": [
        {
            "name": "e",
            "source": "e.hdr",
            "size": 2,
            "outputs": [{"file": "e.ktx2", "zstd": True}],
            "irradiance": {"size": 2},
            "sh": {"outputs": ["e.json"]},
        }
    ],
    "report": "r.html",
}
BAKE = ["bake", "config.json", "--depfile", "out/d.d"]
OLD = {name: b"old" for name in ("t.png", "t.wgsl", "e.ktx2")}


def contents(folder):
    return {path.name: path.read_bytes() for path in (folder / "out").iterdir()}


@pytest.fixture
def project(splitsum):
    splitsum.write_config(CONFIG)
    (splitsum.folder / "f.csv").write_text("x,y\n1,2\n2,4\n")
    header = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 4\n"
    (splitsum.folder / "e.hdr").write_bytes(header + bytes([128, 64, 32, 128] * 8))
    shader = "#define K(x) 0.9 * x\n#if 1\nfloat f(float F0) { if (F0 > 0) F0 = K(F0); return F0; }"
    (splitsum.folder / "s.hlsl").write_text(f"{shader}\n#endif")
    restore(splitsum.folder)
    return splitsum


def restore(folder):
    shutil.rmtree(folder / "out", ignore_errors=True)
    (folder / "out").mkdir()
    for name, data in OLD.items():
        (folder / "out" / name).write_bytes(data)


def heed_ctrl_c():
    """A shell starts a background job with Ctrl-C ignored, and the program would respect that."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def with_fault(project, arguments, kind, number):
    restore(project.folder)
    environment = {**os.environ, "LD_PRELOAD": FAULTS, "FAULT": kind, "FAULT_AT": str(number)}
    options = {"status": None, "env": environment, "preexec_fn": heed_ctrl_c}
    result = project(*arguments, "--threads", 1, **options)
    counts = re.search(r"calls (\d+) live (-?\d+)\n", result.stderr)
    result.calls, result.live = map(int, counts.groups()) if counts else (None, None)
    return result


@pytest.mark.parametrize(
    "arguments",
    [
        BAKE,
        "lut --size 4 --channels sheen,a -o out/t.png out/t.h --json".split(),
        "compare t.png t.exr --fit karis --report out/t.png".split(),
        "fit --size 1 --model s.hlsl --tuned-shader out/t.wgsl -o out/t.h".split(),
        "inspect t.png --json".split(),
        "env e.hdr --preset babylon --size 2 --irradiance-size 1 -o out/t.env".split(),
    ],
    ids=lambda arguments: arguments[0],
)
def test_a_failing_allocation_changes_nothing_and_leaks_nothing(project, arguments):
    project("lut", "--size", 16, "-o", "t.png", "t.exr")
    clean = with_fault(project, arguments, "memory", 0)
    expected = contents(project.folder)
    refusals = 0
    for number in range(1, clean.calls + 1, clean.calls // ALLOCATIONS_TRIED + 1):
        result = with_fault(project, arguments, "memory", number)
        assert result.returncode in (0, 3), (number, result.stderr)
        assert result.live <= clean.live, number
        if result.returncode == 0:
            assert (contents(project.folder), result.stdout) == (expected, clean.stdout), number
        else:
            assert contents(project.folder) == OLD and "memory" in result.stderr, number
            refusals += 1
    assert refusals, "no allocation was made to fail"


@pytest.mark.parametrize(
    "kind, status, words",
    [
        ("disk", 3, "No space left on device); free some space"),
        ("rename", 3, "cannot write it"),
        ("interrupt", -signal.SIGINT, ""),
    ],
)
def test_a_fault_at_any_file_leaves_the_folder_as_it_was(project, kind, status, words):
    calls = with_fault(project, BAKE, kind, 0).calls
    assert calls == 8
    for number in range(1, calls + 1):
        result = with_fault(project, BAKE, kind, number)
        assert result.returncode == status and words in result.stderr
        assert contents(project.folder) == OLD


def test_json_tells_of_a_failed_rename(project):
    result = json.loads(with_fault(project, [*BAKE, "--json"], "rename", 2).stdout)
    assert "cannot write it" in result["error"] and "outputs" not in result


def test_a_killed_run_leaves_each_earlier_output_whole(project):
    assert with_fault(project, BAKE, "kill", 7).returncode == -signal.SIGKILL
    assert OLD.items() <= contents(project.folder).items()
    project(*BAKE)
    project(*BAKE, "--check")


def test_a_result_that_cannot_be_printed_replaces_nothing(project):
    with open("/dev/full", "w") as full:
        result = subprocess.run([PROGRAM, *BAKE], cwd=project.folder, stdout=full)
    assert result.returncode == 3 and contents(project.folder) == OLD


def test_a_file_size_limit_is_an_error_and_not_a_signal(project):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

    assert "free some space" in project(*BAKE, status=3, preexec_fn=limit).stderr
    assert contents(project.folder) == OLD


def test_an_unwritable_folder_is_named():
    # Root may write anywhere, and the user nobody cannot reach pytest's folders.
    with tempfile.TemporaryDirectory() as name:
        program = shutil.copy(PROGRAM, name)
        Path(name).chmod(0o555)
        user = 65534 if os.geteuid() == 0 else None
        command = [program, "lut", "-o", "t.exr"]
        result = subprocess.run(command, cwd=name, user=user, capture_output=True, text=True)
    assert result.returncode == 3 and result.stdout == ""
    assert "t.exr: cannot write it (Permission denied)" in result.stderr


def with_caps():
    resource.setrlimit(resource.RLIMIT_AS, (128 << 20, 128 << 20))
    resource.setrlimit(resource.RLIMIT_CPU, (2, 2))


def luts(count, **keys):
    return json.dumps({"luts": [{"name": f"t{i}", **keys} for i in range(count)]})


def fit(expression, **keys):
    model = {"outputs": {"y": expression}}
    return json.dumps(
        {"fits": [{"name": "f", "target": "schlick_fresnel", "model": model, **keys}]}
    )


PAST_A_LIMIT = {
    "file size": (" " * 2**20 + "{}", "larger than the limit of 1 MiB"),
    "nesting": ("[" * 500000, "nested more than 32"),
    "items": (luts(257), "0 to 256"),
    "table size": (luts(1, size=4097), "1 to 4096"),
    "samples": (luts(1, samples=2**22 + 1), "1 to 4194304"),
    "work": (luts(1, size=4096, importance="ggx", samples=2**20), "past the limit"),
    "total work": (luts(20, size=4096, importance="ggx"), "in all"),
    "total texels": (luts(40, size=4096), "in all"),
    "expression length": (fit("x+" * 200000 + "x"), "limit"),
    "expression nesting": (fit("(" * 1000 + "x" + ")" * 1000), "nest"),
    "points": (fit("x", points=2**30), "out of range"),
    "cube size": ('{"environments": [{"name": "e", "source": "e", "size": 8192}]}', "1 to 4096"),
}


@pytest.mark.parametrize("limit", PAST_A_LIMIT)
def test_past_a_limit_is_refused_under_caps_on_memory_and_time(splitsum, limit):
    text, words = PAST_A_LIMIT[limit]
    (splitsum.folder / "c.json").write_text(text)
    assert words in splitsum("bake", "c.json", status=2, preexec_fn=with_caps).stderr


def test_an_endless_or_boastful_input_is_refused_under_the_same_caps(splitsum):
    assert "limit" in splitsum("bake", "/dev/zero", status=2, preexec_fn=with_caps).stderr

    (splitsum.folder / "big.hdr").write_bytes(b"#?RADIANCE\n\n-Y 16384 +X 32768\n" + bytes(64))
    message = splitsum("env", "big.hdr", "-o", "e.ktx2", status=2, preexec_fn=with_caps).stderr
    assert "big.hdr" in message

    splitsum("lut", "--size", 1, "-o", "t.dds")
    data = bytearray((splitsum.folder / "t.dds").read_bytes())
    struct.pack_into("<II", data, 12, 4096, 4096)
    (splitsum.folder / "t.dds").write_bytes(data)
    assert "t.dds" in splitsum("inspect", "t.dds", status=2, preexec_fn=with_caps).stderr


def test_too_little_memory_is_exit_3(splitsum):
    result = splitsum("lut", "--size", 4096, "-o", "t.exr", status=3, preexec_fn=with_caps)
    assert "out of memory" in result.stderr and not list(splitsum.folder.iterdir())
