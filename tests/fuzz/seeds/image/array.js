/* Two by two. */
const name = 'dfg';
export const data = new Float32Array([
  [0.5, 0.25], [1, 0], // smooth
  [7.5e-1, .125], [0.3, 0.0]
]);
