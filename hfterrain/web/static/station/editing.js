// What the editors of plans and corrections share. Each list is one field of the state, as JSON.

import { element, showValue } from "../common/dom.js";
import { state } from "../common/state.js";

export function listIn(field) {
  try {
    const list = JSON.parse(state.get(field) || "[]");
    return Array.isArray(list) ? list.filter((each) => each && typeof each === "object") : [];
  } catch {
    return [];
  }
}

/** The list as the state holds it, without the entries' empty values. */
export function asField(list) {
  const said = (_, value) => (value === "" || (Array.isArray(value) && !value.length) ? undefined : value);
  return list.length ? JSON.stringify(list, said) : "";
}

export const labelled = (label, control, kind = "") => element("label", { class: `field ${kind}` }, label, control);

/** A text field that calls `change` with its trimmed text. `role` is how `fill` finds it again. */
export const typed = (role, change, attributes = {}) =>
  element("input", { "data-role": role, autocomplete: "off", spellcheck: "false", change: (event) => change(event.target.value.trim()), ...attributes });

/** Puts values into the fields of a row, by their roles. */
export function fill(row, values) {
  for (const [role, value] of Object.entries(values)) {
    const input = row.querySelector(`[data-role="${role}"]`);
    if (input) showValue(input, String(value ?? ""));
  }
}

export const coordinates = ({ lat, lng }) => `${lat.toFixed(6)},${((((lng + 180) % 360) + 360) % 360 - 180).toFixed(6)}`;

/** [latitude, longitude], if the text is in decimal degrees. */
export function decimalPlace(text) {
  const numbers = /^\s*(-?\d+(?:\.\d+)?)\s*,\s*(-?\d+(?:\.\d+)?)/.exec(text ?? "");
  return numbers && [Number(numbers[1]), Number(numbers[2])];
}
