"""The manners that a build system relies on."""

import json
import os
import shlex
import shutil
import subprocess

import pytest
from conftest import PROGRAM


def config_with(*outputs, **keys):
    return {"luts": [{"name": "t", "size": 8, "outputs": list(outputs), **keys}]}


def test_only_a_changed_output_is_touched(splitsum):
    splitsum.bake(config_with("a.exr", "b.exr"))
    a, b = splitsum.folder / "a.exr", splitsum.folder / "b.exr"
    for path in (a, b):
        os.utime(path, (1000, 1000))
    b.chmod(0o640)
    splitsum.bake(config_with("a.exr", {"file": "b.exr", "type": "f32"}))
    assert a.stat().st_mtime == 1000 and b.stat().st_mtime > 1000
    assert b.stat().st_mode & 0o777 == 0o640


def test_check_names_each_stale_or_missing_file_and_writes_nothing(splitsum):
    config = config_with("same.exr", "stale.png", "sub/missing.h")
    splitsum.bake(config)
    splitsum.bake(config, "--check")
    shutil.rmtree(splitsum.folder / "sub")
    stale = splitsum.folder / "stale.png"
    stale.write_bytes(stale.read_bytes()[:-1] + b"!")

    message = splitsum.refusal(config, "--check", "--quiet", "--depfile", "d.d", status=1)
    assert "stale.png is stale" in message and "sub/missing.h is missing" in message
    assert "same.exr" not in message
    assert sorted(os.listdir(splitsum.folder)) == ["config.json", "same.exr", "stale.png"]
    assert stale.read_bytes().endswith(b"!")


def test_check_names_more_files_than_one_message_holds(splitsum):
    names = [f"{'n' * 100}{i}.bin" for i in range(40)]
    message = splitsum.refusal(config_with(*names), "--check", "--quiet", status=1)
    assert all(name in message for name in names)


FIT_OF_CSV = {
    "name": "f",
    "target": {"csv": "my data#$1.csv"},
    "model": {"parameters": {"k": 1}, "outputs": {"y": "k * x"}},
    "outputs": ["my fit.h"],
}


@pytest.mark.parametrize(
    "outputs, arguments, words",
    [
        (["a.exr", "new/../a.exr"], [], "two outputs"),
        (["a.exr", "link/a.exr"], [], "two outputs"),
        (["a.exr"], ["--depfile", "a.exr"], "two outputs"),
        (["a.exr", "a.exr/b.exr"], [], "the other's folder"),
        ([{"file": "config.json", "language": "glsl"}], [], "is an input"),
        (["my data#$1.csv"], [], "is an input"),
        (["folder.exr"], [], "it is a folder"),
        (["config.json/a.exr"], [], "folder"),
        (["a;touch x.exr"], ["--depfile", "d.d"], "a depfile cannot hold"),
    ],
)
def test_a_clash_is_refused_before_any_work(splitsum, outputs, arguments, words):
    (splitsum.folder / "link").symlink_to(".")
    (splitsum.folder / "folder.exr").mkdir()
    (splitsum.folder / "my data#$1.csv").write_text("x,y\n1,2\n2,4\n")
    # Any work at all would fail this gate, with another status.
    config = {**config_with(*outputs, max_error=1e-20), "fits": [FIT_OF_CSV]}
    assert words in splitsum.refusal(config, *arguments)


def test_an_output_that_is_a_link_stays_one(splitsum):
    (splitsum.folder / "real.exr").write_text("old")
    (splitsum.folder / "link.exr").symlink_to("real.exr")
    splitsum.bake(config_with("link.exr"))
    assert (splitsum.folder / "link.exr").is_symlink()
    assert (splitsum.folder / "real.exr").read_bytes().startswith(b"\x76\x2f\x31\x01")


def test_make_and_ninja_read_awkward_names_from_the_depfile(splitsum):
    folder = splitsum.folder
    data = folder / "my data#$1.csv"
    data.write_text("x,y\n1,2\n2,4\n")
    splitsum.write_config({"fits": [FIT_OF_CSV]})
    bake = f"'{PROGRAM}' bake config.json --depfile d.d"
    (folder / "Makefile").write_text(f"my\\ fit.h:\n\t{bake}\n-include d.d\n")
    (folder / "build.ninja").write_text(
        f"rule bake\n command = {bake}\n depfile = d.d\nbuild my$ fit.h: bake\n"
    )
    for slope, tool in enumerate(["make", "ninja"], 3):
        subprocess.run([tool], cwd=folder, check=True, capture_output=True)
        data.write_text(f"x,y\n1,{slope}\n2,{2 * slope}\n")
        os.utime(data, (later := (folder / "my fit.h").stat().st_mtime + 10, later))
        subprocess.run([tool], cwd=folder, check=True, capture_output=True)
        assert f"= {slope}.0f" in (folder / "my fit.h").read_text()


