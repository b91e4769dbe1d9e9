// The page: one section for each table, other fit, convergence study and environment.

const ANSWERS = { yes: "Yes", partly: "Partly", no: "No" };
const SLICE_ROUGHNESSES = [0.05, 0.1, 0.25, 0.5, 0.75, 1];
const DASHES = ["none", "7 4", "2 4"];

function section(kind, name, description, ...content) {
  const title = html("h2", {}, html("span", { class: "kind" }, kind), " ", name);
  return html("article", {}, title, html("p", { class: "note" }, description), content);
}

function verdict({ name, findings, candidates, answer, verdict: sentence }, hasFits) {
  const faulty = [{ name, findings }, ...candidates].filter((table) => table.findings);
  const question = hasFits ? "Can a fit replace it?" : "Do they agree?";
  return html("div", { class: `verdict ${answer}` },
    html("p", { class: "question" }, question, " ", html("b", {}, ANSWERS[answer])),
    html("p", {}, sentence),
    faulty.map((table) =>
      html("p", {}, `${table.name} is measured with its faults: ${table.findings}.`)));
}

function costChart({ tolerance }, fits) {
  const series = fits.map(({ name, color, cost, rms, max }) =>
    ({ name, color, points: [[cost, max], [cost, rms]], marks: ["hollow", "solid"], label: true }));
  // Fits of different channels are held to different limits.
  const shareLimits = new Set(fits.map(({ channels }) => Object.keys(channels).join())).size === 1;
  const guides = shareLimits ? [{ y: tolerance.max, label: "max allowed" }] : [];
  if (shareLimits && tolerance.rms < tolerance.max) {
    guides.push({ y: tolerance.rms, label: "rms allowed" });
  }
  const highest = Math.max(...fits.map(({ cost }) => cost), 10);
  const x = { label: "cost in scalar operations", range: [0, 1.2 * highest] };
  return figure([html("b", {}, "Error against cost"), html("span", {}, "○ max   ● rms")],
    chart({ x, y: { label: "error", log: true }, series, guides, height: 280 }));
}

// `isJudged(candidate)` tells whether these figures are the ones that decide for it.
function scoreTable({ candidates }, question, isJudged) {
  const gain = (value) => number(value !== null && value < 1e-5 ? 0 : value, 2);
  const where = ({ channel, n_dot_v: nDotV, roughness, ior }) =>
    `${channel} (${nDotV.toFixed(3)}, ${roughness.toFixed(3)})${ior ? `, ior ${number(ior, 4)}` : ""}`;
  const mark = (word) => html("span", { class: word }, word);
  const headings = ["", question, "rms", "max", "cost", "at (n_dot_v, roughness)", "energy gain",
    "dielectric", "metal"];
  return dataTable(headings, candidates.map((candidate) => [
    [key(candidate), candidate.scope && html("small", {}, candidate.scope)],
    isJudged(candidate) ? mark(candidate.good_enough ? "yes" : "no") : "–",
    number(candidate.rms, 2), number(candidate.max, 2), number(candidate.cost, 9),
    candidate.max > 0 ? where(candidate.max_at) : "–", gain(candidate.energy_gain),
    number(candidate.dielectric.max, 2), number(candidate.metal.max, 2),
  ]));
}

function scoreNote({ sampled, unbounded }) {
  return html("p", { class: "note" },
    sampled.metal.max !== null && "Dielectric and metal are the largest errors in the " +
      "reflectance F0 a + b, for F0 = 0.04 and 1. Energy gain is how far a + b passes 1. ",
    unbounded.filter((name) => name in sampled.channels).map((name) =>
      `Where ${name} exceeds 1, its error is relative. `),
    "On a map, a ring marks the worst point, and grey was not compared. Point at it for values.");
}

function slices({ preview, reference, candidates: shown }) {
  const channels = [...new Set(shown.flatMap(({ errors }) => Object.keys(errors)))];
  const dashedTruth = { ...reference, dash: DASHES[1] };
  const plots = html("div", { class: "pair" });
  const show = (roughness) => {
    const row = positionAmong(preview.roughness, roughness);
    const plot = (label, sources, planeOf) => figure(html("b", {}, label), chart({
      x: { label: "n_dot_v", range: [0, 1] },
      y: { label },
      height: 180,
      series: sources.filter(planeOf).map((source) => ({
        ...source,
        points: preview.n_dot_v.map((x, i) => [x, interpolate(preview, planeOf(source), i, row)]),
      })),
    }));
    plots.replaceChildren(...channels.flatMap((channel) => [
      plot(channel, [...shown, dashedTruth], (source) => source.values[channel]),
      plot(`error in ${channel}`, shown, (source) => source.errors[channel]),
    ]));
  };
  const roughnesses = choice(SLICE_ROUGHNESSES.map(String), (i) => show(SLICE_ROUGHNESSES[i]), 2);
  const slice = preview.ior ? ` and at ior ${number(preview.ior, 4)}` : "";
  return part("Slices", `Along n_dot_v, at one roughness${slice}.`,
    html("div", { class: "controls" }, html("span", {}, "roughness"), roughnesses),
    legend([dashedTruth, ...shown]), plots);
}

