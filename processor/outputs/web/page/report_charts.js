// The report's chart and heat map. They are plain elements, since hundreds of canvases would not print well.

import {dateText, quarterText, weekdayName} from "./calendar.js";
import {html, styled} from "./dom.js";
import {legendKey} from "./parts.js";
import {percent, reasons, shortSpan} from "./report_words.js";
import {persons, tenths, whole} from "./words.js";

/** @typedef {import("./report.js").Report} Report */
/** @typedef {import("./report.js").SpanUsage} SpanUsage */

/**
 * What a chart shows of each period: the value, and the two ends of its range.
 * @typedef {{title: string, of: (period: Period) => (?number)[], text: (value: number) => string}} Measure
 */

/** @type {Measure} */
const UTILISATION = {
  title: "Utilisation",
  of: (it) => [it.utilisation_percent, it.utilisation_low, it.utilisation_high],
  text: percent,
};

/** @type {Measure} */
const PEOPLE = {title: "Mean people", of: (it) => [it.mean_people, it.mean_low, it.mean_high], text: whole};

/**
 * A round number that is no smaller, and whose half is whole.
 * @param {number} value
 */
function roundTop(value) {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, value / 2)));
  return 2 * power * Math.max(1, Math.ceil(value / 2 / power));
}

/** @param {string} kind @param {number} low @param {number} high Both from 0 to 1. */
function mark(kind, low, high) {
  return styled(html("i", {class: kind}), {low: Math.min(1, low).toFixed(3), high: Math.min(1, high).toFixed(3)});
}

/** @param {Period|undefined} period @param {string} kind @param {Measure} measure @param {number} top */
function periodBar(period, kind, measure, top) {
  if (!period) return html("div", {});
  const [value, low, high] = measure.of(period);
  const closed = period.hours_open === 0;
  const words = [shortSpan(period), closed ? "Closed" : value !== null && measure.text(value), reasons(period, true)];
  return html("div", {title: words.filter(Boolean).join(". "), class: value === null && !closed ? "no-data" : kind},
    value !== null && mark(period.doubts.length > 0 ? "column unsure" : "column", 0, value / top),
    low !== null && high !== null && mark("whisker", low / top, high / top));
}

/** @param {PlaceUsage} place @param {Report} report */
export function seriesChart({series, compared, capacity}, report) {
  const others = compared ? compared.series : [];
  const all = [...series, ...others];
  const measure = capacity === null ? PEOPLE : UTILISATION;
  const most = (/** @type {number} */ part) => all.reduce((top, it) => Math.max(top, measure.of(it)[part] || 0), 0);
  // A wide range runs off the top, so that it does not flatten the columns.
  const top = roundTop(Math.max(most(0), Math.min(most(2), 1.5 * most(0))));
  const length = Math.max(series.length, others.length);
  const pairs = Array.from({length}, (_, at) => html("div", {},
    compared && periodBar(others[at], "compared", measure, top), periodBar(series[at], "chosen", measure, top)));
  const every = Math.ceil(length / 4);
  const dates = series.filter((_, at) => at % every === 0 && at + every <= length).map(({from}) =>
    styled(html("span", {}, dateText(from, {day: "numeric", month: "short"})), {share: every / length}));
  const title = `${measure.title} by ${report.by}`;
  return html("figure", {class: "chart series-chart"}, html("figcaption", {}, title),
    html("div", {class: "columns", role: "img", "aria-label": `${title}. The table has the figures.`},
      html("div", {class: "scale"}, ...[top, top / 2, 0].map((value) => html("span", {}, measure.text(value)))),
      html("div", {class: length > 70 ? "pairs many" : "pairs"}, ...pairs), html("div", {class: "dates"}, ...dates)),
    html("ul", {class: "legend"},
      report.compared && legendKey("compared", shortSpan(report.compared)), legendKey("chosen", shortSpan(report)),
      legendKey("whisker", "95% range"),
      all.some((it) => it.doubts.length > 0 && it.mean_people !== null) && legendKey("unsure", "Doubtful"),
      all.some((it) => it.hours_open > 0 && it.mean_people === null) && legendKey("no-data", "No data")));
}

/** @param {SpanUsage} usage */
function busiestHour({weekdays}) {
  const cells = weekdays.flatMap((hours, weekday) =>
    hours.map(({hour, people}) => ({weekday, hour, people: people || 0})));
  return cells.reduce((best, cell) => (cell.people > best.people ? cell : best), {weekday: 0, hour: 0, people: 0});
}

const DAYS = [0, 1, 2, 3, 4, 5, 6];
const SHORT_DAYS = DAYS.map((weekday) => weekdayName(weekday, "short"));

/** @param {SpanUsage} usage @param {string} title @param {number[]} hours @param {number} top */
function heatMap(usage, title, hours, top) {
  const busiest = busiestHour(usage);
  const cell = (/** @type {number} */ weekday, /** @type {number} */ hour) => {
    const open = usage.weekdays[weekday].find((it) => it.hour === hour);
    if (!open) return html("td", {});
    if (open.people === null) return html("td", {class: "no-data"}, "–");
    return styled(html("td", {class: "open"}, top < 10 ? tenths(open.people) : whole(open.people)),
      {heat: (open.people / top).toFixed(2)});
  };
  return html("figure", {class: "chart busy-hours"}, html("figcaption", {}, title),
    html("table", {},
      html("thead", {}, html("tr", {}, html("td", {}), ...SHORT_DAYS.map((day) => html("th", {scope: "col"}, day)))),
      html("tbody", {}, ...hours.map((hour) => html("tr", {}, html("th", {scope: "row"}, quarterText(4 * hour)),
        ...DAYS.map((weekday) => cell(weekday, hour)))))),
    busiest.people >= 0.5 && html("p", {}, `Busiest on ${weekdayName(busiest.weekday, "long")} at ` +
      `${quarterText(4 * busiest.hour)}, with ${persons(busiest.people)}` +
      `${usage.total.doubts.length > 0 ? "†" : ""}`));
}

/**
 * One for each span, with the same hours and the same scale.
 * @param {PlaceUsage} place @param {Report} report
 */
export function heatMaps(place, report) {
  const spans = place.compared ? [place, place.compared] : [place];
  const hours = [...new Set(spans.flatMap(({weekdays}) => weekdays.flat().map(({hour}) => hour)))]
    .sort((a, b) => a - b);
  const top = Math.max(1, ...spans.map((usage) => busiestHour(usage).people));
  const titles = report.compared ? [report, report.compared].map((it) => `Mean people, ${shortSpan(it)}`)
    : ["Mean people in each open hour"];
  return html("div", {class: spans.length > 1 ? "heat-maps two" : "heat-maps"},
    ...spans.map((usage, index) => heatMap(usage, titles[index], hours, top)));
}
