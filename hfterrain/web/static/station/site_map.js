// The map of the station: its towers, its land and its corrections, over our own relief.

import { colour } from "../common/choices.js";
import { KIND_LABELS, corrections, editCorrections } from "./corrections.js";
import { element, find } from "../common/dom.js";
import { coordinates, decimalPlace } from "./editing.js";
import { METRES_PER } from "../common/lengths.js";
import { editPlans, plans } from "./plans.js";
import { Channel } from "../common/server.js";
import { SITE_FIELDS, state } from "../common/state.js";

const TOWER_ZOOM = 16;
const LEAST_RELIEF_ZOOM = 9;
const KEY_STEP_PIXELS = 4;
const AREA_COLOURS = { trees: "#007a57", ground: "#0072b2" };

export const map = L.map("site-map", { minZoom: 1, maxZoom: 20, worldCopyJump: true, zoomAnimation: false }).setView([30, 0], 1);
map.attributionControl.setPrefix("Leaflet");
L.control.scale().addTo(map);
map.createPane("relief").style.zIndex = 150; // under the street map and the imagery

const [towers, areas, spots] = [L.layerGroup().addTo(map), L.layerGroup().addTo(map), L.layerGroup().addTo(map)];
export const backdrop = new Channel("backdrop", () => {
  showBackdrop();
  dispatchEvent(new Event("answered"));
});
let relief = null;
let home = null;
let places = {};
let drawn = "";

/** Leaflet would read a string as HTML. */
const text = (words) => element("span", {}, words);
const placeOf = (typed) => decimalPlace(typed) ?? places[typed];

export const moveTower = (place) => state.set({ at: coordinates(place), "base-elevation": "" });

export function showSiteMap(site) {
  const before = home;
  [home, places] = [site?.station ?? null, site?.places ?? {}];
  find("#site-map").classList.toggle("blank", !home);
  if (map.getSize().x !== find("#site-map").clientWidth) map.invalidateSize();
  const moved = home && String(home) !== String(before);
  if (moved && (!before || !map.getBounds().contains(home) || map.getZoom() < LEAST_RELIEF_ZOOM)) map.setView(home, TOWER_ZOOM, { animate: false });
  const key = JSON.stringify([home, places, state.get("plans"), state.get("corrections"), state.all("land")]);
  if (key !== drawn) {
    drawn = key;
    drawTowers();
    drawAreas();
  }
  askForBackdrop();
}

function drawTowers() {
  const focused = find(".tower-mark:focus")?.title;
  towers.clearLayers();
  if (home) addTower(home, "Your tower", 1, moveTower);
  plans().forEach((plan, i) => {
    addTower(placeOf(plan.location), plan.name, 2, (place) => editPlans((list) => (list[i].location = coordinates(place))));
    plan.antennas.forEach((each, j) =>
      addTower(placeOf(each.location), each.antenna, 3, (place) => editPlans((list) => (list[i].antennas[j].location = coordinates(place)))));
  });
  towers.getLayers().find((marker) => marker.options.title === focused)?.getElement().focus({ preventScroll: true });
}

function addTower(place, name, colourIndex, move) {
  if (!place) return;
  const icon = L.divIcon({ className: "tower-mark", iconSize: [28, 28], html: element("span", { "aria-hidden": true }, "▲") });
  const marker = L.marker(place, { icon, draggable: true, title: `${name}: drag it, or use the arrow keys` }).addTo(towers);
  marker.bindTooltip(text(name), { permanent: true, direction: "bottom", offset: [0, 10] });
  marker.getElement().style.setProperty("--colour", colour(colourIndex));
  marker.on("dragend", () => move(marker.getLatLng()));
  marker.getElement().addEventListener("keydown", (event) => {
    const step = { ArrowUp: [0, -1], ArrowDown: [0, 1], ArrowLeft: [-1, 0], ArrowRight: [1, 0] }[event.key];
    if (!step) return;
    event.preventDefault();
    event.stopPropagation();
    move(map.unproject(map.project(marker.getLatLng()).add(L.point(step).multiplyBy(KEY_STEP_PIXELS))));
  });
}

function metresIn(length) {
  const [, number, name] = /^\s*([\d.]+)\s*(\w*)/.exec(length ?? "") ?? [];
  return Number(number) * (METRES_PER[name] ?? 1) || 0;
}

function drawAreas() {
  areas.clearLayers();
  const corners = (list) => [list].flat().map(placeOf).filter(Boolean);
  if (state.get("land")) L.polygon(corners(state.all("land")), { color: "#1c2430", weight: 2, dashArray: "6 4", fill: false, interactive: false }).addTo(areas);
  corrections().forEach((each, i) => {
    const style = { color: AREA_COLOURS[each.kind] ?? "#a34700", weight: 2, fillOpacity: 0.25 };
    const centre = placeOf(each.center);
    const area = each.outline ? L.polygon(corners(each.outline), style) : centre && L.circle(centre, { ...style, radius: metresIn(each.radius) });
    area?.bindTooltip(text(`Area ${i + 1}: ${KIND_LABELS[each.kind] ?? ""}`)).addTo(areas);
    if (!centre) return;
    const icon = L.divIcon({ className: "area-mark", iconSize: [22, 22], html: text(String(i + 1)) });
    const handle = L.marker(centre, { icon, draggable: true, title: `Area ${i + 1}: drag it` }).addTo(areas);
    handle.on("dragend", () => editCorrections((list) => (list[i].center = coordinates(handle.getLatLng()))));
  });
}

/** The merit at each spot of a search: the bluer, the better. */
export function showSpots(rows) {
  spots.clearLayers();
  const best = Math.max(...rows.map((row) => row[2]));
  const span = Math.max(best - Math.min(...rows.map((row) => row[2])), 0.5);
  for (const [latitude, longitude, merit] of rows) {
    const fillColor = `color-mix(in oklab, #ffd84d ${Math.round((100 * (best - merit)) / span)}%, #00306b)`;
    const style = { radius: merit === best ? 9 : 5, color: "#fff", weight: merit === best ? 3 : 0.5, fillColor, fillOpacity: 0.95 };
    L.circleMarker([latitude, longitude], style).bindTooltip(text(`${merit.toFixed(1)} dBi${merit === best ? ", the best spot" : ""}`)).addTo(spots);
  }
}

/** The relief is that of the tower nearest to the middle of the map. */
function askForBackdrop() {
  const others = plans().map((plan) => placeOf(plan.location)).filter(Boolean);
  const away = (place) => map.distance(place, map.getCenter());
  const nearest = [home, ...others].filter(Boolean).sort((a, b) => away(a) - away(b))[0];
  if (!home || map.getZoom() < LEAST_RELIEF_ZOOM || !map.getSize().x) return backdrop.want(null);
  const [bounds, size] = [map.getBounds().pad(0.1), map.getSize().multiplyBy(1.2).round()];
  const view = { bounds: bounds.toBBoxString(), pixels: `${size.x},${size.y}`, near: nearest === home ? "" : nearest.join() };
  backdrop.want(state.query([...SITE_FIELDS, "unit"], view));
}

function showBackdrop() {
  const answer = backdrop.answer;
  find("#site-map-caption").textContent = answer?.caption ? `Ground from ${answer.caption}.` : "";
  relief?.remove();
  relief = answer?.picture ? L.imageOverlay(answer.picture, answer.bounds, { pane: "relief", alt: "Shaded relief with contours" }).addTo(map) : null;
}

map.on("moveend", askForBackdrop);
// Paper is narrower than the screen, and the tower must stay in the middle.
matchMedia("print").addEventListener("change", () => map.invalidateSize({ animate: false }));