// Pages opened from a file may be denied the clipboard; selected text can always be copied.
async function copyText(node, button) {
  getSelection().selectAllChildren(node);
  try {
    await navigator.clipboard.writeText(node.textContent);
    button.textContent = "Copied";
  } catch {
    button.textContent = document.execCommand("copy") ? "Copied" : "Selected";
  }
}

// Code with a button that copies it. `makeControls(show)` gives the controls that choose its text.
function codeBox(makeControls) {
  const code = html("code");
  const copy = html("button", { type: "button", class: "copy" });
  copy.addEventListener("click", () => copyText(code, copy));
  const controls = makeControls((text) => {
    code.textContent = text;
    copy.textContent = "Copy";
  });
  return html("div", { class: "code" }, html("div", { class: "controls" }, controls, copy),
    html("pre", { tabindex: 0 }, code));
}

function codeViewer(fits) {
  const chosen = { fit: Math.max(fits.findIndex((fit) => fit.good_enough), 0), language: 0 };
  return codeBox((show) => {
    const choose = (what) => (index) => {
      chosen[what] = index;
      show(fits[chosen.fit].code[chosen.language].text);
    };
    return [fits.length > 1 && choice(fits.map(({ name }) => name), choose("fit"), chosen.fit),
      choice(fits[0].code.map(({ language }) => language), choose("language"))];
  });
}

// A table of fitted lobes has distances from the BRDF in place of errors.
function lobesSection(comparison, colors) {
  const { name, description, answer, preview, steps } = comparison;
  const tables = [comparison, ...comparison.candidates];
  const rows = tables.map(({ name: label, lobe_distance: distances }) => [label,
    ...Object.values(distances).flatMap(({ mean, max }) => [mean.toFixed(3), max.toFixed(2)])]);
  const bands = colors.slice(steps.length - 1);
  const maps = comparison.lobe_maps.map(unpack).map((plane, i) =>
    figure(html("b", {}, tables[i].name), texelMap(preview, {
      title: tables[i].name,
      colorAt: (read) => bands[bandsPassed(steps, read(plane))],
      describe: (index) => [["distance", fixed(plane[index])]],
    })));
  return section("Table", name, description,
    html("div", { class: `verdict ${answer}` },
      html("p", { class: "question" }, "Is it as close? ", html("b", {}, ANSWERS[answer])),
      html("p", {}, comparison.verdict)),
    part("Distance from the BRDF", "The L1 distance between the lobe that a shader reads and " +
      "the BRDF's: 0 is the same lobe, and 2 is no overlap.",
      dataTable(["", "mean at texels", "max", "mean between", "max"], rows),
      html("div", { class: "bands" },
        html("div", { class: "bar" }, bands.map((color) =>
          html("span", { style: `background: rgb(${color})` }))),
        html("div", { class: "edges" }, [0, ...steps].map((edge) => html("span", {}, number(edge))))),
      html("div", { class: "panels" }, maps)));
}

function comparisonSection(comparison, colors) {
  if (comparison.lobe_maps) {
    return lobesSection(comparison, colors);
  }
  const { sampled, texels } = unpackSets(comparison);
  const isFit = ({ kind }) => kind === "fit";
  const fits = sampled.candidates.filter(isFit);
  const hasFits = fits.length > 0;
  return section("Table", comparison.name, comparison.description,
    verdict(comparison, hasFits), hasFits && costChart(comparison, fits),
    part("Sampled error", `${sampled.description}.`,
      scoreTable(sampled, "good enough", isFit),
      scoreNote(comparison),
      errorMaps(sampled, colors)),
    slices(sampled), spheres(sampled), tablePictures(comparison, texels),
    part("Differences from the table", `${texels.description}.`,
      scoreTable(texels, "agrees", (candidate) => !isFit(candidate)), errorMaps(texels, colors)),
    hasFits && part("Code", "Each fit as its output files hold it.", codeViewer(fits)));
}

function curvePlots({ input, inputs, outputs, is_relative: isRelative, ...fit }) {
  const x = { label: input, range: [inputs[0], inputs.at(-1)] };
  const plot = (label, series) => figure([html("b", {}, label), legend(series)],
    chart({ x, y: { label }, series, height: 200 }));
  return html("div", { class: "pair" }, outputs.map((name, output) => {
    const [target, fitted] = [fit.target, fit.fitted].map((interleaved) =>
      interleaved.filter((_, i) => i % outputs.length === output));
    const line = (label, color, values, dash) =>
      ({ name: label, color, dash, points: inputs.map((at, i) => [at, values[i]]) });
    const residuals = fitted.map((value, i) => (value - target[i]) / (isRelative ? target[i] : 1));
    return [
      plot(name, [line("fit", seriesColor(0), fitted),
        line("target", "var(--ink)", target, DASHES[1])]),
      plot(isRelative ? "relative residual" : "residual",
        [line("fit − target", seriesColor(1), residuals)]),
    ];
  }));
}

