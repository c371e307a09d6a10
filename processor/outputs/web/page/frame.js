// What surrounds every view: the top bar, the banners and the footer.

import {alertBanner} from "./alerts.js";
import {pageLink, pageQuery} from "./api.js";
import {byId, fill, html} from "./dom.js";
import {banner, icon} from "./parts.js";
import {moment, whole} from "./words.js";
import {zoneName} from "./zone.js";

export function startNavigation() {
  for (const id of ["home", "to-areas"]) byId(id).setAttribute("href", pageLink({}));
  byId("to-sensors").setAttribute("href", pageLink({view: "sensors"}));
  byId("to-alerts").setAttribute("href", pageLink({view: "alerts"}));
  byId("to-report").setAttribute("href", pageLink({view: "report", area: pageQuery.get("area")}));
  const view = ["alerts", "sensors", "report"].find((name) => name === pageQuery.get("view")) || "areas";
  byId(`to-${view}`).setAttribute("aria-current", "page");
}

/** @param {Service} service @param {Site} site */
function siteChoice(service, site) {
  const options = service.sites.map((name) => new Option(name, name, name === site.site));
  const select = html("select", {"aria-label": "Site"}, ...options);
  select.addEventListener("change", () => location.assign(pageLink({site: select.value})));
  return select;
}

/** @param {string} id @param {number} count @param {string} spoken */
function showTally(id, count, spoken) {
  byId(id).hidden = count === 0;
  fill(byId(id), icon("warn"), whole(count), html("span", {class: "spoken"}, ` ${spoken}`));
}

/** @param {Service} service @param {Site} site @param {boolean} forVisitors */
export function showFrame(service, site, forVisitors) {
  showTally("sensor-faults", site.faulty_sensors, "not working");
  showTally("open-alerts", site.alerts ? site.alerts.alerts.length : 0, "open");
  fill(byId("sites"), service.sites.length > 1 && siteChoice(service, site));
  byId("live").className = "live calm";
  fill(byId("live"), "Live");
  fill(byId("zone"), `Times are in ${zoneName()}.`);
  // Whoever reads a wall display or counts heads can do nothing about a database.
  const problems = forVisitors ? [] : service.checks.filter(
    (check) => check.problem && (!check.site || check.site === site.site));
  fill(byId("banners"), site.notice && banner("info", site.notice),
    ...problems.map((check) => banner("warn", `${check.name}: ${check.problem}`)),
    pageQuery.get("view") !== "alerts" && alertBanner(site));
}

export function showLocked() {
  for (const id of ["sensor-faults", "open-alerts"]) byId(id).hidden = true;
  byId("live").className = "live";
  fill(byId("live"), "Locked");
  fill(byId("banners"));
}

/** @param {?string} refusal The service's words, if it answered at all. @param {?Site} last @param {number} now */
export function showFailure(refusal, last, now) {
  const since = last ? ` since ${moment(Date.parse(last.now), now)}` : "";
  byId("live").className = "live bad";
  fill(byId("live"), refusal ? "Error" : "Offline");
  fill(byId("banners"), last && last.notice && banner("info", last.notice),
    banner("bad", refusal || `The service has not answered${since}. Trying again.`));
}
