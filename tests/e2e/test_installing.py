"""Installs the build, and uses it as the manual says. See whole_builds.py for other builds."""

import json
import os
import shutil

import numpy as np
import pytest
from conftest import BUILD, PROGRAM, ROOT
from hosts import CMAKE_PROJECT, CMAKE_RULE, run, table_line, write_project
from manual import blocks


@pytest.fixture(scope="module")
def staged(tmp_path_factory):
    """The folder that stands for /. Nothing is where it was configured to be."""
    root = tmp_path_factory.mktemp("staged")
    run(["meson", "install", "-C", BUILD, "--no-rebuild", "--destdir", root], root)
    return root


def prefix_of(root):
    return next(root.rglob("bin/splitsum")).parents[1]


def compile_and_run(staged, folder, compiler, *arguments):
    package = next(staged.rglob("splitsum.pc"))
    command = blocks("docs/library.md", "console")[0].strip().replace("cc", compiler, 1)
    return run(
        f"{command} && ./a.out {' '.join(arguments)}",
        folder,
        PKG_CONFIG_PATH=package.parent,
        PKG_CONFIG_SYSROOT_DIR=staged,
        LD_LIBRARY_PATH=package.parents[1],
    )


@pytest.mark.parametrize("compiler", ["cc -std=c99 -Wextra -Wpedantic", "g++"])
def test_the_librarys_examples_run(splitsum, staged, compiler):
    expected = [table_line(splitsum), "2 texels, roughness 1.00\nmean radiance 0.50", "a = 2\n"]
    for example, words in zip(blocks("docs/library.md", "c"), expected, strict=True):
        (splitsum.folder / "example.c").write_text(example)
        assert words in compile_and_run(staged, splitsum.folder, f"{compiler} -Wall -Werror")


def test_results_in_memory_are_the_programs(splitsum, staged):
    folder = splitsum.folder
    shutil.copy(ROOT / "configs/sky.hdr", folder)
    shutil.copy(ROOT / "tests/api/results_host.c", folder / "example.c")
    compile_and_run(staged, folder, "cc")
    sky = {"name": "sky", "source": "sky.hdr", "preset": "babylon", "size": 16, "levels": 3}
    splitsum.bake(
        {
            "luts": [{"name": "table", "preset": "filament"}],
            "fits": [{"name": "fit", "target": "table", "model": "dfg_fast", "outputs": "f.wgsl"}],
            "environments": [
                {**sky, "rotation": 30, "outputs": [{"file": "sky.dds", "type": "f32"}]}
            ],
        }
    )
    assert (folder / "hosted.wgsl").read_text() == (folder / "f.wgsl").read_text()
    hosted = np.fromfile(folder / "hosted.bin", np.float32).reshape(-1, 3)
    stored = np.fromfile(folder / "sky.dds", "<f4", offset=148).reshape(-1, 4)
    assert len(hosted) == 6 * (256 + 64 + 16) and np.array_equal(hosted, stored[:, :3])


@pytest.mark.parametrize(
    "name, language, setup, build, outputs",
    [
        ("meson.build", "meson", "meson setup b", "ninja -C b", "b"),
        ("Makefile", "make", "true", "make", "."),
    ],
)
def test_the_manuals_rule_builds_and_follows_the_config(
    tmp_path, name, language, setup, build, outputs
):
    write_project(tmp_path, name, blocks("docs/build-step.md", language)[0])
    path = f"{BUILD}{os.pathsep}{os.environ['PATH']}"
    check = f"splitsum bake brdf.json -o {outputs} --check"
    run(f"{setup} && {build} && {check}", tmp_path, PATH=path)
    if build.startswith("ninja"):
        assert "no work to do" in run(build, tmp_path, PATH=path)

    config = tmp_path / "brdf.json"
    config.write_text(config.read_text().replace('"dfg",', '"dfg", "size": 8,', 1))
    run(f"{build} && {check}", tmp_path, PATH=path)


