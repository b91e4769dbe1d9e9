"""Makes the static library, in which only the public functions keep their names.

Hidden visibility does nothing in an archive, so a host's own arena_alloc or json_string would
clash with ours, or be called in its place. Every other global name therefore gets a prefix.

Usage: make_archive.py AR NM OBJCOPY ARCHIVE OBJECT...
"""

from __future__ import annotations

import re
import subprocess
import sys
import tempfile
from pathlib import Path

PREFIX = "splitsum_private_"

# The public functions, which Mach-O spells with an underscore, and the compiler's own helpers.
KEPT = re.compile(r"_?ss_|__(?!odr_asan)")


def run(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def main() -> None:
    ar, nm, objcopy, archive, *objects = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder:
        plain, renames = Path(folder, "plain.a"), Path(folder, "renames")
        run(ar, "qcs", plain, *objects)
        defined = re.findall(r"^\w+ [A-Z] (\S+)$", run(nm, "-g", "--defined-only", plain), re.M)
        names = sorted({name for name in defined if not KEPT.match(name)})
        renames.write_text("".join(f"{name} {PREFIX}{name}\n" for name in names))
        run(objcopy, f"--redefine-syms={renames}", plain, archive)


if __name__ == "__main__":
    main()
