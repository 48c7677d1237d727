// The relief map, centred on the tower: a click moves the tower, and a drag turns the beam.

import { choices } from "../common/choices.js";
import { capitalised, find, follow, keySteps, rebuild, shape } from "../common/dom.js";
import { METRES_PER, inUnit, longUnit, roundStep, unit } from "../common/lengths.js";
import { aimedAt, turnedTo } from "./aiming.js";
import { state } from "../common/state.js";

const RADIUS = 178;
const CLICK_PIXELS = 5;
const KEY_STEP = 4;
const LABELLED = ["europe", "japan", "south-america", "oceania", "usa-west", "usa-east", "southern-africa", "south-asia", "caribbean"];

const map = find("#map");
const picture = shape("image", { x: -RADIUS, y: -RADIUS, width: 2 * RADIUS, height: 2 * RADIUS });
const [rings, radials, targets] = [shape("g", { class: "passive" }), shape("g", { class: "passive" }), shape("g")];
const slider = { role: "slider", tabindex: 0, "aria-label": "The beam's azimuth", "aria-valuemin": 0, "aria-valuemax": 359 };
const knob = shape("g", { id: "beam", transform: `translate(0 ${-RADIUS})`, ...slider },
  shape("circle", { class: "reach", r: 24 }),
  shape("circle", { r: 12 }),
  shape("path", { d: "M-3 -4L-7 0L-3 4M3 -4L7 0L3 4" }),
);
const beam = shape("g", { class: "passive" },
  shape("path", { class: "wedge", d: `M0 0L${point(-8, RADIUS)}A${RADIUS} ${RADIUS} 0 0 1 ${point(8, RADIUS)}Z` }),
  spoke("halo", 0, 0, RADIUS),
  spoke("axis", 0, 0, RADIUS),
);
const turner = shape("g", {}, knob);
map.append(
  shape("clipPath", { id: "disc" }, shape("circle", { r: RADIUS })),
  shape("circle", { class: "land", r: RADIUS }),
  shape("g", { "clip-path": "url(#disc)" }, picture),
  compass(),
  shape("circle", { class: "touch", r: RADIUS + 20 }),
  rings, radials, beam,
  shape("path", { class: "site passive", d: "M0 -10L9 7H-9Z" }),
  targets, turner,
);

let site = null;
let relief = null;
let azimuthDeg = 0;

/** `reliefIsCurrent` is false while the picture is still that of the tower's last place. */
export function showMap(newSite, newRelief, reliefIsCurrent, newAzimuthDeg) {
  site = newSite;
  azimuthDeg = newAzimuthDeg ?? azimuthDeg;
  find("#map-figure").hidden = Boolean(site?.loose.length);
  if (reliefIsCurrent && newRelief !== relief) showRelief(newRelief, site);
  picture.setAttribute("opacity", reliefIsCurrent ? 1 : 0.5);
  for (const turning of [beam, turner]) turning.setAttribute("transform", `rotate(${azimuthDeg})`);
  knob.setAttribute("aria-valuenow", Math.round(azimuthDeg));
  if (!site) return;
  find("#map-hint").textContent = `${site.radials_deg ? "Drag" : "Click to move the tower. Drag"} to turn the beam.`;
  const labelled = labelledTargets();
  const bearings = site.radials_deg ?? labelled.map((name) => site.bearings[name]);
  rebuild(radials, bearings, () => bearings.map((each) => spoke("radial", each, 0, RADIUS)));
  rebuild(targets, [labelled, site.bearings, state.get("to")], () => labelled.map(targetLabel));
}

function showRelief(newRelief, { station }) {
  relief = Object.assign(newRelief, { centre: station });
  picture.setAttribute("href", relief.picture ?? "");
  picture.removeAttribute("transform");
  find("#map-caption").textContent = relief.caption ? `Ground from ${relief.caption}.` : "";
  find("#zoom-out").disabled = relief.radius_m >= relief.widest_m;
  find("#zoom-in").disabled = relief.radius_m <= 200;
  const name = relief.radius_m > 1600 ? longUnit() : unit();
  const step = roundStep(inUnit(relief.radius_m, name) / 4);
  const distances = [1, 2, 3].map((times) => Number((times * step).toPrecision(2)));
  rings.replaceChildren(
    ...distances.flatMap((distance) => {
      const r = (RADIUS * distance * METRES_PER[name]) / relief.radius_m;
      return r > RADIUS - 12 ? [] : [shape("circle", { class: "ring", r }), shape("text", { class: "distance", y: r }, `${distance} ${name}`)];
    }),
  );
}

function point(bearingDeg, distance) {
  const angle = (bearingDeg * Math.PI) / 180;
  return [distance * Math.sin(angle), -distance * Math.cos(angle)];
}

