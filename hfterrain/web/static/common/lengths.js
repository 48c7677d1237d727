// Lengths in the unit that the user has chosen.

import { state } from "./state.js";

export const METRES_PER = { m: 1, ft: 0.3048, km: 1000, mi: 1609.344 };
const SAME_M = 0.016;

export const unit = () => (state.get("unit") === "ft" ? "ft" : "m");
export const longUnit = () => (unit() === "ft" ? "mi" : "km");
export const inUnit = (metres, name = unit()) => metres / METRES_PER[name];

/** The shortest number within half a tenth of a foot, so that 12 m comes back from feet as 12. */
export function tidy(metres, name = unit()) {
  const rounded = [0, 1, 2].map((decimals) => Number(inUnit(metres, name).toFixed(decimals)));
  return rounded.find((value) => Math.abs(value * METRES_PER[name] - metres) < SAME_M);
}

/** The page shows its unit, so a bare number is in that one. */
export const withUnit = (text) => (/^[-+]?(\d+\.?\d*|\.\d+)$/.test(text) ? text + unit() : text);

/** The least of 1, 2 or 5 times a power of ten that is at least this much. */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return Number(([1, 2, 5, 10].find((step) => step * power >= least) * power).toPrecision(1));
}

export const USUAL_HEIGHTS = { m: { low: "10m", high: "30m" }, ft: { low: "30ft", high: "100ft" } };

/** The search's range of heights as a field, if the user has given either end or `always` is set. */
export function heightsAsked(always = false) {
  const end = (name) => state.get(name) || USUAL_HEIGHTS[unit()][name];
  return always || state.get("low") || state.get("high") ? { heights: `${end("low")}:${end("high")}` } : {};
}
