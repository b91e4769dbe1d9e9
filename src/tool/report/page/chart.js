// Every plot on the page: axes, with lines, points or a picture between them.
//
//   x, y     {label, log, range, ticks}; the range and the ticks follow the data unless given
//   series   [{name, color, dash, points: [[x, y]], marks, label}]; `marks` is one style a point
//   guides   [{y, label}]: dashed levels
//   picture  a canvas that fills the plot, which is then square
//   hover    (x, y) => {x, y, title, rows}; by default, the nearest point of a series
//   height   in pixels

const OVERSHOOT = 0.03; // Of a step: data may pass the last tick by this much.

function linearTicks([low, high], count) {
  const rough = (high - low) / count;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= rough * 0.999);
  const first = Math.floor(low / step + OVERSHOOT);
  const last = Math.ceil(high / step - OVERSHOOT);
  return Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step);
}

function makeAxis(settings, values, from, to) {
  const warp = settings.log ? Math.log10 : (value) => value;
  const unwarp = settings.log ? (value) => 10 ** value : (value) => value;
  const shown = (settings.range ?? values).map(warp).filter(Number.isFinite);
  let low = shown.length ? shown.reduce((a, b) => Math.min(a, b)) : 0;
  let high = shown.length ? shown.reduce((a, b) => Math.max(a, b)) : 1;
  if (!(high - low > 1e-12 * Math.abs(high))) {
    [low, high] = [low - 0.5 - Math.abs(low) / 100, high + 0.5 + Math.abs(high) / 100];
  }
  const room = Math.max(2, Math.abs(to - from) / (settings.spacing ?? 60));
  const count = settings.log ? Math.min(room, high - low) : room;
  let ticks = settings.ticks?.map(warp) ?? linearTicks([low, high], count);
  if (settings.ticks) {
    ticks = ticks.filter((_, i) => i % Math.ceil(ticks.length / (room + 1)) === 0);
  } else if (settings.range) {
    ticks = ticks.filter((tick) => tick >= low - 1e-9 && tick <= high + 1e-9);
  } else {
    [low, high] = [ticks[0], ticks.at(-1)];
  }
  return {
    ticks: ticks.map(unwarp),
    pixel: (value) => mix(from, to, (warp(value) - low) / (high - low)),
    value: (pixel) => unwarp(mix(low, high, (pixel - from) / (to - from))),
  };
}

function layOutChart(spec, width) {
  const [left, right, top] = [spec.picture ? 42 : 62, width - 12, 8];
  const bottom = top + (spec.picture ? right - left : (spec.height ?? 240));
  const points = spec.series.flatMap((series) => series.points);
  const levels = [...points.map((point) => point[1]), ...spec.guides.map((guide) => guide.y)];
  const x = makeAxis(spec.x, points.map((point) => point[0]), left, right);
  const y = makeAxis({ spacing: 36, ...spec.y }, levels, bottom, top);
  return { left, right, top, bottom, x, y };
}

const chartText = (x, y, style, text) => svg("text", { x, y, class: style }, text);

function drawAxes(spec, { left, right, top, bottom, x, y }) {
  const grid = (d) => svg("path", { d, class: "grid" });
  const sideways = svg("g", { transform: `translate(11 ${(top + bottom) / 2}) rotate(-90)` });
  sideways.append(chartText(0, 0, "middle", spec.y.label));
  return [
    x.ticks.map((tick) => [
      grid(`M${x.pixel(tick)} ${spec.picture ? bottom : top}V${bottom + 4}`),
      chartText(x.pixel(tick), bottom + 17, "middle", number(tick, 7)),
    ]),
    y.ticks.map((tick) => [
      grid(`M${left - 4} ${y.pixel(tick)}H${spec.picture ? left : right}`),
      chartText(left - 7, y.pixel(tick) + 4, "end", number(tick, 5)),
    ]),
    chartText((left + right) / 2, bottom + 34, "middle", spec.x.label),
    sideways,
    spec.guides.map((guide) => [
      svg("path", { d: `M${left} ${y.pixel(guide.y)}H${right}`, class: "guide" }),
      chartText(left + 6, y.pixel(guide.y) + 14, "guide-label", guide.label),
    ]),
  ];
}

function pixelsOf(series, frame) {
  return series.points
    .map((point) => ({ series, point, x: frame.x.pixel(point[0]), y: frame.y.pixel(point[1]) }))
    .filter(({ point, x, y }) => point[1] !== null && Number.isFinite(x + y));
}

