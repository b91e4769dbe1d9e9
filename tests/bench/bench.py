"""Times whole processes, splitsum's and cmgen's in turn, and prints the ratios as Markdown.

Usage: bench.py PROGRAM [PANORAMA.hdr]
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
ROUNDS = 5
OUR_RUNS_A_ROUND = 5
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
        process = subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        sys.exit(f"{' '.join(command)} failed; run it alone to see why")
    return Cost(seconds, usage.ru_maxrss / 1024)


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
    for label, flags in METHODS.items():
        for size in ("128", "512"):
            race(
                f"table {size}, {label}",
                [program, "lut", "--quiet", "--size", size, *flags, "-o", "x.exr"],
                ["cmgen", "-q", "-s", size, "--ibl-dfg=x.exr"],
            )
    chain = ["--size", "256", "--levels", "5", "--mip-mapping", "filament"]
    race(
        f"environment 256, {Path(panorama).name}",
        [program, "env", "--quiet", panorama, *chain, "-o", "x.ktx2"],
        ["cmgen", "-q", "-s", "256", "-f", "ktx", "--ibl-ld=.", panorama],
    )


def print_budgets(program: str) -> None:
    print("\n| job | time | peak memory |\n| --- | --- | --- |")
    jobs = {
        "the default config": ["bake", str(ROOT / "configs/default.json"), "-o", "."],
        "table 4096, f16 EXR": ["lut", "--size", "4096", "-o", "x.exr"],
        "table 4096, f32 EXR": ["lut", "--size", "4096", "--type", "f32", "-o", "x.exr"],
    }
    for label, arguments in jobs.items():
        costs = [measure([program, *arguments, "--quiet"]) for _ in range(ROUNDS)]
        peak = max(cost.megabytes for cost in costs)
        print(f"| {label} | {1000 * median_seconds(costs):.0f} ms | {peak:.0f} MiB |")


def worst_error(program: str, flags: list[str], folder: str) -> float:
    """Over every texel of an f32 table, against the true integral."""
    bake = [program, "lut", "--quiet", *flags, "--type", "f32", "-o", "x.exr"]
    subprocess.run(bake, cwd=folder, check=True)
    printed = subprocess.check_output([program, "compare", "x.exr", "--json"], cwd=folder)
    return float(json.loads(printed)["candidates"][0]["max"])


def print_errors(program: str) -> None:
    terms = json.loads(subprocess.check_output([program, "list", "visibilities", "--json"]))
    print("\n| size | default | textbook, 1024 samples |\n| --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        for size in ("32", "128", "512"):
            errors = [
                max(
                    worst_error(program, ["--size", size, "--visibility", t["name"], *m], folder)
                    for t in terms["visibilities"]
                )
                for m in METHODS.values()
            ]
            print(f"| {size} | {errors[0]:.1e} | {errors[1]:.1e} |")


def main() -> None:
    program = str(Path(sys.argv[1]).resolve())
    panorama = Path(sys.argv[2]) if len(sys.argv) > 2 else ROOT / "configs/sky.hdr"
    print_speeds(program, str(panorama.resolve()))
    print_budgets(program)
    print_errors(program)


if __name__ == "__main__":
    main()
