// One area or group: in detail, and filling a wall display.

import {placeOf} from "./api.js";
import {Cards} from "./cards.js";
import {HistoryChart} from "./chart.js";
import {fill, html} from "./dom.js";
import {DownloadLink} from "./download.js";
import {fit} from "./fit.js";
import {Histories} from "./histories.js";
import {CalibrationPanel} from "./learning.js";
import {button, viewButton, viewTitle} from "./parts.js";
import {refresh} from "./poll.js";
import {current, reading, verdictBadge} from "./reading.js";
import {SensorTable} from "./sensors.js";
import {timeline} from "./timeline.js";
import {Comparisons} from "./usual.js";
import {WeekPanels} from "./week.js";
import {HOUR, counted, duration, moment, timeOfDay, whole} from "./words.js";
import {isElsewhere, zoneName} from "./zone.js";

/** The hours that the chart can show. */
const SPANS = {"1 h": 1, "6 h": 6, "24 h": 24, "Week": 7 * 24, "Month": 31 * 24, "Year": 365 * 24, "All": Infinity};

/** What both views have: a place's reading and its chart. */
class PlacePanels {
  /** @param {string} name */
  constructor(name) {
    this.name = name;
    this.hours = 24;
    this.histories = new Histories(null);
    this.comparisons = new Comparisons();
    this.chart = new HistoryChart();
    this.now = html("div", {class: "now"});
  }

  /** @param {Site} site */
  async load(site) {
    const places = [placeOf(site, this.name)];
    await Promise.all([this.histories.load(site, places), this.comparisons.load(site, places)]);
  }

  /** @param {Site} site */
  show(site) {
    const place = placeOf(site, this.name);
    const now = Date.parse(site.now);
    fill(this.now, verdictBadge(place), reading(place, now), this.comparisons.line(place));
    const rows = this.histories.rows(place);
    // The rows of older days are means over a quarter of an hour or more.
    const step = this.hours > 24 && rows.length > 0 ? Math.max(place.step, rows[0].window) : place.step;
    const line = timeline(rows, {now, span: this.hours * HOUR, gap: 1500 * step});
    this.chart.show(line, place.capacity, now);
  }
}

/** @param {PlacePanels} panels */
function spanChoice(panels) {
  const buttons = Object.entries(SPANS).map(([label, hours]) => {
    const choice = button(label, () => {
      panels.hours = hours;
      panels.histories.days = hours > 24 ? hours / 24 : null;
      for (const other of buttons) other.setAttribute("aria-pressed", String(other === choice));
      refresh();
    }, {class: "", "aria-pressed": String(hours === panels.hours)});
    return choice;
  });
  return html("div", {class: "choice", role: "group", "aria-label": "Time shown"}, ...buttons);
}

/** @param {Site} site @param {Place} place */
function facts(site, place) {
  const result = current(place);
  /** @type {string[][]} */
  const rows = [];
  if (result) {
    rows.push(["Counted at", moment(Date.parse(result.time), Date.parse(site.now))]);
    const least = result.lower_bound ? "at least " : "";
    rows.push(["Devices", least + whole(result.devices)]);
    if (typeof result.ventilation === "number") rows.push(["Ventilation demand", `${whole(result.ventilation)} L/s`]);
  }
  for (const trigger of site.triggers) {
    if (trigger.area === place.name) rows.push([`Trigger: ${trigger.name}`, trigger.level]);
  }
  return rows.map(([term, value]) => html("div", {}, html("dt", {}, term), html("dd", {}, value)));
}

/** @param {Site} first @param {string} name @returns {View} */
export function areaView(first, name) {
  const {group, members, step} = placeOf(first, name);
  const panels = new PlacePanels(name);
  const csv = new DownloadLink("history.csv", {site: first.site, area: name}, "ratecount.csv");
  const list = html("dl", {class: "facts"});
  const week = new WeekPanels();
  const areas = new Cards("Areas");
  const sensors = new SensorTable();
  const calibration = new CalibrationPanel(name);
  const kind = group ? `Sum of ${counted(members.length, "area")}` : "Area";
  const names = new Set(members);
  const areasOf = (/** @type {Site} */ site) => site.areas.filter((place) => names.has(place.name));

  return {
    element: html("div", {},
      viewTitle(name, html("p", {class: "lead"}, `${kind} of ${first.site} · counted every ${duration(step)}`),
        html("div", {class: "tools"},
          first.areas.length === 1 && viewButton("Set up rooms", {view: "rooms"}),
          csv.element,
          viewButton("Wall display", {area: name, view: "wall"}, "button primary"))),
      html("div", {class: "detail"},
        html("section", {class: "panel", "aria-label": "Now"}, panels.now, list),
        html("section", {class: "panel history"},
          html("div", {class: "heading"}, html("h2", {}, "History"), spanChoice(panels)), panels.chart.element)),
      calibration.element,
      week.element,
      group ? areas.element : html("section", {}, html("h2", {}, "Sensors"), sensors.element)),
    async load(site) {
      await Promise.all([panels.load(site), week.load(site, placeOf(site, name)),
        group ? areas.load(site, areasOf(site)) : sensors.load(site, name)]);
    },
    show(site) {
      panels.show(site);
      csv.choose({site: site.site, area: name, from: panels.histories.from(site, placeOf(site, name))});
      week.show();
      fill(list, ...facts(site, placeOf(site, name)));
      calibration.show(site, placeOf(site, name));
      if (group) areas.show(site, areasOf(site));
      else sensors.show(site, "");
    },
  };
}

/** @param {string} name @returns {View} */
export function wallView(name) {
  const panels = new PlacePanels(name);
  const clock = html("p", {class: "clock"});
  const enlarge = button("Full screen", () => document.documentElement.requestFullscreen());
  enlarge.hidden = !document.fullscreenEnabled;
  const heading = html("h1", {}, name);
  return {
    element: html("div", {class: "wall"},
      html("div", {class: "title"}, heading,
        html("div", {class: "tools"}, viewButton("Details", {area: name}), enlarge),
        clock),
      panels.now, panels.chart.element),
    load: (site) => panels.load(site),
    show(site) {
      const now = Date.parse(site.now);
      fill(clock, timeOfDay(now), isElsewhere(now) && html("small", {}, zoneName()));
      fit(heading, 1, 0.4, () => heading.offsetHeight <= 0.12 * innerHeight);
      panels.show(site);
      // A warning is the last line, and must stay in sight.
      fit(panels.now, 1, 0.4, () => panels.now.getBoundingClientRect().bottom <= 0.97 * innerHeight);
    },
  };
}
