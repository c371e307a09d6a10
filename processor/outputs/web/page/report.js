// The usage report: how well each room is used, for the screen and for paper.

import {Refusal, request} from "./api.js";
import {longDate} from "./calendar.js";
import {fill, html} from "./dom.js";
import {DownloadLink, LONG_TIMEOUT_MS} from "./download.js";
import {banner, button, viewTitle} from "./parts.js";
import {heatMaps, seriesChart} from "./report_charts.js";
import {ReportChoice} from "./report_choice.js";
import {rankingTable, seriesTable, totalsTable} from "./report_tables.js";
import {method, shortSpan, verdictSentence} from "./report_words.js";
import {whole} from "./words.js";

/**
 * The columns of docs/usage.md. Null stands for unknown.
 * @typedef {object} Figures
 * @property {?number} utilisation_percent
 * @property {?number} utilisation_low
 * @property {?number} utilisation_high
 * @property {?number} mean_people
 * @property {?number} mean_low
 * @property {?number} mean_high
 * @property {?number} in_use_percent
 * @property {number} hours_open
 * @property {?number} open_data_percent
 * @property {?number} peak
 * @property {?number} mean_while_occupied
 * @property {?number} hours_occupied
 * @property {?number} hours_above
 * @property {number} data_percent
 * @property {?("none"|"rough"|"good")} calibration
 * @property {boolean} corrected
 * @property {string[]} doubts
 * @property {string[]} peak_doubts
 * @property {{name: string, hours: number}[]} missing
 */

/** @typedef {{from: string, to: string}} Dates */
/** @typedef {Figures & Dates} Period A day or a week. */
/** @typedef {{total: Figures, series: Period[], weekdays: {hour: number, people: ?number}[][]}} SpanUsage */

/**
 * @typedef {object} Change
 * @property {"higher"|"lower"|"within_error"|"unknown"} change
 * @property {"utilisation_percent"|"mean_people"} change_of
 * @property {?number} difference
 * @property {?number} difference_low
 * @property {?number} difference_high
 */

/** @typedef {SpanUsage & Change} Comparison */
/**
 * @typedef {SpanUsage & {name: string, group: boolean, capacity: ?number, opening_hours: ?string,
 *   compared?: Comparison}} PlaceUsage
 */

/**
 * @typedef {object} Report
 * @property {string} timezone
 * @property {string} from
 * @property {string} to
 * @property {?Dates} compared
 * @property {string} today
 * @property {string} kept_from
 * @property {"day"|"week"} by
 * @property {number} above Percent of the capacity.
 * @property {PlaceUsage[]} areas
 * @property {string[]} ranking The areas with data, most used first.
 */

/** @param {Dates} span */
function longSpan({from, to}) {
  return from === to ? longDate(to) : `${longDate(from)} to ${longDate(to)}`;
}

/** @param {PlaceUsage} place @param {Report} report @param {boolean} withTables */
function placeParts(place, report, withTables) {
  const {name, capacity, compared} = place;
  const facts = [place.group && "group", capacity ? `capacity ${whole(capacity)}` : "no capacity set",
    place.opening_hours ? `open ${place.opening_hours}` : "no opening hours set, so every hour counts"];
  const hasData = [place, compared].some((usage) => usage && usage.total.mean_people !== null);
  const by = `${name} by ${report.by}`;
  return [
    html("section", {class: "panel place-usage"},
      html("header", {}, html("h3", {}, name), " ", html("span", {}, facts.filter(Boolean).join(" · "))),
      totalsTable(place, report),
      compared && html("p", {class: "verdict"}, verdictSentence(compared)),
      hasData && html("div", {class: "pictures"}, seriesChart(place, report), heatMaps(place, report))),
    withTables && seriesTable(by, place.series, report),
    withTables && compared && report.compared &&
      seriesTable(`${by}, ${shortSpan(report.compared)}`, compared.series, report),
  ];
}

/** @param {Report} report @param {boolean} withTables */
function reportParts(report, withTables) {
  const {areas, ranking, compared} = report;
  const rank = (/** @type {PlaceUsage} */ {name}) => (ranking.includes(name) ? ranking.indexOf(name) : ranking.length);
  const groups = areas.filter(({group}) => group);
  const rooms = areas.filter(({group}) => !group).sort((one, other) => rank(one) - rank(other));
  return [
    [report, compared].some((span) => span && span.from < report.kept_from) && banner("info",
      `This site keeps its counts from ${longDate(report.kept_from)} on. Earlier days count as time without data.`),
    report.from > report.today && banner("info", "This span lies in the future."),
    areas.length > 1 && groups.length > 0 && rankingTable("Groups", groups, report),
    areas.length > 1 && rankingTable("Rooms, most used first", rooms, report),
    ...[...groups, ...rooms].flatMap((place) => placeParts(place, report, withTables)),
    html("p", {class: "method"}, method(report)),
  ];
}

/** @param {Site} first @returns {View} */
export function reportView(first) {
  const choice = new ReportChoice(first);
  const lead = html("p", {class: "lead"});
  const body = html("div", {class: "report-body"});
  const summary = new DownloadLink("report.csv", {}, "ratecount-report.csv", "Summary CSV");
  const daily = new DownloadLink("usage.csv", {}, "ratecount-usage.csv", "Daily CSV");
  const json = new DownloadLink("report", {}, "ratecount-report.json", "JSON");
  const printer = button("Print", () => print(), {class: "button primary"});
  const tools = html("div", {class: "tools"}, summary.element, daily.element, json.element, printer);
  let mark = "";

  /** @param {string} site @param {Record<string, ?string>} chosen */
  async function draw(site, chosen) {
    const query = {site, ...chosen};
    body.setAttribute("aria-busy", "true");
    /** @type {Report} */
    const report = await request("report", query, {timeoutMs: LONG_TIMEOUT_MS})
      .finally(() => body.removeAttribute("aria-busy"));
    // A choice made meanwhile must not be overwritten. Its own report follows at once.
    if (JSON.stringify(chosen) !== JSON.stringify(choice.query())) return;
    choice.show(report);
    for (const link of [summary, json]) link.choose(query);
    daily.choose({site, area: chosen.area, from: chosen.from, to: chosen.to, above: chosen.above});
    tools.hidden = false;
    fill(lead, `${site} · ${longSpan(report)}`, report.compared && `, compared with ${longSpan(report.compared)}`);
    fill(body, ...reportParts(report, choice.wantsTables(report.areas.length)));
  }

  /**
   * A bad choice is shown beside the controls that can mend it, and leaves nothing to download or print.
   * @param {string} site @param {string} problem
   */
  function refuse(site, problem) {
    tools.hidden = true;
    fill(lead, site);
    fill(body, banner("bad", problem, {role: "alert"}));
  }

  return {
    element: html("div", {class: "report"}, viewTitle("Usage report", lead, tools), choice.element, body),
    async load({site, now}) {
      const problem = choice.check();
      const wanted = JSON.stringify([location.search, problem, Math.floor(Date.parse(now) / 300e3)]);
      if (wanted === mark) return;
      mark = "";
      try {
        if (problem) refuse(site, problem);
        else await draw(site, choice.query());
      } catch (error) {
        if (!(error instanceof Refusal) || error.status === 401) throw error;
        refuse(site, error.sentence);
      }
      mark = wanted;
    },
    show() {},
  };
}
