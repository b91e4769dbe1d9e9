"""The manual's commands run, its configs bake, and its links lead somewhere."""

import json
import re
import shlex
import shutil

import jsonschema
import pytest
from conftest import ROOT
from manual import PAGES, blocks

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@each_page
def test_the_examples_run(splitsum, page):
    shutil.copytree(ROOT / "configs", splitsum.folder / "configs")
    for name in "sky.hdr", "mobile.hlsl":
        shutil.copy(ROOT / "configs" / name, splitsum.folder)
    for line in "".join(blocks(page, "sh")).splitlines():
        program, *arguments = shlex.split(line, comments=True)
        assert program == "splitsum"
        splitsum(*arguments)

    schema = json.loads((ROOT / "docs/config.schema.json").read_text())
    for config in map(json.loads, blocks(page, "json")):
        jsonschema.validate(config, schema)
        assert splitsum.bake(config)["outputs"]


def test_the_manual_has_examples_to_run():
    """The test above would pass if it found none."""
    for language in ("sh", "json"):
        assert sum(bool(blocks(page, language)) for page in PAGES) >= 3


@each_page
def test_the_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        if path.startswith("https://"):
            continue
        target = page.parent / (path or page.name)
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            words = [re.sub(r"[^-\w ]", "", heading.lower()) for heading in headings]
            assert anchor in [heading.replace(" ", "-") for heading in words]


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text()
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
