// The alerts: what is wrong now, what was wrong lately, and where they are sent.

import {requestAsAdmin} from "./admin.js";
import {failureText, pageLink} from "./api.js";
import {fill, html} from "./dom.js";
import {badge, banner, button, note, viewTitle} from "./parts.js";
import {refresh} from "./poll.js";
import {areaLinks} from "./sensors.js";
import {counted, moment, whole} from "./words.js";

/**
 * @typedef {object} Alert
 * @property {keyof KINDS} kind
 * @property {string[]} areas
 * @property {string} cause
 * @property {string} remedy
 * @property {?string} outcome
 * @property {string} since
 * @property {?string} ended
 * @property {boolean} confirmed Whether the service's latest look found the fault.
 */

/** @typedef {{name: string, waiting: number, problem: ?string}} Receiver */
/** @typedef {{alerts: Alert[], past: Alert[], receivers: Receiver[]}} Alerts */

const KINDS = {
  sensor: "Sensor",
  all_sensors: "All sensors",
  over_capacity: "Over capacity",
  calibration: "Calibration",
  health: "Service",
};
const ALERTS_AT_ONCE = 100;
/** @type {Alerts} */
const NONE = {alerts: [], past: [], receivers: []};

/**
 * A line for the top of the other views. A failing health check has a banner of its own.
 * @param {Site} site
 */
export function alertBanner(site) {
  const open = (site.alerts || NONE).alerts.filter((alert) => alert.kind !== "health" && alert.confirmed);
  if (open.length === 0) return null;
  const more = open.length > 1 ? `See this and ${counted(open.length - 1, "more alert")}` : "See what to do";
  return banner("bad", html("span", {}, `${open[0].cause} `, html("a", {href: pageLink({view: "alerts"})}, more)),
    {class: "banner bad alert-banner"});
}

/** @param {Alert} alert @param {Site} site */
function alertItem(alert, site) {
  const at = (/** @type {string} */ time) => moment(Date.parse(time), Date.parse(site.now));
  const when = alert.ended ? `${at(alert.since)} to ${at(alert.ended)}` : `Since ${at(alert.since)}`;
  const sure = alert.confirmed && !site.unanswered;
  const tone = alert.ended ? "idle" : sure ? "bad" : "unknown";
  return html("li", {class: "stack"},
    html("p", {class: "about"}, badge(tone, KINDS[alert.kind]), html("span", {}, ...areaLinks(alert.areas)),
      html("span", {class: "hint"}, when)),
    html("p", {class: "cause"}, alert.cause),
    html("p", {}, alert.outcome || alert.remedy),
    !alert.ended && !sure && html("p", {class: "hint"}, "This may be over. It stays here until the service is sure."));
}

/** @param {Receiver} receiver */
function receiverItem({name, waiting, problem}) {
  const title = name === "mqtt" ? "MQTT" : name === "webhook" ? "Webhook" : name;
  const state = problem ? badge("bad", "Failing") : waiting > 0 && badge("warn", `${whole(waiting)} waiting`);
  return html("li", {class: "stack"}, html("p", {class: "about"}, html("b", {}, title), state),
    problem && html("p", {}, problem));
}

/** @returns {View} */
export function alertsView() {
  const lead = html("p", {class: "lead"});
  const [open, past, receivers] = [1, 2, 3].map(() => html("ul", {class: "panel rows alerts"}));
  const pastSection = html("section", {}, html("h2", {}, "Over"), past);
  const hint = html("p", {class: "hint"},
    "To be told by e-mail, Slack or Mattermost, add [alerts] to RateCount's configuration.");
  const messages = html("div", {role: "status"});
  let siteName = "";
  const test = button("Send a test alert", async () => {
    fill(messages);
    try {
      if (await requestAsAdmin("Send a test alert", "alerts/test", {site: siteName}, {method: "POST"})) {
        fill(messages, note("calm", "A test alert is on its way. A receiver that does not take it is marked above."));
      }
    } catch (error) {
      fill(messages, note("bad", failureText(error)));
    }
    refresh();
  });
  return {
    element: html("div", {class: "alerts-view"}, viewTitle("Alerts", lead), open,
      html("section", {}, html("h2", {}, "Sent to"),
        html("div", {class: "stack"}, receivers, hint, html("div", {class: "tools"}, test), messages)),
      pastSection),
    load: async () => {},
    show(site) {
      const all = site.alerts || NONE;
      siteName = site.site;
      const count = all.alerts.length;
      const calm = site.unanswered ? "Unknown while the service does not answer" : "No alert is open";
      const cut = count > ALERTS_AT_ONCE ? `; these are the newest ${ALERTS_AT_ONCE}` : "";
      fill(lead, count > 0 ? `${counted(count, "alert is", "alerts are")} open${cut}` : calm);
      fill(open, ...all.alerts.slice(0, ALERTS_AT_ONCE).map((alert) => alertItem(alert, site)));
      fill(past, ...all.past.map((alert) => alertItem(alert, site)));
      fill(receivers, ...all.receivers.map(receiverItem));
      open.hidden = count === 0;
      pastSection.hidden = all.past.length === 0;
      hint.hidden = all.receivers.length > 1;
    },
  };
}
