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
  if (!result.occupied) return ["idle", "Vacant"];
  if (!place.capacity) return ["calm", "Occupied"];
  const share = Math.round(result.people) / place.capacity;
  if (share > 1) return ["bad", "Over capacity"];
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
  return html("div", {class: `meter ${verdict(place)[0]}`}, bar,
    html("p", {}, html("b", {}, `${whole((100 * Math.round(result.people)) / capacity)}% full`), " ",
      html("span", {}, `capacity ${whole(capacity)}`)));
}

/** @param {Place} place @param {number} now */
function absence(place, now) {
  const last = place.last_counted;
  if (last) return `Last count: ${counted(last.people, "person", "people")}, ${moment(Date.parse(last.time), now)}`;
  return place.result ? "Its sensors have not reported" : "Waiting for the first window to close";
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
  const caveat = CAVEATS[result.status];
  const number = whole(result.people);
  const element = html("div", {class: "reading"},
    html("p", {class: "figure"}, html("b", {class: "number"}, number), " ",
      html("span", {class: "unit"}, Math.round(result.people) === 1 ? "person" : "people", " ",
        html("span", {class: "range"}, `range ${range(result)}`))),
    meter(place),
    caveat ? html("p", {class: "caveat"}, icon("warn"), caveat) : null);
  element.style.setProperty("--digits", String(Math.max(2, number.length)));
  return element;
}
