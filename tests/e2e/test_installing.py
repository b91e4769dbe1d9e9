"""Installs the committed tree, and uses it as the manual says."""

import os
import subprocess
import tarfile

import pytest
from conftest import BUILD, PROGRAM, ROOT
from manual import blocks

QUICK = ["-Doptimization=0", "-Ddebug=false"]

needs_git = pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this is no git checkout")


def run(command, folder, **variables):
    result = subprocess.run(
        command,
        shell=isinstance(command, str),
        cwd=folder,
        env={**os.environ, **variables},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def write_example(folder, name, language):
    folder.mkdir(exist_ok=True)
    (folder / "brdf.json").write_text(blocks("docs/build-step.md", "json")[0])
    (folder / name).write_text(blocks("docs/build-step.md", language)[0])
    (folder / "example.c").write_text(blocks("docs/library.md", "c")[0])


@pytest.fixture
def example_output(splitsum):
    """What the library's example should print, by way of the program."""
    splitsum("lut", "--size", 64, "-o", "expected.csv")
    lines = (splitsum.folder / "expected.csv").read_text().splitlines()
    _, _, a, b = map(float, lines[2 + 32 * 64 + 32].split(","))
    return f"a = {a:.3f}, b = {b:.3f}\n"


def from_git(folder):
    run(["git", "clone", "-q", ROOT, "source"], folder)
    return folder / "source"


def from_dist(folder):
    clone = from_git(folder)
    run("meson setup build -Dtests=disabled && meson dist -C build --no-tests", clone)
    with tarfile.open(next(clone.glob("build/meson-dist/*.tar.xz"))) as archive:
        archive.extractall(folder)
    return next(folder.glob("splitsum-*"))


@needs_git
@pytest.mark.parametrize("fetch", [from_git, from_dist])
def test_an_installation_bakes_and_links(tmp_path, fetch, example_output):
    source, prefix, game = fetch(tmp_path), tmp_path / "prefix", tmp_path / "game"
    run(["meson", "setup", "b", "--prefix", prefix, "--libdir", "lib", *QUICK], source)
    run("meson install -C b", source)
    source.rename(tmp_path / "gone")
    assert (prefix / "share/man/man1/splitsum.1").exists()
    assert (prefix / "share/splitsum/config.schema.json").exists()

    write_example(game, "Makefile", "make")
    run([prefix / "bin/splitsum", "bake", "brdf.json"], game)
    run([PROGRAM, "bake", "brdf.json", "--check"], game)  # Optimised or not, the same bytes.

    paths = {"PKG_CONFIG_PATH": f"{prefix}/lib/pkgconfig", "LD_LIBRARY_PATH": f"{prefix}/lib"}
    command = blocks("docs/library.md", "console")[0].strip()
    for compiler in ("cc -Wall -Wextra -Wpedantic -Werror", "g++ -Wall -Werror"):
        printed = run(f"{command.replace('cc', compiler, 1)} && ./a.out", game, **paths)
        assert printed == example_output


@needs_git
def test_it_works_as_a_meson_subproject(tmp_path, example_output):
    write_example(tmp_path, "meson.build", "meson")
    with open(tmp_path / "meson.build", "a") as rules:
        rules.write("executable('example', 'example.c', dependencies: dependency('splitsum'))\n")
    run(["git", "clone", "-q", ROOT, "subprojects/splitsum"], tmp_path)
    run(["meson", "setup", "b", *QUICK, "-Dsplitsum:werror=true", "-Dc_args=-ffast-math"], tmp_path)
    assert example_output in run("meson compile -C b && b/example", tmp_path)
    run([PROGRAM, "bake", "brdf.json", "-o", "b", "--check"], tmp_path)


@pytest.mark.parametrize(
    "name, language, setup, build, outputs",
    [
        ("meson.build", "meson", "meson setup b", "ninja -C b", "b"),
        ("CMakeLists.txt", "cmake", "cmake -B b -G Ninja", "ninja -C b", "b"),
        ("CMakeLists.txt", "cmake", "cmake -B b", "make -C b", "b"),
        ("Makefile", "make", "true", "make", "."),
    ],
)
def test_the_manuals_rule_builds_and_follows_the_config(
    tmp_path, name, language, setup, build, outputs
):
    write_example(tmp_path, name, language)
    path = f"{BUILD}{os.pathsep}{os.environ['PATH']}"
    check = f"splitsum bake brdf.json -o {outputs} --check"
    run(f"{setup} && {build} && {check}", tmp_path, PATH=path)
    if build.startswith("ninja"):
        assert "no work to do" in run(build, tmp_path, PATH=path)

    config = tmp_path / "brdf.json"
    config.write_text(config.read_text().replace('"dfg",', '"dfg", "size": 8,', 1))
    run(f"{build} && {check}", tmp_path, PATH=path)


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
