"""Fixtures for the tests that run real engines. tools/test-engines installs those."""

import os
from pathlib import Path

import numpy as np
import pytest
from browser import find_chromium
from e2e.conftest import ROOT, shared, splitsum  # noqa: F401
from harness import Engines
from own_lighting import paint_marks, render_own


@pytest.fixture(scope="session")
def engines(tmp_path_factory):
    if not find_chromium():
        pytest.skip("Chromium is absent")
    with Engines(tmp_path_factory.mktemp("profile")) as running:
        yield running


@pytest.fixture(scope="session")
def marks(tmp_path_factory):
    path = tmp_path_factory.mktemp("marks") / "marks.hdr"
    paint_marks(path)
    return path


@pytest.fixture(params=["marks", "sunset"])
def panorama(request):
    if request.param == "marks":
        return request.getfixturevalue("marks")
    return request.getfixturevalue("shared") / "environments/venice_sunset_1k.hdr"


@pytest.fixture(scope="session")
def own(engines, tmp_path_factory):
    """The six spheres under an engine's own prefilter. That is slow, so each is drawn once; or
    never again, if SPLITSUM_OWN_RENDERS names a folder to keep them in."""
    kept = Path(os.environ.get("SPLITSUM_OWN_RENDERS") or tmp_path_factory.mktemp("kept"))

    def render(engine, panorama):
        path = kept / f"{engine}-{panorama.stem}.npy"
        if not path.exists():
            np.save(path, render_own(engines, engine, panorama, tmp_path_factory.mktemp("own")))
        return np.load(path)

    return render
