// The ground along the beam, with the tower and any rays.

import { choices, colour } from "../common/choices.js";
import { element, find, rebuild, table } from "../common/dom.js";
import { inUnit, longUnit, unit } from "../common/lengths.js";
import { INK, axis, draw, plain } from "./plots.js";
import { state } from "../common/state.js";

const plot = find("#profile-plot");
const RAY_RANGE_DB = 40;
const LEAST_FOREGROUND_M = 2000;

let shown = [];

export function showProfile(answer, rays) {
  const wanted = [answer, rays, unit(), state.get("view")];
  if (wanted.every((each, i) => each === shown[i])) return;
  shown = wanted;
  plot.classList.toggle("with-rays", Boolean(rays));
  rebuild(find("#rays"), rays, () => (rays ? raysList(rays) : []));

  const frame = frameOf(answer, rays?.rays ?? []);
  const along = frame.right > 1600 ? longUnit() : unit();
  const traces = [...ground(answer.profile, frame, along), ...amendments(answer.profile), ...(rays ? rayLines(rays, frame) : []), ...tower(answer, frame)];
  const scaled = (values, name) => values.map((metres) => (metres === null ? null : inUnit(metres, name)));
  draw(plot, traces.map((trace) => ({ showlegend: Boolean(trace.name), ...trace, x: scaled(trace.x, along), y: scaled(trace.y) })), {
    height: plot.clientHeight,
    margin: { l: 58, r: 10, t: 6, b: 38 },
    xaxis: axis(`Distance from the tower (${along})`, { range: scaled([frame.left, frame.right], along) }),
    yaxis: axis(`Above sea (${unit()})`, { range: scaled([frame.bottom, frame.top]), exponentformat: "none", ticksuffix: " " }),
    showlegend: Boolean(answer.profile.treetops_m || answer.profile.before),
    legend: { orientation: "h", x: 1, xanchor: "right", y: 1 },
    hovermode: "closest",
    hoverdistance: 80,
  });
}

/** In metres. It takes in the foreground or the whole radial, and wherever the strong rays meet the ground. */
function frameOf({ profile, curves }, rays) {
  const { distance_m, height_m } = profile;
  const strong = rays.filter((ray) => ray.gain_dbi > rays[0].gain_dbi - 20);
  const near = Math.max(LEAST_FOREGROUND_M, profile.foreground_m, ...strong.flatMap((ray) => ray.distance_m.map((x) => 1.15 * x)));
  const right = state.get("view") ? distance_m.at(-1) : Math.min(near, distance_m.at(-1));
  const left = -0.05 * right;
  const seen = height_m.filter((_, i) => (distance_m[i + 1] ?? Infinity) >= left && (distance_m[i - 1] ?? -Infinity) <= right);
  const low = seen.reduce((a, b) => Math.min(a, b));
  const tops = (profile.treetops_m ?? []).filter((_, i) => distance_m[i] <= right);
  const high = [...seen, ...tops].reduce((a, b) => Math.max(a, b), profile.base_m + highest(curves));
  const span = Math.max(high - low, 10);
  return { left, right, bottom: low - 0.1 * span, top: high + (rays.length ? 0.7 : 0.12) * span };
}

const highest = (curves) => Math.max(...curves.flatMap((curve) => curve.bays.map((bay) => bay.height_m)));

function ground({ distance_m, height_m, water }, { left, bottom }, along) {
  // Level behind the first point, as the engines take it.
  const x = [Math.min(left, distance_m[0]), ...distance_m];
  const y = [height_m[0], ...height_m];
  const wet = [water[0], ...water];
  const where = `%{x:,.${along === unit() ? 0 : 2}f} ${along} out, %{y:,.0f} ${unit()} high<extra></extra>`;
  return [
    { x: [...x, x.at(-1), x[0]], y: [...y, bottom, bottom], mode: "none", fill: "toself", fillcolor: choices.colours.earth, hoverinfo: "skip" },
    { x, y, mode: "lines", line: { color: choices.colours.edge, width: 1.5 }, hovertemplate: where },
    { x, y: y.map((z, i) => (wet[i] || wet[i - 1] ? z : null)), mode: "lines", line: { color: choices.colours.water, width: 6 }, hoverinfo: "skip" },
  ];
}

/** The trees, and the ground before the user's corrections. */
function amendments({ distance_m, height_m, treetops_m, before }) {
  const wood = treetops_m && { x: [...distance_m, ...distance_m.toReversed()], y: [...treetops_m, ...height_m.toReversed()] };
  return [
    wood && { ...wood, name: "Trees", mode: "none", fill: "toself", fillcolor: "#2e7d4f77", hoverinfo: "skip" },
    before && { x: before.distance_m, y: before.height_m, name: "Before your corrections", mode: "lines", line: { color: INK, width: 1.2, dash: "dash" }, hoverinfo: "skip" },
  ].filter(Boolean);
}

function tower({ profile, curves }, { right }) {
  const mast = { x: [0, 0], y: [profile.base_m, profile.base_m + highest(curves)], mode: "lines", line: { color: INK, width: 2.5 }, hoverinfo: "skip" };
  const marks = curves.map((curve, i) => ({
    x: curve.bays.map(() => 0.005 * right),
    y: curve.bays.map((bay) => profile.base_m + bay.height_m),
    mode: "markers",
    marker: { symbol: "triangle-right", size: 12, color: colour(i), line: { color: "#fff", width: 1 } },
    hovertemplate: `${plain(curve.label)}<extra></extra>`,
  }));
  return [mast, ...marks];
}

/** The stronger a ray, the thicker. The weakest are drawn first. */
function rayLines({ rays, elevation_deg }, { right, top }) {
  const slope = Math.tan((Math.min(elevation_deg, 89.9) * Math.PI) / 180);
  const lines = rays.map((ray, i) => {
    const [x, z] = [ray.distance_m.at(-1), ray.height_m.at(-1)];
    const run = Math.max(0, Math.min(right - x, (top - z) / slope));
    const share = 1 + (ray.gain_dbi - rays[0].gain_dbi) / RAY_RANGE_DB;
    return {
      x: [...ray.distance_m, x + run / 2, x + run],
      y: [...ray.height_m, z + (slope * run) / 2, z + slope * run],
      mode: "lines+markers",
      marker: { color: ray.colour, opacity: 1, line: { width: 0 }, size: [...ray.distance_m.map((_, at) => (at ? 7 : 0)), 0, 0] },
      line: { color: ray.colour, width: 0.5 + 2.3 * share ** 3 },
      opacity: 0.3 + 0.65 * share ** 2,
      hovertemplate: `Ray ${i + 1}: ${ray.kind}, ${ray.gain_dbi.toFixed(1)} dBi<extra></extra>`,
    };
  });
  return lines.reverse();
}

function raysList({ lead, grid, caption, rays }) {
  const list = table(grid);
  list.querySelectorAll("tbody td:first-child").forEach((cell, i) => (cell.style.borderLeft = `4px solid ${rays[i]?.colour ?? "transparent"}`));
  return [element("p", { class: "lead" }, lead), ...(rays.length ? [list, element("p", { class: "quiet" }, caption)] : [])];
}
