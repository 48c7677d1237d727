// A tower for each stack, with antennas that are dragged up and down it.

import { colour } from "../common/choices.js";
import { clamp, element, find, findAll, follow, keySteps, rebuild, shape } from "../common/dom.js";
import { METRES_PER, inUnit, roundStep, tidy, unit } from "../common/lengths.js";
import { baysOf, chosenStack, specOf, specs, withSpec } from "./specs.js";
import { state } from "../common/state.js";

const STEP_M = { m: 0.5, ft: METRES_PER.ft };
const LEAST_TOP_M = 36;
const HIGHEST_M = 300;

const levels = element("div");
const masts = element("div", { class: "masts" });
const sky = element("div", { class: "sky" }, levels, masts);
find("#tower").append(sky, element("p", { class: "soil" }, "↕ Drag an antenna"));

let topM = LEAST_TOP_M;
let held = false;

export function showTower() {
  const stacks = specs().map(baysOf);
  const highestM = Math.max(...stacks.flat().map((bay) => bay.height_m));
  if (!held && (highestM > 0.9 * topM || highestM < 0.4 * topM)) topM = clamp(1.35 * highestM, LEAST_TOP_M, HIGHEST_M);
  find("#tower").style.setProperty("--count", stacks.length);
  rebuild(levels, [topM, unit()], heightScale);
  rebuild(masts, stacks.map((bays) => bays.map((bay) => bay.type)), () => stacks.map(column));
  stacks.forEach((bays, index) => {
    const own = masts.children[index];
    own.classList.toggle("chosen", index === chosenStack());
    find(".mast", own).style.height = percent(Math.max(0, ...bays.map((bay) => bay.height_m)));
    findAll(".bay", own).forEach((handle, at) => place(handle, bays[at]));
  });
}

const percent = (metres) => `${(100 * metres) / topM}%`;

function heightScale() {
  const step = roundStep(inUnit(topM) / 8);
  return Array.from({ length: Math.floor(inUnit(topM) / step) }, (_, i) => {
    const level = element("div", { class: "level", "aria-hidden": true }, `${(i + 1) * step} ${unit()}`);
    level.style.bottom = percent((i + 1) * step * METRES_PER[unit()]);
    return level;
  });
}

function column(bays, index) {
  const handles = bays.map((bay, at) => {
    const label = `Height of ${bay.type}, antenna ${at + 1} of stack ${index + 1}`;
    const listeners = { pointerdown: (event) => grab(event, index, at), keydown: (event) => step(event, index, at) };
    const slider = { role: "slider", tabindex: 0, "aria-label": label, "aria-orientation": "vertical", "aria-valuemin": 0 };
    return element("div", { class: "bay", ...slider, ...listeners }, sketch(bay.type), element("span"));
  });
  const own = element("div", { class: "column" }, element("div", { class: "mast" }), handles);
  own.style.setProperty("--colour", colour(index));
  return own;
}

function sketch(type) {
  const elements = Number(type.match(/^(?:yagi)?(\d)(?:el)?$/)?.[1] ?? 3);
  const across = Array.from({ length: elements }, (_, i) => {
    const [x, half] = [-22 + (45 * i) / (elements - 1), 1 - (0.25 * i) / (elements - 1)];
    return `M${x - 6 * half} ${10 * half}L${x + 6 * half} ${-10 * half}`;
  });
  const special = [
    [/^(vertical|ground-plane|four-square)/, "M0 -12V12M-14 0H14"],
    [/^inverted-v/, "M-26 11L0 0L26 11"],
    [/dipole|^isotropic/, "M-27 0H27"],
  ];
  const d = special.find(([pattern]) => pattern.test(type))?.[1] ?? `M-22 0H23${across.join("")}`;
  return shape("svg", { viewBox: "-32 -13 64 26", "aria-hidden": true }, shape("path", { d }));
}

function place(handle, bay) {
  const text = `${tidy(bay.height_m)} ${unit()}`;
  handle.style.bottom = percent(bay.height_m);
  handle.lastChild.textContent = text + ({ 0: "", 180: " *" }[bay.phase_deg] ?? ` ${bay.phase_deg}°`);
  handle.setAttribute("aria-valuenow", tidy(bay.height_m));
  handle.setAttribute("aria-valuemax", Math.floor(inUnit(HIGHEST_M)));
  handle.setAttribute("aria-valuetext", text);
}

const heightOf = (index, at) => baysOf(specs()[index])[at].height_m;

/** The change that puts one antenna at the nearest whole step, or null if it is there or another one is. */
function moved(index, at, wantedM, highestM) {
  const stepM = STEP_M[unit()];
  const height_m = stepM * clamp(Math.round(wantedM / stepM), 1, Math.floor(highestM / stepM));
  const bays = baysOf(specs()[index]);
  if (bays.some((bay) => Math.abs(bay.height_m - height_m) < 0.02)) return null;
  return withSpec(index, specOf(bays.with(at, { ...bays[at], height_m })));
}

function grab(press, index, at) {
  if (press.button || held) return;
  const handle = press.currentTarget;
  const [startM, metresAPixel] = [heightOf(index, at), topM / sky.clientHeight];
  const move = (event) => {
    const change = event.clientY !== press.clientY && moved(index, at, startM + (press.clientY - event.clientY) * metresAPixel, topM);
    if (change) state.drag(change);
  };
  const hold = (holding) => handle.classList.toggle("held", (held = holding));
  hold(true);
  state.amend({ chosen: index || "" });
  follow(handle, press, move, () => {
    hold(false);
    state.set();
  });
}

function step(event, index, at) {
  const rise = keySteps(event) * STEP_M[unit()];
  // A step onto another antenna goes past it.
  const change = rise && [1, 2].map((times) => moved(index, at, heightOf(index, at) + times * rise, HIGHEST_M)).find(Boolean);
  if (change) state.nudge(change);
}
