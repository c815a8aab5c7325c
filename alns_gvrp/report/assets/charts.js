// A vehicle's day against the clock: its stops within their windows, and the level of each tank.

const CHART = { width: 350, left: 102, right: 338, axis: 16 };
const TICK_MINUTES = [1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720, 1440];

/** Where a moment of the route's day falls across a chart. */
function timeScale(route) {
  const margin = Math.max(0.04 * (route.returns - route.leaves), 60);
  const [from, to] = [route.leaves - margin, route.returns + margin];
  const x = (time) =>
    CHART.left + clamp((time - from) / (to - from), 0, 1) * (CHART.right - CHART.left);
  return Object.assign(x, { from, to });
}

function tickLabel(seconds, step) {
  const minutes = seconds / 60;
  const day = Math.floor(minutes / 1440);
  const time = [Math.floor(minutes / 60) - 24 * day, minutes % 60];
  if (day && (step >= 86400 || minutes % 1440 === 0)) return `+${day}d`;
  return time.map((part) => String(Math.abs(part)).padStart(2, "0")).join(":");
}

function timeAxis(x, height) {
  const least = (x.to - x.from) / 60 / 6;
  const step =
    60 * (TICK_MINUTES.find((minutes) => minutes >= least) ?? 1440 * Math.ceil(least / 1440));
  const ticks = [];
  for (let time = Math.max(Math.ceil(x.from / step), 0) * step; time <= x.to; time += step) {
    ticks.push(
      svg("path", { class: "grid", d: `M${x(time)} ${CHART.axis - 2}V${height}` }),
      svg("text", { x: x(time), y: 9, "text-anchor": "middle" }, tickLabel(time, step)),
    );
  }
  return ticks;
}

function chart(label, x, height, ...marks) {
  const viewBox = `0 0 ${CHART.width} ${height}`;
  return svg(
    "svg",
    { class: "chart", viewBox, role: "img", "aria-label": label },
    timeAxis(x, height),
    marks,
  );
}

/** Each stretch on one fuel, with the fractions of its leg and the times at which it begins and ends. */
function drives(route) {
  let [leg, done] = [0, 0];
  return route.lines.map((line) => {
    if (line.to !== leg) [leg, done] = [line.to, 0];
    const shares = [done, (done += line.share)];
    const [leaves, arrives] = [route.stops[leg - 1].departure, route.stops[leg].arrival];
    return { ...line, shares, times: shares.map((share) => leaves + share * (arrives - leaves)) };
  });
}

function timelineChart(route) {
  const x = timeScale(route);
  const row = clamp(1200 / route.stops.length, 2, 17);
  const y = (position) => CHART.axis + (position + 0.5) * row;
  const legs = drives(route).map(({ to, fuel, shares, times }) => {
    const [from, until] = [0, 1].map((end) => pair([x(times[end]), y(to - 1 + shares[end])]));
    return wayElement(`M${from}L${until}`, fuelColour(fuel, route.colour), fuel, 1.6);
  });
  const rows = route.stops.map((stop) => timelineRow(stop, x, y(stop.position), row));
  return chart("Timeline against the windows", x, y(route.stops.length - 0.5), rows, legs);
}

function timelineRow(stop, x, y, row) {
  const { site } = stop;
  const bar = (kind, from, to, height) => {
    const width = Math.max(x(to) - x(from), 2.5);
    return svg("rect", { class: kind, x: x(from), y: y - height / 2, width, height, rx: 1.5 });
  };
  const number = site.kind === "depot" ? "" : `${stop.position} `;
  const hint = [
    siteLabel(site),
    stop.clocks[1],
    site.window && `window ${site.window}`,
    stop.missed,
  ];
  return svg(
    "g",
    {},
    svg("title", {}, hint.filter(Boolean).join(", ")),
    row >= 10 && svg("text", { y: y + 3.5 }, shortened(number + siteName(site), 16)),
    site.window && bar("window", site.earliest ?? x.from, site.latest ?? x.to, 0.7 * row),
    svg("path", { class: "wait", d: `M${x(stop.arrival)} ${y}H${x(stop.start)}` }),
    bar(
      `service ${site.kind}${stop.missed ? " missed" : ""}`,
      stop.start,
      stop.departure,
      0.5 * row,
    ),
  );
}

