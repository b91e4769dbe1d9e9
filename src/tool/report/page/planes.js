// A comparison's previews and channel planes, and the pictures made from them.

const NO_VALUE = -32768;
const NOT_COMPARED = [160, 162, 168];
const MAP_PIXELS = 384;
const KIND_NAMES = { fit: "fit", table: "table", truth: "true integral" };

// A plane arrives as 16-bit multiples of its step, little-endian, in base 64.
function unpack({ step, codes }) {
  const bytes = new DataView(Uint8Array.from(atob(codes), (c) => c.charCodeAt(0)).buffer);
  return Float32Array.from({ length: bytes.byteLength / 2 }, (_, i) => {
    const code = bytes.getInt16(2 * i, true);
    return code === NO_VALUE ? NaN : code * step;
  });
}

function mapValues(object, change) {
  return Object.fromEntries(Object.entries(object).map(([key, item]) => [key, change(item, key)]));
}

function withE(planes) {
  return planes.a && planes.b ? { ...planes, e: planes.a.map((a, i) => a + planes.b[i]) } : planes;
}

// A set of scores, with its reference and each candidate as {name, color, values, errors}. Values
// and errors have a plane for each channel.
function unpackSet(set, referenceName, figures, unbounded) {
  const stored = withE(mapValues(set.preview.values, unpack));
  const reference = { name: referenceName, color: "var(--faint)", values: stored };
  const candidates = figures.map((candidate, index) => {
    const extras = set.extras[index];
    const errors = mapValues(extras.errors, unpack);
    const values = mapValues(errors, (plane, channel) => plane.map((error, i) => {
      const expected = Math.min(stored[channel][i], extras.ceiling ?? Infinity);
      return expected + error * (unbounded.includes(channel) ? Math.max(expected, 1) : 1);
    }));
    return { ...candidate, ...extras, errors, values: withE(values) };
  });
  return { ...set, reference, candidates };
}

// `sampled` has the table as its first candidate, against the true integral.
function unpackSets(comparison) {
  const { name, energy_gain: gain, sampled, unbounded } = comparison;
  const candidates = comparison.candidates.map((one, i) => ({ ...one, color: seriesColor(i) }));
  const table = { name, kind: "table", color: "var(--ink)", energy_gain: gain, sampled };
  const asSampled = [table, ...candidates].filter((one) => one.sampled)
    .map((one) => ({ ...one, ...one.sampled }));
  return {
    sampled: unpackSet(comparison.against_truth, KIND_NAMES.truth, asSampled, unbounded),
    texels: unpackSet(comparison.against_table, "this table", candidates, unbounded),
  };
}

// The position of a value among rising ones, with a fraction, clamped to the ends.
function positionAmong(rising, value) {
  const above = rising.findIndex((other) => other >= value);
  if (above <= 0) {
    return above < 0 ? rising.length - 1 : 0;
  }
  return above - (rising[above] - value) / (rising[above] - rising[above - 1]);
}

function interpolate(preview, plane, column, row) {
  const [left, right] = [Math.floor(column), Math.ceil(column)];
  const lower = Math.floor(row) * preview.n_dot_v.length;
  const upper = Math.ceil(row) * preview.n_dot_v.length;
  return mix(mix(plane[lower + left], plane[lower + right], column - left),
    mix(plane[upper + left], plane[upper + right], column - left), row - Math.floor(row));
}

// `colorAt(read)` colours a pixel by what `read(plane)` gives there. `describe(index)` gives the
// tooltip's rows for a texel.
function texelMap(preview, { title, colorAt, describe, series = [] }) {
  const centres = Array.from({ length: MAP_PIXELS }, (_, i) => (i + 0.5) / MAP_PIXELS);
  const columns = centres.map((x) => positionAmong(preview.n_dot_v, x));
  const rows = centres.map((y) => positionAmong(preview.roughness, 1 - y));
  const picture = paint(MAP_PIXELS, MAP_PIXELS, (x, y) =>
    colorAt((plane) => interpolate(preview, plane, columns[x], rows[y])));
  const hover = (nDotV, roughness) => {
    const column = Math.round(positionAmong(preview.n_dot_v, nDotV));
    const row = Math.round(positionAmong(preview.roughness, roughness));
    const [x, y] = [preview.n_dot_v[column], preview.roughness[row]];
    const place = [["n_dot_v", x.toFixed(4)], ["roughness", y.toFixed(4)]];
    return { x, y, title, rows: [...place, ...describe(row * preview.n_dot_v.length + column)] };
  };
  const axis = (label) => ({ label, range: [0, 1], ticks: [0, 0.5, 1], spacing: 20 });
  return chart({ x: axis("n_dot_v"), y: axis("roughness"), picture, hover, series });
}

