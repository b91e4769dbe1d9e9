// Building blocks of the page. Strings only ever become text nodes, never markup.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    node.setAttribute(name, value);
  }
  node.append(...children.flat(Infinity).filter(Boolean));
  return node;
}

function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

const clamp = (x, low, high) => Math.min(Math.max(x, low), high);
const mix = (from, to, t) => from + (to - from) * t;

function number(value, digits = 3) {
  if (!Number.isFinite(value)) {
    return "–";
  }
  const rounded = Number(value.toPrecision(digits));
  const isLong = rounded !== 0 && (Math.abs(rounded) < 1e-4 || Math.abs(rounded) >= 1e7);
  return (isLong ? rounded.toExponential() : String(rounded)).replace(/^-/, "−");
}

const signed = (value, digits) => (value > 0 ? "+" : "") + number(value, digits);

const seriesColor = (index) => `var(--series-${index % 7})`;

function part(title, explanation, ...content) {
  const lead = html("p", { class: "note" }, explanation);
  return html("section", { class: "part" }, html("h3", {}, title), lead, content);
}

function figure(caption, ...content) {
  return html("figure", {}, html("figcaption", {}, caption), content);
}

// A short stretch of a series' line, to stand before its name.
function key({ name, color, dash = "none" }) {
  const line = svg("path", { d: "M0 5H22", stroke: color, "stroke-dasharray": dash });
  return html("span", { class: "key" }, svg("svg", { width: 22, height: 10 }, line), name);
}

const legend = (series) => html("div", { class: "legend" }, series.map(key));

// A column that has only dashes is left out.
function dataTable(headings, rows) {
  const isShown = (_, column) => rows.some((cells) => cells[column] !== "–");
  const row = (tag, cells) =>
    html("tr", {}, cells.filter(isShown).map((cell) => html(tag, {}, cell)));
  const head = html("thead", {}, row("th", headings));
  const body = html("tbody", {}, rows.map((cells) => row("td", cells)));
  return html("div", { class: "scrolls", tabindex: 0 }, html("table", {}, head, body));
}

// A row of buttons, of which one is pressed. `onChoose` hears its index, the first time at once.
function choice(labels, onChoose, first = 0) {
  const buttons = labels.map((label) => html("button", { type: "button" }, label));
  const choose = (chosen) => {
    buttons.forEach((button, i) => button.setAttribute("aria-pressed", i === chosen));
    onChoose(chosen);
  };
  buttons.forEach((button, i) => button.addEventListener("click", () => choose(i)));
  choose(first);
  return html("div", { class: "choice", role: "group" }, buttons);
}

// `colorAt(x, y)` gives red, green, blue and, if it likes, alpha, each from 0 to 255.
function paint(width, height, colorAt) {
  const image = new ImageData(width, height);
  for (let i = 0; i < width * height; i++) {
    const color = colorAt(i % width, Math.floor(i / width));
    image.data[4 * i] = color[0];
    image.data[4 * i + 1] = color[1];
    image.data[4 * i + 2] = color[2];
    image.data[4 * i + 3] = color[3] ?? 255;
  }
  const canvas = html("canvas", { width, height });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

const tooltip = html("div", { id: "tooltip", role: "tooltip", hidden: "" });

function showTooltip(event, title, rows) {
  const lines = rows.map(([name, value]) => [html("dt", {}, name), html("dd", {}, value)]);
  tooltip.replaceChildren(html("strong", {}, title), html("dl", {}, lines));
  tooltip.hidden = false;
  const place = (pointer, size, room) =>
    Math.max(4, pointer + 16 + size < room ? pointer + 16 : pointer - 16 - size) + "px";
  const page = document.documentElement;
  tooltip.style.left = place(event.clientX, tooltip.offsetWidth, page.clientWidth);
  tooltip.style.top = place(event.clientY, tooltip.offsetHeight, page.clientHeight);
}

function hideTooltip() {
  tooltip.hidden = true;
}
