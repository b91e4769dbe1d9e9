"""Each engine's own way from a panorama to lighting, which splitsum's files are held against."""

import shutil
import subprocess

import numpy as np

# Each lights the scene from own.hdr.
OWN_IMPORT = {
    "threejs": """
        import { HDRLoader } from 'three/addons/loaders/HDRLoader.js';
        scene.environment = await new HDRLoader().loadAsync('own.hdr');
        scene.environment.mapping = THREE.EquirectangularReflectionMapping;""",
    "babylon": """
        const [noMipmap, harmonics, gamma, prefilter] = [false, true, false, true];
        await new Promise((loaded) => {
          scene.environmentTexture = new BABYLON.HDRCubeTexture(
            'own.hdr', scene, 256, noMipmap, harmonics, gamma, prefilter, loaded);
        });""",
    "filament": """
        const file = await (await fetch('own/own_ibl.ktx')).bytes();
        const light = engine.createIblFromKtx1(file);
        scene.setIndirectLight(Filament.IndirectLight.Builder()
          .reflections(light.getReflectionsTexture())
          .irradianceSh(3, light.shfloats)
          .build(engine));""",
    "playcanvas": """
        const asset = await new Promise((loaded) =>
          app.assets.loadFromUrl('own.hdr', 'texture', (_, asset) => loaded(asset)));
        const source = pc.EnvLighting.generateLightingSource(asset.resource);
        app.scene.envAtlas = pc.EnvLighting.generateAtlas(source);""",
}


def save_hdr(path, pixels):
    floats = path.with_suffix(".pfm")
    header = f"PF\n{pixels.shape[1]} {len(pixels)}\n-1\n"
    floats.write_bytes(header.encode() + pixels[::-1].astype("<f4").tobytes())
    subprocess.run(["oiiotool", floats, "-o", path], check=True)


def paint_marks(path):
    """A sky with a soft, coloured mark in each octant, so that no mirror or turn of it fits."""
    polar, longitude = np.pi * (np.mgrid[:512, :1024] + 0.5) / 512
    x, z = -np.sin(polar) * np.cos(longitude), -np.sin(polar) * np.sin(longitude)
    directions = np.dstack([x, np.cos(polar), z])
    pixels = 0.15 + np.array([0.1, 0.15, 0.3]) * (1 + directions[..., 1:2])
    for octant in range(8):
        bits = np.array([octant >> axis & 1 for axis in range(3)])
        centre = (2 * bits - 1) * np.roll([1, 0.6, 0.35], octant)
        centre /= np.linalg.norm(centre)
        color = 0.2 + bits * (3 + octant)
        pixels += color * np.clip((directions @ centre - 0.96) / 0.01, 0, 1)[..., None]
    save_hdr(path, pixels)


def render_own(engines, engine, panorama, folder):
    shutil.copy(panorama, folder / "own.hdr")
    if engine == "filament":
        command = "cmgen --quiet --format=ktx --size=256 --deploy=own own.hdr"
        subprocess.run(command.split(), cwd=folder, check=True)
    return engines.render(engine, folder, OWN_IMPORT[engine])
