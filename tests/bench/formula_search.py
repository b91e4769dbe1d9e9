"""Prints the tables of docs/fitting.md: "auto" beside hand-made formulas of the same cost.

formula_search.py PROGRAM [SEED]. Exits 1 if a search misses its aim.
"""

import json
import resource
import subprocess
import sys
from pathlib import Path
from typing import Any

CLASSICS = json.loads(Path(__file__).with_name("classic_formulas.json").read_text())


def fit(program: str, *arguments: str) -> dict[str, Any]:
    """The result of `splitsum fit`, with the CPU time that it took."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    run = subprocess.run([program, "fit", *arguments, "--json"], capture_output=True, check=True)
    seconds = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
    return {**json.loads(run.stdout)["fits"][0], "seconds": seconds}


def compare(
    program: str, name: str, target: list[str], model: str, search: list[str], measure: str
) -> float:
    """Prints a row, and returns the search's error over the hand-made formula's."""
    theirs = fit(program, *target, "--model", model)
    ours = fit(program, *target, "--max-cost", str(theirs["cost"]), *search)
    print(
        f"| {name} | {theirs['cost']} | {theirs[measure]:.2g} | {ours[measure]:.2g} "
        f"| {ours['seconds']:.1f} |",
        flush=True,
    )
    return float(ours[measure] / theirs[measure])


def main(program: str, seed: str = "0") -> int:
    misses = 0
    print("| function | cost | max, hand-made | max, `auto` | CPU seconds |\n" + "| --- " * 5 + "|")
    for classic in CLASSICS:
        target = ["--expression", classic["target"]]
        target += [f"--domain={x}={low},{high}" for x, (low, high) in classic["domain"].items()]
        name = f"{classic['name']} ({classic['source']})"
        search = ["--seed", seed, "--objective", "minimax"]
        misses += compare(program, name, target, classic["formula"], search, "max") > 1
    print("\n| model | cost | rms, hand-made | rms, `auto` | CPU seconds |\n" + "| --- " * 5 + "|")
    for model in ["dfg_fast", "dfg_balanced"]:
        misses += compare(program, f"`{model}`", [], model, ["--seed", seed], "rms") > 2
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