function timelineKey(route) {
  const key = (mark, text) =>
    html("span", {}, svg("svg", { class: "chart", viewBox: "0 0 22 18" }, mark), text);
  const bar = (kind, x, y) =>
    svg("rect", { class: kind, x, y, width: 22 - 2 * x, height: 18 - 2 * y, rx: 1.5 });
  const any = (test) => route.stops.some(test);
  return html(
    "div",
    { class: "legend" },
    any((stop) => stop.site.window) && key(bar("window", 0, 3), "window"),
    key(bar("service", 7, 5), "service"),
    any((stop) => stop.start > stop.arrival + 1) &&
      key(svg("path", { class: "wait", d: "M0 9h22" }), "wait"),
    any((stop) => stop.missed) && key(bar("service missed", 7, 5), "early or late"),
  );
}

/** A tank's level through the day, as [time, level] pairs. */
function tankLevels(route, tank) {
  const levels = [[route.leaves, route.stops[0].leavesWith[tank]]];
  for (const { to, fuel, times } of drives(route)) {
    const stop = route.stops[to];
    if (fuel === route.tanks[tank].fuel) {
      levels.push(
        [times[0], route.stops[to - 1].leavesWith[tank]],
        [times[1], stop.arrivesWith[tank]],
      );
    }
    if (times[1] > stop.arrival - 0.5) {
      levels.push([stop.start, stop.arrivesWith[tank]], [stop.departure, stop.leavesWith[tank]]);
    }
  }
  return levels;
}

function tankChart(route) {
  const [x, band, gap] = [timeScale(route), 50, 12];
  const bands = route.tanks.map(({ fuel, size }, tank) => {
    const { name, unit, colour } = plan.fuels[fuel];
    const top = CHART.axis + 4 + tank * (band + gap);
    const levels = tankLevels(route, tank);
    const y = (level) => top + band * (1 - clamp(level / size || 0, 0, 1));
    const line = `M${levels.map(([time, level]) => pair([x(time), y(level)])).join("L")}`;
    const lowest = levels.reduce((least, [, level]) => Math.min(least, level), size);
    return svg(
      "g",
      { class: "tank" },
      svg("text", { class: "strong", y: top + 14 }, shortened(name, 14)),
      svg("text", { y: top + 28 }, `full ${decimal(size, 1)} ${unit}`),
      svg("text", { y: top + 41 }, `lowest ${decimal(lowest, 1)}`),
      svg("path", {
        class: "grid",
        d: `M${CHART.left} ${top}H${CHART.right}m0 ${band}H${CHART.left}`,
      }),
      svg("path", { d: `${line}V${top + band}H${x(route.leaves)}z`, fill: colour, opacity: 0.16 }),
      svg("path", { class: "way", d: line, stroke: colour, "stroke-width": 1.8 }),
    );
  });
  return chart("Tank levels", x, CHART.axis + route.tanks.length * (band + gap) - 6, bands);
}

/** When a vehicle is out, within the day of the whole fleet, and on which fuel. */
function dayBar(route, [opens, closes]) {
  const x = (time) => (1000 * (time - opens)) / (closes - opens || 1);
  const runs = [];
  for (const { fuel, times } of drives(route)) {
    if (!runs.length || (fuel !== null && runs.at(-1).fuel !== fuel))
      runs.push({ fuel, from: times[0] });
  }
  return svg(
    "svg",
    { class: "day-bar", viewBox: "0 0 1000 1", preserveAspectRatio: "none", "aria-hidden": true },
    runs.map(({ fuel, from }, index) => {
      const width = Math.max(x(runs[index + 1]?.from ?? route.returns) - x(from), 0);
      return svg("rect", { x: x(from), width, height: 1, fill: fuelColour(fuel, route.colour) });
    }),
  );
}
