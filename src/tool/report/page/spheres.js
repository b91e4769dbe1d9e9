// Spheres shaded by the split sum, with the true integral on the left half and a candidate on the
// right.

const SPHERE_PIXELS = 144;
const SPHERE_ROUGHNESSES = [0.1, 0.3, 0.5, 0.75, 1];
const FURNACE_EXPOSURE = 0.6; // Leaves room to see a sphere that gains energy.

const MATERIALS = [
  { name: "Gold", f0: [1, 0.77, 0.34], albedo: [0, 0, 0] },
  { name: "Black dielectric", f0: [0.04, 0.04, 0.04], albedo: [0, 0, 0], exposure: 4 },
  { name: "Red plastic", f0: [0.04, 0.04, 0.04], albedo: [0.5, 0.03, 0.02] },
];

// The studio is symmetric about x = 0, so that the halves of a sphere differ only by their a and
// b. Its lamps are spherical Gaussians, which a rough surface only widens; their energy stays.
const LAMPS = [
  { direction: [0, 0.8, 0.6], variance: 0.03, energy: 0.2 },
  { direction: [0.6, 0, -0.8], variance: 0.06, energy: 0.1 },
];

function studioLight([x, y, z], roughness) {
  const blur = Math.min(2.5 * roughness ** 4, 0.6);
  const sky = 0.5 + 0.5 * Math.tanh(y / Math.sqrt(0.02 + 2 * blur));
  let lamps = 0;
  for (const { direction, variance, energy } of LAMPS) {
    const cosine = Math.abs(x) * direction[0] + y * direction[1] + z * direction[2];
    lamps += (energy / (variance + blur)) * Math.exp((cosine - 1) / (variance + blur));
  }
  return [mix(0.22, 0.7, sky) + lamps, mix(0.18, 0.68, sky) + lamps, mix(0.14, 0.7, sky) + lamps];
}

function toSrgb(value) {
  return 255 * (value > 0.0031308 ? 1.055 * value ** (1 / 2.4) - 0.055 : 12.92 * value);
}

// What every sphere of one roughness shares: for each pixel, its coverage, n_dot_v and light.
function sphereGeometry(preview, roughness) {
  const radius = 0.47 * SPHERE_PIXELS;
  const pixels = Array.from({ length: SPHERE_PIXELS ** 2 }, (_, i) => {
    const x = ((i % SPHERE_PIXELS) + 0.5 - SPHERE_PIXELS / 2) / radius;
    const y = (SPHERE_PIXELS / 2 - Math.floor(i / SPHERE_PIXELS) - 0.5) / radius;
    const coverage = clamp((1 - Math.hypot(x, y)) * radius + 0.5, 0, 1);
    const z = Math.sqrt(Math.max(1 - x * x - y * y, 0.5 / radius));
    return coverage > 0 && {
      coverage,
      column: positionAmong(preview.n_dot_v, z),
      specular: studioLight([2 * z * x, 2 * z * y, 2 * z * z - 1], roughness),
      diffuse: studioLight([x, y, z], 1),
    };
  });
  return { pixels, row: positionAmong(preview.roughness, roughness) };
}

// `shade(pixel, read)` gives linear red, green and blue from the values that `read(channel)` gives.
function sphere(preview, geometry, halves, shade) {
  return paint(SPHERE_PIXELS, SPHERE_PIXELS, (x, y) => {
    const pixel = geometry.pixels[y * SPHERE_PIXELS + x];
    if (!pixel) {
      return [0, 0, 0, 0];
    }
    const { values } = halves[x < SPHERE_PIXELS / 2 ? 0 : 1];
    const read = (channel) => interpolate(preview, values[channel], pixel.column, geometry.row);
    const [red, green, blue] = shade(pixel, read);
    return [toSrgb(red), toSrgb(green), toSrgb(blue), 255 * pixel.coverage];
  });
}

function inStudio({ f0, albedo, exposure = 1 }) {
  return (pixel, read) => {
    const [a, b] = [read("a"), read("b")];
    return f0.map((f, i) =>
      exposure * mix(albedo[i] * pixel.diffuse[i], pixel.specular[i], f * a + b));
  };
}

const inFurnace = (_, read) => Array(3).fill(FURNACE_EXPOSURE * read("e"));

function spheres({ preview, reference, candidates }) {
  if (!reference.values.e) {
    return null;
  }
  const sources = candidates.filter((candidate) => candidate.values.e);
  const geometries = SPHERE_ROUGHNESSES.map((roughness) => sphereGeometry(preview, roughness));
  const roughnesses = html("div", { class: "roughnesses" },
    SPHERE_ROUGHNESSES.map((roughness) => html("span", {}, number(roughness))));
  const rows = (channel, shade) => [
    roughnesses.cloneNode(true),
    ...sources.map((source) => html("div", { class: "sphere-row" }, html("b", {}, source.name),
      html("div", {}, source.values[channel] &&
        geometries.map((geometry) => sphere(preview, geometry, [reference, source], shade))))),
  ];
  const studio = html("div", { class: "stage studio" });
  const materials = reference.values.a && choice(MATERIALS.map(({ name }) => name), (chosen) =>
    studio.replaceChildren(...rows("a", inStudio(MATERIALS[chosen]))));
  const grey = Array(3).fill(toSrgb(FURNACE_EXPOSURE).toFixed(0));
  const furnace = html("div", { class: "stage furnace", style: `background: rgb(${grey})` });
  furnace.append(...rows("e", inFurnace));
  return part("Spheres",
    "The left half of each sphere uses the true integral and the right half the table or fit, so " +
    "a seam is the error. " +
    "Roughness rises to the right. In the furnace, a white metal under even light " +
    "darkens by the energy that single scattering loses, and outshines the wall if it gains any.",
    materials,
    html("div", { class: "pair" }, materials && figure(html("b", {}, "Studio"), studio),
      figure(html("b", {}, "White furnace"), furnace)));
}
