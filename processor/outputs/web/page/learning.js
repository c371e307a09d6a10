// How far an area's count can be trusted, and what would improve it.

import {fill, html} from "./dom.js";
import {badge, note, viewButton} from "./parts.js";
import {counted, tenths, whole} from "./words.js";

/** @typedef {import("./api.js").Learning} Learning */

/** @type {Record<Learning["calibration"], [Tone, string]>} */
const GRADES = {
  none: ["warn", "Not calibrated"],
  rough: ["busy", "Roughly calibrated"],
  good: ["calm", "Well calibrated"],
};

/** @type {Record<Learning["next"], string>} */
const NEXT = {
  busy: "A count when the area is busy would help most.",
  empty: "A count when the area is empty would help most. Take it while the neighbours are still there.",
  any: "A count now and then, at any time, keeps the estimate right.",
};

const GUESS = "The number is a guess and may be several times too high or too low.";

export const NO_TOKEN = "Head counts are switched off on this page. To switch them on, set a token under [http] in " +
  "RateCount's configuration.";

/** @param {Learning} learning */
export function gradeBadge(learning) {
  return badge(...GRADES[learning.calibration]);
}

/** @param {Learning} learning */
export function nextCount(learning) {
  return learning.learns ? NEXT[learning.next] : null;
}

/** @param {Learning} learning */
export function measuredAccuracy({accuracy}) {
  if (!accuracy) return null;
  const {counts, within_range: within, mean_error: error} = accuracy;
  const people = `${tenths(error)} people`;
  if (counts === 1) {
    return `At the only head count so far, the estimate was off by ${people}, and its range ` +
      `${within ? "held" : "missed"} the count.`;
  }
  return `At the last ${whole(counts)} head counts, the estimate was off by ${people} on average, and its range ` +
    `held ${whole(within)} of them.`;
}

/** @param {Learning} learning */
function misfit({signal_shift: shift, learns}) {
  const cause = shift === null
    ? "The calibration no longer fits. A sensor was probably moved, added or replaced, or the latest head counts " +
      "are mistakes that should be undone."
    : `Signals have become ${whole(Math.abs(shift))} dB ${shift > 0 ? "stronger" : "weaker"}, so a sensor was ` +
      "probably moved.";
  return `${cause} ${learns ? "Give a few more head counts." : "Make a new calibration."}`;
}

/** @param {Learning} learning */
export function warnings(learning) {
  return [
    learning.no_longer_fits && note("warn", misfit(learning)),
    learning.camera_stuck && note("warn", "The camera seems to be stuck at one count, so it is left out for now. " +
      "Check the camera."),
    learning.passing_traffic && note("warn", "Most of what the sensors hear is passing traffic, such as a street or " +
      "a corridor. Count heads when the area is empty and when it is busy, or move the sensors further inside."),
  ];
}

/**
 * What an area without head counts has worked out by itself.
 * @param {Learning} learning
 */
function ownFindings(learning) {
  if (learning.own_limit !== null) {
    return "From the devices that stay here, the area has worked out that it ends at a signal of about " +
      `${whole(learning.own_limit)} dBm. It still guesses one device a person.`;
  }
  if (!learning.limit) return GUESS;
  return learning.stayers_known
    ? "The devices that stay here give no reason to leave the usual signal limit. The number is still a guess."
    : `${GUESS} Once the area has been in use for a while, it works out where it ends.`;
}

/** @param {Learning} learning */
function basis(learning) {
  if (learning.calibration === "none" && learning.learns) {
    return `${ownFindings(learning)} Count the people here and send the number. Each head count narrows the range.`;
  }
  if (learning.calibration === "none") {
    return `${GUESS} This area does not learn from head counts. Give it a calibration file, or set learn = true ` +
      "for it.";
  }
  if (!learning.learns) {
    return "The calibration comes from the configuration or from a camera. Head counts measure its accuracy, and " +
      "do not change it.";
  }
  const ratio = learning.ratio.value.toLocaleString([], {minimumFractionDigits: 2, maximumFractionDigits: 2});
  const limit = learning.limit ? `, counting signals above ${whole(learning.limit.value)} dBm` : "";
  const used = learning.headcounts_used;
  const source = used ? `Learnt from ${counted(used, "head count")}` : "Carried over from before the change";
  const background = Math.round(learning.background);
  return `${source}: ${ratio} devices a person${limit}.` +
    (background ? ` The empty area holds about ${counted(background, "device")}, which the count leaves out.` : "");
}

/** The part of an area's view that says how far to trust it. */
export class CalibrationPanel {
  /** @param {string} name */
  constructor(name) {
    this.words = html("div", {class: "stack"});
    this.tools = html("div", {class: "tools"},
      viewButton("Count heads", {area: name, view: "count"}, "button primary"),
      viewButton("QR code", {area: name, view: "codes"}));
    this.element = html("section", {hidden: ""}, html("h2", {}, "Calibration"),
      html("div", {class: "panel calibration"}, this.words, this.tools));
  }

  /** @param {Site} site @param {Place} place */
  show(site, place) {
    const learning = place.learning;
    this.element.hidden = !learning;
    if (!learning) return;
    const accuracy = measuredAccuracy(learning);
    this.tools.hidden = !site.writable;
    fill(this.words, gradeBadge(learning),
      html("p", {}, [basis(learning), nextCount(learning)].filter(Boolean).join(" ")),
      accuracy && html("p", {}, html("b", {}, "Measured accuracy. "), accuracy),
      ...warnings(learning),
      learning.learns && !site.writable && note("info", NO_TOKEN));
  }
}
