// Numbers and times as people read them, in the browser's locale and the site's time zone.

import {onSiteClock} from "./zone.js";

export const HOUR = 3600e3;

const TENTHS = new Intl.NumberFormat([], {minimumFractionDigits: 1, maximumFractionDigits: 1});

/** @param {number} value */
export function whole(value) {
  return Math.round(value).toLocaleString();
}

/** @param {?number} value */
export function tenths(value) {
  return value === null ? "–" : TENTHS.format(value);
}

/** @param {number} value @param {string} one @param {string} many */
export function counted(value, one, many = `${one}s`) {
  return `${whole(value)} ${Math.round(value) === 1 ? one : many}`;
}

/** @param {number} value */
export function persons(value) {
  return counted(value, "person", "people");
}

/** @param {string} text */
export function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/**
 * An interval, rounded outward.
 * @param {{low: number, high: number}} interval
 */
export function span({low, high}) {
  return `${whole(Math.floor(low))}–${whole(Math.ceil(high))}`;
}

/** @param {Result} result */
export function range(result) {
  return span({low: result.people_low, high: result.people_high});
}

/**
 * The people in a past window: the estimate, or the range if the count was doubtful.
 * @param {Result} result
 */
export function peopleIn(result) {
  return result.grade === "sound" ? persons(result.people) : `${range(result)} people`;
}

/** @param {number} time */
export function timeOfDay(time) {
  return onSiteClock(time).toLocaleTimeString([], {hour: "numeric", minute: "2-digit", timeZone: "UTC"});
}

/**
 * The time of day, with the date unless it is today's.
 * @param {number} time @param {number} now
 */
export function moment(time, now) {
  const [date, today] = [time, now].map(onSiteClock);
  if (date.toISOString().slice(0, 10) === today.toISOString().slice(0, 10)) return timeOfDay(time);
  const year = date.getUTCFullYear() === today.getUTCFullYear() ? undefined : "numeric";
  return `${date.toLocaleDateString([], {day: "numeric", month: "short", year, timeZone: "UTC"})}, ${timeOfDay(time)}`;
}

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 120) return `${whole(seconds)} s`;
  if (seconds < 7200) return `${whole(seconds / 60)} min`;
  return seconds < 172800 ? `${whole(seconds / 3600)} h` : `${whole(seconds / 86400)} days`;
}

/**
 * Whether a name holds the search text, whatever its case and accents.
 * @param {string} name @param {string} search
 */
export function matches(name, search) {
  const plain = (/** @type {string} */ text) => text.normalize("NFD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
  return plain(name).includes(plain(search.trim()));
}
