"""Follows docs/tutorial.md as a reader does."""

import base64
import io
import shlex
import shutil
import subprocess

from manual import blocks
from PIL import Image

from e2e.conftest import ROOT

PAGE = "docs/tutorial.md"


def prepare(root):
    """Runs the page's first block in a copy of what it needs, and returns the folder it ends in."""
    for folder in "configs", "docs/tutorial":
        shutil.copytree(ROOT / folder, root / folder)
    script = blocks(PAGE, "console")[0] + "pwd"
    return root / subprocess.check_output(["sh", "-ec", script], cwd=root, text=True).strip()


def commands():
    """The arguments of each splitsum command, in the page's order."""
    return [shlex.split(block)[1:] for block in blocks(PAGE, "sh")]


def display(light):
    """From linear light to 8-bit codes, as spheres.glsl does it."""
    x = 0.6 * light
    return 255 * (x * (2.51 * x + 0.03) / (x * (2.43 * x + 0.59) + 0.14)).clip(0, 1) ** (1 / 2.2)


def visit(engines, folder, query=""):
    """Opens the tutorial's page, and returns the message under its canvas."""
    engines.server.folder = folder
    engines.browser.navigate(f"{engines.origin}/index.html{query}")
    return engines.browser.evaluate("finished")


def draw(engines, folder, query=""):
    message = visit(engines, folder, query)
    assert message.startswith("Drag"), message
    assert engines.errors() == []
    url = engines.browser.evaluate("document.querySelector('canvas').toDataURL()")
    return Image.open(io.BytesIO(base64.b64decode(url.split(",")[1]))).convert("RGB")
