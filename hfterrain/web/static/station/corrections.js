// The list of what the user knows better than the map: mended ground and woods.

import { choices } from "../common/choices.js";
import { button, element, find, options, rebuild } from "../common/dom.js";
import { asField, fill, labelled, listIn, typed } from "./editing.js";
import { unit, withUnit } from "../common/lengths.js";
import { state } from "../common/state.js";

export const KIND_LABELS = {
  bridge: "Remove a false bump or pit",
  level: "Make it level",
  raise: "Raise or lower it",
  points: "My own surveyed heights",
  ground: "Water or other soil",
  trees: "Trees",
};
const HEIGHT_LABELS = { level: "Above sea level", raise: "By", trees: "How tall" };
const USUAL = {
  m: { radius: "60m", raise: { height: "2m" }, trees: { height: "18m" } },
  ft: { radius: "200ft", raise: { height: "6ft" }, trees: { height: "60ft" } },
};

export const corrections = () => listIn("corrections");

export function editCorrections(change) {
  const list = corrections();
  change(list);
  state.set({ corrections: asField(list) });
}

/** A correction of a kind over an area, with the usual values of whatever else that kind needs. */
export function ofKind(kind, { name, center, radius, outline }) {
  const area = outline ? { outline } : { center, radius: radius ?? USUAL[unit()].radius };
  return { kind, name, ...area, ...(kind === "ground" ? { ground: "fresh-water" } : USUAL[unit()][kind]) };
}

export function showCorrections() {
  const list = corrections();
  const shapes = list.map((each) => [each.kind, Boolean(each.outline)]);
  rebuild(find("#corrections"), shapes, () => list.map(row));
  list.forEach((each, i) => fill(find("#corrections").children[i], { ...each, points: [each.points ?? []].flat().join("\n") }));
}

function row({ kind, outline }, index) {
  const set = (key, read = (text) => text) => (text) => editCorrections((list) => (list[index][key] = read(text)));
  const list = (role, entries, change) => element("select", { "data-role": role, change: (event) => change(event.target.value) }, options(entries));
  const kinds = list("kind", Object.entries(KIND_LABELS), (value) => editCorrections((all) => (all[index] = ofKind(value, all[index]))));
  const lines = (text) => text.split("\n").map((line) => line.trim()).filter(Boolean);
  const points = element("textarea", { "data-role": "points", rows: 3, placeholder: "44.4912,-71.5680,264.5m", change: (event) => set("points", lines)(event.target.value) });
  return element("div", { class: "correction" },
    element("div", { class: "row" },
      labelled(`Area ${index + 1}`, kinds, "wider"),
      !outline && labelled("Radius", typed("radius", set("radius", withUnit))),
      kind in HEIGHT_LABELS && labelled(HEIGHT_LABELS[kind], typed("height", set("height", withUnit), { placeholder: kind === "level" ? "As its rim" : "" })),
      kind === "ground" && labelled("It is", list("ground", Object.keys(choices.grounds).map((name) => [name, name.replace("-", " ")]), set("ground"))),
      button("×", () => editCorrections((all) => all.splice(index, 1)), { "aria-label": `Remove area ${index + 1}`, class: "square" }),
    ),
    kind === "points" && labelled("Latitude, longitude and height, one point to a line", points),
    element("p", { class: "error", "data-error": `corrections-${index}`, role: "alert" }),
  );
}
