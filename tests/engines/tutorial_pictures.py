"""Makes the tutorial's pictures: tutorial_pictures.py FOLDER. tools/make-pictures runs this."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import tutorial
from harness import Engines
from PIL import Image, ImageChops

from e2e.conftest import Splitsum

GAP = 6


def side_by_side(pictures):
    width, height = pictures[0].size
    row = Image.new("RGB", (len(pictures) * (width + GAP) - GAP, height), "white")
    for index, picture in enumerate(pictures):
        row.paste(picture, (index * (width + GAP), 0))
    return row


def levels(splitsum):
    """The sky's levels as panoramas, through the display curve of spheres.glsl."""
    flat = ["--projection", "equirectangular", "--levels", 5]
    splitsum("env", "sky.hdr", *flat, "--type", "f32", "-o", "flat.bin")
    pictures = []
    for level in range(5):
        light = np.fromfile(splitsum.folder / f"flat_m{level}.bin", "<f4")
        shown = tutorial.display(light.reshape(512 >> level, -1, 3))
        pictures.append(Image.fromarray(shown.round().astype("u1")).resize((320, 160)))
    return side_by_side(pictures)


def main(target, scratch):
    def save(name, picture):
        picture.save(target / name, quality=88, subsampling=0, optimize=True)

    splitsum = Splitsum(tutorial.prepare(scratch))
    *first_steps, own_formula, built_in_formula = tutorial.commands()
    for command in first_steps:
        splitsum(*command)
    with Engines(scratch / "profile") as engines:
        drawn = [tutorial.draw(engines, splitsum.folder)]
        for command in own_formula, built_in_formula:
            splitsum(*command)
            drawn.append(tutorial.draw(engines, splitsum.folder, "?formula"))

    save("spheres.jpg", drawn[0].resize((1350, 600), Image.LANCZOS))
    differences = [ImageChops.difference(drawn[0], other) for other in drawn[1:]]
    brighter = [picture.point(lambda code: 16 * code).resize((675, 300)) for picture in differences]
    save("formulas.jpg", side_by_side(brighter))
    save("levels.jpg", levels(splitsum))
    save("errors.png", Image.open(splitsum.folder / "errors.png").convert("RGB").quantize(64))
    splitsum("lut", "--size", 192, "--type", "u8", "-o", "table.png")
    save("table.png", Image.open(splitsum.folder / "table.png"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(sys.argv[1]), Path(folder))
