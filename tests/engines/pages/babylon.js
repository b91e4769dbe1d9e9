// Globals: engine, scene, and spheres (the meshes).
import { DISTANCE, FAR, NEAR, canvasFor, centreOf, nextTask } from './layout.js';

export function setUp(materials, size) {
  const count = materials.length;
  const engine = new BABYLON.Engine(canvasFor(count, size), false);
  const scene = new BABYLON.Scene(engine);
  scene.clearColor = new BABYLON.Color4(0, 0, 0, 1);
  scene.imageProcessingConfiguration.applyByPostProcess = true; // Materials then stay linear.

  const camera = new BABYLON.TargetCamera('camera', new BABYLON.Vector3(0, 0, DISTANCE), scene);
  camera.setTarget(BABYLON.Vector3.Zero());
  Object.assign(camera, { mode: BABYLON.Camera.ORTHOGRAPHIC_CAMERA, minZ: NEAR, maxZ: FAR });
  Object.assign(camera, { orthoLeft: -count, orthoRight: count, orthoBottom: -1, orthoTop: 1 });

  const spheres = materials.map(({ color, metalness, roughness }, i) => {
    const sphere = BABYLON.MeshBuilder.CreateSphere('sphere', { diameter: 2, segments: 48 });
    sphere.position.x = -centreOf(i, count); // The axes are left-handed.
    sphere.material = Object.assign(new BABYLON.PBRMaterial('material'), {
      albedoColor: new BABYLON.Color3(...color),
      metallic: metalness,
      roughness,
    });
    return sphere;
  });
  Object.assign(globalThis, { engine, scene, spheres });
}

export async function draw() {
  const { width, height } = engine.getRenderingCanvas();
  const type = BABYLON.Constants.TEXTURETYPE_FLOAT;
  const target = new BABYLON.RenderTargetTexture('target', { width, height }, scene, { type });
  target.renderList = spheres;
  await scene.whenReadyAsync();
  while (!target.isReadyForRendering()) {
    await nextTask();
  }
  scene.updateTransformMatrix();
  target.render();
  return target.readPixels();
}