function drawSeries(series, frame) {
  const pixels = pixelsOf(series, frame);
  const points = pixels.map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ");
  const line = { points, class: "line", "stroke-dasharray": series.dash ?? "none" };
  const mark = ({ x, y }, i) => svg("circle", { cx: x, cy: y, r: 5, class: series.marks[i] });
  const marks = series.marks && pixels.map(mark);
  return svg("g", { color: series.color }, svg("polyline", line), marks);
}

function overlap(a, b) {
  return a.left < b.right && b.left < a.right && Math.abs(a.y - b.y) < 13;
}

// Each name takes the free place that is nearest to its series' first point, on either side.
function drawLabels(spec, frame) {
  const labelled = spec.series.filter(({ label }) => label).map((one) => pixelsOf(one, frame));
  const taken = labelled.flat().map(({ x, y }) => ({ left: x - 6, right: x + 6, y }));
  const isFree = (box) => box.left > frame.left && box.right < frame.right + 12 &&
    box.y >= frame.top && !taken.some((other) => overlap(box, other));
  const shifts = Array.from({ length: 40 }, (_, i) => 7 * Math.ceil(i / 2) * (-1) ** i);
  return labelled.flatMap((pixels) => pixels.slice(0, 1)).map(({ series, x, y }) => {
    const name = series.name.length > 20 ? series.name.slice(0, 19) + "…" : series.name;
    const width = 7.5 * name.length;
    const places = shifts.flatMap((shift) => [
      { left: x + 9, right: x + 9 + width, y: y + shift, x: x + 9, style: "name" },
      { left: x - 9 - width, right: x - 9, y: y + shift, x: x - 9, style: "name end" },
    ]);
    const place = places.find(isFree) ?? places[0];
    taken.push(place);
    return svg("g", { color: series.color }, chartText(place.x, place.y + 4, place.style, name));
  });
}

function nearestPoint(spec, frame, x, y) {
  const distance = (pixel) => Math.hypot(pixel.x - x, pixel.y - y);
  const pixels = spec.series.flatMap((series) => pixelsOf(series, frame));
  const nearest = pixels.reduce((a, b) => (distance(b) < distance(a) ? b : a), pixels[0]);
  return nearest && {
    x: nearest.point[0],
    y: nearest.point[1],
    title: nearest.series.name,
    rows: [spec.x, spec.y].map((axis, i) => [axis.label, number(nearest.point[i], 5 - i)]),
  };
}

function drawChart(spec, width) {
  const frame = layOutChart(spec, width);
  const { left, right, top, bottom } = frame;
  const area = { x: left, y: top, width: right - left, height: bottom - top };
  const sensor = svg("rect", { ...area, class: spec.picture ? "sensor framed" : "sensor" });
  const cursor = svg("circle", { r: 4, class: "cursor", visibility: "hidden" });
  const title = `${spec.y.label} against ${spec.x.label}`;
  const root = svg("svg", { width, height: bottom + 40, role: "img", "aria-label": title },
    drawAxes(spec, frame), spec.series.map((series) => drawSeries(series, frame)),
    drawLabels(spec, frame), cursor, sensor);

  const point = (event) => {
    const corner = root.getBoundingClientRect();
    const [x, y] = [event.clientX - corner.left, event.clientY - corner.top];
    const found =
      spec.hover?.(frame.x.value(x), frame.y.value(y)) ?? nearestPoint(spec, frame, x, y);
    if (found) {
      const place = { cx: frame.x.pixel(found.x), cy: frame.y.pixel(found.y) };
      fill(cursor, { ...place, visibility: "visible" }, []);
      showTooltip(event, found.title, found.rows);
    }
  };
  sensor.addEventListener("pointermove", point);
  sensor.addEventListener("pointerdown", point);
  sensor.addEventListener("pointerleave", (event) => {
    cursor.setAttribute("visibility", "hidden");
    if (event.pointerType !== "touch") {
      hideTooltip();
    }
  });
  if (spec.picture) {
    spec.picture.style.cssText = `left: ${left}px; top: ${top}px; width: ${area.width}px`;
  }
  return [spec.picture, root].filter(Boolean);
}

// Drawn anew for each width, so that its text keeps its size on any screen.
function chart(settings) {
  const spec = { series: [], guides: [], ...settings };
  const holder = html("div", { class: "chart" });
  const ruler = html("div", { class: "ruler" }); // Its size does not depend on what is drawn.
  new ResizeObserver(() => {
    holder.replaceChildren(...drawChart(spec, Math.max(ruler.clientWidth, 120)));
  }).observe(ruler);
  return html("div", {}, ruler, holder);
}
