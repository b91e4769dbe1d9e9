"""Rules that the source tree keeps."""

import re
import subprocess

from conftest import BUILD, ROOT


def symbols(*arguments):
    listing = subprocess.run(["nm", *arguments], capture_output=True, text=True, check=True).stdout
    return {line.split()[-1].split("@")[0] for line in listing.splitlines() if " " in line}


def folders_in_build_order(folder):
    names = re.findall(r"subdir\('(\w+)'\)", (folder / "meson.build").read_text())
    return [leaf for name in names for leaf in folders_in_build_order(folder / name)] or [folder]


def test_each_folder_includes_only_from_those_before_it():
    source = ROOT / "src"
    tiers = folders_in_build_order(source)
    assert [path.name for path in sorted(source.iterdir()) if path.is_dir()] == [
        "api", "core", "formats", "support", "tool"
    ]
    for path in source.rglob("*.[ch]"):
        for header in re.findall(r'#include "([\w/]+/\w+\.h)"', path.read_text()):
            is_before = tiers.index((source / header).parent) <= tiers.index(path.parent)
            assert is_before, f"{path} includes {header}"


def test_the_core_includes_no_library_but_cs_own():
    standard = set("float limits math stdatomic stdbool stddef stdint stdio stdlib string".split())
    for path in (ROOT / "src/core").rglob("*.[ch]"):
        assert set(re.findall(r"#include <(.+)\.h>", path.read_text())) <= standard, path


def test_only_the_public_header_is_exported():
    declared = re.findall(r"SS_API .*?(ss_\w+)\(", (ROOT / "src/api/splitsum.h").read_text())
    assert symbols("-D", "--defined-only", BUILD / "src/api/libsplitsum.so") == set(declared)


def test_the_library_neither_prints_nor_exits():
    used = symbols("-D", "--undefined-only", BUILD / "src/api/libsplitsum.so")
    assert "malloc" in used
    assert not used & {"stdout", "stderr", "printf", "puts", "exit", "abort"}


def test_no_result_rests_on_the_c_librarys_transcendentals():
    inexact = r"(a?(sin|cos|tan)h?|sincos|atan2|exp(2|10|m1)?|log(2|10|1p)?|pow|cbrt|hypot|erf)f?"
    used = symbols("-D", "--undefined-only", BUILD / "splitsum")
    assert "malloc" in used
    assert not [name for name in used if re.fullmatch(inexact, name)]
