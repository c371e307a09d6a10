// Sensor health, with the sensors that need attention first.

import {requestAsAdmin} from "./admin.js";
import {failureText, pageLink, request} from "./api.js";
import {fill, html} from "./dom.js";
import {badge, button, note, searchField, viewButton, viewTitle} from "./parts.js";
import {refresh} from "./poll.js";
import {counted, duration, matches, whole} from "./words.js";

const ROWS_AT_ONCE = 100;
const COLUMNS = ["Sensor", "State", "Last heard", "Clock", "Records", "Not counted", "Lost batches"];
const UNCOUNTED = ["records_late", "records_mistimed", "records_flood", "records_wrong_key", "records_overflow"];
const AREAS_NAMED = 3;

/** @type {Record<Sensor["state"], [Tone, string]>} */
const STATES = {
  ok: ["calm", "Working"],
  silent: ["bad", "Silent"],
  offline: ["bad", "Offline"],
  deaf: ["warn", "Hears nothing"],
  flooded: ["warn", "Flooded"],
  wrong_key: ["warn", "Wrong key"],
  wrong_clock: ["warn", "Wrong clock"],
};

/**
 * The first few as links, with commas between them.
 * @param {string[]} areas
 */
export function areaLinks(areas) {
  const links = areas.slice(0, AREAS_NAMED).flatMap((area, index) =>
    [index > 0 && ", ", html("a", {href: pageLink({area})}, area)]);
  return [...links, areas.length > AREAS_NAMED && ` and ${whole(areas.length - AREAS_NAMED)} more`];
}

/** @param {Sensor} sensor */
export function isGone(sensor) {
  return sensor.state === "silent" || sensor.state === "offline";
}

/**
 * @param {Sensor} sensor @param {boolean} unanswered @param {boolean} brokerAway
 * @returns {[Tone, string, ?string]} A label, and what to do.
 */
function verdict(sensor, unanswered, brokerAway) {
  if (unanswered || brokerAway) return ["unknown", "Unknown", null];
  if (sensor.only_replays) return ["idle", "Replay", null];
  if (sensor.areas.length === 0) return ["idle", "Unassigned", null];
  const replaced = sensor.listed && isGone(sensor) && " If it has been replaced, change the area's sensors.";
  return [...STATES[sensor.state], sensor.remedy && sensor.remedy + (replaced || "")];
}

/** @param {Sensor} sensor @param {number} now */
function figures(sensor, now) {
  const values = [
    sensor.last_heard ? `${duration(Math.max(0, now - Date.parse(sensor.last_heard)) / 1000)} ago` : "never",
    sensor.skew ? `${duration(Math.abs(sensor.skew))} ${sensor.skew > 0 ? "ahead" : "behind"}` : "on time",
    whole(sensor.totals.records),
    whole(UNCOUNTED.reduce((sum, name) => sum + sensor.totals[name], 0)),
    whole(sensor.totals.batches_lost),
  ];
  if (!sensor.last_heard) values[1] = "–";
  return values.map((value, index) => html("td", {"data-label": COLUMNS[index + 2]}, value));
}

export class SensorTable {
  constructor() {
    /** @type {Sensor[]} */
    this.sensors = [];
    this.brokerAway = false;
    /** @type {Map<string, HTMLElement>} By sensor. A row is kept, so that its links and button keep the focus. */
    this.rows = new Map();
    this.body = html("tbody");
    this.outage = note("warn", "The service is cut off from the broker, so it cannot tell how the sensors are. " +
      "Check the broker first. Sniffers keep what they hear, and send it once the broker is back.");
    this.messages = html("div", {role: "status", tabindex: "-1"});
    this.note = html("p", {class: "nothing"});
    this.table = html("table", {},
      html("thead", {}, html("tr", {}, ...COLUMNS.map((name) => html("th", {scope: "col"}, name)))), this.body);
    this.element = html("div", {class: "panel sensors"}, this.outage, this.messages, this.table, this.note);
  }

  /** @param {Site} site @param {?string} area */
  async load(site, area) {
    ({sensors: this.sensors, broker_away: this.brokerAway} = await request("sensors", {site: site.site, area}));
    this.sensors.sort((a, b) => Number(a.remedy === null) - Number(b.remedy === null));
  }

  /** @param {string} site @param {string} sensor */
  async retire(site, sensor) {
    try {
      if (!await requestAsAdmin(`Retire the sensor ${sensor}`, "sensors", {site, sensor}, {method: "DELETE"})) return;
      fill(this.messages, note("calm", `The sensor ${sensor} is retired. It comes back if it reports again.`));
    } catch (error) {
      fill(this.messages, note("bad", failureText(error)));
    }
    this.messages.focus();
    refresh();
  }

  /** @param {Sensor} sensor @param {Site} site */
  row(sensor, site) {
    const [tone, state, advice] = verdict(sensor, Boolean(site.unanswered), this.brokerAway);
    const retire = isGone(sensor) && !sensor.listed && tone !== "unknown" &&
      button("Retire", () => this.retire(site.site, sensor.name), {"aria-label": `Retire ${sensor.name}`});
    const assign = sensor.areas.length === 0 && !isGone(sensor) &&
      html("small", {}, html("a", {href: pageLink({view: "rooms"})}, "Give it a room"));
    const row = this.rows.get(sensor.name) || html("tr");
    fill(row, html("th", {scope: "row"}, sensor.name, html("small", {}, ...areaLinks(sensor.areas))),
      html("td", {class: "state"}, badge(tone, state), advice && html("small", {}, advice), assign, retire),
      ...figures(sensor, Date.parse(site.now)));
    return row;
  }

  /** @param {Site} site @param {string} search */
  show(site, search) {
    const found = this.sensors.filter((sensor) => [sensor.name, ...sensor.areas].some((name) => matches(name, search)));
    const shown = found.slice(0, ROWS_AT_ONCE);
    this.rows = new Map(shown.map((sensor) => [sensor.name, this.row(sensor, site)]));
    fill(this.body, ...this.rows.values());
    this.outage.hidden = !this.brokerAway;
    this.table.hidden = shown.length === 0;
    this.note.hidden = shown.length > 0 && shown.length === found.length;
    if (shown.length > 0) fill(this.note, `The first ${ROWS_AT_ONCE} of ${counted(found.length, "sensor")}.`);
    else fill(this.note, this.sensors.length > 0 ? "Nothing has such a name." : "No sensor has reported yet.");
  }
}

/** @returns {View} */
export function sensorsView() {
  const table = new SensorTable();
  const lead = html("p", {class: "lead"});
  const search = searchField("Find a sensor or area");
  return {
    element: html("div", {},
      viewTitle("Sensors", lead, html("div", {class: "tools"}, search, viewButton("Set up rooms", {view: "rooms"}))),
      table.element),
    load: (site) => table.load(site, null),
    show(site) {
      const used = table.sensors.filter((sensor) => sensor.areas.length > 0 && !sensor.only_replays);
      const total = counted(used.length, "sensor");
      const working = used.filter((sensor) => sensor.state === "ok").length;
      fill(lead, site.unanswered || table.brokerAway ? total : `${whole(working)} of ${total} working`);
      table.show(site, search.value);
    },
  };
}