function spoke(kind, bearingDeg, from, to) {
  return shape("path", { class: kind, d: `M${point(bearingDeg, from)}L${point(bearingDeg, to)}` });
}

function compass() {
  const marks = Array.from({ length: 36 }, (_, i) => {
    if (i % 3) return spoke("tick", 10 * i, RADIUS, RADIUS + 4);
    const [x, y] = point(10 * i, RADIUS + (i % 9 ? 15 : 12));
    return i % 9 ? shape("text", { x, y }, `${10 * i}`) : shape("text", { x, y, class: "compass" }, "NESW"[i / 9]);
  });
  return shape("g", { "aria-hidden": true }, marks);
}

const title = (name) => capitalised(choices.regions[name].replace(/^the /, ""));

function labelBox(name) {
  const width = 6.1 * title(name).length + 14;
  const [x, y] = point(site.bearings[name], 1);
  const distance = RADIUS - 16 - (Math.abs(x) * width) / 2 - Math.abs(y) * 10;
  return { x: x * distance, y: y * distance, width };
}

/** As many of the busiest regions as fit without covering each other. The list has them all. */
function labelledTargets() {
  const placed = [];
  for (const name of new Set([...site.usual_targets, ...LABELLED].filter((each) => each in site.bearings))) {
    const box = labelBox(name);
    const clear = (other) => Math.abs(other.y - box.y) > 24 || Math.abs(other.x - box.x) > (other.width + box.width) / 2 + 4;
    if (placed.map(labelBox).every(clear)) placed.push(name);
  }
  return placed;
}

function targetLabel(name) {
  const { x, y, width } = labelBox(name);
  const kind = name === state.get("to") ? "target chosen" : "target";
  return shape("g", { class: kind, "data-target": name, transform: `translate(${x} ${y})` },
    shape("rect", { x: -width / 2, y: -10, width, height: 20, rx: 10 }),
    shape("text", {}, title(name)),
  );
}

const onMap = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM().inverse());

/** The picture slides at once, and its successor follows. `x` and `y` are on the map as it is now seen. */
function moveTower(x, y, change) {
  if (!relief?.centre || !site || site.radials_deg) return;
  const { e, f } = picture.transform.baseVal.consolidate()?.matrix ?? { e: 0, f: 0 };
  const [latitude, longitude] = relief.centre;
  const angle = (latitude * Math.PI) / 180;
  const metres = relief.radius_m / RADIUS;
  // The metres in a degree on WGS 84.
  const north = (-(y - f) * metres) / (111_133 - 560 * Math.cos(2 * angle));
  const east = ((x - e) * metres) / (111_413 * Math.cos(angle) - 94 * Math.cos(3 * angle));
  picture.setAttribute("transform", `translate(${e - x} ${f - y})`);
  change({ at: `${(latitude + north).toFixed(5)},${(((longitude + east + 540) % 360) - 180).toFixed(5)}`, "base-elevation": "" });
}

const zoom = (factor) => relief && state.amend({ zoom: Math.round(Math.min(relief.radius_m * factor, relief.widest_m)) });

map.addEventListener("pointerdown", (press) => {
  if (press.button || !site) return;
  let dragged = false;
  const move = (event) => {
    dragged ||= Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) > CLICK_PIXELS;
    const { x, y } = onMap(event);
    if (dragged) state.drag(turnedTo(site, (Math.atan2(x, -y) * 180) / Math.PI));
  };
  const [{ x, y }, target] = [onMap(press), press.target.closest(".target")?.dataset.target];
  follow(map, press, move, (released) => {
    if (dragged || !released || knob.contains(press.target)) state.set();
    else if (target) state.set(aimedAt(site, target));
    else if (Math.hypot(x, y) <= RADIUS && !site.radials_deg) moveTower(x, y, state.set);
    else if (Math.hypot(x, y) <= RADIUS + 20) state.set(turnedTo(site, (Math.atan2(x, -y) * 180) / Math.PI));
  });
});

map.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey) return;
  const factor = { "+": 0.5, "=": 0.5, "-": 2 }[event.key];
  const steps = event.key.startsWith("Arrow") ? KEY_STEP * keySteps(event) : 0;
  if (factor) zoom(factor);
  else if (steps && /Left|Right/.test(event.key)) moveTower(steps, 0, state.set);
  else if (steps) moveTower(0, -steps, state.set);
});

knob.addEventListener("keydown", (event) => {
  const steps = keySteps(event);
  if (!steps || !site) return;
  const onward = (each) => (Math.sign(steps) * (each - azimuthDeg) + 719.99) % 360;
  const next = site.radials_deg?.reduce((a, b) => (onward(b) < onward(a) ? b : a));
  state.nudge(turnedTo(site, next ?? azimuthDeg + steps));
});

find("#zoom-in").addEventListener("click", () => zoom(0.5));
find("#zoom-out").addEventListener("click", () => zoom(2));
