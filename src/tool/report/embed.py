"""Joins text files into one C string: embed.py OUTPUT.c NAME FILE...

It is written as an array of numbers, since compilers limit the length of a string literal.
"""

import sys
from pathlib import Path


def main(output: str, name: str, *inputs: str) -> None:
    # Text mode turns CRLF into LF, so that the bytes do not depend on the checkout.
    data = "\n".join(Path(path).read_text(encoding="utf-8") for path in inputs).encode() + b"\0"
    rows = (",".join(map(str, data[start : start + 24])) for start in range(0, len(data), 24))
    array = ",\n".join(rows)
    Path(output).write_text(f"const unsigned char {name}[] = {{\n{array}}};\n", encoding="ascii")


if __name__ == "__main__":
    main(*sys.argv[1:])
