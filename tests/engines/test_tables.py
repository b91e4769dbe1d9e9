"""The table presets shade dark spheres as each engine's own table does.

A white metal would not do: it looks the same with a table that is upside down.
"""

import shutil

import numpy as np
import pytest
from harness import differences, material, save_png
from recipes import recipe

DARK = [material(color, metal, r) for color, metal in ((0, 0), (0.1, 1)) for r in (0.2, 0.5, 0.9)]

# The engine uploads its table while it starts, as the only RGB texture of 64 x 64 halves.
REPLACE_FILAMENTS_TABLE = """
    const table = new Uint16Array(await (await fetch('dfg.bin')).arrayBuffer());
    const { prototype } = WebGL2RenderingContext;
    const upload = prototype.texSubImage2D;
    prototype.texSubImage2D = function (...all) {
      const [width, height, format, type] = all.slice(4);
      const isTable = width == 64 && height == 64 && format == this.RGB && type == this.HALF_FLOAT;
      upload.apply(this, isTable ? [...all.slice(0, 8), table, 0] : all);
    };"""


# The tables of the last two hold each row's neighbour: see the last test.
@pytest.mark.parametrize(
    "engine, name, limit",
    [
        ("threejs", "three.js", 0.001),
        ("babylon", "Babylon.js", 0.015),
        ("filament", "Filament", 0.04),
    ],
    ids=["threejs", "babylon", "filament"],
)
def test_a_table(engines, splitsum, marks, engine, name, limit):
    lighting, table = recipe(name), recipe(f"A table in {name}")
    shutil.copy(marks, splitsum.folder / "sky.hdr")
    splitsum(*lighting.arguments, "--size", 32)

    def draw_with_table(*flags):
        splitsum(*table.arguments, *flags)
        if engine == "filament":
            engines.open(engine, splitsum.folder, DARK, 64, before=REPLACE_FILAMENTS_TABLE)
        else:
            engines.open(engine, splitsum.folder, DARK, 64)
            engines.run(table.code)
        engines.run(lighting.code)
        return engines.draw()

    theirs = engines.render(engine, splitsum.folder, lighting.code, DARK, 64)
    ours, upside_down = draw_with_table(), draw_with_table("--flip-y")
    save_png(splitsum.folder / "spheres.png", *(8 * np.stack([ours, theirs, upside_down])))
    right, wrong = differences(ours, theirs), differences(upside_down, theirs)
    print(f"\n{engine}: {np.round(100 * right, 2)} %; upside down {np.round(100 * wrong)} %")
    assert 0 < right.max() < limit
    assert wrong.max() > 0.2


def test_filaments_difference_is_its_tables_shift_by_a_row(engines, splitsum, marks):
    lighting = recipe("Filament")
    shutil.copy(marks, splitsum.folder / "sky.hdr")
    splitsum(*lighting.arguments, "--size", 32)
    splitsum(*recipe("A table in Filament").arguments)
    path = splitsum.folder / "dfg.bin"
    rows = np.fromfile(path, "<f2").reshape(64, -1)
    np.vstack([rows[1:], rows[-1:]]).tofile(path)

    theirs = engines.render("filament", splitsum.folder, lighting.code, DARK, 64)
    engines.open("filament", splitsum.folder, DARK, 64, before=REPLACE_FILAMENTS_TABLE)
    engines.run(lighting.code)
    found = differences(engines.draw(), theirs)
    print(f"\nfilament, shifted: {np.round(100 * found, 2)} %")
    assert 0 < found.max() < 0.01
