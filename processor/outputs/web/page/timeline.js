// Lays a history out in time, for the small and the large chart.

import {HOUR, moment, peopleIn} from "./words.js";

/** @typedef {{from: number, to: number, old: boolean, runs: Result[][], peak: ?Result}} Timeline */

/** @param {Result} row */
export function timeOf(row) {
  return Date.parse(row.time);
}

/**
 * The span ends now, or with the last row if that is old, as after a replay. Missing windows split the runs.
 * @param {Result[]} rows Oldest first.
 * @param {{now: number, span: number, gap: number}} times Milliseconds; rows over `gap` apart are not joined.
 * @returns {Timeline}
 */
export function timeline(rows, {now, span, gap}) {
  const last = rows.length > 0 ? timeOf(rows[rows.length - 1]) : now;
  const old = now - last > span / 2;
  const to = old ? last : Math.max(now, last);
  const first = rows.length > 0 ? timeOf(rows[0]) : to;
  const from = Math.max(to - span, Math.min(first, to - HOUR / 2));

  /** @type {Timeline} */
  const line = {from, to, old, runs: [], peak: null};
  let previous = -Infinity;
  for (const row of rows.filter((candidate) => timeOf(candidate) >= from)) {
    if (timeOf(row) - previous > gap) line.runs.push([]);
    line.runs[line.runs.length - 1].push(row);
    if (!line.peak || row.people > line.peak.people) line.peak = row;
    previous = timeOf(row);
  }
  return line;
}

/**
 * What a chart shows, in a sentence.
 * @param {Timeline} line @param {number} now
 */
export function describe(line, now) {
  if (!line.peak) return "No history yet";
  const highest = line.peak.window >= 3600 ? "Highest mean" : "Peak";
  const peak = `${highest} of ${peopleIn(line.peak)} at ${moment(timeOf(line.peak), now)}`;
  return line.old ? `Ends ${moment(line.to, now)} · ${peak}` : peak;
}
