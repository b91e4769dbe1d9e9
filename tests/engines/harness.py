"""Draws a row of spheres in a real engine, in headless Chromium, and returns linear floats.

Each engine has a module in pages/, with two functions. `setUp(materials, size)` builds an unlit
scene, and makes the names that an application would have (`scene`, `renderer`...) global. The
caller's code then runs as a module of its own, and `draw()` returns RGBA, bottom row first.
"""

import base64
import json
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

import numpy as np
from browser import Browser, find_chromium
from PIL import Image

HERE = Path(__file__).resolve().parent
PACKAGES = HERE.parents[1] / "build/engines/node_modules"

FLAGS = [
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
ONLY_THIS_SERVER = "default-src 'self' 'unsafe-inline' 'unsafe-eval' blob: data:"
PATIENCE = 600  # Seconds. An engine's own prefilter is slow without a GPU.


def three(package):
    folder = f"/node_modules/{package}"
    imports = {
        "three": f"{folder}/build/three.module.js",
        "three/addons/": f"{folder}/examples/jsm/",
    }
    return "three.js", f'<script type="importmap">{json.dumps({"imports": imports})}</script>'


def scripts(*paths):
    return "".join(f'<script src="/node_modules/{path}"></script>' for path in paths)


# Each engine's module in pages/, and the HTML that loads the engine.
PAGES = {
    "threejs": three("three"),
    "threejs-186": three("three-186"),
    "babylon": (
        "babylon.js",
        scripts("babylonjs/babylon.js", "babylonjs-loaders/babylon.glTF2FileLoader.min.js"),
    ),
    "filament": ("filament.js", scripts("filament/filament.js")),
    "playcanvas": ("playcanvas.js", scripts("playcanvas/build/playcanvas.min.js")),
}


def material(color=1, metalness=0, roughness=1):
    """The colour is linear: a grey, or R, G and B."""
    rgb = np.broadcast_to(color, 3).tolist()
    return {"color": rgb, "metalness": metalness, "roughness": roughness}


SIX_SPHERES = [*(material(1, 1, r) for r in (0, 0.25, 0.5, 0.75, 1)), material(1, 0, 1)]


class Files(SimpleHTTPRequestHandler):
    def translate_path(self, path):
        path = unquote(urlsplit(path).path)
        for prefix, folder in ("/node_modules/", PACKAGES), ("/pages/", HERE / "pages"):
            if path.startswith(prefix):
                return str(folder / path.removeprefix(prefix))
        return str(self.server.folder / path[1:])

    def end_headers(self):
        self.send_header("Content-Security-Policy", ONLY_THIS_SERVER)
        self.send_header("Cache-Control", "no-store")
        super().end_headers()

    def log_message(self, *_):
        pass


class Engines:
    """One browser, and one server on the loopback address."""

    def __init__(self, profile):
        assert PACKAGES.is_dir(), "the engines are not installed; run tools/test-engines"
        self.server = ThreadingHTTPServer(("127.0.0.1", 0), Files)
        threading.Thread(target=self.server.serve_forever, daemon=True).start()
        self.origin = f"http://127.0.0.1:{self.server.server_port}"
        self.browser = Browser(find_chromium(), profile, FLAGS, PATIENCE)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.browser.close()
        self.server.shutdown()
        self.server.server_close()

    def open(self, engine, folder, materials=SIX_SPHERES, size=128, before=None):
        """Runs the code `before`, and starts a scene. The page finds its files in `folder`."""
        module, head = PAGES[engine]
        self.server.folder, self.shape, self.runs = Path(folder), (size, len(materials) * size), 0
        html = f'<!DOCTYPE html><link rel="icon" href="data:,">{head}<canvas></canvas>'
        (self.server.folder / "index.html").write_text(html)
        self.browser.navigate(f"{self.origin}/index.html")
        if before:
            self.run(before)
        self.browser.evaluate(
            f"import('/pages/{module}').then(async (module) => {{"
            f" globalThis.page = module; await page.setUp({json.dumps(materials)}, {size}); }})"
        )

    def run(self, code):
        """Runs a JavaScript module, which may import and await."""
        self.runs += 1
        (self.server.folder / f"code{self.runs}.js").write_text(code)
        self.browser.evaluate(f"import('/code{self.runs}.js').then(() => null)")

    def draw(self):
        """Returns [row, column, RGB], top row first. Fails if the page reported an error."""
        encoded = self.browser.evaluate(
            "page.draw().then((floats) => new Uint8Array(floats.buffer).toBase64())"
        )
        assert self.errors() == []
        own = (self.origin, "blob:")
        assert [url for url in self.browser.requests() if not url.startswith(own)] == []
        pixels = np.frombuffer(base64.b64decode(encoded), "<f4").reshape(*self.shape, 4)
        return pixels[::-1, :, :3].astype(float)

    def render(self, engine, folder, code, materials=SIX_SPHERES, size=128):
        self.open(engine, folder, materials, size)
        self.run(code)
        return self.draw()

    def errors(self):
        """Exceptions, logged errors, and WebGL's refusals, which are only warnings."""

        def is_error(event):
            level = event.get("type") or event.get("entry", {}).get("level")
            refused = "INVALID_" in event.get("entry", {}).get("text", "")
            return "exceptionDetails" in event or level == "error" or refused

        return list(filter(is_error, self.browser.complaints()))


def spheres(picture):
    """The pixels of each sphere, without its rim, as [sphere, pixel, RGB]."""
    size = len(picture)
    across = (np.arange(size) + 0.5) * 2 / size - 1
    inside = np.hypot(*np.meshgrid(across, across)) < 0.97
    return np.stack([cell[inside] for cell in np.hsplit(picture, picture.shape[1] // size)])


def differences(picture, reference):
    """For each sphere, the mean absolute difference, as a share of the reference's mean."""
    ours, theirs = spheres(picture), spheres(reference)
    return np.abs(ours - theirs).mean(axis=(1, 2)) / theirs.mean(axis=(1, 2))


def save_png(path, *pictures):
    """Stacks the pictures, tone-mapped, for a person to look at."""
    linear = np.vstack(pictures).clip(0)
    Image.fromarray((255 * (linear / (1 + linear)) ** (1 / 2.2)).round().astype("u1")).save(path)
