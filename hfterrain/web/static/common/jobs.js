// Running a long study, with its progress and a way to cancel it.

import { button, commandBox, element, find, paragraphs } from "./dom.js";
import { report } from "./errors.js";
import { downloadButtons } from "../files.js";
import { discardPlots } from "../patterns/plots.js";
import { Refusal, ask } from "./server.js";

const POLL_MS = 150;

export class Study {
  #job = null;
  #cancelling = false;
  #asked = null;

  /** `name` is the section's id and the route. `show` fills a node with a result, and `subject` says what it is of. */
  constructor(name, { query, subject, show, onStale = () => {} }) {
    Object.assign(this, { name, query, subject, show, onStale });
    this.run = find(`#${name} .run`);
    this.bar = element("progress", { "aria-label": "Progress" });
    this.task = element("span");
    this.cancel = button("Cancel", () => (this.#cancelling = true), { class: "cancel" });
    this.progress = element("div", { class: "progress", hidden: "" }, this.bar, this.cancel, this.task);
    this.status = element("p", { class: "quiet status", role: "status" });
    this.outcome = element("div", { class: "outcome" });
    const error = element("p", { class: "error", "data-error": name, role: "alert" });
    this.run.after(this.status);
    find(`#${name}`).append(this.progress, error, this.outcome);
    this.run.addEventListener("click", () => this.#start());
    addEventListener("pagehide", () => this.#job && fetch("/private/cancel", { method: "POST", body: this.#job, keepalive: true }));
  }

  /** Results stay when the page moves on, and say that it has. */
  noteChanges() {
    if (this.#asked === null || this.#job) return;
    this.status.textContent = this.#asked === this.subject() ? "" : "The settings have changed since the results below. Run it again.";
    if (this.status.textContent) this.onStale();
  }

  async #start() {
    const subject = this.subject();
    this.#setRunning(true);
    try {
      this.#job = `job=${await ask(this.name, this.query())}`;
      const status = await this.#watch();
      if (status.state === "failed") throw new Refusal(status.message, status.field);
      if (status.state === "done") this.#showResult(status, subject);
      else this.status.textContent = "Cancelled.";
    } catch (error) {
      report(this.name, error, this.name);
      find(`[data-error="${error.field}"]`)?.scrollIntoView({ block: "nearest" });
    } finally {
      this.#job = null;
      this.#setRunning(false);
    }
  }

  #setRunning(running) {
    const [leaving, arriving] = running ? [this.run, this.cancel] : [this.cancel, this.run];
    const focused = document.activeElement === leaving;
    this.run.disabled = running;
    this.progress.hidden = !running;
    if (focused) arriving.focus({ preventScroll: true });
    if (!running) return;
    this.#cancelling = false;
    this.status.textContent = this.task.textContent = "";
    this.bar.removeAttribute("value");
    report(this.name, null);
  }

  async #watch() {
    for (;;) {
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      if (this.#cancelling) await ask("cancel", this.#job);
      const status = await ask("job", this.#job);
      if (status.state !== "running") return status;
      const { task, done, total } = status;
      if (total) Object.assign(this.bar, { max: total, value: done });
      this.task.textContent = this.#cancelling ? "Cancelling…" : task + (total ? `: ${done} of ${total}` : "…");
    }
  }

  #showResult({ result, files }, subject) {
    const job = this.#job;
    this.#asked = subject;
    discardPlots(this.outcome);
    this.outcome.replaceChildren(element("p", { class: "lead", role: "status" }, result.lead));
    this.show(result, this.outcome);
    this.outcome.append(
      element("div", { class: "warnings" }, paragraphs(result.warnings)),
      downloadButtons(files, "job-file", (name) => `${job}&file=${name}`, `hfterrain-${this.name}`, this.name),
      commandBox(result.command),
    );
    this.outcome.scrollIntoView({ block: "nearest", behavior: "smooth" });
  }
}
