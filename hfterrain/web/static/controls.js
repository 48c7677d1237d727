// The fields. One with a name is the state's field of that name.

import { aimedAt } from "./patterns/aiming.js";
import { choices } from "./common/choices.js";
import { capitalised, chip, find, findAll, options, rebuild, showValue } from "./common/dom.js";
import { unit, withUnit } from "./common/lengths.js";
import { changeOfBand } from "./station/plans.js";
import { baysOf, specOf, specs } from "./patterns/specs.js";
import { state } from "./common/state.js";

const OTHER = "other";
const SPECIAL = { band: changeOfBand, unit: changeOfUnit };

find("#bands").append(...Object.keys(choices.bands).map((band) => chip("radio", "band", band, band)));
find("[name=counting]").append(...options(choices.countings.map((name, i) => [i ? name : "", capitalised(name)])));
find("[name=source]").append(...options(choices.sources.map((name, i) => (i ? [name, name] : ["", "The best there is"]))));
const ENGINE_LABELS = { fullwave: "Full wave", utd: "Rays (UTD)", go: "Rays, no diffraction" };
find("[name=engine]").append(...options(Object.entries(choices.engines).map(([name, title]) => [name === "fullwave" ? "" : name, ENGINE_LABELS[name] ?? title])));
find("#ground").append(...options([...Object.entries(choices.grounds).map(([name, title]) => [name, capitalised(title.replace("-", " ").replace(" S/m", ""))]), [OTHER, "Other…"]]));
find("#version").textContent = choices.version;

const bound = findAll("input[name], select[name]").filter((input) => !/^(plan|weighed)-/.test(input.name));
let site = null;
let azimuthDeg = null;

for (const input of bound) {
  Object.assign(input, { autocomplete: "off", spellcheck: false });
  input.addEventListener("change", () => state.set((SPECIAL[input.name] ?? ((value) => ({ [input.name]: value })))(valueOf(input))));
}

function valueOf(input) {
  if ("list" in input.dataset) return input.value.split(";").map((each) => each.trim()).map((each) => ("length" in input.dataset ? withUnit(each) : each));
  if (input.type === "checkbox") return findAll(`[name=${input.name}]:checked`).map((each) => each.value);
  return "length" in input.dataset ? withUnit(input.value.trim()) : input.value.trim();
}

function changeOfUnit(name) {
  return { unit: name, antenna: specs().map((spec) => (spec.includes("@") && baysOf(spec).length ? specOf(baysOf(spec), name) : spec)) };
}

/** A location that only made sense on the last terrain is dropped, as is whatever described that terrain. */
export function changeOfTerrain(terrain) {
  if (state.get("terrain") === "named") return { terrain, dem: "", profiles: "" }; // the files that a station file asked for
  const own = /^(download|profiles-)/.test(state.get("terrain")) || !site;
  const dropped = ["to", "azimuth", "profile", "zoom", "range", "sea-level", "base-elevation", "dem-units", "dem-crs"];
  const kept = terrain === "download" || ((own || (state.get("plans") && state.get("terrain") !== "demo")) && terrain !== "demo");
  return { terrain, at: kept ? state.get("at") : "", ...Object.fromEntries(dropped.map((field) => [field, ""])) };
}

/** A list whose last entry opens a field for typing something else. */
function listOrTyped(list, typed, change) {
  list.addEventListener("change", () => {
    if (list.value !== OTHER) return state.set(change(list.value));
    typed.parentElement.hidden = false;
    typed.focus();
  });
  typed.addEventListener("change", () => state.set(change(typed.value.trim())));
  return (value) => {
    const listed = value !== OTHER && [...list.options].some((option) => option.value === value);
    const typing = typed === document.activeElement;
    list.value = listed && !typing ? value : OTHER;
    typed.parentElement.hidden = listed && !typing;
    showValue(typed, listed ? "" : value);
  };
}

