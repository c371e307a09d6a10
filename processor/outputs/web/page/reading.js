// How one place's count reads, the same on a card, in its own view and on a wall.

import {html, styled} from "./dom.js";
import {badge, capacityBar, icon} from "./parts.js";
import {moment, peopleIn, range, whole} from "./words.js";

/**
 * The count that holds now; null if it is absent or stale.
 * @param {Place} place
 */
export function current(place) {
  return place.stale || !place.result || place.result.grade === "absent" ? null : place.result;
}

/**
 * The fewest and the most whole people that the page may claim: the estimate, unless the count is doubtful.
 * @param {Result} result
 */
export function claimed(result) {
  if (result.grade === "sound") return [Math.round(result.people), Math.round(result.people)];
  return [Math.floor(result.people_low), Math.ceil(result.people_high)];
}

/** @param {number} share Of the capacity. @returns {[Tone, string]} */
function fullness(share) {
  if (share > 1) return ["bad", "Over capacity"];
  if (share >= 0.85) return ["warn", share === 1 ? "Full" : "Nearly full"];
  return share >= 0.5 ? ["busy", "Busy"] : ["calm", "Plenty of room"];
}

/** @param {Place} place @returns {[Tone, string]} */
function verdict(place) {
  const result = current(place);
  const capacity = place.capacity;
  if (!place.result) return ["unknown", "No count yet"];
  if (!result) return ["unknown", place.stale ? "Out of date" : "No data"];
  const [least, most] = claimed(result);
  if (result.lower_bound && (!capacity || least <= capacity)) return ["unknown", "Partly unknown"];
  if (!result.occupied) return result.grade === "sound" || most <= 1 ? ["idle", "Vacant"] : ["unknown", "Seems vacant"];
  if (!capacity) return least > 0 || result.grade === "sound" ? ["calm", "Occupied"] : ["unknown", "Seems occupied"];
  const [lower, upper] = [fullness(least / capacity), fullness(most / capacity)];
  if (lower[1] === upper[1]) return lower;
  return ["unknown", least > 0 ? "Occupied" : "Seems occupied"];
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
  const [least, most] = claimed(result);
  const bar = capacityBar(result.grade === "sound" ? result.people : result.people_low, result.people_high, capacity);
  const [from, to] = [least, most].map((people) => whole((100 * people) / capacity));
  const share = result.lower_bound ? `at least ${from}` : from === to ? from : `${from}–${to}`;
  return html("div", {class: `meter ${verdict(place)[0]}`}, bar,
    html("p", {}, !(result.lower_bound && least === 0) && html("b", {}, `${share}% full`), " ",
      html("span", {}, `capacity ${whole(capacity)}`)));
}

/** @param {Place} place @param {number} now */
function absence(place, now) {
  const last = place.last_counted;
  if (last) return `Last count: ${peopleIn(last)}, ${moment(Date.parse(last.time), now)}`;
  return place.result ? "Its sensors have not reported" : "Waiting for the first window to close";
}

/**
 * Reasons to doubt the count, in a few words each. The area's own view explains them.
 * @param {Place} place @param {Result} result
 */
function caveats({group, learning}, result) {
  const remedy = learning && learning.learns ? "give it a head count" : "may be far off";
  /** @type {Record<string, string>} */
  const words = {
    part_missing: group ? "Some of its areas or sensors have no data" : "A sensor is missing",
    neighbour_missing: "A neighbour's sensor is missing: may be high",
    records_lost: "A sensor is flooded",
    partial: "Listening has only just begun",
    uncalibrated: group ? "Not every area is calibrated" : `Not calibrated: ${remedy}`,
    no_longer_fits: "The calibration no longer fits",
    channels_moved: "Calibrated on other channels",
  };
  const doubts = (result.doubts || []).map((doubt) => words[doubt]);
  return [...doubts, learning && learning.passing_traffic && "Mostly hears passing traffic"].filter(Boolean);
}

/**
 * The large number, and the words before and after it. A doubtful count leads with its range.
 * @param {Result} result
 */
function figure(result) {
  const [least] = claimed(result);
  const unit = least === 1 ? "person" : "people";
  if (result.grade === "sound") return {number: whole(least), unit, after: `range ${range(result)}`};
  if (result.lower_bound && least > 0) return {before: "at least ", number: whole(least), unit};
  return {number: range(result), unit: "people", after: !result.lower_bound && `best guess ${whole(result.people)}`};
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
  const {before, number, unit, after} = figure(result);
  const element = html("div", {class: "reading"},
    html("p", {class: "figure"}, before && html("span", {class: "least"}, before),
      html("b", {class: "number"}, number), " ",
      html("span", {class: "unit"}, unit, " ", after && html("span", {class: "range"}, after))),
    meter(place),
    ...caveats(place, result).map((caveat) => html("p", {class: "caveat"}, icon("warn"), caveat)));
  return styled(element, {digits: Math.max(2, number.length)});
}
