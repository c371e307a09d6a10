// How far an area's count can be trusted, and what would improve it.

import {pageLink} from "./api.js";
import {badge, fill, html, note} from "./dom.js";
import {counted, whole} from "./words.js";

/** @typedef {import("./api.js").Learning} Learning */
/** @typedef {import("./api.js").Place} Place */
/** @typedef {import("./api.js").Site} Site */

/** @type {Record<Learning["calibration"], [import("./dom.js").Tone, string]>} */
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
  const people = `${error.toLocaleString([], {minimumFractionDigits: 1, maximumFractionDigits: 1})} people`;
  if (counts === 1) {
    return `At the only head count so far, the estimate was off by ${people}, and its range ` +
      `${within ? "held" : "missed"} the count.`;
  }
  return `At the last ${whole(counts)} head counts, the estimate was off by ${people} on average, and its range ` +
    `held ${whole(within)} of them.`;
}

/** @param {Learning} learning */
export function warnings(learning) {
  return [
    learning.no_longer_fits && note("warn", "The latest head counts no longer fit the earlier ones. If a sensor was " +
      "moved or its channel changed, give a few more counts. If they were mistakes, undo them."),
    learning.passing_traffic && note("warn", "Most of what the sensors hear is passing traffic, such as a street or " +
      "a corridor. Count heads when the area is empty and when it is busy, or move the sensors further inside."),
  ];
}

/** @param {Learning} learning */
function basis(learning) {
  if (learning.calibration === "none") {
    return "The number is a guess and may be several times too high or too low. " + (learning.learns
      ? "Count the people here and send the number. Each head count narrows the range."
      : "This area does not learn from head counts. Give it a calibration file, or set learn = true for it.");
  }
  if (!learning.learns) {
    return "The calibration comes from the configuration or from a camera. Head counts measure its accuracy, and " +
      "do not change it.";
  }
  const ratio = learning.ratio.value.toLocaleString([], {minimumFractionDigits: 2, maximumFractionDigits: 2});
  const limit = learning.limit ? `, counting signals above ${whole(learning.limit.value)} dBm` : "";
  return `Learnt from ${counted(learning.headcounts, "head count")}: ${ratio} devices a person${limit}.`;
}

/** The part of an area's view that says how far to trust it. */
export class CalibrationPanel {
  /** @param {string} name */
  constructor(name) {
    this.words = html("div", {class: "stack"});
    this.tools = html("div", {class: "tools"},
      html("a", {class: "button primary", href: pageLink({area: name, view: "count"})}, "Count heads"),
      html("a", {class: "button", href: pageLink({area: name, view: "codes"})}, "QR code"));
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
