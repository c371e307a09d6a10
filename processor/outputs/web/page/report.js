// The usage report: figures by area and day, for the screen and for paper.

import {Refusal, get, pageLink, pageQuery} from "./api.js";
import {dateText, daysAfter, longDate, weekdayOf} from "./calendar.js";
import {fill, html, icon} from "./dom.js";
import {CsvLink} from "./download.js";
import {whole} from "./words.js";

/** @typedef {import("./api.js").Site} Site */

/**
 * Null stands for unknown.
 * @typedef {object} Figures
 * @property {?number} peak
 * @property {?number} mean_while_occupied
 * @property {?number} hours_occupied
 * @property {?number} hours_above
 * @property {number} data_percent
 * @property {?("none"|"rough"|"good")} calibration The worst in that time.
 * @property {boolean} corrected Later head counts have corrected it.
 */

/**
 * @typedef {object} PlaceUsage
 * @property {string} name
 * @property {boolean} group
 * @property {?number} capacity
 * @property {Figures} total
 * @property {(Figures & {date: string})[]} days
 */

/**
 * @typedef {object} Report
 * @property {string} timezone
 * @property {string} from
 * @property {string} to
 * @property {string} today
 * @property {string} kept_from
 * @property {number} above Percent of the capacity.
 * @property {PlaceUsage[]} areas
 */

/** Also keeps the address of a request within the service's limit. */
const PLACES_AT_ONCE = 24;

/** With less data than this, a row's hours are marked as incomplete. */
const COMPLETE_PERCENT = 95;

const TENTHS = new Intl.NumberFormat([], {minimumFractionDigits: 1, maximumFractionDigits: 1});

const CALIBRATIONS = {none: "None", rough: "Rough", good: "Good"};

/** @param {?number} value */
function tenths(value) {
  return value === null ? "–" : TENTHS.format(value);
}

/** @param {string|Node} label @param {Figures} figures @param {?number} top The peak that fills the bar. */
function row(label, figures, top) {
  const {peak, data_percent: data} = figures;
  const bar = html("i", {class: "peak-bar"});
  if (top) bar.style.setProperty("--share", Math.min(1, (peak || 0) / top).toFixed(3));
  const incomplete = data < COMPLETE_PERCENT;
  return html("tr", {}, html("th", {scope: "row"}, label),
    html("td", {}, top !== null && peak !== null && bar,
      html("span", {class: "peak"}, peak === null ? "–" : whole(peak))),
    ...[figures.mean_while_occupied, figures.hours_occupied, figures.hours_above].map((value) =>
      html("td", {}, tenths(value))),
    html("td", incomplete ? {class: "incomplete"} : {}, peak !== null && data < 1 ? "<1%" : `${whole(data)}%`),
    html("td", figures.calibration === "none" ? {class: "incomplete"} : {},
      figures.calibration === null ? "–" : CALIBRATIONS[figures.calibration] + (figures.corrected ? "*" : "")));
}

/** @param {string} title @param {string} note @param {string} first @param {Report} report @param {Node[]} rows */
function table(title, note, first, report, rows) {
  const columns = [first, "Peak", "Mean while occupied", "Hours occupied", `Hours above ${report.above}%`,
    "Time with data", "Calibration"];
  // The title is part of the table's head, so that it is repeated on every printed page.
  return html("section", {class: rows.length > 16 ? "panel usage long" : "panel usage"}, html("table", {},
    html("thead", {},
      html("tr", {}, html("td", {colspan: String(columns.length)}, html("h3", {}, title), " ", html("span", {}, note))),
      html("tr", {}, ...columns.map((name) => html("th", {scope: "col"}, name)))),
    html("tbody", {}, ...rows)));
}

/** @param {PlaceUsage} place @param {Report} report */
function placeTable(place, report) {
  const top = Math.max(place.capacity || 4, place.total.peak || 0);
  const thisYear = place.days.every(({date}) => date.slice(0, 4) === report.to.slice(0, 4));
  const rows = place.days.map((day) => {
    const date = dateText(day.date,
      {weekday: "short", day: "numeric", month: "short", year: thisYear ? undefined : "numeric"});
    const line = row(day.date === report.today ? `${date}, so far` : date, day, top);
    line.classList.toggle("weekend", weekdayOf(day.date) >= 5);
    return line;
  });
  const total = row("Whole span", place.total, null);
  total.className = "total";
  const note = [place.group && "group", place.capacity ? `capacity ${whole(place.capacity)}` : "no capacity set"];
  return table(place.name, note.filter(Boolean).join(" · "), "Day", report, [...rows, total]);
}

/** @param {Report} report @param {number} places How many the report could show. */
function tables(report, places) {
  const {from, to, above, areas} = report;
  const link = (/** @type {string} */ area) =>
    html("a", {href: pageLink({view: "report", area, from, to, above: String(above)})}, area);
  const shown = areas.length < places ? `the first ${whole(areas.length)} of ${whole(places)}` : "";
  return [
    from < report.kept_from && html("p", {class: "banner info"}, icon("info"),
      `This site keeps its counts from ${longDate(report.kept_from)} on. Earlier days count as time without data.`),
    from > report.today && html("p", {class: "banner info"}, icon("info"), "This span lies in the future."),
    areas.length > 1 && table("All areas", shown, "Area", report,
      areas.map((place) => row(link(place.name), place.total, null))),
    ...areas.map((place) => placeTable(place, report)),
    html("p", {class: "method"},
      "Peak is the highest count of people. Hours above are those in which the mean of a quarter of an hour " +
      `exceeded ${above}% of the capacity of that time. Time without data is left out, so hours may be too low ` +
      "where the time with data is in italics. Figures without a calibration may be several times too high or too " +
      "low. An asterisk marks figures that later head counts have corrected. A dash means unknown or not " +
      `applicable. Time zone: ${report.timezone}.`),
  ];
}

