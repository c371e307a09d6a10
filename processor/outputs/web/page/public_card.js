// One public place: its level in plain words, its people, and the shape of a usual day.

import {dateText, quarterText} from "./calendar.js";
import {html, styled} from "./dom.js";
import {capacityBar, hourMarks, icon} from "./parts.js";
import {persons, span, whole} from "./words.js";
import {onSiteClock} from "./zone.js";

/** @typedef {"quiet"|"busy"|"nearly_full"|"full"|"unknown"} Level */

/**
 * @typedef {object} PublicPlace
 * @property {string} name
 * @property {?number} capacity
 * @property {?boolean} open Null without opening hours.
 * @property {Level} level
 * @property {Level} level_low
 * @property {Level} level_high
 * @property {?number} people Null unless the count is sound.
 * @property {?number} people_low Null without a count.
 * @property {?number} people_high
 * @property {?{hours: (?number)[]}} usual Percentages of the usual week's busiest hour.
 */

const NO_COUNT = "No count now";

/** @type {Record<Level, [Tone, string]>} */
const LEVELS = {
  quiet: ["calm", "Quiet"],
  busy: ["busy", "Busy"],
  nearly_full: ["warn", "Nearly full"],
  full: ["bad", "Full"],
  unknown: ["unknown", "Not sure"],
};

/** @param {PublicPlace} place @returns {[Tone, string]} */
function levelWords({level, level_low: low, level_high: high}) {
  if (level !== "unknown") return LEVELS[level];
  if (low === "busy" || low === "nearly_full") return [LEVELS[low][0], `${LEVELS[low][1]} or fuller`];
  return low === "quiet" && high === "busy" ? ["unknown", "Quiet to busy"] : LEVELS.unknown;
}

/** @param {Tone} tone @param {string} words */
function headline(tone, words) {
  return html("p", {class: `crowd ${tone}`}, icon(tone), words);
}

/** @param {PublicPlace} place */
function presentParts(place) {
  const {people, people_low: low, people_high: high, capacity} = place;
  const closed = place.open === false && headline("idle", "Closed");
  if (low === null || high === null) return [closed || headline("unknown", NO_COUNT)];
  const number = people === null ? `${span({low, high})} people`
    : people === 0 ? "Seems empty" : `About ${persons(people)}`;
  const line = html("p", {class: "people"}, number, !closed && capacity !== null && `, room for ${whole(capacity)}`);
  if (closed) return [closed, line];
  // Without a capacity or a usual week, there is nothing to measure the people against.
  if (place.level_high === "unknown") return [html("p", {class: "crowd"}, number)];
  const [tone, words] = levelWords(place);
  const [sure, most] = people === null ? [low, high] : [people, people];
  const gauge = capacity !== null && capacityBar(sure, most, capacity || 1, `bar gauge ${tone}`);
  return [headline(tone, words), gauge, line];
}

/** @param {(?number)[]} hours @param {number} now */
function usualDay(hours, now) {
  const clock = onSiteClock(now);
  const day = dateText(clock.toISOString(), {weekday: "long"});
  const top = Math.max(...hours.map((percent) => percent || 0));
  const busiest = top < 10 ? "quiet all day" : `busiest around ${quarterText(4 * hours.indexOf(top))}`;
  const bars = hours.map((percent, hour) => styled(
    html("i", {class: percent === null ? "no-bar" : hour === clock.getUTCHours() ? "this-hour" : ""}),
    {share: `${percent || 0}%`}));
  const whenKnown = hours.includes(null) ? ", as far as is known" : "";
  return html("figure", {class: "usual-day"},
    html("div", {class: "hours", "aria-hidden": "true"}, ...bars), hourMarks(),
    html("figcaption", {}, `A usual ${day} is ${busiest}${whenKnown}.`));
}

/** @param {PublicPlace} place @param {?number} now Null while the service does not answer. */
export function publicCard(place, now) {
  const present = now === null ? [headline("unknown", NO_COUNT)] : presentParts(place);
  return html("li", {class: "panel place"},
    html("div", {class: "place-now"}, html("h2", {}, place.name), ...present),
    place.usual && now !== null && usualDay(place.usual.hours, now));
}
