// Globals: app.
import { DISTANCE, FAR, NEAR, canvasFor, centreOf, nextTask } from './layout.js';

let target;

function addSphere(mesh, { color, metalness, roughness }, x) {
  const material = Object.assign(new pc.StandardMaterial(), {
    diffuse: new pc.Color(...color).gamma(),
    useMetalness: true,
    metalness,
    gloss: 1 - roughness,
  });
  material.update();
  const sphere = new pc.Entity();
  sphere.addComponent('render', { meshInstances: [new pc.MeshInstance(mesh, material)] });
  sphere.setPosition(x, 0, 0);
  app.root.addChild(sphere);
}

export function setUp(materials, size) {
  const canvas = canvasFor(materials.length, size);
  const { width, height } = canvas;
  globalThis.app = new pc.Application(canvas, { graphicsDeviceOptions: { antialias: false } });
  const device = app.graphicsDevice;

  const storage = { width, height, format: pc.PIXELFORMAT_RGBA32F, mipmaps: false };
  target = new pc.RenderTarget({ colorBuffer: new pc.Texture(device, storage) });
  const camera = new pc.Entity();
  camera.addComponent('camera', {
    projection: pc.PROJECTION_ORTHOGRAPHIC,
    orthoHeight: 1,
    nearClip: NEAR,
    farClip: FAR,
    clearColor: pc.Color.BLACK,
    toneMapping: pc.TONEMAP_NONE,
    gammaCorrection: pc.GAMMA_NONE,
    renderTarget: target,
  });
  camera.setPosition(0, 0, DISTANCE);
  app.root.addChild(camera);
  app.scene.layers.getLayerById(pc.LAYERID_SKYBOX).enabled = false;

  const shape = new pc.SphereGeometry({ radius: 1, latitudeBands: 48, longitudeBands: 96 });
  const mesh = pc.Mesh.fromGeometry(device, shape);
  materials.forEach((material, i) => addSphere(mesh, material, centreOf(i, materials.length)));
}

export async function draw() {
  while (app.assets.list().some((asset) => asset.loading)) {
    await nextTask();
  }
  app.update(0);
  app.render();
  const { width, height } = target;
  const { gl } = app.graphicsDevice;
  const pixels = new Float32Array(4 * width * height);
  app.graphicsDevice.setFramebuffer(target.impl._glFrameBuffer);
  gl.readPixels(0, 0, width, height, gl.RGBA, gl.FLOAT, pixels);
  return pixels;
}
