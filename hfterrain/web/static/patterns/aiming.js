// Pointing the beam. Each function gives a change of state.

import { state } from "../common/state.js";

const HALF_BEAM_DEG = 30;
const STAND_IN_DEG = 15;

const apartDeg = (a, b) => Math.abs(((((a - b) % 360) + 540) % 360) - 180);

const nearestRadial = ({ radials_deg }, bearingDeg) =>
  radials_deg?.reduce((a, b) => (apartDeg(b, bearingDeg) < apartDeg(a, bearingDeg) ? b : a));

/** A region's take-off angles are kept for as long as the beam still covers it. */
export function turnedTo(site, bearingDeg) {
  const azimuth = nearestRadial(site, bearingDeg) ?? (Math.round(bearingDeg) + 360) % 360;
  return { azimuth, to: apartDeg(site.bearings[state.get("to")], azimuth) <= HALF_BEAM_DEG ? state.get("to") : "" };
}

/** With only one radial, a target can set the take-off angles but not the bearing. */
export const aimedAt = (site, to) => ({ to, azimuth: site?.radials_deg?.length === 1 ? site.radials_deg[0] : "" });

/** For a site that has just been opened, or null if it is aimed already. */
export function firstAim(site) {
  if (state.get("azimuth") && !site.loose.length) return null;
  if ((site.station && state.get("to")) || (site.loose.length && !site.station)) return null;
  const served = (name) => apartDeg(nearestRadial(site, site.bearings[name]) ?? site.bearings[name], site.bearings[name]) <= STAND_IN_DEG;
  const to = site.usual_targets.find(served);
  return to ? { to } : { azimuth: nearestRadial(site, 45) };
}
