// The usual week of one place: today against the usual range, and the week as a heat map.

import {request} from "./api.js";
import {dateText, longDate, quarterText, weekdayName, weekdayOf} from "./calendar.js";
import {cellPicker} from "./cell_picker.js";
import {fill, html, styled} from "./dom.js";
import {BARE, LineChart, band, peopleLine} from "./line_chart.js";
import {hourMarks, icon, legendKey} from "./parts.js";
import {usualRange} from "./usual.js";
import {counted, persons, whole} from "./words.js";

/** @typedef {import("./usual.js").Usual} Usual */

/**
 * @typedef {object} Week
 * @property {string} timezone
 * @property {number} weeks_needed
 * @property {string} today
 * @property {string} date Today, or the last date with data if that is more than eight weeks ago.
 * @property {(?number)[]} people The 96 quarters of that date.
 * @property {Usual[][]} weekdays From Monday.
 */

/** @param {Usual} usual */
function describeUsual({weeks, median, low, high}) {
  if (median === null) return "no data";
  const range = low === null || high === null ? "" : `, range ${usualRange(low, high)}`;
  return `${persons(median)}${range} (${counted(weeks, "week")})`;
}

/** @param {Week} week @param {Pen} pen */
function dayDatasets(week, pen) {
  const {colour, em} = pen;
  const usual = week.weekdays[weekdayOf(week.date)];
  const points = (/** @type {(?number)[]} */ values) => values.map((y, quarter) => ({x: quarter + 0.5, y}));
  const alone = (/** @type {number} */ at) => [at - 1, at + 1].every((near) => typeof week.people[near] !== "number");
  return [
    {
      ...peopleLine(points(week.people), pen, em / 5),
      pointRadius: week.people.map((people, quarter) => (people !== null && alone(quarter) ? em / 4 : 0)),
    },
    {
      ...BARE,
      data: points(usual.map(({low, median}) => (low === null ? null : median))),
      borderColor: colour("muted"),
      borderWidth: em / 10,
      borderJoinStyle: "round",
    },
    ...band(points(usual.map(({low}) => low)), points(usual.map(({high}) => high)), colour("usual-band")),
  ];
}

/** @param {Week} week @param {Pen} pen @returns {import("./line_chart.js").Drawing} */
function dayDrawing(week, pen) {
  const usual = week.weekdays[weekdayOf(week.date)];
  const ticks = (/** @type {number} */ width) => {
    const step = width > 40 * pen.em ? 12 : 24;
    return Array.from({length: 96 / step}, (_, index) => ({value: index * step}));
  };
  return {
    datasets: dayDatasets(week, pen),
    x: {min: 0, max: 96, text: quarterText, ticks},
    mostPeopleTicks: 6,
    interaction: {mode: "index", intersect: false},
    tooltip: {
      filter: (/** @type {{datasetIndex: number}} */ item) => item.datasetIndex < 2,
      callbacks: {
        title: (/** @type {{dataIndex: number}[]} */ items) =>
          items.slice(0, 1).map(({dataIndex}) => `${quarterText(dataIndex)}–${quarterText(dataIndex + 1)}`),
        label: (/** @type {{datasetIndex: number, dataIndex: number}} */ {datasetIndex, dataIndex}) =>
          (datasetIndex === 0 ? persons(week.people[dataIndex] || 0) : `Usually ${describeUsual(usual[dataIndex])}`),
      },
    },
  };
}

/**
 * How many weeks the day's usual range rests on, or that they are too few.
 * @param {Week} week
 */
function weeksNote(week) {
  const day = weekdayName(weekdayOf(week.date), "long");
  const counts = week.weekdays[weekdayOf(week.date)].map((usual) => usual.weeks);
  const most = Math.max(...counts);
  if (most < week.weeks_needed) {
    return html("p", {class: "caveat"}, icon("info"), `Too few weeks to say what is usual on a ${day}: ` +
      `${most} of the ${week.weeks_needed} needed.`);
  }
  const known = counts.filter((weeks) => weeks >= week.weeks_needed);
  const grades = week.weekdays.flat().map((usual) => usual.calibration);
  const calibration = grades.includes("none") ? ", not all calibrated"
    : grades.includes("rough") && ", roughly calibrated";
  return html("p", {}, `From ${usualRange(Math.min(...known), most)} earlier weeks`, calibration,
    known.length < counts.length && "; some times have too few");
}

