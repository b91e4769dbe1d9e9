"""Fixtures for the tests that run the program as a user does."""

import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SPLITSUM_BUILD", ROOT / "build")).resolve()
PROGRAM = BUILD / "splitsum"

# Where tools/test installs the judges that come from npm.
JUDGES = ROOT / "build" / "judges" / "node_modules"
if JUDGES.is_dir():
    os.environ["NODE_PATH"] = str(JUDGES)
    os.environ["PATH"] += f"{os.pathsep}{JUDGES}/ktx2tools/bin/linux"


class Splitsum:
    """Runs the program in the test's own folder. A status of None accepts any."""

    def __init__(self, folder):
        self.folder = folder

    def __call__(self, *arguments, status=0, **options):
        result = subprocess.run(
            [PROGRAM, *map(str, arguments)],
            cwd=self.folder,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=120,
            **options,
        )
        assert status in (None, result.returncode), result.stdout + result.stderr
        return result

    def json(self, *arguments, **options):
        return json.loads(self(*arguments, "--json", **options).stdout)

    def write_config(self, config):
        (self.folder / "config.json").write_text(json.dumps(config, indent=1))
        return "config.json"

    def bake(self, config, *arguments):
        """Bakes a config that is given as a dict, and returns the --json result."""
        return self.json("bake", self.write_config(config), *arguments)

    def refusal(self, config, *arguments, status=2):
        """Returns the message that a config is refused with."""
        return self("bake", self.write_config(config), *arguments, status=status).stderr


@pytest.fixture
def splitsum(tmp_path):
    return Splitsum(tmp_path)


@pytest.fixture
def shared():
    """Other people's files, which are kept outside the project."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("../shared is absent")
    return folder
