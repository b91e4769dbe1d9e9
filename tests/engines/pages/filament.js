// Globals: engine and scene.
import { DISTANCE, FAR, NEAR, canvasFor, centreOf } from './layout.js';

let canvas, view;

function sphereMesh(rings, segments) {
  const [vertices, triangles] = [[], []];
  for (let ring = 0; ring <= rings; ring++) {
    for (let segment = 0; segment < segments; segment++) {
      const [polar, longitude] = [(Math.PI * ring) / rings, (2 * Math.PI * segment) / segments];
      const radius = Math.sin(polar);
      vertices.push(radius * Math.sin(longitude), Math.cos(polar), radius * Math.cos(longitude));
      if (ring < rings) {
        const [left, right] = [segment, (segment + 1) % segments].map((i) => ring * segments + i);
        triangles.push(left, left + segments, right, right, left + segments, right + segments);
      }
    }
  }
  return { vertices: new Float32Array(vertices), triangles: new Uint16Array(triangles) };
}

// The package has no material compiler, so the spheres come as glTF, for its built-in materials.
function spheresAsGltf(materials) {
  const { vertices, triangles } = sphereMesh(48, 96);
  const arrays = [vertices, triangles];
  const bytesOf = (array) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
  const bounds = { min: [-1, -1, -1], max: [1, 1, 1] };
  return {
    asset: { version: '2.0' },
    buffers: arrays.map((array) => ({
      byteLength: array.byteLength,
      uri: `data:application/octet-stream;base64,${bytesOf(array).toBase64()}`,
    })),
    bufferViews: arrays.map(({ byteLength }, buffer) => ({ buffer, byteLength })),
    accessors: [
      { bufferView: 0, componentType: 5126, type: 'VEC3', count: vertices.length / 3, ...bounds },
      { bufferView: 1, componentType: 5123, type: 'SCALAR', count: triangles.length },
    ],
    materials: materials.map(({ color, metalness, roughness }) => ({
      pbrMetallicRoughness: {
        baseColorFactor: [...color, 1],
        metallicFactor: metalness,
        roughnessFactor: roughness,
      },
    })),
    meshes: materials.map((_, material) => ({
      primitives: [{ attributes: { POSITION: 0, NORMAL: 0 }, indices: 1, material }],
    })),
    nodes: materials.map((_, mesh) => ({
      mesh,
      translation: [centreOf(mesh, materials.length), 0, 0],
    })),
    scenes: [{ nodes: [...materials.keys()] }],
    scene: 0,
  };
}

export async function setUp(materials, size) {
  const count = materials.length;
  await new Promise((ready) => Filament.init([], ready));
  canvas = canvasFor(count, size);
  const engine = Filament.Engine.create(canvas, { alpha: true, preserveDrawingBuffer: true });
  const gl = engine.context;
  gl.getExtension('EXT_color_buffer_float');
  gl.drawingBufferStorage(gl.RGBA16F, canvas.width, canvas.height);

  const scene = engine.createScene();
  const gltf = new TextEncoder().encode(JSON.stringify(spheresAsGltf(materials)));
  const asset = engine.createAssetLoader().createAsset(gltf);
  await new Promise((loaded) => asset.loadResources(loaded));
  scene.addEntities(asset.getEntities());

  const camera = engine.createCamera(Filament.EntityManager.get().create());
  camera.setProjection(Filament.Camera$Projection.ORTHO, -count, count, -1, 1, NEAR, FAR);
  camera.lookAt([0, 0, DISTANCE], [0, 0, 0], [0, 1, 0]);
  // The exposure, 1 / (1.2 aperture^2 / shutter), undoes the default intensity of a light.
  camera.setExposure(16, (1.2 * 16 ** 2) / 30000, 100);
  view = engine.createView();
  view.setCamera(camera);
  view.setScene(scene);
  view.setViewport([0, 0, canvas.width, canvas.height]);
  view.setPostProcessingEnabled(false);
  Object.assign(globalThis, { engine, scene });
}

export async function draw() {
  const renderer = engine.createRenderer();
  renderer.setClearOptions({ clearColor: [0, 0, 0, 1], clear: true });
  renderer.render(engine.createSwapChain(), view);
  const gl = engine.context;
  const pixels = new Float32Array(4 * canvas.width * canvas.height);
  gl.readPixels(0, 0, canvas.width, canvas.height, gl.RGBA, gl.FLOAT, pixels);
  return pixels;
}
