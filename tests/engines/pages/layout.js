// Spheres of radius 1 touch in a row along x. The camera looks at them from far along +z.
export const DISTANCE = 1000;
export const NEAR = DISTANCE - 2;
export const FAR = DISTANCE + 2;

export const centreOf = (index, count) => 2 * index + 1 - count;

export function canvasFor(count, size) {
  return Object.assign(document.querySelector('canvas'), { width: count * size, height: size });
}

export const nextTask = () => new Promise((resume) => setTimeout(resume, 10));
