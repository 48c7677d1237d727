// The street map, the aerial pictures and search by address. Each is off whenever the page is opened.

import { choices } from "../common/choices.js";
import { button, element, find, findAll } from "../common/dom.js";
import { map, moveTower } from "./site_map.js";

const { services } = choices;
const creditLink = ({ credit, credit_url }) => element("a", { href: credit_url, target: "_blank", rel: "noopener" }, credit);

// OpenStreetMap forbids fetching ahead, and asks to be told which site is asking.
const layers = Object.fromEntries(["street", "aerial"].map((name) => {
  const { url, max_zoom } = services[name];
  const manners = { keepBuffer: 0, updateWhenIdle: true, referrerPolicy: "origin" };
  return [name, L.tileLayer(url, { ...manners, maxNativeZoom: max_zoom, maxZoom: 20, attribution: creditLink(services[name]).outerHTML })];
}));

for (const box of findAll("[data-online]")) {
  const name = box.dataset.online;
  find("small", box.parentElement).textContent = `Sends ${services[name].sends}, and your internet address, to ${services[name].owner}.`;
  box.checked = false;
  box.addEventListener("change", () => {
    if (name === "search") find("#address-search").hidden = !box.checked;
    else if (box.checked) layers[name].addTo(map);
    else layers[name].remove();
  });
}
find("#address-credit").append(creditLink(services.search));

find("#address-search").addEventListener("submit", async (event) => {
  event.preventDefault();
  const [typed, results] = [find("#address").value.trim(), find("#addresses")];
  if (!typed) return;
  results.replaceChildren("Searching…");
  const address = new URL(services.search.url);
  for (const [name, value] of Object.entries({ q: typed, limit: 5 })) address.searchParams.set(name, value);
  try {
    const { features } = await (await fetch(address, { signal: AbortSignal.timeout(20_000) })).json();
    results.replaceChildren(...(features.length ? features.map(found) : ["Nothing was found. Try the street and the town alone."]));
  } catch {
    results.replaceChildren("The search does not answer. Check the connection, or type the coordinates.");
  }
});

function found({ geometry, properties: { name, housenumber, street, city, state, country } }) {
  const [lng, lat] = geometry.coordinates;
  const title = [name, [housenumber, street].filter(Boolean).join(" "), city, state, country].filter(Boolean).join(", ");
  return button(title, () => {
    find("#addresses").replaceChildren("Now drag the tower to where it really stands.");
    moveTower({ lat, lng });
  }, { class: "link" });
}
