// Each error is shown beside the field that it belongs to.

import { element, find, findAll } from "./dom.js";

const INPUTS = { to: "#target, #target-place", ground: "#own-ground", terrain: "#terrain", heights: "[name=low], [name=high]" };

// A field with no place of its own for errors gets one under it.
for (const input of findAll(".field > [name]")) {
  const place = element("p", { class: "error", "data-error": input.name, role: "alert" });
  if (!find(`[data-error="${input.name}"]`)) (input.closest(".row, .fields") ?? input.parentElement).after(place);
}

const raised = new Map();

/** Each `source` has one error at most, or null. One that names no field goes to `usualField`. */
export function report(source, error, usualField = "page") {
  const known = raised.get(source);
  if (error) raised.set(source, { error, usualField });
  else raised.delete(source);
  if (error && known?.error !== error) unfold(placeOf(error.field));
  if (raised.size || known) show();
}

const placeOf = (field) => find(`[data-error="${CSS.escape(field ?? "")}"]`);

function unfold(node) {
  for (let folded = node?.closest("details"); folded; folded = folded.parentElement.closest("details")) folded.open = true;
}

function show() {
  const messages = new Map();
  for (const { error, usualField } of raised.values()) {
    const places = [error.field, usualField, "page"].map(placeOf);
    const place = places.find((each) => each?.parentElement.getClientRects().length);
    messages.set(place, new Set(messages.get(place)).add(error.message));
  }
  for (const place of findAll("[data-error]")) {
    const field = place.dataset.error;
    const text = [...(messages.get(place) ?? [])].join(" ");
    if (place.textContent !== text) place.textContent = text;
    place.id = `error-${field}`;
    for (const input of findAll(INPUTS[field] ?? `[name="${field}"]`)) {
      input.setAttribute("aria-invalid", Boolean(text));
      input.setAttribute("aria-describedby", place.id);
    }
  }
}