const fixed = (value) => (Number.isFinite(value) ? value.toFixed(4) : "–");

// Dark to light, and even in lightness.
const RAMP = [[16, 20, 48], [38, 70, 132], [30, 132, 150], [110, 190, 130], [248, 240, 170]];

function rampColor(t) {
  const position = clamp(t, 0, 1) * (RAMP.length - 1);
  const [from, to] = [RAMP[Math.floor(position)], RAMP[Math.ceil(position)]];
  return Number.isNaN(t) ? NOT_COMPARED : from.map((part, i) => mix(part, to[i], position % 1));
}

function tablePictures({ name: title, channels: stored }, { preview, reference: table }) {
  const describe = (i) => Object.entries(table.values).map(([name, of]) => [name, fixed(of[i])]);
  const picture = (caption, colorAt) =>
    figure(caption, texelMap(preview, { title, colorAt, describe }));
  const planeOf = (name) => (name.startsWith("one_minus_")
    ? table.values[name.slice("one_minus_".length)].map((value) => 1 - value) : table.values[name]);
  const inFile = stored.slice(0, 3).map(planeOf);
  const asColors = (read) =>
    [0, 1, 2].map((i) => 255 * (inFile[i] ? read(inFile[i]) : stored[i] === "one"));
  const gradient = `linear-gradient(90deg, ${RAMP.map((color) => `rgb(${color})`)})`;
  const slice = preview.ior ? ` This is the slice at ior ${number(preview.ior, 4)}.` : "";
  return part("The table",
    `With n_dot_v to the right and roughness upwards, whatever its layout.${slice}`,
    html("div", { class: "panels" },
      picture(html("b", {}, `${stored.slice(0, 3).join(", ")} as colours`), asColors),
      Object.keys(table.values).sort().map((name) =>
        picture(html("b", {}, name), (read) => rampColor(read(table.values[name]))))),
    html("div", { class: "ramp" },
      "0", html("span", { style: `background: ${gradient}` }), "≥ 1"));
}

function bandLegend({ steps, reference }, colors) {
  const edges = [...steps.map((step) => -step).reverse(), ...steps];
  const edgeLabel = (edge) =>
    Math.abs(edge) < 1e-3 ? edge.toExponential(0).replace(/^-/, "−") : number(edge);
  return html("div", { class: "bands" },
    html("div", { class: "ends" }, ["below", "above"].map((side) =>
      html("span", {}, `${side} ${reference.name}`))),
    html("div", { class: "bar" }, colors.map((color) =>
      html("span", { style: `background: rgb(${color})` }))),
    html("div", { class: "edges" }, edges.map((edge) => html("span", {}, edgeLabel(edge)))));
}

// How many bands of the colour scale lie between 0 and this error.
function bandsPassed(steps, error) {
  let passed = 0;
  while (passed < steps.length - 1 && Math.abs(error) > steps[passed]) {
    passed++;
  }
  return passed;
}

function errorMap({ preview, steps, reference }, candidate, channel, colors) {
  const errors = candidate.errors[channel];
  const colorAt = (read) => {
    const error = read(errors);
    return colors[steps.length - 1 + Math.sign(error) * bandsPassed(steps, error)] ?? NOT_COMPARED;
  };
  const describe = (i) => [
    [reference.name, fixed(reference.values[channel][i])],
    [KIND_NAMES[candidate.kind], fixed(candidate.values[channel][i])],
    ["error", signed(errors[i], 2)],
  ];
  const worst = candidate.max_at;
  const ring = { points: [[worst.n_dot_v, worst.roughness]], marks: ["ring"] };
  const isShown = worst.channel === channel && !preview.ior; // It may lie in another slice.
  const series = isShown && candidate.max > 0 ? [ring] : [];
  const { rms, max } = candidate.channels[channel];
  // The figures cover all slices, so they do not belong over the map of one.
  const figures = channel + (preview.ior ? "" : `: rms ${number(rms, 2)}, max ${number(max, 2)}`);
  const slice = preview.ior ? ` at ior ${number(preview.ior, 4)}` : "";
  return figure([html("b", {}, candidate.name + slice), html("span", {}, figures)],
    texelMap(preview, { title: `${candidate.name}: ${channel}`, colorAt, describe, series }));
}

function errorMaps(set, colors) {
  const groups = set.candidates.filter((candidate) => candidate.has_maps).map((candidate) =>
    html("div", { class: "group" }, Object.keys(candidate.errors).map((channel) =>
      errorMap(set, candidate, channel, colors))));
  return [bandLegend(set, colors),
    html("div", { class: `panels error-maps ${groups.length > 2 ? "" : "few"}` }, groups)];
}
