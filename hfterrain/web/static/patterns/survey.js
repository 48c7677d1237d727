// The survey: merit around the compass, and gain by azimuth and elevation.

import { colour } from "../common/choices.js";
import { element, options, table } from "../common/dom.js";
import { Study } from "../common/jobs.js";
import { axis, draw, newPlot, plain } from "./plots.js";
import { chosenStack } from "./specs.js";
import { PATTERN_FIELDS, state } from "../common/state.js";

const GAIN_SPAN_DB = 25;
const DIFFERENCE_DB = 10;
const FLOOR_DBI = -10;
const WIDEST_GAP_DEG = 45;

/** `turnTo` is called with the azimuth of a click on a plot. */
export function newSurvey(turnTo) {
  return new Study("survey", {
    query: () => state.query([...PATTERN_FIELDS, "azimuths"]),
    subject: () => state.query([...PATTERN_FIELDS.filter((field) => field !== "azimuth"), "azimuths"]),
    show: (result, node) => show(result, node, turnTo),
  });
}

function show(result, node, turnTo) {
  const rose = result.results[0].fom_db && newPlot("Merit by azimuth");
  const map = newPlot("Gain by azimuth and elevation");
  const kinds = result.results.flatMap(({ label }, i) => [[2 * i, `Gain of ${label}`], [2 * i + 1, `${label} against flat ground`]]);
  const list = element("select", { "aria-label": "What the map shows", change: () => drawMap(map, result, Number(list.value)) }, options(kinds));
  list.value = 2 * Math.min(chosenStack(), result.results.length - 1);
  node.append(
    element("div", { class: "heading" }, element("p", { class: "quiet" }, `${result.title}. Click on a plot to turn the beam there.`), list),
    element("div", { class: "plots" }, rose, map),
    table(result.grid),
  );
  drawMap(map, result, Number(list.value));
  map.on("plotly_click", ({ points }) => turnTo(points[0].x));
  if (!rose) return;
  drawRose(rose, result);
  rose.on("plotly_click", ({ points }) => turnTo(points[0].theta));
}

/** The indices once round the compass, with null across each gap too wide to draw over. */
function around(azimuths) {
  return azimuths.flatMap((each, i) => ((azimuths[i + 1] ?? azimuths[0] + 360) - each > WIDEST_GAP_DEG ? [i, null] : [i])).concat(0);
}

function drawRose(node, { azimuth_deg, results }) {
  const pick = (values) => around(azimuth_deg).map((i) => values[i] ?? null);
  const mode = azimuth_deg.length < 24 ? "lines+markers" : "lines";
  const line = (name, values, style) => ({ type: "scatterpolar", theta: pick(azimuth_deg), r: pick(values), mode, name, line: style, hovertemplate: `${name}<br>%{r:.1f} dBi at %{theta}<extra></extra>` });
  const traces = results.flatMap((each, i) => [
    { ...line(`${plain(each.label)} on flat ground`, each.flat_fom_db, { color: colour(i), width: 1, dash: "5px,4px" }), showlegend: false },
    line(plain(each.label), each.fom_db, { color: colour(i), width: 2.2 }),
  ]);
  const merits = results.flatMap((each) => [...each.fom_db, ...each.flat_fom_db]);
  draw(node, traces, {
    title: { text: "Merit (dBi). Dashed: on flat ground", font: { size: 13 }, y: 0.98 },
    margin: { l: 36, r: 36, t: 48, b: 24 },
    showlegend: true,
    legend: { orientation: "h", x: 0.5, xanchor: "center", y: -0.08 },
    polar: {
      bgcolor: "#0000",
      angularaxis: { rotation: 90, direction: "clockwise", dtick: 30, gridcolor: "#8892a033", linecolor: "#aab3bf" },
      radialaxis: { range: [Math.floor(Math.min(...merits) - 4), Math.ceil(Math.max(...merits))], angle: 90, tickangle: 90, nticks: 5, ticks: "", showline: false, gridcolor: "#dde2e8" },
    },
  });
}

function drawMap(node, { azimuth_deg, elevation_deg, horizon_deg, results, flat_gain_dbi }, kind) {
  const [gains, flat, compared] = [results[kind >> 1].gain_dbi, flat_gain_dbi[kind >> 1], kind % 2];
  // How deep a null is tells nothing, so the comparison has a floor.
  const value = (gain, row) => (compared ? Math.max(gain, FLOOR_DBI) - Math.max(flat[row], FLOOR_DBI) : gain);
  const top = Math.ceil(Math.max(...results.flatMap((each) => each.gain_dbi.map((column) => Math.max(...column)))));
  const scale = compared
    ? { zmin: -DIFFERENCE_DB, zmax: DIFFERENCE_DB, colorscale: [[0, "#b2182b"], [0.5, "#f7f7f7"], [1, "#2166ac"]] }
    : { zmin: top - GAIN_SPAN_DB, zmax: top, colorscale: "Viridis" };
  const name = compared ? "dB" : "dBi";
  const { x, columns } = withGaps(azimuth_deg);
  const cells = {
    type: "heatmap", x, y: elevation_deg, ...scale, hoverongaps: false,
    z: elevation_deg.map((_, row) => columns.map((i) => (i === null ? null : value(gains[i][row], row)))),
    colorbar: { title: { text: name }, thickness: 12, outlinewidth: 0 },
    hovertemplate: `%{z:.1f} ${name} at %{x}, %{y} up<extra></extra>`,
  };
  const horizon = { x, y: columns.map((i) => horizon_deg[i] ?? null), mode: "lines", line: { color: compared ? "#1c2430" : "#fff", width: 1.5 }, hoverinfo: "skip" };
  draw(node, [cells, horizon], {
    margin: { l: 50, r: 10, t: 8, b: 40 },
    xaxis: axis("True azimuth. The line is the horizon", { range: [0, 360], dtick: 45, ticksuffix: "°" }),
    yaxis: axis("Elevation", { range: [0, elevation_deg.at(-1)], ticksuffix: "°" }),
  });
}

/** Blank columns stand beside each wide gap, so that a radial does not seem to speak for it. */
function withGaps(azimuths) {
  const pairs = azimuths.flatMap((each, i) => [
    ...(each - (azimuths[i - 1] ?? azimuths.at(-1) - 360) > WIDEST_GAP_DEG ? [[each - 10, null]] : []),
    [each, i],
    ...((azimuths[i + 1] ?? azimuths[0] + 360) - each > WIDEST_GAP_DEG ? [[each + 10, null]] : []),
  ]);
  if (azimuths[0] === 0 && azimuths.at(-1) >= 360 - WIDEST_GAP_DEG) pairs.push([360, 0]);
  return { x: pairs.map(([each]) => each), columns: pairs.map(([, i]) => i) };
}