/** The controls. They keep the choice in the page's address, so that a report can be bookmarked. */
class ReportChoice {
  /** @param {Site} site */
  constructor(site) {
    /** @type {Record<string, HTMLInputElement|HTMLSelectElement>} */
    this.fields = {
      area: html("select", {}, new Option("All areas", ""), ...site.areas.map(({name}) => new Option(name, name))),
      from: html("input", {type: "date", min: "1970-01-01", max: "9999-12-31"}),
      to: html("input", {type: "date", min: "1970-01-01", max: "9999-12-31"}),
      above: html("input", {type: "number", min: "0", max: "200", step: "1"}),
    };
    this.fields.area.value = pageQuery.get("area") || "";
    this.today = "";
    const labels = {area: "Area", from: "From", to: "To", above: "Above, % of capacity"};
    for (const [key, field] of Object.entries(this.fields)) {
      field.addEventListener("change", () => field.validity.valid && this.choose({[key]: field.value}));
    }
    const spans = [1, 4, 8, 52].map((weeks) => {
      const button = html("button", {type: "button", class: "button"}, weeks === 1 ? "7 days" : `${weeks} weeks`);
      button.addEventListener("click", () =>
        this.today && this.choose({from: daysAfter(this.today, 1 - 7 * weeks), to: ""}));
      return button;
    });
    this.element = html("div", {class: "report-choice"},
      ...Object.entries(labels).map(([key, label]) => html("label", {}, label, this.fields[key])),
      html("div", {class: "tools", role: "group", "aria-label": "Up to today"}, ...spans));
  }

  /** @param {Record<string, string>} values An empty one goes back to its default. */
  choose(values) {
    for (const [key, value] of Object.entries(values)) {
      if (value) pageQuery.set(key, value);
      else pageQuery.delete(key);
    }
    history.replaceState(null, "", `?${pageQuery}`);
    dispatchEvent(new Event("refresh"));
  }

  /** @returns {Record<string, ?string>} */
  query() {
    const keys = Object.keys(this.fields);
    return Object.fromEntries(keys.map((key) => [key, pageQuery.get(key)]));
  }

  /** @param {Report} report */
  show({from, to, above, today}) {
    this.today = today;
    for (const [key, value] of Object.entries({from, to, above})) {
      if (document.activeElement !== this.fields[key]) this.fields[key].value = String(value);
    }
  }
}

/** @param {Site} first @returns {import("./api.js").View} */
export function reportView(first) {
  const choice = new ReportChoice(first);
  const lead = html("p", {class: "lead"});
  const body = html("div", {class: "report-body"});
  const csv = new CsvLink("usage.csv", {}, "ratecount-usage.csv");
  const printer = html("button", {type: "button", class: "button primary"}, "Print");
  const more = html("button", {type: "button", class: "button more", hidden: ""});
  let limit = PLACES_AT_ONCE;
  let mark = "";
  printer.addEventListener("click", () => print());
  more.addEventListener("click", () => {
    limit += 4 * PLACES_AT_ONCE;
    dispatchEvent(new Event("refresh"));
  });

  /** @param {Site} site @param {import("./api.js").Query} query @param {string[]} names */
  async function draw(site, query, names) {
    /** @type {Report} */
    const report = await get("usage", {...query, area: names.slice(0, PLACES_AT_ONCE)});
    for (let next = PLACES_AT_ONCE; next < Math.min(limit, names.length); next += PLACES_AT_ONCE) {
      report.areas.push(...(await get("usage", {...query, area: names.slice(next, next + PLACES_AT_ONCE)})).areas);
    }
    choice.show(report);
    const {from, to} = report;
    fill(lead, `${site.site} · ${from === to ? longDate(to) : `${longDate(from)} to ${longDate(to)}`}`);
    fill(body, ...tables(report, names.length));
    more.hidden = report.areas.length === names.length;
    more.textContent = `Show more (${whole(report.areas.length)} of ${whole(names.length)})`;
  }

  return {
    element: html("div", {class: "report"},
      html("div", {class: "title"}, html("div", {}, html("h1", {}, "Usage report"), lead),
        html("div", {class: "tools"}, csv.element, printer)),
      choice.element, body, more),
    async load(site) {
      const chosen = choice.query();
      const query = {site: site.site, ...chosen};
      const wanted = JSON.stringify([query, limit, Math.floor(Date.parse(site.now) / 300e3)]);
      if (wanted === mark) return;
      csv.choose(query);
      try {
        await draw(site, query, chosen.area ? [chosen.area] : site.areas.map(({name}) => name));
      } catch (error) {
        // A refused choice is shown beside the controls that can mend it.
        if (!(error instanceof Refusal)) throw error;
        more.hidden = true;
        fill(lead, site.site);
        fill(body, html("p", {class: "banner bad", role: "alert"}, icon("bad"), error.message));
      }
      mark = wanted;
    },
    show() {},
  };
}
