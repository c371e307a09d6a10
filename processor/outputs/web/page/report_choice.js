// The report's controls. They keep the choice in the page's address, so that a report can be bookmarked.

import {keepInAddress, pageQuery} from "./api.js";
import {daysAfter, daysBetween} from "./calendar.js";
import {html} from "./dom.js";
import {button} from "./parts.js";
import {refresh} from "./poll.js";

/** @typedef {import("./report.js").Report} Report */

const LABELS = {
  area: "Area",
  from: "From",
  to: "To",
  compare_from: "Compare from",
  compare_to: "Compare to",
  by: "Chart by",
  above: "Above, % of capacity",
};

/** @typedef {keyof LABELS} Key */

const KEYS = /** @type {Key[]} */ (Object.keys(LABELS));

/** @param {string} label @param {Node[]} buttons */
function buttonGroup(label, ...buttons) {
  return html("div", {class: "tools", role: "group", "aria-label": label}, ...buttons);
}

export class ReportChoice {
  /** @param {Site} site */
  constructor(site) {
    const date = () => html("input", {type: "date", min: "1970-01-01", max: "9999-12-31"});
    /** @type {Record<Key, HTMLInputElement|HTMLSelectElement>} */
    this.fields = {
      area: html("select", {}, new Option("All areas", ""), ...site.areas.map(({name}) => new Option(name, name))),
      from: date(),
      to: date(),
      compare_from: date(),
      compare_to: date(),
      by: html("select", {}, new Option("Day", "day"), new Option("Week", "week")),
      above: html("input", {type: "number", min: "0", max: "200", step: "1"}),
    };
    /** @type {?Report} The last one shown. */
    this.report = null;
    for (const key of KEYS) {
      const field = this.fields[key];
      field.name = key;
      field.value = pageQuery.get(key) || "";
      field.addEventListener("change", () => this.choose({[key]: field.value}));
    }
    this.table = html("input", {type: "checkbox", name: "table"});
    this.table.addEventListener("change", () => this.choose({table: this.table.checked ? "1" : "0"}));

    const labelled = (/** @type {Key} */ key) => html("label", {}, LABELS[key], this.fields[key]);
    this.element = html("div", {class: "report-choice"},
      html("div", {}, labelled("from"), labelled("to"), buttonGroup("Up to today", ...[1, 4, 13, 52].map((weeks) =>
        button(weeks === 1 ? "7 days" : `${weeks} weeks`, () => this.chooseLast(7 * weeks))))),
      html("div", {}, labelled("compare_from"), labelled("compare_to"), buttonGroup("Compare with",
        button("Span before", () => this.compareWithEarlier(null)),
        button("Year before", () => this.compareWithEarlier(52)),
        button("None", () => this.chooseAnew({compare_from: "", compare_to: ""})))),
      html("div", {}, labelled("area"), labelled("by"), labelled("above"),
        html("label", {class: "tick"}, this.table, "Table of each day or week")));
  }

  /** @param {Record<string, string>} values An empty one goes back to its default. */
  choose(values) {
    for (const [key, value] of Object.entries(values)) keepInAddress(key, value || null);
    refresh();
  }

  /** @param {Partial<Record<Key, string>>} values They also replace what has been typed. */
  chooseAnew(values) {
    for (const [key, value] of Object.entries(values)) this.fields[/** @type {Key} */ (key)].value = value;
    this.choose(values);
  }

  /** @param {number} days */
  chooseLast(days) {
    if (this.report) this.chooseAnew({from: daysAfter(this.report.today, 1 - days), to: "", by: ""});
  }

  /** @param {?number} weeks Null for the fewest that clear the span. Whole weeks keep the weekdays in step. */
  compareWithEarlier(weeks) {
    if (!this.report) return;
    const {from, to} = this.report;
    const days = -7 * (weeks || Math.ceil((daysBetween(from, to) + 1) / 7));
    this.chooseAnew({compare_from: daysAfter(from, days), compare_to: daysAfter(to, days)});
  }

  /** @returns {Record<string, ?string>} */
  query() {
    return Object.fromEntries(KEYS.map((key) => [key, pageQuery.get(key)]));
  }

  /** @param {number} places */
  wantsTables(places) {
    return pageQuery.has("table") ? pageQuery.get("table") === "1" : places === 1;
  }

  /**
   * Marks the field that is wrong.
   * @returns {?string} What to do about it.
   */
  check() {
    const {from, to, compare_from: compareFrom, compare_to: compareTo} = this.query();
    const unreadable = KEYS.find((key) => !this.fields[key].validity.valid);
    const backwards = from && to && from > to ? "from"
      : compareFrom && compareTo && compareFrom > compareTo && "compare_from";
    const wrong = unreadable || backwards;
    for (const key of KEYS) this.fields[key].setAttribute("aria-invalid", String(key === wrong));
    if (!wrong) return null;
    if (wrong === "above") return "“Above” must be a whole percentage from 0 to 200, such as 80.";
    return unreadable ? `“${LABELS[wrong]}” must be a whole date from 1970 on.`
      : `“${LABELS[wrong]}” is later than “${LABELS[wrong === "from" ? "to" : "compare_to"]}”. Change one of them.`;
  }

  /** @param {Report} report */
  show(report) {
    this.report = report;
    const {from, to, by, above} = report;
    const compared = report.compared || {from: "", to: ""};
    const values = {from, to, by, above, compare_from: compared.from, compare_to: compared.to};
    for (const [key, value] of Object.entries(values)) {
      const field = this.fields[/** @type {Key} */ (key)];
      if (document.activeElement !== field) field.value = String(value);
    }
    this.table.checked = this.wantsTables(report.areas.length);
  }
}
