// Sensor health, with the sensors that need attention first.

import {get} from "./api.js";
import {badge, fill, html} from "./dom.js";
import {counted, duration, matches, whole} from "./words.js";

/** @typedef {import("./api.js").Sensor} Sensor */
/** @typedef {import("./api.js").Site} Site */

const ROWS_AT_ONCE = 100;
const COLUMNS = ["Sensor", "State", "Last heard", "Clock", "Records", "Not counted", "Lost batches"];
const UNCOUNTED = ["records_late", "records_mistimed", "records_flood", "records_wrong_key", "records_overflow"];

/** @type {Record<Sensor["state"]|"unknown", [import("./dom.js").Tone, string, string]>} */
const STATES = {
  ok: ["calm", "Working", ""],
  silent: ["bad", "Silent", "Check its power, its network and its site name."],
  offline: ["bad", "Offline", "The sniffer stopped, or lost the broker."],
  deaf: ["warn", "Hears nothing", "Run ratecount-sniffer --check on it."],
  flooded: ["warn", "Flooded", "It hears more new addresses than a crowd makes."],
  wrong_key: ["warn", "Wrong key", "Give it the site's key file, and check its date."],
  wrong_clock: ["warn", "Wrong clock", "Its times cannot be placed. Give it a time server."],
  unknown: ["unknown", "Unknown", ""],
};

/** @param {Sensor} sensor @param {number} now @param {boolean} known */
function row(sensor, now, known) {
  const [tone, state, advice] = STATES[known ? sensor.state : "unknown"];
  const values = [
    sensor.last_heard ? `${duration(Math.max(0, now - Date.parse(sensor.last_heard)) / 1000)} ago` : "never",
    sensor.skew ? `${duration(Math.abs(sensor.skew))} ${sensor.skew > 0 ? "ahead" : "behind"}` : "on time",
    whole(sensor.totals.records),
    whole(UNCOUNTED.reduce((sum, name) => sum + sensor.totals[name], 0)),
    whole(sensor.totals.batches_lost),
  ];
  if (!sensor.last_heard) values[1] = "–";
  return html("tr", {}, html("th", {scope: "row"}, sensor.name),
    html("td", {class: "state"}, badge(tone, state), advice && html("small", {}, advice)),
    ...values.map((value, index) => html("td", {"data-label": COLUMNS[index + 2]}, value)));
}

export class SensorTable {
  constructor() {
    /** @type {Sensor[]} */
    this.sensors = [];
    this.body = html("tbody");
    this.note = html("p", {class: "nothing"});
    this.table = html("table", {},
      html("thead", {}, html("tr", {}, ...COLUMNS.map((name) => html("th", {scope: "col"}, name)))), this.body);
    this.element = html("div", {class: "panel sensors"}, this.table, this.note);
  }

  /** @param {Site} site @param {?string} area */
  async load(site, area) {
    this.sensors = (await get("sensors", {site: site.site, area})).sensors;
    this.sensors.sort((a, b) => Number(a.state === "ok") - Number(b.state === "ok"));
  }

  /** @param {Site} site @param {string} search */
  show(site, search) {
    const found = this.sensors.filter((sensor) => matches(sensor.name, search));
    const shown = found.slice(0, ROWS_AT_ONCE);
    fill(this.body, ...shown.map((sensor) => row(sensor, Date.parse(site.now), !site.unanswered)));
    this.table.hidden = shown.length === 0;
    this.note.hidden = shown.length > 0 && shown.length === found.length;
    if (shown.length > 0) fill(this.note, `The first ${ROWS_AT_ONCE} of ${counted(found.length, "sensor")}.`);
    else fill(this.note, this.sensors.length > 0 ? "No sensor has such a name." : "No sensor has reported yet.");
  }
}

/** @returns {import("./api.js").View} */
export function sensorsView() {
  const table = new SensorTable();
  const lead = html("p", {class: "lead"});
  const search = html("input", {type: "search", placeholder: "Find a sensor", "aria-label": "Find a sensor"});
  search.addEventListener("input", () => dispatchEvent(new Event("refresh")));
  return {
    element: html("div", {},
      html("div", {class: "title"}, html("div", {}, html("h1", {}, "Sensors"), lead),
        html("div", {class: "tools"}, search)),
      table.element),
    load: (site) => table.load(site, null),
    show(site) {
      const total = counted(site.sensors.total, "sensor");
      fill(lead, site.unanswered ? total : `${whole(site.sensors.ok)} of ${total} working`);
      table.show(site, search.value);
    },
  };
}
