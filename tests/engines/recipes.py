"""The command and the code that docs/engines.md gives under each heading."""

import re
import shlex
from dataclasses import dataclass

from conftest import ROOT


@dataclass
class Recipe:
    arguments: list  # Of splitsum.
    code: str


def recipe(heading):
    page = (ROOT / "docs/engines.md").read_text()
    section = page.split(f"\n### {heading}\n")[1].split("\n#")[0]
    blocks = dict(re.findall(r"^```(\w+)\n(.*?)^```", section, re.M | re.S))
    return Recipe(shlex.split(blocks["sh"])[1:], blocks.get("js"))
