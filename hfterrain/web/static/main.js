// The page's one loop: when the state changes or an answer comes, ask for what is missing and show what is known.

import { firstAim, turnedTo } from "./patterns/aiming.js";
import { choices } from "./common/choices.js";
import { showControls } from "./controls.js";
import { corrections, showCorrections } from "./station/corrections.js";
import { commandBox, find, paragraphs, rebuild } from "./common/dom.js";
import "./station/drawing.js";
import { decimalPlace } from "./station/editing.js";
import { report } from "./common/errors.js";
import { downloadButtons, fileNames, modelNames } from "./files.js";
import { showMap } from "./patterns/map.js";
import "./station/online.js";
import { optimiser, showSearchFields } from "./patterns/optimum.js";
import { showPatterns } from "./patterns/pattern.js";
import { patternsOf, plans, showPlans } from "./station/plans.js";
import { showProfile } from "./patterns/profile.js";
import { Channel } from "./common/server.js";
import { backdrop, showSiteMap } from "./station/site_map.js";
import { chosenStack, learnBays, specs } from "./patterns/specs.js";
import { showStacks } from "./patterns/stacks.js";
import { PATTERN_FIELDS, SITE_FIELDS, STATION_FIELDS, state } from "./common/state.js";
import { newSurvey } from "./patterns/survey.js";
import { showTower } from "./patterns/tower.js";
import { check3d, showVerdict } from "./station/verdict.js";
import { showWeights } from "./station/weights.js";

const FIRST_ANTENNAS = { m: ["3el@12m", "3el@21m"], ft: ["3el@40ft", "3el@70ft"] };
const EXPORTS = ["results.csv", "results.json", "OUT.PRN", "plot.png", "radial.PRO"];
const PAUSE_MS = 90;
// Old rays would start from where the antenna no longer is, so only their room on the page is kept.
const NO_RAYS = { lead: "Tracing the rays…", rays: [], elevation_deg: 1, grid: { header: [], rows: [] } };

const channels = ["site", "relief", "patterns", "ranking", "rays", "compare"].map((route) => new Channel(route, update));
const [site, relief, patterns, ranking, rays, comparison] = channels;
const survey = newSurvey((azimuthDeg) => {
  if (!site.current) return;
  state.set(turnedTo(site.current, azimuthDeg));
  find("#patterns").scrollIntoView({ behavior: "smooth" });
});

let profileTimer = null;

const hasPlace = () => state.get("terrain") !== "download" || Boolean(state.get("at"));

function missingDefaults() {
  const unit = state.get("unit") || (navigator.language === "en-US" ? "ft" : "m");
  const usual = { unit, band: "20m", antenna: FIRST_ANTENNAS[unit] ?? FIRST_ANTENNAS.m, ...(state.get("antenna") ? {} : patternsOf(plans())) };
  const missing = Object.entries(usual).filter(([field, value]) => value && !state.get(field));
  const start = state.get("terrain") ? {} : { ...choices.start, at: state.get("at") || choices.start.at };
  return missing.length || start.terrain ? { ...start, ...Object.fromEntries(missing) } : null;
}

/** The places in plans and corrections that only the server can read, such as locators. */
function placesToRead() {
  const inPlans = plans().flatMap((plan) => [plan.location, ...plan.antennas.map((each) => each.location)]);
  const inAreas = corrections().flatMap((each) => [each.center, each.outline]).flat();
  return [...inPlans, ...inAreas, ...state.all("land")].filter((each) => typeof each === "string" && !decimalPlace(each));
}

function update() {
  const defaults = missingDefaults();
  if (defaults) return state.amend(defaults);
  site.want(hasPlace() ? state.query(SITE_FIELDS, { place: placesToRead() }) : null);
  const aim = site.current && firstAim(site.current);
  if (aim) return state.amend(aim);
  if (patterns.answer) learnBays(patterns.answer.curves);
  askForTheRest();
  show();
}

