// What the plots share.

import { element } from "../common/dom.js";

export const INK = "#7b8696"; // it shows on light and on dark

/** Plotly reads its labels as HTML and as templates, so the user's names are escaped. */
export const plain = (text) => text.replace(/[&<>%$]/g, (character) => `&#${character.charCodeAt(0)};`);

export const axis = (title, more = {}) => ({
  title: { text: title, standoff: 6 },
  gridcolor: "#8892a033",
  zeroline: false,
  fixedrange: true,
  ...more,
});

const sizes = new ResizeObserver((entries) => {
  for (const { target, contentRect } of entries) if (contentRect.width && target.data) Plotly.Plots.resize(target);
});

export function draw(node, traces, layout) {
  const font = { family: getComputedStyle(document.body).fontFamily, size: 12, color: getComputedStyle(document.body).getPropertyValue("--quiet") };
  const usual = { font, paper_bgcolor: "#0000", plot_bgcolor: "#0000", showlegend: false, dragmode: false, hoverlabel: { bgcolor: "#fff", bordercolor: "#aab3bf", font: { ...font, color: "#1c2430" }, namelength: 50 } };
  if (!node.data) sizes.observe(node);
  else Plotly.animate(node, [], { mode: "immediate" }); // drops any redraw that still waits, and would be stale
  return Plotly.react(node, traces, { ...usual, ...layout }, { displayModeBar: false, doubleClick: false, showTips: false, typesetMath: false });
}

/** For as many traces as before. Leaving the axes alone takes a fraction of the time. */
export function redrawTraces(node, data) {
  const atOnce = { transition: { duration: 0 }, frame: { duration: 0, redraw: false }, mode: "immediate" };
  // Plotly rejects a redraw that a newer one has overtaken.
  Plotly.animate(node, { data }, atOnce).catch(() => {});
}

export const newPlot = (label) => element("div", { class: "plot", role: "img", "aria-label": label });

export function discardPlots(within) {
  for (const node of within.querySelectorAll(".plot")) {
    sizes.unobserve(node);
    Plotly.purge(node);
  }
}
