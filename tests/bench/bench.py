"""Times whole processes, splitsum's and cmgen's in turn, and prints the ratios as Markdown.

Usage: bench.py PROGRAM [PANORAMA.hdr]
"""

import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
ROUNDS = 5
OUR_RUNS_A_ROUND = 5
CHAIN = ["--size", "256", "--levels", "5", "--mip-mapping", "filament"]
METHODS: dict[str, list[str]] = {
    "default": [],
    "textbook, 1024 samples a texel": ["--importance", "ggx", "--samples", "1024"],
}


@dataclass
class Cost:
    seconds: float
    megabytes: float


def measure(command: list[str]) -> Cost:
    """In a new folder each time, so that every output is really written."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        silent = subprocess.DEVNULL
        process = subprocess.Popen(command, cwd=folder, stdout=silent, stderr=silent)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        sys.exit(f"{' '.join(command)} failed; run it alone to see why")
    return Cost(seconds, usage.ru_maxrss / 1024)


def result_of(command: list[str], folder: Path) -> Any:
    return json.loads(
        subprocess.run([*command, "--json"], cwd=folder, check=True, capture_output=True).stdout
    )


def median_seconds(costs: list[Cost]) -> float:
    return statistics.median(cost.seconds for cost in costs)


def race(label: str, ours: list[str], theirs: list[str]) -> None:
    our_costs: list[Cost] = []
    their_costs: list[Cost] = []
    for _ in range(ROUNDS):
        their_costs.append(measure(theirs))
        our_costs += [measure(ours) for _ in range(OUR_RUNS_A_ROUND)]
    we, they = median_seconds(our_costs), median_seconds(their_costs)
    print(f"| {label} | {1000 * we:.1f} ms | {1000 * they:.0f} ms | {they / we:.1f}x |", flush=True)


def print_speeds(program: str, panorama: str) -> None:
    print("| job | splitsum | cmgen | ratio |\n| --- | --- | --- | --- |")
    race("only starting, with --help", [program, "--help"], ["cmgen", "--help"])
    for label, flags in METHODS.items():
        for size in ("128", "512"):
            race(
                f"table {size}, {label}",
                [program, "lut", "--quiet", "--size", size, *flags, "-o", "x.exr"],
                ["cmgen", "-q", "-s", size, "--ibl-dfg=x.exr"],
            )
    race(
        f"environment 256, {Path(panorama).name}",
        [program, "env", "--quiet", panorama, *CHAIN, "-o", "x.ktx2"],
        ["cmgen", "-q", "-s", "256", "-f", "ktx", "--ibl-ld=.", panorama],
    )


def write_sky(path: Path, width: int, height: int) -> None:
    """A Radiance file of seeded noise, with one pixel a million times brighter."""
    texels = bytearray(random.Random(1).randbytes(8 * width))
    texels[0::4] = bytes(128 | red for red in texels[0::4])
    texels[3::4] = bytes([128]) * (2 * width)
    with path.open("wb") as file:
        file.write(f"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {height} +X {width}\n".encode())
        for y in range(height):
            start = 4 * (y * 37 % width)
            row = texels[start : start + 4 * width]
            row[4 * (width // 3) + 3] += 20 * (y == width // 6)
            file.write(row)


def print_budgets(program: str, folder: Path) -> None:
    table = str(folder / "table.png")
    bake = ["lut", "--quiet", "--size", "1024", "--importance", "ggx", "--type", "u8", "-o", table]
    subprocess.run([program, *bake], check=True)
    pair = [
        {"name": name, "preset": name, "outputs": [f"{name}.ktx2"]}
        for name in ("ltc_matrix", "ltc_magnitude")
    ]
    (folder / "ltc.json").write_text(json.dumps({"luts": pair}))
    jobs = {
        "the default config": ["bake", str(ROOT / "configs/default.json"), "-o", "."],
        "table 4096, f16 EXR": ["lut", "--size", "4096", "-o", "x.exr"],
        "table 4096, f32 EXR": ["lut", "--size", "4096", "--type", "f32", "-o", "x.exr"],
        "the LTC pair, 64": ["bake", str(folder / "ltc.json"), "-o", "."],
        "rough glass, 32 x 32 x 32": ["lut", "--preset", "openpbr_ideal", "-o", "x.ktx2"],
        "your own BRDF, 128": ["lut", "--brdf", str(ROOT / "configs/own_brdf.glsl"), "-o", "x.exr"],
        "inspect, 1024 PNG": ["inspect", table],
    }
    for width in (4096, 8192, 16384):
        sky = folder / f"{width}.hdr"
        write_sky(sky, width, width // 2)
        jobs[f"environment from {width} x {width // 2}"] = ["env", str(sky), "-o", "x.ktx2"]
    compressed = ["--size", "256", "--full-chain", "--type", "bc6h", "-o", "x.ktx2"]
    jobs["environment 256 in BC6H, from noise"] = ["env", str(folder / "4096.hdr"), *compressed]
    for size in (2048, 4096):
        face = folder / f"face_{size}.hdr"
        write_sky(face, size, size)
        jobs[f"environment from six faces of {size}"] = ["env", *6 * [str(face)], "-o", "x.ktx2"]

    print("\n| job | time | peak memory |\n| --- | --- | --- |")
    for label, arguments in jobs.items():
        costs = [measure([program, *arguments, "--quiet"]) for _ in range(3)]
        peak = max(cost.megabytes for cost in costs)
        print(f"| {label} | {median_seconds(costs):.2f} s | {peak:.0f} MiB |", flush=True)


def worst_error(program: str, flags: list[str], folder: Path) -> float:
    """Over every texel of an f32 table, against the true integral, for each visibility term."""
    worst = 0.0
    for term in result_of([program, "list", "visibilities"], folder)["visibilities"]:
        bake = ["lut", *flags, "--visibility", term["name"], "--type", "f32", "-o", "x.ktx2"]
        result_of([program, *bake], folder)
        worst = max(
            worst, result_of([program, "compare", "x.ktx2"], folder)["candidates"][0]["max"]
        )
    return worst


def print_errors(program: str, panorama: str, folder: Path) -> None:
    print("\n| table | worst texel |\n| --- | --- |")
    for label, flags in METHODS.items():
        for size in ("32", "128", "512") if flags else ("32", "128", "512", "4096"):
            error = worst_error(program, ["--size", size, *flags], folder)
            print(f"| {size}, {label} | {error:.1e} |", flush=True)

    probes = result_of([program, "env", panorama, *CHAIN, "-o", "x.ktx2"], folder)["environments"][
        0
    ]
    print(f"\nenvironment probes: rms {probes['rms']:.3%}, max {probes['max']:.3%}")


def main() -> None:
    program = str(Path(sys.argv[1]).resolve())
    panorama = str(Path(sys.argv[2] if len(sys.argv) > 2 else ROOT / "configs/sky.hdr").resolve())
    print_speeds(program, panorama)
    with tempfile.TemporaryDirectory() as folder:
        print_budgets(program, Path(folder))
        print_errors(program, panorama, Path(folder))


if __name__ == "__main__":
    main()
