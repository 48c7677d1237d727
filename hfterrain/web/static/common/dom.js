// Building the page. Strings only ever become text nodes, never markup.

export const find = (selector, within = document) => within.querySelector(selector);
export const findAll = (selector, within = document) => [...within.querySelectorAll(selector)];

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else node.setAttribute(name, value);
  }
  node.append(...children.flat().filter((child) => child !== false && child != null));
  return node;
}

/** An attribute whose value is a function is a listener for the event of that name. */
export const element = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

export const shape = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const button = (label, click, attributes = {}) => element("button", { type: "button", click, ...attributes }, label);

export const options = (pairs) => pairs.map(([value, label]) => element("option", { value }, label));

export const chip = (type, name, value, label) =>
  element("label", {}, element("input", { type, name, value }), element("span", {}, label));

export const paragraphs = (texts) => texts.map((text) => element("p", {}, text));

export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

const built = new WeakMap();

/** Rebuilding would cost the focus, or close an open list, so it is done only when `key` has changed. */
export function rebuild(parent, key, makeChildren) {
  const text = JSON.stringify(key);
  if (built.get(parent) === text) return;
  built.set(parent, text);
  parent.replaceChildren(...makeChildren());
}

// A field is being typed in from its first keystroke until it is entered or left.
const beingTyped = new WeakSet();
addEventListener("input", (event) => event.target.tagName !== "SELECT" && beingTyped.add(event.target), true);
addEventListener("change", (event) => beingTyped.delete(event.target), true);
addEventListener("focusout", (event) => event.target !== document.activeElement && beingTyped.delete(event.target), true);

/** Leaves alone what is being typed. */
export function showValue(input, value) {
  if (!beingTyped.has(input) && input.value !== value) input.value = value;
}

/** One of the command line's tables. `lastCell` may add something to the end of each row. */
export function table({ header, rows, text_columns }, lastCell) {
  const cells = (tag, texts) => texts.map((text, i) => element(tag, i < text_columns ? {} : { class: "number" }, text));
  const head = element("tr", {}, cells("th", lastCell ? [...header, element("span", { class: "unseen" }, "Use it")] : header));
  const body = rows.map((row, i) => element("tr", {}, cells("td", lastCell ? [...row, lastCell(i)] : row)));
  return element("div", { class: "scroll", tabindex: 0 }, element("table", {}, element("thead", {}, head), element("tbody", {}, body)));
}

export function commandBox(command) {
  const copy = button("Copy", async () => {
    copy.textContent = await navigator.clipboard.writeText(command).then(() => "Copied", () => "Select it to copy");
    setTimeout(() => (copy.textContent = "Copy"), 2000);
  });
  const heading = element("span", { class: "quiet" }, "The same from the command line:");
  return element("p", { class: "command" }, heading, element("code", {}, command), copy);
}

/** Follows a pointer from its press until it is let go. `end` is told whether it was let go, or taken away. */
export function follow(node, press, move, end) {
  const listening = new AbortController();
  const listen = (name, act) =>
    node.addEventListener(name, (event) => event.pointerId === press.pointerId && act(event), { signal: listening.signal });
  node.setPointerCapture(press.pointerId);
  listen("pointermove", move);
  for (const name of ["pointerup", "pointercancel", "lostpointercapture"]) {
    listen(name, () => {
      listening.abort();
      end(name === "pointerup");
    });
  }
}

/** How far a key moves a slider: one step for an arrow, and ten with Shift or for a page key. */
export function keySteps(event) {
  const steps = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1, PageUp: 10, PageDown: -10 }[event.key];
  if (!steps || event.altKey || event.ctrlKey || event.metaKey) return 0;
  event.preventDefault();
  event.stopPropagation();
  return event.shiftKey && Math.abs(steps) === 1 ? 10 * steps : steps;
}
