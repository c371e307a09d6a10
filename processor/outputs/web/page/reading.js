// How one place's count reads, the same on a card, in its own view and on a wall.

import {badge, html, icon} from "./dom.js";
import {counted, moment, range, whole} from "./words.js";

/** @typedef {import("./api.js").Place} Place */

/** @type {Record<string, string>} */
const CAVEATS = {
  warming_up: "Warming up: the count will settle",
  partial: "Based on less data than usual",
  degraded: "Some sensors are silent: may be low",
};

/**
 * The count that holds now; null if it is missing or stale.
 * @param {Place} place
 */
export function current(place) {
  return place.stale || !place.result || place.result.status === "no_data" ? null : place.result;
}

/** @param {Place} place @returns {[import("./dom.js").Tone, string]} */
function verdict(place) {
  const result = current(place);
  if (!place.result) return ["unknown", "No count yet"];
  if (!result) return ["unknown", place.stale ? "Out of date" : "No data"];
  if (!result.occupied) return result.lower_bound ? ["unknown", "Partly unknown"] : ["idle", "Vacant"];
  if (!place.capacity) return ["calm", "Occupied"];
  const share = Math.round(result.people) / place.capacity;
  if (share > 1) return ["bad", "Over capacity"];
  if (result.lower_bound && share < 1) return ["unknown", "Occupied"];
  if (share >= 0.85) return ["warn", share === 1 ? "Full" : "Nearly full"];
  return share >= 0.5 ? ["busy", "Busy"] : ["calm", "Plenty of room"];
}

/** @param {Place} place */
export function verdictBadge(place) {
  return badge(...verdict(place));
}

/**
 * A bar of the capacity, paler up to the end of the interval.
 * @param {Place} place
 */
function meter(place) {
  const result = current(place);
  const capacity = place.capacity;
  if (!result || !capacity) return null;
  const bar = html("div", {class: "bar", "aria-hidden": "true"},
    html("i", {class: "level"}), html("i", {class: "span"}));
  for (const [name, people] of Object.entries({at: result.people, high: result.people_high})) {
    bar.style.setProperty(`--${name}`, `${Math.min(100, (100 * people) / capacity).toFixed(1)}%`);
  }
  const full = `${whole((100 * Math.round(result.people)) / capacity)}% full`;
  return html("div", {class: `meter ${verdict(place)[0]}`}, bar,
    html("p", {}, html("b", {}, result.lower_bound ? `at least ${full}` : full), " ",
      html("span", {}, `capacity ${whole(capacity)}`)));
}

/** @param {Place} place @param {number} now */
function absence(place, now) {
  const last = place.last_counted;
  if (last) return `Last count: ${counted(last.people, "person", "people")}, ${moment(Date.parse(last.time), now)}`;
  return place.result ? "Its sensors have not reported" : "Waiting for the first window to close";
}

/**
 * Reasons to doubt the count, in a few words each. The area's own view explains them.
 * @param {Place} place @param {import("./api.js").Result} result
 */
function caveats({group, learning}, result) {
  const calibration = learning ? learning.calibration : result.calibration;
  const remedy = learning && learning.learns ? "give it a head count" : "may be far off";
  return [
    result.lower_bound ? "Some of its areas have no data" : CAVEATS[result.status],
    calibration === "none" && (group ? "Not every area is calibrated" : `Not calibrated: ${remedy}`),
    learning && learning.no_longer_fits && "The latest head counts no longer fit",
    learning && learning.passing_traffic && "Mostly hears passing traffic",
  ].filter(Boolean);
}

/**
 * The number, its range, how full the place is, and any doubt about them.
 * @param {Place} place @param {number} now
 */
export function reading(place, now) {
  const result = current(place);
  if (!result) {
    return html("div", {class: "reading missing"},
      html("p", {class: "figure", "aria-hidden": "true"}, html("b", {class: "number"}, "–")),
      html("p", {class: "caveat"}, absence(place, now)));
  }
  const number = whole(result.people);
  const element = html("div", {class: "reading"},
    html("p", {class: "figure"}, result.lower_bound && html("span", {class: "least"}, "at least "),
      html("b", {class: "number"}, number), " ",
      html("span", {class: "unit"}, Math.round(result.people) === 1 ? "person" : "people", " ",
        !result.lower_bound && html("span", {class: "range"}, `range ${range(result)}`))),
    meter(place),
    ...caveats(place, result).map((caveat) => html("p", {class: "caveat"}, icon("warn"), caveat)));
  element.style.setProperty("--digits", String(Math.max(2, number.length)));
  return element;
}
