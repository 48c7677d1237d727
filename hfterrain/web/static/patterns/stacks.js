// The table of stacks: what each is, and how it does.

import { choices, colour } from "../common/choices.js";
import { button, element, find, findAll, rebuild, showValue } from "../common/dom.js";
import { METRES_PER, unit } from "../common/lengths.js";
import { baysOf, chosenStack, specOf, specs, splitSpec, typeOptions, typedSpec, withSpec } from "./specs.js";
import { state } from "../common/state.js";

const SPACING_M = { m: 9, ft: 30 * METRES_PER.ft };
const table = find("#stacks");

/** `curves` and `standings` are null while they are not known. */
export function showStacks(curves, standings, modelNames) {
  while (table.tBodies.length > specs().length) table.lastElementChild.remove();
  while (table.tBodies.length < specs().length) table.append(newRow(table.tBodies.length));
  find("#add-stack").disabled = specs().length >= choices.max_stacks;
  specs().forEach((spec, index) => {
    const row = table.tBodies[index];
    const { type, heights } = splitSpec(spec);
    rebuild(find("select", row), [modelNames, type], () => typeOptions(modelNames, type));
    find("select", row).value = type;
    showValue(find(".heights input", row), heights);
    row.classList.toggle("chosen", index === chosenStack());
    find(".swatch", row).checked = index === chosenStack();
    find(".add-bay", row).disabled = !baysOf(spec).length || baysOf(spec).length >= choices.max_bays;
    find(".remove", row).disabled = specs().length === 1;
    showFigures(row, curves?.[index], standings?.[index]);
  });
}

function showFigures(row, curve, standing) {
  const figures = {
    ".merit": curve?.merit ?? "–",
    ".spread": standing?.spread,
    ".behind": specs().length > 1 ? standing?.behind : "",
    ".against-flat": curve?.against_flat ?? "–",
    ".feeds": curve?.feeds && `Feed impedance: ${curve.feeds} Ω`,
  };
  for (const [selector, text] of Object.entries(figures)) find(selector, row).textContent = text ?? "";
  find(".behind", row).classList.toggle("best", standing?.rank === 1 && specs().length > 1);
}

function newRow(index) {
  const named = (what) => ({ "aria-label": `${what} stack ${index + 1}` });
  const figure = (...names) => element("td", { class: "number" }, names.map((name) => element("span", { class: name })));
  const retype = () => state.set(withSpec(index, typedSpec(type.value, heights.value)));
  const type = element("select", { ...named("Type of"), change: retype });
  const heights = element("input", { ...named("Heights of"), name: `antenna-${index}`, autocomplete: "off", change: retype });
  const choose = () => state.amend({ chosen: index || "" });
  const swatch = element("input", { ...named("Show flat ground and rays for"), type: "radio", name: "swatch", class: "swatch", change: choose });
  swatch.style.setProperty("--colour", colour(index));
  const cells = [
    element("td", {}, swatch),
    element("td", {}, type),
    element("td", {}, element("div", { class: "heights" }, heights, button("+ Stack", () => addBay(index), { ...named("Stack another antenna in"), class: "add-bay" }))),
    figure("merit", "spread"),
    figure("behind"),
    figure("against-flat"),
    element("td", {}, button("×", () => remove(index), { ...named("Remove"), class: "square remove" })),
  ];
  const more = [element("p", { class: "feeds quiet" }), element("p", { class: "error", "data-error": `antenna-${index}`, role: "alert" })];
  return element("tbody", {}, element("tr", {}, cells), element("tr", { class: "more" }, element("td"), element("td", { colspan: 6 }, more)));
}

/** Under the lowest if there is room, or else over the highest. */
function addBay(index) {
  const bays = baysOf(specs()[index]);
  const [heights, spacingM] = [bays.map((bay) => bay.height_m), SPACING_M[unit()]];
  const added = (height_m) => ({ type: bays[0].type, height_m, phase_deg: 0 });
  const [low, high] = [Math.min(...heights), Math.max(...heights)];
  state.set(withSpec(index, specOf(low >= 1.9 * spacingM ? [...bays, added(low - spacingM)] : [added(high + spacingM), ...bays])));
}

function remove(index) {
  const chosen = chosenStack() - (index <= chosenStack());
  state.set({ antenna: specs().toSpliced(index, 1), chosen: chosen > 0 ? chosen : "" });
  find("#add-stack").focus();
}

/** The change that adds a stack and chooses it. When the table is full, it takes the last one's place. */
export function withAdded(spec) {
  const antenna = specs().includes(spec) ? specs() : [...specs().slice(0, choices.max_stacks - 1), spec];
  return { antenna, chosen: antenna.indexOf(spec) || "" };
}

/** Of the chosen stack's type unless given, at the chosen one's height if that is a new thing to compare. */
export function addStack(type, also = {}) {
  const [like] = baysOf(specs()[chosenStack()]);
  const highestM = Math.max(0, ...specs().flatMap(baysOf).map((bay) => bay.height_m));
  const height_m = type && like ? like.height_m : highestM + SPACING_M[unit()];
  state.set({ ...also, ...withAdded(specOf([{ type: type ?? like?.type ?? "3el", height_m, phase_deg: 0 }])) });
}

find("#add-stack").addEventListener("click", () => {
  addStack();
  findAll(".heights input", table).at(-1).focus({ preventScroll: true });
});
