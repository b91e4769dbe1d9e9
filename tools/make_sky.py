#!/usr/bin/env python3
"""Paints the example sky: make_sky.py configs/sky.hdr

A clear afternoon over low hills, with a sun of one pixel that gives most of the light.
"""

import math
import sys
from pathlib import Path

WIDTH, HEIGHT = 256, 128
SUN_PIXEL = (170, 42)
SUN_RADIANCE = (20000.0, 17000.0, 13000.0)  # Within the range of a half.

Triple = tuple[float, float, float]


def mix(start: Triple, end: Triple, amount: float) -> Triple:
    t = min(max(amount, 0.0), 1.0)
    red, green, blue = (a + (b - a) * t for a, b in zip(start, end))
    return red, green, blue


def angles(x: int, y: int) -> tuple[float, float]:
    """A pixel's longitude and latitude."""
    return 2 * math.pi * ((x + 0.5) / WIDTH - 0.5), math.pi * (0.5 - (y + 0.5) / HEIGHT)


def direction(x: int, y: int) -> Triple:
    longitude, latitude = angles(x, y)
    ring = math.cos(latitude)
    return ring * math.cos(longitude), math.sin(latitude), ring * math.sin(longitude)


def clouds(view: Triple) -> float:
    """Waves on a plane overhead, which fade towards the horizon."""
    u, v = (3 * view[axis] / (abs(view[1]) + 0.3) for axis in (0, 2))
    waves = math.sin(u + 1.5 * math.sin(0.8 * v)) * math.sin(1.3 * v + math.sin(0.6 * u) + 2)
    waves += 0.25 * math.sin(3.1 * u + 2 * math.sin(2.3 * v))
    return 1.6 * (waves - 0.4) * min(4 * abs(view[1]), 1)


def radiance(x: int, y: int) -> Triple:
    if (x, y) == SUN_PIXEL:
        return SUN_RADIANCE
    longitude, latitude = angles(x, y)
    view = direction(x, y)
    sky = mix((0.12, 0.28, 0.75), (0.8, 0.85, 0.9), math.exp(-5 * abs(latitude)))
    sky = mix(sky, (1.3, 1.25, 1.2), clouds(view))
    sky = mix(sky, (6.0, 5.0, 3.6), math.exp(-14 * math.dist(view, direction(*SUN_PIXEL))))
    ground = mix((0.16, 0.11, 0.06), (0.07, 0.13, 0.06), math.exp(3 * latitude))
    ridge = 0.06 + 0.05 * math.sin(3 * longitude) + 0.025 * math.sin(7 * longitude + 1)
    return mix(ground, sky, 0.5 + (latitude - ridge) * HEIGHT / math.pi)


def rgbe(colour: Triple) -> bytes:
    exponent = math.frexp(max(colour))[1]
    return bytes([*(int(math.ldexp(value, 8 - exponent)) for value in colour), exponent + 128])


def main(path: str) -> None:
    header = f"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {HEIGHT} +X {WIDTH}\n".encode()
    pixels = (rgbe(radiance(x, y)) for y in range(HEIGHT) for x in range(WIDTH))
    Path(path).write_bytes(header + b"".join(pixels))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
