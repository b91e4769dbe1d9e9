"""Records what a release does with a folder's commands.txt. See README.md."""

import argparse
import json
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def unused_flags(program: Path, commands: list[list[str]]) -> Iterator[str]:
    def flags(*name: str) -> set[str]:
        return set(re.findall(r"^  (--?[a-z-]+)", output_of(program, *name, "--help"), re.M))

    def used(name: str | None) -> set[str]:
        return {word for command in commands if name in (None, command[0]) for word in command}

    common = flags()
    yield from common - used(None) - {"--json", "--help", "--version"}  # The test passes these.
    for name in set(re.findall(r"^  splitsum (\w+)", output_of(program, "--help"), re.M)):
        yield from (f"{name} {flag}" for flag in flags(name) - common - used(name))


def unused_keys(schema: Any, definitions: Any, values: list[Any], path: str) -> Iterator[str]:
    """`values` is all that the configs hold at `path`."""
    if "$ref" in schema:
        schema = definitions[schema["$ref"].split("/")[-1]]
    for choice in schema.get("anyOf", []):
        yield from unused_keys(choice, definitions, values, path)
    if "items" in schema:
        items = [item for value in values if isinstance(value, list) for item in value]
        yield from unused_keys(schema["items"], definitions, items, path)
    for key, member in schema.get("properties", {}).items():
        found = [value[key] for value in values if isinstance(value, dict) and key in value]
        if not found:
            yield f"{path}.{key}"
        yield from unused_keys(member, definitions, found, f"{path}.{key}")


def record(program: Path, commands: list[list[str]], folder: Path) -> None:
    lines = []
    with tempfile.TemporaryDirectory() as temporary:
        work = Path(temporary)
        shutil.copytree(folder / "inputs", work / "inputs")
        (work / "out").mkdir()
        (work / "stored").symlink_to("out")
        for command in commands:
            run = subprocess.run([program, *command, "--json"], cwd=work, capture_output=True)
            if run.returncode:
                print(f"exit status {run.returncode}: {shlex.join(command)}")
            line = {"command": command, "status": run.returncode, "json": json.loads(run.stdout)}
            lines.append(json.dumps(line, separators=(",", ":")) + "\n")
        shutil.rmtree(folder / "stored", ignore_errors=True)
        reports_and_depfiles = shutil.ignore_patterns("report*", "*.d")
        shutil.copytree(work / "out", folder / "stored", ignore=reports_and_depfiles)
    (folder / "results.jsonl").write_text("".join(lines))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", type=Path, help="a checkout of the release, built in build/")
    parser.add_argument("folder", type=Path, help="tests/compat/VERSION")
    arguments = parser.parse_args()
    release, folder = arguments.release.resolve(), arguments.folder.resolve()

    program = release / "build/splitsum"
    if folder.name not in output_of(program, "--version").split():
        sys.exit(f"{program} is not release {folder.name}")
    lines = (folder / "commands.txt").read_text().replace("\\\n", "").splitlines()
    commands = [words for line in lines if (words := shlex.split(line, comments=True))]
    configs = [json.loads(path.read_text()) for path in folder.glob("inputs/*.json")]
    schema = json.loads((release / "docs/config.schema.json").read_text())
    unused = [*unused_flags(program, commands)]
    unused += unused_keys(schema, schema["definitions"], configs, "config")
    if unused:
        sys.exit(f"{folder} does not use: {', '.join(sorted(unused))}")

    record(program, commands, folder)
    shutil.copyfile(release / "src/api/splitsum.h", folder / "stored/splitsum.h")


if __name__ == "__main__":
    main()