const showGround = listOrTyped(find("#ground"), find("#own-ground"), (ground) => ({ ground: ground === "average" ? "" : ground }));
const showTarget = listOrTyped(find("#target"), find("#target-place"), (to) =>
  to ? aimedAt(site, to) : { to, azimuth: azimuthDeg === null ? "" : Math.round(azimuthDeg) },
);

find("#terrain").addEventListener("change", (event) => state.set(changeOfTerrain(event.target.value)));
find("#try-demo").addEventListener("click", () => state.set(changeOfTerrain("demo")));
for (const line of findAll("[data-file-of]")) find("button", line).addEventListener("click", () => state.set({ [line.dataset.fileOf]: "" }));
find("#rays-clear button").addEventListener("click", () => state.set({ rays: "" }));

export function showControls(newSite, newAzimuthDeg, fileNames) {
  [site, azimuthDeg] = [newSite, newAzimuthDeg];
  showTerrain(fileNames);
  showTargets();
  showGround(state.get("ground") || "average");
  for (const input of bound) {
    const value = state.all(input.name).join("; ");
    if (input.type === "checkbox") input.checked = state.all(input.name).includes(input.value);
    else if (input.type === "radio") input.checked = input.value === value && !(input.name === "band" && state.get("freq"));
    else if (!["azimuth", "profile", "type"].includes(input.name)) showValue(input, value);
  }
  showValue(find("[name=azimuth]"), state.get("azimuth") || (azimuthDeg?.toFixed(0) ?? ""));
  find("[name=freq]").placeholder = choices.bands[state.get("band")] ?? "";
  find("[name=spacing]").placeholder = unit() === "ft" ? "9.8ft" : "3m";
  for (const line of findAll("[data-file-of]")) {
    const value = state.get(line.dataset.fileOf);
    line.hidden = !value;
    find("b", line).textContent = line.dataset.fileOf === "land" ? "the outline on the map" : (fileNames[value] ?? value);
  }
  find("#print-title").textContent = state.get("name") || site?.name || "";
  find("#rays-hint").hidden = Boolean(state.get("rays"));
  find("#rays-clear").hidden = !state.get("rays");
  find("#credit").textContent = [site?.source && `Terrain: ${site.source.replace(/\.$/, "")}.`, site?.notice].filter(Boolean).join(" ");
}

function showTerrain(fileNames) {
  const terrain = state.get("terrain");
  const sources = new Map([["download", "Download"], ["demo", "Demo hill"]]);
  if (choices.served) sources.set("served", choices.served);
  for (const [key, name] of Object.entries(fileNames)) if (/^(raster|profiles)-/.test(key)) sources.set(key, name);
  if (!sources.has(terrain)) sources.set(terrain, [...state.all("dem"), ...state.all("profiles")].join(", ") || "…");
  rebuild(find("#terrain"), [...sources], () => options([...sources]));
  find("#terrain").value = terrain;
  document.body.classList.toggle("download", terrain === "download");
  document.body.classList.toggle("raster", !terrain.startsWith("profiles-"));
  document.body.classList.toggle("dem", /^(served|named|raster-)/.test(terrain));
  find("[name=at]").placeholder = site?.station?.join(",") ?? "42.36,-71.06, FN42li or a map link";

  const loose = site?.loose ?? [];
  rebuild(find("[name=profile]"), loose, () => options(loose.map((name) => [name, name])));
  find("[name=profile]").value = loose.includes(state.get("profile")) ? state.get("profile") : loose[0];
  find("#profile-field").hidden = loose.length < 2;
  find("#azimuth-field").hidden = loose.length > 0;
}

function showTargets() {
  const bearing = (name) => (site?.bearings[name] === undefined ? "" : `, ${site.bearings[name].toFixed(0)}°`);
  const regions = Object.entries(choices.regions).map(([name, title]) => [name, capitalised(title) + bearing(name)]);
  const known = !site || Boolean(site.station);
  const entries = known ? [...regions, ["", "None: usual DX angles"], [OTHER, "A place…"]] : [["", "Needs the tower's location"]];
  rebuild(find("#target"), entries, () => options(entries));
  find("#target").disabled = !known;
  showTarget(known ? state.get("to") : "");
}
