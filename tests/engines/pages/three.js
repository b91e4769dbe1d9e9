// Globals: THREE, renderer, scene, camera, and spheres (the meshes).
import * as THREE from 'three';
import { DISTANCE, FAR, NEAR, canvasFor, centreOf } from './layout.js';

export function setUp(materials, size) {
  const count = materials.length;
  const renderer = new THREE.WebGLRenderer({ canvas: canvasFor(count, size) });
  const scene = new THREE.Scene();
  const camera = new THREE.OrthographicCamera(-count, count, 1, -1, NEAR, FAR);
  camera.position.z = DISTANCE;

  const geometry = new THREE.SphereGeometry(1, 96, 48);
  const spheres = materials.map(({ color, metalness, roughness }, i) => {
    const settings = { color: new THREE.Color(...color), metalness, roughness };
    const sphere = new THREE.Mesh(geometry, new THREE.MeshStandardMaterial(settings));
    sphere.position.x = centreOf(i, count);
    scene.add(sphere);
    return sphere;
  });
  Object.assign(globalThis, { THREE, renderer, scene, camera, spheres });
}

export async function draw() {
  const { width, height } = renderer.domElement;
  const target = new THREE.WebGLRenderTarget(width, height, { type: THREE.FloatType });
  renderer.setRenderTarget(target);
  renderer.render(scene, camera);
  const pixels = new Float32Array(4 * width * height);
  renderer.readRenderTargetPixels(target, 0, 0, width, height, pixels);
  return pixels;
}
