// Files in, by the buttons or by dropping them, and files out.

import { choices } from "./common/choices.js";
import { changeOfTerrain } from "./controls.js";
import { button, element, find, findAll } from "./common/dom.js";
import { report } from "./common/errors.js";
import { Refusal, ask, download, patiently } from "./common/server.js";
import { addStack } from "./patterns/stacks.js";
import { heightsAsked } from "./common/lengths.js";
import { SEARCH_FIELDS, STATION_FIELDS, state } from "./common/state.js";

const LABELS = {
  html: "Report",
  csv: "CSV",
  json: "JSON",
  PRN: "HFTA's OUT.PRN",
  png: "Plot (PNG)",
  PRO: "Radial (.PRO)",
  zip: "All, with .PRO and VOACAP files (ZIP)",
};

/** The names of the uploads that this page has met, by their keys. */
export const fileNames = await ask("files", state.query(["terrain", "stats", "log", "parcel", "model"]));

export const modelNames = () => state.all("model").map((key) => fileNames[key]).filter(Boolean);

const isStation = (file) => /\.toml(\.txt)?$/i.test(file.name);

/** `kind` is what the button that chose the files was for, if it says. */
async function open(files, kind = "") {
  const [station, others] = [files.find(isStation), files.filter((file) => !isStation(file))];
  try {
    if (files.reduce((sum, file) => sum + file.size, 0) > choices.max_upload_bytes) throw new Refusal(choices.too_large);
    if (station) await openStation(station);
    // Those that the station names are only put within its reach. Any others change it.
    const isNamed = (file) => namesInStation().some((name) => name.includes(file.name));
    const named = others.filter(isNamed);
    for (const { key } of await send(named, "beside")) state.set({ beside: [...state.all("beside"), key] });
    (await send(others.filter((file) => !named.includes(file)), kind)).forEach(use);
  } catch (error) {
    report("upload", error, { model: "antennas", log: "log", parcel: "parcel" }[kind] ?? "terrain");
  }
}

const namesInStation = () => ["dem", "stats", "log", "parcel", "trees", "type", "plans"].flatMap(state.all);

async function send(files, kind) {
  const form = new FormData();
  if (kind) form.append("as", kind);
  for (const file of files) form.append("file", file, file.name);
  return files.length ? patiently(ask("upload", form), "Reading the files") : [];
}

async function openStation(file) {
  const content = btoa(Array.from(new Uint8Array(await file.slice(0, 1e6).arrayBuffer()), (byte) => String.fromCharCode(byte)).join(""));
  const fields = await ask("open-station", new URLSearchParams({ name: file.name, content }).toString());
  state.replace({ unit: /\dft/.test(fields.plans ?? "") ? "ft" : /\dm"/.test(fields.plans ?? "") ? "m" : state.get("unit"), ...fields });
}

function use({ kind, key, name }) {
  fileNames[key] = name;
  if (kind === "log") state.set({ log: key, bands: "", targets: "" });
  else if (kind === "parcel") state.set({ parcel: key, land: "" });
  else if (kind === "stats") state.set({ stats: key });
  else if (kind !== "model") state.set(key === state.get("terrain") ? {} : changeOfTerrain(key));
  // A model that has been edited takes the place of the one with its name.
  else addStack(name, { model: [...state.all("model").filter((each) => fileNames[each] !== name), key].slice(-choices.max_stacks) });
}

find("#save").addEventListener("click", async () => {
  const name = `${state.get("name").replace(/[^\p{L}\p{N} _-]/gu, "_") || "station"}.toml`;
  const saving = download("save-station", state.query([...STATION_FIELDS, ...SEARCH_FIELDS, "azimuths"], heightsAsked()), name);
  report("download", await saving.then(() => null, (error) => error));
});

/** A dropped folder stands for the files directly in it. */
async function filesIn(entry, depth = 0) {
  if (entry.isFile) return [await new Promise((resolve, reject) => entry.file(resolve, reject))];
  const [reader, entries] = [entry.createReader(), []];
  for (let some; !depth && (some = await new Promise((resolve, reject) => reader.readEntries(resolve, reject))).length; ) entries.push(...some);
  return (await Promise.all(entries.map((each) => filesIn(each, 1)))).flat();
}

for (const opener of findAll("[data-opens]")) opener.addEventListener("click", () => find(`#${opener.dataset.opens}`).click());
for (const input of findAll("input[type=file]")) {
  input.addEventListener("change", () => {
    open([...input.files], input.dataset.kind);
    input.value = "";
  });
}

addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  find("#drop").hidden = false;
});
addEventListener("dragleave", (event) => (find("#drop").hidden ||= !event.relatedTarget));
addEventListener("drop", async (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  find("#drop").hidden = true;
  const folders = [...event.dataTransfer.items].map((item) => item.webkitGetAsEntry());
  const files = [...event.dataTransfer.files];
  open(folders.some((entry) => entry?.isDirectory) ? (await Promise.all(folders.filter(Boolean).map((entry) => filesIn(entry)))).flat() : files);
});

/** `query` gives the request for a file by its name. Errors are shown at `field`. `savedAs` has any names that must be just so. */
export function downloadButtons(names, route, query, prefix, field, savedAs = {}) {
  const buttons = names.map((name) => {
    const save = async () => {
      const saving = patiently(download(route, query(name), savedAs[name] ?? `${prefix}-${name}`), "Making the file");
      report("download", await saving.then(() => null, (error) => error), field);
    };
    return button(`↓ ${LABELS[name.split(".").at(-1)] ?? name}`, save, { "data-file": name });
  });
  return element("p", { class: "actions" }, buttons);
}
