// The report's figures, doubts and verdicts as people read them.

import {dateText} from "./calendar.js";
import {capitalised, counted, tenths, whole} from "./words.js";

/** @typedef {import("./report.js").Comparison} Comparison */

/** More missing rooms than this are only counted in a table's row. The place's own part names them all. */
const NAMES_IN_A_ROW = 3;

/** @type {Record<string, string>} */
const DOUBTS = {
  part_missing: "a sensor was missing",
  neighbour_missing: "a neighbour's sensor was missing",
  records_lost: "records were lost",
  partial: "listening had only just begun",
  uncalibrated: "not calibrated",
  no_longer_fits: "the calibration no longer fitted",
  channels_moved: "the sensors had changed channels",
};

/** @param {?number} value */
export function percent(value) {
  if (value === null) return "–";
  return value > 0 && value < 0.5 ? "<1%" : `${whole(value)}%`;
}

/** @param {{from: string, to: string}} span */
export function shortSpan({from, to}) {
  const text = (/** @type {string} */ date, /** @type {boolean} */ year) =>
    dateText(date, {day: "numeric", month: "short", year: year ? "numeric" : undefined}).replace(/ /g, "\u00a0");
  return from === to ? text(to, true) : `${text(from, from.slice(0, 4) !== to.slice(0, 4))} – ${text(to, true)}`;
}

/**
 * Why the figures are doubtful; empty if they are not.
 * @param {Figures} figures @param {boolean} brief
 */
export function reasons(figures, brief) {
  const {doubts, missing} = figures;
  const rooms = missing.map(({name, hours}) => (brief ? name : `${name} (${tenths(hours)}\u00a0h)`));
  const words = (/** @type {string[]} */ list) =>
    list.filter((doubt) => doubt in DOUBTS && !(doubt === "part_missing" && missing.length > 0))
      .map((doubt) => DOUBTS[doubt]);
  const ofPeak = words(figures.peak_doubts.filter((doubt) => !doubts.includes(doubt)));
  const text = [
    rooms.length > 0 &&
      `missing: ${brief && rooms.length > NAMES_IN_A_ROW ? counted(rooms.length, "room") : rooms.join(", ")}`,
    ...words(doubts),
    doubts.includes("gaps") && (figures.mean_people === null
      ? "no data in the open hours" : `data for only ${percent(figures.open_data_percent)} of the open hours`),
    ofPeak.length > 0 && `at the peak: ${ofPeak.join(", ")}`,
  ].filter(Boolean).join("; ");
  return capitalised(text);
}

/** @param {number} value */
function signed(value) {
  return `${value < 0 ? "−" : value > 0 ? "+" : ""}${tenths(Math.abs(value))}`;
}

/** @param {number} value @param {Comparison} comparison */
export function difference(value, {change_of: measure}) {
  return `${signed(value)}\u00a0${measure === "mean_people" ? "people" : "points"}`;
}

export const VERDICTS = {higher: "Higher", lower: "Lower", within_error: "Within the error", unknown: "Cannot tell"};

/** @param {Comparison} comparison */
export function verdictSentence(comparison) {
  const {change, difference: value, difference_low: low, difference_high: high} = comparison;
  if (value === null || low === null || high === null) return "The spans cannot be compared, for want of data.";
  const measure = comparison.change_of === "mean_people" ? "The mean" : "Utilisation";
  const size = `${measure} differs by ${difference(value, comparison)}`;
  if (change === "unknown") return `${size}, but one span has too little sound data to tell whether that is real.`;
  const range = `${size} (range ${signed(low)} to ${signed(high)}).`;
  return change === "within_error" ? `${range} That is within the error, so it may be no change at all.`
    : `${range} It is ${change} than in the compared span, by more than the error.`;
}

/** @param {import("./report.js").Report} report */
export function method({above, timezone}) {
  return "Utilisation is the mean people within the opening hours, as a share of the capacity. In use is the share " +
    "of those hours in which anyone was there. The peak and the columns after In use cover the whole day. " +
    `Hours above are those in which the mean of a quarter of an hour exceeded ${above}% of the capacity. ` +
    "Time without data is left out. A group that lacks a room gives the figures of its other rooms. " +
    "A long span does not shrink the error of a calibration, " +
    "and figures without one may be several times too high or too low. † marks a doubtful figure, " +
    `* one that later head counts have corrected, and a dash one that is unknown. Time zone: ${timezone}.`;
}
