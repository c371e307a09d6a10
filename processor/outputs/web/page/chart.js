// The large chart: people over time, the 95% band and the capacity.

import {html} from "./dom.js";
import {BARE, LineChart, band, peopleLine} from "./line_chart.js";
import {legendKey} from "./parts.js";
import {describe, timeOf} from "./timeline.js";
import {HOUR, moment, persons, range, timeOfDay} from "./words.js";
import {fromSiteClock, onSiteClock} from "./zone.js";

/** @typedef {import("./timeline.js").Timeline} Timeline */
/** @typedef {{x: number, y: ?number, row?: Result, alone?: boolean}} Point */

const LONGEST_IN_HOURS = 48 * HOUR;

/**
 * On the site's clock.
 * @param {number} time
 */
function midnightBefore(time) {
  return new Date(onSiteClock(time).setUTCHours(0, 0, 0, 0));
}

/**
 * Local midnights, or for a long span the first days of months, as many as fit.
 * @param {number} from @param {number} to @param {number} most
 */
function dateTicks(from, to, most) {
  const days = Math.ceil((to - from) / (24 * HOUR) / most);
  const months = days > 14 ? Math.ceil(days / 30) : 0;
  const date = midnightBefore(from);
  if (months > 0) date.setUTCDate(1);
  const ticks = [];
  for (let value = fromSiteClock(date); value <= to; value = fromSiteClock(date)) {
    if (value >= from) ticks.push({value});
    date.setUTCMonth(date.getUTCMonth() + months, date.getUTCDate() + (months > 0 ? 0 : days));
  }
  return ticks;
}

/** @param {Timeline} line @returns {(time: number) => string} */
function tickText({from, to}) {
  if (to - from <= LONGEST_IN_HOURS) return timeOfDay;
  const overAYear = to - from > 366 * 24 * HOUR;
  const format = new Intl.DateTimeFormat([],
    {month: "short", [overAYear ? "year" : "day"]: "numeric", timeZone: "UTC"});
  return (time) => format.format(onSiteClock(time));
}

/**
 * Round local times, as many as fit.
 * @param {Timeline} line @param {number} most
 */
function timeTicks({from, to}, most) {
  if (to - from > LONGEST_IN_HOURS) return dateTicks(from, to, most);
  const steps = [1 / 12, 1 / 6, 1 / 4, 1 / 2, 1, 2, 3, 4, 6].map((hours) => hours * HOUR);
  const step = steps.find((candidate) => (to - from) / candidate <= most) || 12 * HOUR;
  const ticks = [];
  for (let value = fromSiteClock(midnightBefore(from)); value <= to; value += step) {
    if (value >= from) ticks.push({value});
  }
  return ticks;
}

/**
 * A point without a value breaks the line.
 * @param {Timeline} line @param {"people"|"people_low"|"people_high"} column
 */
function points(line, column) {
  return line.runs.flatMap((run) => [
    ...run.map((row) => ({x: timeOf(row), y: row[column], row, alone: run.length === 1})),
    {x: timeOf(run[run.length - 1]) + 1, y: null},
  ]);
}

/** @param {Timeline} line @param {?number} capacity @param {Pen} pen */
function datasets(line, capacity, pen) {
  const {colour, em} = pen;
  return [
    {
      ...peopleLine(points(line, "people"), pen, em / 6),
      pointRadius: (/** @type {{raw?: Point}} */ {raw}) => (raw && raw.alone ? em / 4 : 0),
      segment: {
        borderDash: (/** @type {{p1: {raw: Point}}} */ {p1: {raw}}) =>
          (raw.row && raw.row.grade !== "sound" ? [em / 6, em / 6] : undefined),
      },
    },
    ...band(points(line, "people_low"), points(line, "people_high"), colour("band")),
    {
      ...BARE,
      data: capacity ? [line.from, line.to].map((x) => ({x, y: capacity})) : [],
      borderColor: colour("muted"),
      borderWidth: em / 10,
      borderDash: [em / 2, em / 3],
    },
  ];
}

/** @param {number} now */
function tooltip(now) {
  return {
    filter: (/** @type {{datasetIndex: number, raw: Point}} */ item) => item.datasetIndex === 0 && item.raw.row,
    callbacks: {
      title: (/** @type {{raw: Point}[]} */ items) => items.map((item) => moment(item.raw.x, now)),
      label: (/** @type {{raw: {row: Result}}} */ {raw: {row}}) => `${persons(row.people)}, range ${range(row)}` +
        (row.lower_bound ? " (a part was missing)" : row.grade === "sound" ? "" : " (doubtful)"),
    },
  };
}

export class HistoryChart {
  constructor() {
    this.chart = new LineChart();
    this.summary = html("p", {class: "summary"});
    this.doubtKey = legendKey("doubt", "Doubtful");
    this.capacityKey = legendKey("capacity", "Capacity");
    this.element = html("figure", {class: "chart"}, this.chart.element,
      html("figcaption", {}, this.summary,
        html("ul", {class: "legend"}, legendKey("people", "People"), legendKey("band", "95% range"), this.doubtKey,
          this.capacityKey)));
  }

  /** @param {Timeline} line @param {?number} capacity @param {number} now */
  show(line, capacity, now) {
    this.summary.textContent = describe(line, now);
    this.capacityKey.hidden = !capacity;
    this.doubtKey.hidden = line.runs.flat().every((row) => row.grade === "sound");
    this.chart.show(`People over time. ${describe(line, now)}`, (pen) => ({
      datasets: datasets(line, capacity, pen),
      x: {min: line.from, max: line.to, text: tickText(line), ticks: (width) => timeTicks(line, width / (6 * pen.em))},
      mostPeopleTicks: 7,
      interaction: {mode: "nearest", axis: "x", intersect: false},
      tooltip: tooltip(now),
    }));
  }
}
