// A search for a formula: the least error that it found at each cost, and those formulas.

function frontChart({ front, max_cost: maxCost, is_relative: isRelative }) {
  const series = [["max", "hollow"], ["rms", "solid"]].map(([name, mark], i) => ({
    name,
    color: seriesColor(i),
    points: front.map((point) => [point.cost, point[name]]),
    marks: front.map(() => mark),
  }));
  const ticks = Array.from({ length: maxCost + 1 }, (_, cost) => cost);
  const x = { label: "cost in scalar operations", range: [0, maxCost], ticks };
  const y = { label: isRelative ? "relative error" : "error", log: true };
  return figure([html("b", {}, "Error against cost"), legend(series)],
    chart({ x, y, series, height: 320 }));
}

function frontFormulas(front) {
  return codeBox((show) => [html("span", {}, "cost"),
    choice(front.map(({ cost }) => String(cost)),
      (i) => show(`"model": ${JSON.stringify(front[i].model, null, 2)}`), front.length - 1)]);
}

function frontSection(search) {
  const rows = search.front.map(({ cost, rms, max, model }) => [String(cost), number(rms),
    number(max), String(Object.keys(model.parameters).length)]);
  return section("Search for", search.name, search.description,
    part("The front", `The best formula found at each cost, by ${search.objective}, where it ` +
      `beats every cheaper one. The last is the result. Errors are on ${search.measured_on}.`,
    frontChart(search), dataTable(["cost", "rms", "max", "parameters"], rows)),
    part("Formulas", "Each as a config takes it, to use in place of \"auto\".",
      frontFormulas(search.front)));
}