function fitSection(fit) {
  const kind = fit.is_relative ? "relative " : "";
  const figures = [["cost", number(fit.cost, 9)], [`${kind}rms`, number(fit.rms)],
    [`${kind}max`, number(fit.max)], [`${kind}max in fp16`, number(fit.half_max)]];
  const tiles = figures.map(([name, value]) =>
    html("div", {}, html("dt", {}, name), html("dd", {}, value)));
  return section("Fit", fit.name, fit.description, html("dl", { class: "figures" }, tiles),
    fit.inputs.length > 0 && curvePlots(fit), codeViewer([fit]));
}

function convergenceSection({ size, visibility, samples, curves, min_roughness: minRoughness }) {
  const indexOf = (curve, field) => [...new Set(curves.map((c) => c[field]))].indexOf(curve[field]);
  const styled = curves.map((curve) => ({
    ...curve,
    name: `${curve.importance}, ${curve.sequence}`,
    color: seriesColor(indexOf(curve, "importance")),
    dash: DASHES[indexOf(curve, "sequence") % DASHES.length],
  }));
  const plot = html("div");
  const measures = ["rms", "max"];
  const controls = choice(measures, (i) => plot.replaceChildren(chart({
    x: { label: "samples", log: true, ticks: samples },
    y: { label: `${measures[i]} error`, log: true },
    height: 380,
    series: styled.map((curve) =>
      ({ ...curve, points: samples.map((count, j) => [count, curve[measures[i]][j]]) })),
  })));
  const last = samples.at(-1);
  return section("Study of", "convergence",
    `The error of a and b against the true integral, over a ${size} × ${size} table of ` +
    `${visibility}, from roughness ${minRoughness} up. At order p, it falls as 1 / samples^p.`,
    controls, legend(styled), plot,
    dataTable(["importance, sequence", "order", `rms at ${last}`, `max at ${last}`],
      styled.map((curve) => [key(curve), curve.order?.toFixed(2) ?? "–",
        number(curve.rms.at(-1), 2), number(curve.max.at(-1), 2)])));
}

function environmentSection({ name, projection, width, height, levels, ...environment }) {
  const percent = (share) => (Number.isFinite(share) ? `${(100 * share).toFixed(2)}%` : "–");
  const levelName = (level, i) => (level.is_specular ? `Level ${i}` : "Irradiance");
  const tiles = levels.map((level, i) => figure(
    [html("b", {}, levelName(level, i)),
      level.is_specular && html("span", {}, `roughness ${number(level.roughness, 2)}`)],
    html("img", { src: level.picture, alt: levelName(level, i) })));
  const rows = levels.map((level, i) => [levelName(level, i), String(level.size),
    level.is_specular ? number(level.roughness) : "–",
    percent(level.energy), percent(level.rms), percent(level.max)]);
  const count = environment.sphere_count;
  const strips = environment.spheres.map((row) => figure(html("b", {}, row.name),
    html("img", { src: row.picture, alt: `${row.name} spheres` }),
    html("div", { class: "roughnesses" },
      Array.from({ length: count }, (_, i) => html("span", {}, number(i / (count - 1)))))));
  return section("Environment", name, `From a ${width} × ${height} source (${projection}).`,
    part("Mip chain", "Each level as an equirectangular picture, at one exposure.",
      html("div", { class: "levels" }, tiles),
      dataTable(["level", "size", "roughness", "energy", "rms error", "max error"], rows),
      html("p", { class: "note" }, "Energy is luminance summed over the sphere, as a share of " +
        "the source's. Errors are those of probe texels, against a sum over all its pixels.")),
    part("Spheres", "Lit by these levels with the split sum and multiple-scattering " +
      "compensation. Roughness rises to the right.", strips));
}

function buildPage(report) {
  const sections = [
    ...report.comparisons.map((comparison) => comparisonSection(comparison, report.band_colors)),
    ...report.fits.map(fitSection),
    ...report.fronts.map(frontSection),
    ...(report.convergence ? [convergenceSection(report.convergence)] : []),
    ...report.environments.map(environmentSection),
  ];
  if (sections.length > 1) {
    document.querySelector("nav").append(...sections.map((article, i) => {
      article.id = `section-${i + 1}`;
      return html("a", { href: `#${article.id}` }, article.firstChild.lastChild.textContent);
    }));
  }
  if (sections.length > 0) {
    document.querySelector("main").replaceChildren(...sections);
  }
  document.body.append(tooltip);
  addEventListener("scroll", hideTooltip);
}

buildPage(JSON.parse(document.getElementById("report").textContent));