@pytest.mark.parametrize(
    "generator, name", [("Ninja", "my game"), ("Ninja", "Bob's game"), ("Unix Makefiles", "my game")]
)
def test_cmake_links_and_rebakes_for_each_change(splitsum, staged, generator, name):
    game = splitsum.folder / name
    prefix = shutil.copytree(prefix_of(staged), splitsum.folder / "moved here", symlinks=True)
    write_project(game, "CMakeLists.txt", CMAKE_PROJECT)
    (game / "my data.csv").write_text("x,y\n1,2\n2,4\n")
    config = json.loads((game / "brdf.json").read_text())
    model = {"parameters": {"k": 1}, "outputs": {"y": "k * x"}}
    unlisted = {"name": "f", "target": {"csv": "my data.csv"}, "model": model, "outputs": "f.h"}
    config["fits"].insert(0, unlisted)
    (game / "brdf.json").write_text(json.dumps(config))
    run(["cmake", "-B", "b", "-G", generator, f"-DCMAKE_PREFIX_PATH={prefix}"], game)

    def bakes():
        printed = run("cmake --build b", game)
        assert "warning" not in printed
        return "Baking brdf.json" in printed

    def drop_an_input():
        del config["fits"][0]
        (game / "brdf.json").write_text(json.dumps(config))
        (game / "my data.csv").unlink()

    assert bakes() and not bakes()
    assert run("b/example", game) == table_line(splitsum)
    changes = [
        (prefix / "bin/splitsum").touch,
        (game / "brdf.json").touch,
        lambda: (game / "my data.csv").write_text("x,y\n1,3\n2,6\n"),
        (game / "b/dfg.ktx2").unlink,
        drop_an_input,
    ]
    for change in changes:
        change()
        assert bakes() and not bakes(), change
        run([PROGRAM, "bake", "brdf.json", "-o", "b", "--check"], game)


@pytest.mark.parametrize(
    "old, new, words",
    [
        ("dfg.ktx2", "dfg.ktx", "does not write"),
        ("OUTPUTS", "OUTPUT", "Write splitsum_bake("),
        ("splitsum REQUIRED", "splitsum 2 REQUIRED", "compatible"),
    ],
)
def test_cmake_names_a_mistake(tmp_path, staged, old, new, words):
    rules = CMAKE_RULE.replace("game C", "game NONE").replace(old, new)
    write_project(tmp_path, "CMakeLists.txt", rules)
    folder = next(staged.rglob("splitsum-config.cmake")).parent
    command = f"cmake -B b -G Ninja -Dsplitsum_DIR={folder} && cmake --build b"
    assert words in run(command, tmp_path, status=1)


def test_a_comma_locale_changes_no_output(splitsum):
    folder = splitsum.folder
    run("localedef -i de_DE -f UTF-8 ./de_DE.UTF-8", folder)
    german = {"LOCPATH": str(folder), "LC_ALL": "de_DE.UTF-8"}
    (folder / "data.csv").write_text("x,y\n0.5,1.25\n1.5,3.75\n")
    model = {"parameters": {"k": 0.5}, "outputs": {"y": "k * x + 0.25"}}
    splitsum.bake(
        {
            "luts": [{"name": "t", "size": 4, "max_error": 0.5, "outputs": ["t.csv", "t.glsl"]}],
            "fits": [
                {"name": "f", "target": {"csv": "data.csv"}, "model": model, "outputs": "f.h"}
            ],
            "report": "report.html",
        }
    )
    run([PROGRAM, "bake", "config.json", "--check"], folder, **german)
    assert run([BUILD / "tests/api/host", "config.json"], folder, **german) == "0,5 0 0,5\n"


def test_the_first_releases_structs_keep_their_layout(tmp_path):
    members = {
        "ss_error": "message",
        "ss_options": "threads output_dir check on_warning context reserved",
        "ss_table": "width height channels values max_error",
    }
    sizes = [f"sizeof({struct})" for struct in members]
    sizes += [f"offsetof({s}, {m})" for s, names in members.items() for m in names.split()]
    prints = "".join(f'printf("%zu ", {size});' for size in sizes)
    includes = "".join(f"#include <{name}.h>\n" for name in ("splitsum", "stddef", "stdio"))
    (tmp_path / "layout.c").write_text(f"{includes}int main(void) {{ {prints} }}")

    def layout(folder):
        run(["cc", "-I", ROOT / folder, "layout.c"], tmp_path)
        return run("./a.out", tmp_path).split()

    assert layout("src/api") == layout("tests/compat/1.0.0/stored") != []
