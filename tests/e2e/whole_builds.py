"""Tests that each compile the last commit again. tools/check-installing runs them."""

import shutil
import tarfile

from conftest import PROGRAM, ROOT
from hosts import CMAKE_PROJECT, run, table_line, write_project
from manual import blocks

QUICK = ["-Doptimization=0", "-Ddebug=false"]


def clone(folder):
    run(["git", "clone", "-q", "--depth", "1", ROOT.as_uri(), folder], ROOT)
    return folder


def install(source, *options):
    """Leaves only the installation, and the configs that the README's examples read."""
    prefix = source.parent / "prefix"
    run(["meson", "setup", "b", "--prefix", prefix, "--libdir", "lib", *QUICK, *options], source)
    run("meson install -C b", source)
    shutil.copytree(source / "configs", source.parent / "configs")
    shutil.rmtree(source)
    assert (prefix / "share/man/man1/splitsum.1").exists()
    assert (prefix / "share/splitsum/config.schema.json").exists()
    return prefix


def check_installation(splitsum, prefix):
    folder = splitsum.folder
    examples = "".join(blocks("README.md", "sh"))
    assert examples.count("splitsum ") >= 5
    run(["/bin/sh", "-ec", examples], folder, PATH=prefix / "bin")
    run([PROGRAM, "bake", "configs/environment.json", "--check"], folder)

    write_project(folder, "CMakeLists.txt", CMAKE_PROJECT)
    command = blocks("docs/library.md", "console")[0].strip()
    paths = {"PKG_CONFIG_PATH": prefix / "lib/pkgconfig", "LD_LIBRARY_PATH": prefix / "lib"}
    assert run(f"{command} && ./a.out", folder, **paths) == table_line(splitsum)
    run(f"cmake -B b -G Ninja -DCMAKE_PREFIX_PATH={prefix} && cmake --build b", folder)
    assert run("b/example", folder) == table_line(splitsum)


def test_a_shared_library_from_meson_dist(splitsum):
    folder = splitsum.folder
    dist = "meson setup b -Dtests=disabled && meson dist -C b --no-tests --formats gztar"
    run(dist, clone(folder / "git"))
    with tarfile.open(next(folder.glob("git/b/meson-dist/*.tar.gz"))) as archive:
        archive.extractall(folder)
    shutil.rmtree(folder / "git")
    prefix = install(next(folder.glob("splitsum-*")), "-Dtests=disabled")
    assert "[libsplitsum.so.1]" in run("readelf --dynamic lib/libsplitsum.so.1", prefix)
    check_installation(splitsum, prefix)


def test_a_static_library_from_git(splitsum):
    folder = splitsum.folder
    prefix = install(clone(folder / "git"), "-Dtests=disabled", "-Ddefault_library=static")
    assert not list(prefix.glob("lib/*.so*"))
    check_installation(splitsum, prefix)

    names = run("nm -g --defined-only --just-symbols lib/libsplitsum.a", prefix).split()
    assert "ss_bake" in names
    assert [name for name in names if not name.startswith(("ss_", "splitsum_private_"))] == []
    shutil.copy(ROOT / "tests/api/clashing_host.c", folder / "example.c")
    config = splitsum.write_config({"luts": [{"name": "t", "outputs": ["t.png", "t.ktx2"]}]})
    run(f"cmake --build b && b/example {config}", folder)
    splitsum("bake", config, "--check")


def build_parent(splitsum, more_rules, *options):
    """Returns the files that the parent project installs."""
    folder, prefix = splitsum.folder, splitsum.folder / "prefix"
    write_project(folder, "meson.build", blocks("docs/build-step.md", "meson")[0] + more_rules)
    clone(folder / "subprojects/splitsum")
    setup = ["meson", "setup", "b", "--prefix", prefix, *QUICK]
    run([*setup, "-Dsplitsum:werror=true", *options], folder)
    run("meson install -C b", folder)
    splitsum("bake", "brdf.json", "-o", "b", "--check")  # Optimised or not, the same bytes.
    return [path for path in prefix.rglob("*") if not path.is_dir()]


def test_a_subproject_installs_nothing_and_its_parent_needs_nothing(splitsum):
    game = "executable('example', 'example.c', dependencies: dependency('splitsum'), install: true)"
    installed = build_parent(splitsum, game, "-Dc_args=-ffast-math", "-Db_lto=true")
    shutil.rmtree(splitsum.folder / "b")
    assert installed == [splitsum.folder / "prefix/bin/example"]
    assert run(installed, splitsum.folder) == table_line(splitsum)


def test_a_cross_build_gets_a_program_that_runs_here(splitsum):
    cross_file = ROOT / "tests/portability/aarch64.ini"
    assert build_parent(splitsum, "dependency('splitsum')", "--cross-file", cross_file) == []
    built = splitsum.folder / "b/subprojects/splitsum"
    assert run("./splitsum --version", built).startswith("splitsum ")
    assert not list(built.rglob("libsplitsum.*"))
