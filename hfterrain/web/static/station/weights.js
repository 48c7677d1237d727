// The bands and the directions that the user cares about, and how much.

import { choices } from "../common/choices.js";
import { capitalised, chip, element, find, findAll, rebuild } from "../common/dom.js";
import { fill, labelled, typed } from "./editing.js";
import { state } from "../common/state.js";

const FIELDS = {
  bands: { node: find("#station-bands"), offered: Object.keys(choices.bands) },
  targets: { node: find("#station-targets"), offered: Object.keys(choices.regions) },
};
const used = { bands: [], targets: [] };

const title = (name) => capitalised(choices.regions[name]?.replace(/^the /, "") ?? name);

/** [name, weight] of each that counts. Until the user chooses, they are those that were picked for the verdict. */
function chosen(field) {
  const given = state.all(field).map((each) => /^(.*?)(?::([\d.]+))?$/.exec(each).slice(1));
  return given.length || state.get("log") ? given : used[field].map((name) => [name]);
}

const choose = (field, pairs) => state.set({ [field]: pairs.map(([name, weight]) => (weight ? `${name}:${weight}` : name)) });

for (const [field, { node }] of Object.entries(FIELDS)) {
  node.addEventListener("change", ({ target }) =>
    choose(field, target.checked ? [...chosen(field), [target.value]] : chosen(field).filter(([name]) => name !== target.value)));
}
find("#other-target").addEventListener("change", ({ target }) => {
  if (target.value.trim()) choose("targets", [...chosen("targets"), [target.value.trim()]]);
  target.value = "";
});

export function showWeights(verdict) {
  if (verdict) Object.assign(used, { bands: verdict.used_bands, targets: state.get("bearings") ? [] : verdict.used_targets });
  for (const [field, { node, offered }] of Object.entries(FIELDS)) {
    const names = chosen(field).map(([name]) => name);
    const all = [...new Set([...offered, ...names])];
    rebuild(node, all, () => all.map((name) => chip("checkbox", `weighed-${field}`, name, title(name))));
    for (const box of findAll("input", node)) box.checked = names.includes(box.value);
  }
  const rows = Object.keys(FIELDS).flatMap((field) => chosen(field).map(([name, weight]) => ({ field, name, weight })));
  rebuild(find("#weights"), rows.map(({ name }) => name), () => rows.map(weightField));
  rows.forEach(({ weight }, i) => fill(find("#weights").children[i], { weight }));
}

function weightField({ field, name }) {
  const change = (weight) => choose(field, chosen(field).map((pair) => (pair[0] === name ? [name, weight] : pair)));
  return labelled(element("span", {}, title(name)), typed("weight", change, { placeholder: "1", inputmode: "decimal" }), "narrow");
}
