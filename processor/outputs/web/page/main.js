// Chooses the view from the address, and keeps it up to date.

import {alertsView} from "./alerts.js";
import {Refusal, formKey, keepInAddress, pageQuery, placeOf, request} from "./api.js";
import {areaView, wallView} from "./area.js";
import {codesView} from "./codes.js";
import {byId} from "./dom.js";
import {showFailure, showFrame, showLocked, startNavigation} from "./frame.js";
import {HeadCountView} from "./headcount.js";
import {overview} from "./overview.js";
import {keepUpdating, refresh} from "./poll.js";
import {PublicBoard} from "./public_board.js";
import {reportView} from "./report.js";
import {RoomsView} from "./rooms.js";
import {sensorsView} from "./sensors.js";
import {LockedView, forgetRefused, offerFromAddress, settleOffer} from "./signin.js";
import {startTheme} from "./theme.js";
import {tokens} from "./token.js";
import {useZone} from "./zone.js";

const SITE_VIEWS = ["alerts", "sensors", "rooms", "report", "codes"];

const area = pageQuery.get("area");
const wall = area !== null && pageQuery.get("view") === "wall";
const counting = area !== null && pageQuery.get("view") === "count";

/** @type {?{view: View, site: Site, at: number}} The last good answer, and when it came. */
let shown = null;
const locked = new LockedView(counting);
/** What a wall display shows of a public place, if this browser may read nothing else. */
const publicWall = new PublicBoard();

/** @param {Site} site */
function chooseView(site) {
  // An empty site has nothing else to show. In the address, the steps outlast its first room.
  if (site.areas.length === 0 && !["alerts", "sensors"].includes(pageQuery.get("view") || "")) {
    keepInAddress("view", "rooms");
  }
  const named = area !== null && !SITE_VIEWS.includes(pageQuery.get("view") || "");
  // The address may hold a former name.
  const name = named ? placeOf(site, area).name : null;
  if (pageQuery.get("view") === "alerts") return alertsView();
  if (pageQuery.get("view") === "sensors") return sensorsView();
  if (pageQuery.get("view") === "rooms") return new RoomsView(site);
  if (pageQuery.get("view") === "report") return reportView(site);
  if (pageQuery.get("view") === "codes") return codesView(site.site, area);
  if (name !== null && counting) return new HeadCountView(site, name);
  if (name !== null) return wall ? wallView(name) : areaView(site, name);
  return site.areas.length === 1 ? areaView(site, site.areas[0].name) : overview(site);
}

/**
 * What the views of the areas are built for.
 * @param {Site} site
 */
function layoutOf(site) {
  return JSON.stringify(site.areas.map(({name, members, public: open}) => [name, members, open]));
}

/** @returns {Promise<{service: Service, site: Site}>} */
async function loadSite() {
  if (formKey()) {
    // A key reads neither the status nor any count, and the form needs neither.
    const form = await request("form", {site: pageQuery.get("site"), area});
    return {service: {sites: [], checks: []}, site: {...form, faulty_sensors: 0, triggers: []}};
  }
  /** @type {Service} */
  const {sites, checks} = await request("status", {});
  const name = pageQuery.get("site") || (shown ? shown.site.site : sites[0]);
  const site = await request("areas", {site: name, area: wall || counting ? area : null});
  if (!wall && !counting) site.alerts = await request("alerts", {site: name});
  // The status lists only what one token opens.
  return {service: {sites: [...new Set([...sites, ...tokens.names()])], checks}, site};
}

/** Whether the wall's place is public. */
async function showPublicWall() {
  await publicWall.load();
  if (publicWall.refusal) {
    publicWall.element.remove();
    return false;
  }
  locked.element.remove();
  if (!publicWall.element.isConnected) byId("view").append(publicWall.element);
  publicWall.show();
  return true;
}

async function update() {
  await settleOffer();
  // Asking for more than the public part would only be refused again.
  if (publicWall.element.isConnected && tokens.names().length === 0 && await showPublicWall()) return;
  const {service, site} = await loadSite();
  useZone(site);
  if (shown && (wall || !pageQuery.has("view")) && layoutOf(shown.site) !== layoutOf(site)) {
    shown.view.element.remove();
    shown = null;
  }
  const view = shown ? shown.view : chooseView(site);
  await view.load(site);
  locked.element.remove();
  publicWall.element.remove();
  if (!shown) byId("view").append(view.element);
  shown = {view, site, at: Date.now()};
  document.title = [area, site.site, "RateCount"].filter(Boolean).join(" · ");
  document.body.classList.toggle("form-only", formKey() !== null);
  showFrame(service, site, wall || counting);
  view.show(site);
}

/**
 * Takes the counts off the screen and asks for the token, unless a public wall display can do without.
 * @param {Refusal} refusal
 */
async function lock(refusal) {
  // Without the outdated token the page may still be open to this address.
  if (forgetRefused(refusal)) return refresh();
  if (shown) shown.view.element.remove();
  shown = null;
  showLocked();
  if (wall && await showPublicWall()) return;
  if (!locked.element.isConnected) byId("view").append(locked.element);
  locked.show(refusal);
}

/**
 * Without an answer, no count on the screen may pass for a current one.
 * @param {unknown} error
 */
function markUnanswered(error) {
  const refusal = error instanceof Refusal ? error.sentence : null;
  publicWall.element.remove();
  if (!shown) return showFailure(refusal, null, Date.now());
  const {view, site, at} = shown;
  const now = Date.parse(site.now) + Date.now() - at; // By the service's clock: a display's may be wrong.
  showFailure(refusal, site, now);
  const areas = site.areas.map((place) => ({...place, stale: true}));
  view.show({...site, now: new Date(now).toISOString(), areas, triggers: [], unanswered: true});
}

addEventListener("resize", () => shown && shown.view.element.querySelector("canvas") && refresh());
addEventListener("hashchange", () => offerFromAddress() && refresh());
document.body.classList.toggle("on-wall", wall);
offerFromAddress();
startTheme(byId("theme"));
startNavigation();
keepUpdating(() => update().catch((error) =>
  (error instanceof Refusal && error.status === 401 ? lock(error) : markUnanswered(error))));
