// Stacks as the command line writes them, such as 4el@120/60ft. The server reads them; the page only writes them.

import { choices } from "../common/choices.js";
import { element, options } from "../common/dom.js";
import { tidy, unit } from "../common/lengths.js";
import { state } from "../common/state.js";

const baysBySpec = new Map();

export const specs = () => state.all("antenna");

/** The stack whose flat-ground curve and rays are shown. */
export const chosenStack = () => (specs()[state.get("chosen")] ? Number(state.get("chosen")) || 0 : 0);

/** Each is {type, height_m, phase_deg}. There are none for a spec that the server has refused, or not yet read. */
export const baysOf = (spec) => baysBySpec.get(spec) ?? [];

export function learnBays(curves) {
  for (const curve of curves) baysBySpec.set(curve.label, curve.bays);
}

export function specOf(bays, name = unit()) {
  const parts = bays.map((bay, i) => {
    const first = bay.type !== bays[i - 1]?.type;
    const last = bay.type !== bays[i + 1]?.type;
    const phase = { 0: "", 180: "*" }[bay.phase_deg] ?? `:${bay.phase_deg}deg`;
    const lead = first ? `${i ? "+" : ""}${bay.type}@` : "/";
    return `${lead}${tidy(bay.height_m, name)}${last ? name : ""}${phase}`;
  });
  baysBySpec.set(parts.join(""), bays);
  return parts.join("");
}

/** The change of state that gives one stack a new spec, and makes it the chosen one. */
export const withSpec = (index, spec) => ({ antenna: specs().with(index, spec), chosen: index || "" });

export function splitSpec(spec) {
  const [type, ...rest] = spec.split("@");
  return { type, heights: rest.join("@") };
}

export function typeOptions(modelNames, present) {
  const label = (name) => name.replace(/^(\d)el$/, "$1-element Yagi");
  const group = (title, names) => names.length > 0 && element("optgroup", { label: title }, options(names.map((name) => [name, label(name)])));
  const known = [...choices.generic, ...choices.builtin, ...modelNames].includes(present);
  return [
    group("Your models", modelNames),
    group("Common antennas", Object.keys(choices.serves)),
    group("Generic, as in HFTA", choices.generic),
    group("Wire models", choices.builtin.filter((name) => !(name in choices.serves))),
    ...(known ? [] : options([[present, present]])),
  ].filter(Boolean);
}

/** Heights that end in a bare number are in the page's unit. A whole spec may be pasted in too. */
export function typedSpec(type, typed) {
  const heights = typed.trim().replace(/(^|[/@]\s*)(-?[\d.]+)\s*(\*?(?::[^/+]*)?)$/, `$1$2${unit()}$3`);
  if (/^[^+]*@/.test(heights)) return heights;
  return heights ? `${type}@${heights}` : type;
}
