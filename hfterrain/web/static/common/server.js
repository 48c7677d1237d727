// Asking the server. Its routes are private to this page.

import { element, find } from "./dom.js";

const GONE = "hfterrain does not answer. Start it again with 'hfterrain serve', then reload this page.";
const PATIENCE_MS = 700;
const COMPILING_MS = 4000;

export class Refusal extends Error {
  constructor(message, field) {
    super(message);
    this.field = field;
  }
}

async function post(route, body) {
  const response = await fetch(`/private/${route}`, { method: "POST", body }).catch(() => {
    throw new Refusal(GONE, "page");
  });
  if (response.ok) return response;
  const { message, field } = await response.json().catch(() => ({ message: GONE, field: "page" }));
  throw new Refusal(message, field);
}

export const ask = async (route, body = "") => (await post(route, body)).json();

export async function download(route, query, name) {
  const address = URL.createObjectURL(await (await post(route, query)).blob());
  element("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

/** Says so when an answer keeps the user waiting, with the progress of any download. */
export async function patiently(promise, doing = "Working") {
  const started = performance.now();
  let waiting = true;
  const tell = async () => {
    const activity = await ask("activity").catch(() => "");
    if (!waiting) return;
    const long = doing === "Working" && performance.now() - started > COMPILING_MS;
    find("#activity").textContent = activity || `${doing}…${long ? " An engine's first use compiles it, just once." : ""}`;
    timer = setTimeout(tell, PATIENCE_MS);
  };
  let timer = setTimeout(tell, PATIENCE_MS);
  try {
    return await promise;
  } finally {
    waiting = false;
    clearTimeout(timer);
    if (performance.now() - started > PATIENCE_MS) find("#activity").textContent = "";
  }
}

/** One question that is asked again as the state changes. While one answer is awaited, only the newest is kept to ask next. */
export class Channel {
  answer = null;
  error = null;
  wanted = null;
  #answered = null;
  #busy = false;

  constructor(route, onReply) {
    this.route = route;
    this.onReply = onReply;
  }

  /** The answer, if it is to the newest question. */
  get current() {
    return this.wanted !== null && this.#answered === this.wanted ? this.answer : null;
  }

  get pending() {
    return this.wanted !== null && this.#answered !== this.wanted;
  }

  /** With null, nothing is wanted for now. */
  want(query) {
    // What was refused may have been mended since, as by opening a file again.
    if (query !== this.wanted && this.error) this.#answered = null;
    this.wanted = query;
    if (query === null) this.error = null;
    if (this.pending && !this.#busy) this.#run();
  }

  retry() {
    if (this.error) this.#answered = null;
  }

  async #run() {
    const query = this.wanted;
    this.#busy = true;
    [this.answer, this.error] = await patiently(ask(this.route, query)).then(
      (answer) => [answer, null],
      (error) => [null, error],
    );
    this.#answered = query;
    this.#busy = false;
    // The next is asked first, so that the server works while this one is drawn.
    this.want(this.wanted);
    this.onReply();
  }
}