/** In the order of urgency: the curves, then the map, then what takes more than one solve. */
function askForTheRest() {
  const asked = state.query(PATTERN_FIELDS);
  // While an antenna is dragged, only the central bearing of a region is solved.
  const central = state.lifting && !state.get("azimuth") && patterns.answer?.azimuth_deg;
  patterns.want(site.current ? (central ? state.query(PATTERN_FIELDS, { azimuth: central }) : asked) : null);
  const canCompare = site.current && !site.current.loose.length && plans().length;
  comparison.want(canCompare ? state.query(STATION_FIELDS) : null);
  const mapped = site.current && !site.current.loose.length && (!patterns.pending || relief.current);
  const view = state.query([...SITE_FIELDS, "zoom", "unit"]);
  relief.want(mapped || view === relief.wanted ? view : null);
  const settled = !state.moving && patterns.current;
  ranking.want(settled?.can_rank ? asked : null);
  const others = [...PATTERN_FIELDS.filter((field) => field !== "antenna"), "rays", "unit"];
  rays.want(settled && state.get("rays") ? state.query(others, { antenna: specs()[chosenStack()] }) : null);
}

function show() {
  const failed = Boolean(site.error || patterns.error) || !hasPlace();
  const answer = failed ? null : patterns.answer;
  const typedDeg = state.get("azimuth") ? Number(state.get("azimuth")) : NaN;
  const azimuthDeg = state.moving && Number.isFinite(typedDeg) ? typedDeg : (answer?.azimuth_deg ?? null);
  const behind = !state.moving && !failed && !patterns.current;
  document.body.classList.remove("starting");
  document.body.classList.toggle("empty", !hasPlace() || (state.get("terrain") === "download" && !site.answer && !patterns.answer && !plans().length));
  document.body.classList.toggle("stale", failed);
  document.body.classList.toggle("waiting", behind);

  if (!state.lifting) {
    showControls(site.answer, azimuthDeg, fileNames);
    showSearchFields(modelNames());
    showPlans(modelNames());
    showCorrections();
    showWeights(comparison.current);
    showVerdict(comparison, Boolean(site.error));
    if (!site.error && (site.current || !hasPlace())) showSiteMap(site.current);
    showMap(site.answer, relief.answer, Boolean(site.current && relief.current), azimuthDeg);
  }
  showTower();
  showStacks(behind ? null : answer?.curves, ranking.current?.standings, modelNames());
  find("#verdict").textContent = verdict(answer, failed);
  if (answer) showAnswer(answer);
  for (const channel of channels) report(channel, channel.error, { rays: "rays", compare: "answer" }[channel.route] ?? "page");
  for (const study of [survey, optimiser, check3d]) study.noteChanges();
  showBusy();
}

const showBusy = () => find("main").setAttribute("aria-busy", state.moving || [...channels, backdrop].some((channel) => channel.pending));

function verdict(answer, failed) {
  if (failed) return "There are no patterns until the error marked in red is put right.";
  if (answer && !answer.percent) return "For figures of merit, type the tower's location or open a .PRN file of take-off angles.";
  return ranking.current?.verdict ?? "";
}

function showAnswer(answer) {
  find("#title").textContent = answer.title;
  document.title = `${answer.title}, ${answer.band} · hfterrain`;
  showPatterns(answer);
  // In a drag of a height the curves come first, and the profile follows at each pause.
  clearTimeout(profileTimer);
  const drawProfile = () => showProfile(answer, state.get("rays") && !rays.error ? (rays.current ?? NO_RAYS) : null);
  if (state.lifting) profileTimer = setTimeout(drawProfile, PAUSE_MS);
  else drawProfile();
  if (state.moving) return;

  const notes = ranking.current?.notes ?? answer.notes;
  rebuild(find("#notes"), notes, () => paragraphs(notes));
  rebuild(find("#command"), answer.command, () => [commandBox(answer.command)]);
  const files = answer.can_rank ? ["report.html", ...EXPORTS] : EXPORTS;
  const query = (file) => state.query(PATTERN_FIELDS, { file });
  const savedAs = { "OUT.PRN": "OUT.PRN", "radial.PRO": answer.radial_name };
  rebuild(find("#export-files"), [files, savedAs], () => [downloadButtons(files, "export", query, "hfterrain", "exports", savedAs)]);
}

addEventListener("answered", showBusy);
find("#print").addEventListener("click", () => print());
state.onChange(() => {
  report("upload", null);
  if (!state.moving) for (const channel of channels) channel.retry();
  update();
});
update();
