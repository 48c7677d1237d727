// The tools that turn clicks on the map into a tower's place, the user's land, a correction or a wood.

import { editCorrections, ofKind } from "./corrections.js";
import { find, findAll } from "../common/dom.js";
import { coordinates } from "./editing.js";
import { map, moveTower } from "./site_map.js";
import { state } from "../common/state.js";

const AREA_HINT = "Click once for a circle, or on each corner for an outline. Then press Done.";
const area = (corners) => (corners.length > 2 ? { outline: corners.map(coordinates) } : { center: coordinates(corners[0]), radius: radiusOf(corners) });
const radiusOf = ([centre, rim]) => rim && `${Math.max(Math.round(map.distance(centre, rim)), 1)}m`;
const addArea = (kind) => (corners) => editCorrections((list) => list.push(ofKind(kind, area(corners))));

const TOOLS = {
  tower: { hint: "Click where the tower stands.", least: 1, most: 1, finish: ([place]) => moveTower(place) },
  land: { hint: "Click on each corner of your land. Then press Done.", least: 3, finish: (corners) => state.set({ land: corners.map(coordinates), within: "", parcel: "" }) },
  mend: { hint: AREA_HINT, least: 1, finish: addArea("bridge") },
  trees: { hint: AREA_HINT, least: 1, finish: addArea("trees") },
};

const sketch = L.layerGroup().addTo(map);
let tool = null;
let corners = [];

function use(next) {
  [tool, corners] = [next, []];
  find("#drawing").hidden = !tool;
  find("#site-map").classList.toggle("drawing", Boolean(tool));
  find("#drawing-hint").textContent = tool?.hint ?? "";
  find("#drawing-done").hidden = tool?.most === 1;
  for (const each of findAll("[data-tool]")) each.setAttribute("aria-pressed", TOOLS[each.dataset.tool] === tool);
  if (tool) find("#map-panel").scrollIntoView({ block: "nearest" });
  showSketch();
}

function showSketch() {
  sketch.clearLayers();
  const style = { color: "#d55e00", weight: 2, interactive: false };
  L.polygon(corners, { ...style, fillOpacity: 0.1 }).addTo(sketch);
  for (const corner of corners) L.circleMarker(corner, { ...style, radius: 4, fillOpacity: 1 }).addTo(sketch);
  find("#drawing-done").disabled = !tool || corners.length < tool.least;
}

function add(place) {
  if (!tool) return;
  corners.push(place);
  showSketch();
  if (corners.length === tool.most) finish();
}

function finish() {
  const [done, all] = [tool, corners];
  use(null);
  done.finish(all);
}

map.on("click", (event) => add(event.latlng));
// With the keyboard, the arrow keys move the map, and Enter stands for a click in its middle.
find("#site-map").addEventListener("keydown", (event) => event.key === "Enter" && event.target.id === "site-map" && add(map.getCenter()));
for (const each of findAll("[data-tool]")) each.addEventListener("click", () => use(tool === TOOLS[each.dataset.tool] ? null : TOOLS[each.dataset.tool]));
find("#drawing-done").addEventListener("click", finish);
find("#drawing-cancel").addEventListener("click", () => use(null));
addEventListener("keydown", (event) => event.key === "Escape" && tool && use(null));
addEventListener("pick-place", ({ detail }) => use({ ...TOOLS.tower, finish: ([place]) => detail(coordinates(place)) }));