/** @param {Week} week */
function heatMap(week) {
  const cells = week.weekdays.flatMap((quarters, weekday) =>
    quarters.map((usual, quarter) => ({usual, weekday, quarter, people: usual.median || 0})));
  const busiest = cells.reduce((best, cell) => (cell.people > best.people ? cell : best));
  const weeks = Math.max(...cells.map((cell) => cell.usual.weeks));
  const top = Math.max(4, Math.round(busiest.people));
  const days = week.weekdays.map((_, weekday) => weekdayName(weekday, "long"));
  const when = (/** @type {typeof busiest} */ cell) => `${days[cell.weekday]} at ${quarterText(cell.quarter)}`;

  const rows = days.map(() => html("div", {class: "heat-row"}));
  for (const cell of cells) {
    const mark = html("i", {title: `${when(cell)}: ${describeUsual(cell.usual)}`});
    if (cell.usual.median === null) mark.className = "gap";
    else styled(mark, {heat: Math.min(1, cell.people / top).toFixed(2)});
    rows[cell.weekday].append(mark);
  }
  const summary = busiest.people >= 0.5
    ? `Busiest on ${when(busiest)}, with ${persons(busiest.people)}`
    : weeks > 0 ? "Empty whenever there was data" : "No data from earlier days yet";
  const map = html("div", {class: "heat", role: "img", "aria-label": `People by weekday and time. ${summary}`},
    ...rows.flatMap((row, weekday) => [
      html("span", weekday === weekdayOf(week.date) ? {class: "heat-today"} : {}, weekdayName(weekday, "short")),
      row,
    ]),
    hourMarks());
  return [
    map,
    cellPicker(map, rows),
    html("figcaption", {},
      html("p", {}, summary, weeks > 0 && weeks < week.weeks_needed && ` (only ${counted(weeks, "week")} so far)`),
      html("ul", {class: "legend"},
        html("li", {class: "heat-scale"}, "0", html("i", {}), `${whole(top)} people`),
        legendKey("gap", "No data"))),
  ];
}

export class WeekPanels {
  constructor() {
    /** @type {?Week} */
    this.week = null;
    this.mark = "";
    /** What the heat map shows. Drawing it again would lose the picked cell and the focus. */
    this.drawn = "";
    this.heading = html("h2", {});
    this.zone = html("p", {class: "zone"});
    this.chart = new LineChart();
    this.caption = html("figcaption", {});
    this.heat = html("figure", {class: "chart"});
    this.element = html("div", {class: "weeks"},
      html("section", {class: "panel today"}, html("div", {class: "heading"}, this.heading),
        html("figure", {class: "chart"}, this.chart.element, this.caption)),
      html("section", {class: "panel week"},
        html("div", {class: "heading"}, html("h2", {}, "The usual week"), this.zone), this.heat));
  }

  /** @param {Site} site @param {Place} place */
  async load(site, place) {
    // Once a minute is enough for quarter-hour means, and also finds what a backlog has filled in.
    const mark = site.now.slice(0, "2026-03-02T10:15".length);
    if (mark === this.mark) return;
    this.week = await request("week", {site: site.site, area: place.name});
    this.mark = mark;
  }

  show() {
    const week = this.week;
    if (!week) return;
    const day = week.date === week.today ? "Today" : longDate(week.date);
    const title = `${day} and a usual ${dateText(week.date, {weekday: "long"})}`;
    const known = week.weekdays[weekdayOf(week.date)].some((usual) => usual.low !== null);
    fill(this.heading, title);
    fill(this.zone, `Time zone: ${week.timezone}`);
    fill(this.caption, weeksNote(week), html("ul", {class: "legend"}, legendKey("people", day),
      known && legendKey("median", "Usual"), known && legendKey("usual", "Usual range")));
    this.chart.show(`People by time of day. ${title}`, (pen) => dayDrawing(week, pen));
    const shows = JSON.stringify([week.date, week.weekdays]);
    if (this.drawn !== shows) this.heat.replaceChildren(...heatMap(week));
    this.drawn = shows;
  }
}
