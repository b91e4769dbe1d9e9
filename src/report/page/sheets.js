// A comparison's thinned table and errors, and the pictures made from them.

const NO_VALUE = -32768;
const NOT_COMPARED = [160, 162, 168];
const MAP_PIXELS = 384;
const KIND_NAMES = { fit: "fit", table: "other table", truth: "true integral" };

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

// The table and then each candidate, as {name, color, values, errors} with a plane a channel.
function unpackSources(comparison) {
  const stored = withE(mapValues(comparison.sketch.values, unpack));
  const table = { name: comparison.name, color: "var(--ink)", values: stored };
  const candidates = comparison.candidates.map((candidate, index) => {
    const extras = comparison.extras[index];
    const errors = mapValues(extras.errors, unpack);
    const values = mapValues(errors, (plane, channel) => plane.map((error, i) => {
      const expected = Math.min(table.values[channel][i], extras.ceiling ?? Infinity);
      return expected + error * (channel === "sheen" ? Math.max(expected, 1) : 1);
    }));
    return { ...candidate, ...extras, color: seriesColor(index), errors, values: withE(values) };
  });
  return { table, candidates };
}

// The position of a value among rising ones, with a fraction, clamped to the ends.
function positionAmong(rising, value) {
  const above = rising.findIndex((other) => other >= value);
  if (above <= 0) {
    return above < 0 ? rising.length - 1 : 0;
  }
  return above - (rising[above] - value) / (rising[above] - rising[above - 1]);
}

function interpolate(sketch, plane, column, row) {
  const [left, right] = [Math.floor(column), Math.ceil(column)];
  const lower = Math.floor(row) * sketch.n_dot_v.length;
  const upper = Math.ceil(row) * sketch.n_dot_v.length;
  return mix(mix(plane[lower + left], plane[lower + right], column - left),
    mix(plane[upper + left], plane[upper + right], column - left), row - Math.floor(row));
}

// `colorAt(read)` colours a pixel by what `read(plane)` gives there. `describe(index)` gives the
// tooltip's rows for a texel.
function texelMap(sketch, { title, colorAt, describe, series = [] }) {
  const centres = Array.from({ length: MAP_PIXELS }, (_, i) => (i + 0.5) / MAP_PIXELS);
  const columns = centres.map((x) => positionAmong(sketch.n_dot_v, x));
  const rows = centres.map((y) => positionAmong(sketch.roughness, 1 - y));
  const picture = paint(MAP_PIXELS, MAP_PIXELS, (x, y) =>
    colorAt((plane) => interpolate(sketch, plane, columns[x], rows[y])));
  const hover = (nDotV, roughness) => {
    const column = Math.round(positionAmong(sketch.n_dot_v, nDotV));
    const row = Math.round(positionAmong(sketch.roughness, roughness));
    const [x, y] = [sketch.n_dot_v[column], sketch.roughness[row]];
    const place = [["n_dot_v", x.toFixed(4)], ["roughness", y.toFixed(4)]];
    return { x, y, title, rows: [...place, ...describe(row * sketch.n_dot_v.length + column)] };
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

function tablePictures({ sketch, channels: stored }, { table }) {
  const describe = (i) => Object.entries(table.values).map(([name, of]) => [name, fixed(of[i])]);
  const picture = (caption, colorAt) =>
    figure(caption, texelMap(sketch, { title: table.name, colorAt, describe }));
  const inFile = stored.slice(0, 3).map((name) => table.values[name]);
  const asColors = (read) => [0, 1, 2].map((i) => (inFile[i] ? 255 * read(inFile[i]) : 0));
  const gradient = `linear-gradient(90deg, ${RAMP.map((color) => `rgb(${color})`)})`;
  return part("The table", "With n_dot_v to the right and roughness upwards, whatever its layout.",
    html("div", { class: "panels" },
      picture(html("b", {}, `${stored.slice(0, 3).join(", ")} as colours`), asColors),
      Object.keys(table.values).sort().map((name) =>
        picture(html("b", {}, name), (read) => rampColor(read(table.values[name]))))),
    html("div", { class: "ramp" },
      "0", html("span", { style: `background: ${gradient}` }), "≥ 1"));
}

function bandLegend(steps, colors) {
  const edges = [...steps.map((step) => -step).reverse(), ...steps];
  const edgeLabel = (edge) =>
    Math.abs(edge) < 1e-3 ? edge.toExponential(0).replace(/^-/, "−") : number(edge);
  return html("div", { class: "bands" },
    html("div", { class: "ends" }, ["below the table", "above the table"].map((words) =>
      html("span", {}, words))),
    html("div", { class: "bar" }, colors.map((color) =>
      html("span", { style: `background: rgb(${color})` }))),
    html("div", { class: "edges" }, edges.map((edge) => html("span", {}, edgeLabel(edge)))));
}

function errorMap({ sketch, steps }, table, candidate, channel, colors) {
  const errors = candidate.errors[channel];
  const colorAt = (read) => {
    const error = read(errors);
    let passed = 0;
    while (passed < steps.length - 1 && Math.abs(error) > steps[passed]) {
      passed++;
    }
    return colors[steps.length - 1 + Math.sign(error) * passed] ?? NOT_COMPARED;
  };
  const describe = (i) => [
    ["table", fixed(table.values[channel][i])],
    [KIND_NAMES[candidate.kind], fixed(candidate.values[channel][i])],
    ["error", signed(errors[i], 2)],
  ];
  const worst = candidate.max_at;
  const ring = { points: [[worst.n_dot_v, worst.roughness]], marks: ["ring"] };
  const series = worst.channel === channel && candidate.max > 0 ? [ring] : [];
  const { rms, max } = candidate.channels[channel];
  const figures = `${channel}: rms ${number(rms, 2)}, max ${number(max, 2)}`;
  return figure([html("b", {}, candidate.name), html("span", {}, figures)],
    texelMap(sketch, { title: `${candidate.name}: ${channel}`, colorAt, describe, series }));
}

function errorMaps(comparison, { table, candidates }, colors) {
  const groups = candidates.filter((candidate) => candidate.has_maps).map((candidate) =>
    html("div", { class: "group" }, Object.keys(candidate.errors).map((channel) =>
      errorMap(comparison, table, candidate, channel, colors))));
  return part("Error maps",
    "Each candidate less the table, on one scale. A ring marks its worst texel; grey was not " +
    "compared. Point at a map for its values.",
    bandLegend(comparison.steps, colors),
    html("div", { class: `panels error-maps ${groups.length > 2 ? "" : "few"}` }, groups));
}
