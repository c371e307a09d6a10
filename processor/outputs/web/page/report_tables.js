// The report's tables: the ranking, and the figures of one place.

import {pageLink, pageQuery} from "./api.js";
import {dateText, weekdayOf} from "./calendar.js";
import {html, styled} from "./dom.js";
import {VERDICTS, difference, percent, reasons, shortSpan} from "./report_words.js";
import {span, tenths, whole} from "./words.js";

/** @typedef {import("./report.js").Report} Report */

/**
 * @template Row
 * @typedef {[string, (row: Row) => Child[]]} Column Its heading, and what a row shows in it.
 */

const CALIBRATIONS = {none: "None", rough: "Rough", good: "Good"};

/** @param {string} text @param {boolean} doubtful */
function figure(text, doubtful) {
  if (!doubtful || text === "–") return text;
  return html("span", {class: "doubtful"}, text, html("span", {"aria-hidden": "true"}, "†"),
    html("span", {class: "spoken"}, " (doubtful)"));
}

/** @param {string} text @param {Figures} figures */
function openFigure(text, figures) {
  return figure(text, figures.doubts.length > 0);
}

/** @param {?number} low @param {?number} high */
function rangeBelow(low, high) {
  return low !== null && high !== null && html("small", {}, span({low, high}));
}

/** @param {Figures} it @returns {Child[]} */
function utilisation(it) {
  if (it.hours_open === 0) return ["Closed"];
  return [openFigure(percent(it.utilisation_percent), it), rangeBelow(it.utilisation_low, it.utilisation_high)];
}

/** @param {Figures} it @returns {Child[]} */
function peak(it) {
  return [figure(it.peak === null ? "–" : whole(it.peak), it.doubts.length + it.peak_doubts.length > 0)];
}

/** @param {Figures} it @returns {Child[]} */
function inUse(it) {
  return [openFigure(percent(it.in_use_percent), it)];
}

/** @param {number} above @returns {Column<Figures>[]} */
function figureColumns(above) {
  const allDay = (/** @type {?number} */ value, /** @type {Figures} */ it) =>
    [figure(tenths(value), it.doubts.length > 0 || it.calibration === "none")];
  return [
    ["Utilisation", utilisation],
    ["Mean people", (it) => [openFigure(tenths(it.mean_people), it), rangeBelow(it.mean_low, it.mean_high)]],
    ["Peak", peak],
    ["In use", inUse],
    ["Mean while occupied", (it) => allDay(it.mean_while_occupied, it)],
    ["Hours occupied", (it) => allDay(it.hours_occupied, it)],
    [`Hours above ${above}%`, (it) => allDay(it.hours_above, it)],
    ["Time with data", (it) => [percent(it.data_percent)]],
    ["Calibration", (it) => [it.calibration ? CALIBRATIONS[it.calibration] + (it.corrected ? "*" : "") : "–"]],
  ];
}

/**
 * On a phone each cell shows its column's heading, and the row wraps.
 * @template Row
 * @param {Column<Row>[]} columns The first names the row.
 * @param {Row[]} rows @param {?string} title It is part of the head, so that every printed page repeats it.
 */
function table(columns, rows, title = null) {
  const line = (/** @type {Row} */ row) => html("tr", {}, ...columns.map(([heading, cell], index) =>
    (index === 0 ? html("th", {scope: "row"}, ...cell(row)) : html("td", {"data-heading": heading}, ...cell(row)))));
  return html("table", {class: "figures"},
    html("thead", {},
      title && html("tr", {}, html("td", {colspan: String(columns.length)}, html("h3", {}, title))),
      html("tr", {class: "headings"}, ...columns.map(([heading]) => html("th", {scope: "col"}, heading)))),
    html("tbody", {}, ...rows.map(line)));
}

/** @param {string} text @param {string} after */
function reasonBelow(text, after = "") {
  return text && html("small", {class: "reason"}, `† ${text}${after}`);
}

/** @param {?number} value Percent. */
function bar(value) {
  return value !== null && styled(html("i", {class: "share-bar"}), {share: Math.min(1, value / 100).toFixed(3)});
}

/** @param {PlaceUsage} place @returns {Child[]} */
function change({compared}) {
  if (!compared) return [];
  return [html("span", {class: `verdict-${compared.change}`}, VERDICTS[compared.change]),
    compared.difference !== null && html("small", {}, difference(compared.difference, compared))];
}

/** @param {string} title @param {PlaceUsage[]} places In order. @param {Report} report */
export function rankingTable(title, places, report) {
  const ranks = new Map(report.ranking.map((name, index) => [name, `${index + 1}`]));
  /** @type {Column<PlaceUsage>[]} */
  const columns = [
    ["Name", ({name, group, total, compared}) => [
      !group && html("span", {class: "rank"}, ranks.get(name) || "–"),
      html("a", {href: pageLink({...Object.fromEntries(pageQuery), area: name})}, name),
      reasonBelow(reasons(total, true)),
      compared && reasonBelow(reasons(compared.total, true), " (compared span)"),
    ]],
    ["Utilisation", ({total}) => [bar(total.utilisation_percent), ...utilisation(total)]],
    ["Peak", ({total}) => peak(total)],
    ["Capacity", ({capacity}) => [capacity === null ? "–" : whole(capacity)]],
    ["In use", ({total}) => inUse(total)],
  ];
  if (report.compared) {
    columns.splice(2, 0, ["Compared", ({compared}) => (compared ? utilisation(compared.total) : [])],
      ["Change", change]);
  }
  return html("section", {class: "panel ranking"}, table(columns, places, title));
}

/**
 * @param {string} first The heading of the labels. @param {[string, Figures][]} rows
 * @param {Report} report @param {?string} title
 */
function figuresTable(first, rows, report, title) {
  /** @type {Column<[string, Figures]>[]} */
  const columns = figureColumns(report.above).map(([heading, cell]) => [heading, (row) => cell(row[1])]);
  columns.unshift([first, ([label, figures]) => [label, reasonBelow(reasons(figures, title !== null))]]);
  return table(columns, rows, title);
}

/** @param {PlaceUsage} place @param {Report} report */
export function totalsTable({total, compared}, report) {
  /** @type {[string, Figures][]} */
  const rows = [[shortSpan(report), total]];
  if (compared && report.compared) rows.push([shortSpan(report.compared), compared.total]);
  return figuresTable("Span", rows, report, null);
}

/** @param {string} title @param {Period[]} series @param {Report} report */
export function seriesTable(title, series, report) {
  const weekly = report.by === "week";
  const label = (/** @type {Period} */ period) => {
    const year = period.from < report.today.slice(0, 4) ? "numeric" : undefined;
    const text = weekly ? shortSpan(period)
      : dateText(period.from, {weekday: "short", day: "numeric", month: "short", year});
    return period.to === report.today ? `${text}, so far` : text;
  };
  const element = figuresTable(weekly ? "Week" : "Day", series.map((it) => [label(it), it]), report, title);
  series.forEach(({from}, index) =>
    element.tBodies[0].rows[index].classList.toggle("weekend", !weekly && weekdayOf(from) >= 5));
  return html("section", {class: "panel series"}, element);
}