def test_make_goes_on_when_an_input_is_renamed(splitsum):
    folder = splitsum.folder
    rule = f"f.h: config.json\n\t'{PROGRAM}' bake $< --depfile d.d\n-include d.d\n"
    (folder / "Makefile").write_text(rule)
    for name in ("old.csv", "new.csv"):
        (folder / name).write_text("x,y\n1,2\n2,4\n")
        splitsum.write_config({"fits": [{**FIT_OF_CSV, "target": {"csv": name}, "outputs": "f.h"}]})
        subprocess.run(["make"], cwd=folder, check=True, capture_output=True)
        assert name in (folder / "f.h").read_text()
        (folder / name).unlink()


def test_parallel_runs_into_one_folder_leave_whole_files(splitsum):
    sizes = range(200, 208)
    runs = [
        subprocess.Popen(
            [PROGRAM, "lut", "-q", "--size", str(n), "-o", "a/b/shared.exr", f"a/b/{n}.exr"],
            cwd=splitsum.folder,
        )
        for n in sizes
    ]
    assert [run.wait() for run in runs] == [0] * len(runs)
    files = {path.name: path.read_bytes() for path in (splitsum.folder / "a/b").iterdir()}
    assert files.pop("shared.exr") in files.values()
    assert sorted(files) == [f"{n}.exr" for n in sizes]


def test_no_output_depends_on_where_it_was_baked(splitsum):
    (splitsum.folder / "my data#$1.csv").write_text("x,y\n1,2\n2,4\n")
    config = {**config_with("t.ktx2", "t.glsl"), "fits": [FIT_OF_CSV], "report": "r.html"}
    (splitsum.folder / "config.json").write_text(json.dumps(config))
    splitsum("bake", splitsum.folder / "config.json", "-o", splitsum.folder / "first")
    (splitsum.folder / "first").rename(splitsum.folder / "second")
    splitsum("bake", "config.json", "-o", "second", "--check")


def test_a_link_to_a_missing_file_is_written_through(splitsum):
    folder = splitsum.folder
    (folder / "links").mkdir()
    (folder / "links/second.exr").symlink_to("../assets/real.exr")
    (folder / "link.exr").symlink_to("links/second.exr")
    assert "two outputs" in splitsum.refusal(config_with("link.exr", "assets/real.exr"))
    splitsum.bake(config_with("link.exr"))
    assert (folder / "link.exr").is_symlink() and (folder / "links/second.exr").is_symlink()
    assert (folder / "assets/real.exr").read_bytes().startswith(b"\x76\x2f\x31\x01")


def test_a_loop_of_links_is_refused(splitsum):
    (splitsum.folder / "loop.exr").symlink_to("loop.exr")
    assert "leads nowhere" in splitsum.refusal(config_with("loop.exr"))
    assert (splitsum.folder / "loop.exr").is_symlink()


@pytest.mark.parametrize("character", "'&\"^<>`(~!@+,{]é")
def test_ninja_never_rebuilds_for_ever_in_silence(splitsum, character):
    folder = splitsum.folder
    config = folder / f"Bob{character}s game" / "c.json"
    config.parent.mkdir()
    config.write_text('{"luts": [{"name": "a", "size": 2, "outputs": ["a.csv"]}]}')
    bake = shlex.join([str(PROGRAM), "bake", str(config), "-o", ".", "--depfile", "d.d", "--quiet"])
    rules = f"rule bake\n command = {bake}\n depfile = d.d\nbuild a.csv: bake\n"
    (folder / "build.ninja").write_text(rules)
    first, second = (subprocess.check_output(["ninja"], cwd=folder, text=True) for _ in range(2))
    is_warned = f"splits a depfile's path at the character {character}" in first
    assert is_warned == (character in "'&\"^<>`")
    assert is_warned or "no work to do" in second
