// Gain by elevation, over the take-off angles' bars.

import { choices, colour } from "../common/choices.js";
import { clamp, element, find, keySteps, rebuild } from "../common/dom.js";
import { INK, axis, draw, plain, redrawTraces } from "./plots.js";
import { chosenStack } from "./specs.js";
import { state } from "../common/state.js";

const SPAN_DB = 35;
const plot = find("#pattern-plot");

let shown = null;
let shownKey = "";
let topDbi = -Infinity;
let cursorDeg = 5;

export function showPatterns(answer) {
  const chosen = Math.min(chosenStack(), answer.curves.length - 1);
  const peak = Math.max(...answer.curves.flatMap((curve) => [...curve.gain_dbi, ...curve.flat_gain_dbi]));
  // A scale that shrank in mid-drag would hide the change that the user is watching for.
  topDbi = Math.max(5 * Math.ceil(peak / 5 + 0.05), state.moving ? topDbi : -Infinity);
  const key = [chosen, topDbi, state.get("rays"), answer.curves.length, answer.elevation_deg.length, Boolean(answer.percent)].join();
  const sameAxes = key === shownKey;
  if (answer === shown && sameAxes) return;
  [shown, shownKey] = [answer, key];

  find("#flat-key").textContent = `${answer.curves[chosen].label} on flat ground`;
  find("#flat-key").style.setProperty("--colour", colour(chosen));
  find("#bars-key").textContent = answer.percent ? `Take-off angles: ${answer.statistics}` : "";
  showPercentScale(answer.percent);
  if (state.moving && sameAxes) return redrawTraces(plot, traces(answer, chosen));
  const first = !plot.data;
  draw(plot, traces(answer, chosen), layout(answer));
  if (first) plot.on("plotly_click", ({ points }) => drawRays(points[0].x));
}

function traces({ curves, elevation_deg, percent }, chosen) {
  const line = (name, y, style) => ({ x: elevation_deg, y, name, mode: "lines", line: style, hovertemplate: "%{y:.1f} dBi" });
  const lines = curves.map((curve, i) => line(plain(curve.label), curve.gain_dbi, { color: colour(i), width: i === chosen ? 3 : 1.8 }));
  const flat = line("on flat ground", curves[chosen].flat_gain_dbi, { color: colour(chosen), width: 1.3, dash: "5px,4px" });
  return percent ? [...bars(percent, elevation_deg), flat, ...lines] : [flat, ...lines];
}

/** As one outline on the gain's own axes, which draws several times faster than bars on a second axis. */
function bars(percent, elevation_deg) {
  const floor = topDbi - SPAN_DB;
  const x = percent.flatMap((_, i) => [i + 0.6, i + 0.6, i + 1.4, i + 1.4]);
  const y = percent.flatMap((share) => [0, share, share, 0].map((each) => floor + each * dbAPercent(percent)));
  const shares = elevation_deg.map((angle) => percent[Math.round(angle) - 1] ?? 0);
  const hover = { name: "Signals in this degree", customdata: shares, hovertemplate: "%{customdata:.1f}%" };
  return [
    { x, y, mode: "none", fill: "toself", fillcolor: choices.colours.bars, hoverinfo: "skip", opacity: 0.55 },
    { x: elevation_deg, y: shares.map(() => floor), mode: "lines", line: { color: choices.colours.bars }, ...hover },
  ];
}

const dbAPercent = (percent) => [1, 0.5, 0.25, 0.2].find((scale) => scale * Math.max(...percent) <= 20.001);

function showPercentScale(percent) {
  const labels = percent ? [20, 15, 10, 5, 0].map((rise) => `${rise / dbAPercent(percent)}%`) : [];
  rebuild(find("#percent-scale"), labels, () => labels.map((label) => element("span", {}, label)));
}

function layout({ elevation_deg }) {
  const rays = Number(state.get("rays"));
  return {
    margin: { l: 46, r: 36, t: 8, b: 38 },
    xaxis: axis("Elevation", { range: [0, elevation_deg.at(-1)], ticksuffix: "°", ticks: "outside", tickcolor: "#0000", ticklen: 4, hoverformat: ".2~f", spikethickness: 1, spikecolor: INK }),
    yaxis: axis("Gain (dBi)", { range: [topDbi - SPAN_DB, topDbi], dtick: 5, ticksuffix: " " }),
    hovermode: "x unified",
    shapes: rays ? [{ type: "line", x0: rays, x1: rays, yref: "paper", y0: 0, y1: 1, line: { color: INK, width: 1.5 } }] : [],
  };
}

function drawRays(angleDeg) {
  state.set({ rays: angleDeg });
  find("#profile-plot").scrollIntoView({ block: "nearest", behavior: "smooth" });
}

plot.addEventListener("keydown", (event) => {
  if (!shown) return;
  if (event.key === "Enter") drawRays(cursorDeg);
  const steps = keySteps(event);
  if (!steps) return;
  cursorDeg = clamp(cursorDeg + steps / 2, 0.5, shown.elevation_deg.at(-1));
  Plotly.Fx.hover(plot, { xval: cursorDeg });
  const at = shown.elevation_deg.indexOf(cursorDeg);
  const gains = shown.curves.map((curve) => `${curve.label} ${curve.gain_dbi[at].toFixed(1)} dBi`);
  find("#readout").textContent = `${cursorDeg}°: ${gains.join(", ")}`;
});
plot.addEventListener("blur", () => shown && Plotly.Fx.unhover(plot));
