// The first screen: every group and area of the site.

import {keepInAddress, pageQuery} from "./api.js";
import {Cards} from "./cards.js";
import {fill, html} from "./dom.js";
import {DownloadLink} from "./download.js";
import {SEARCH_FROM, searchField, viewButton, viewTitle} from "./parts.js";
import {refresh} from "./poll.js";
import {claimed, current} from "./reading.js";
import {quietestFirst} from "./usual.js";
import {counted, matches, whole} from "./words.js";

/**
 * The share of the capacity that is known to be in use, or -1 if it is unknown.
 * @param {Place} place
 */
function use(place) {
  const result = current(place);
  return result && place.capacity ? claimed(result)[0] / place.capacity : -1;
}

/** @type {Record<string, {label: string, compare: (a: Place, b: Place) => number}>} By the address's `order`. */
const ORDERS = {
  listed: {label: "Listed order", compare: () => 0},
  fullest: {label: "Fullest first", compare: (a, b) => use(b) - use(a)},
  quietest: {label: "Quietest now", compare: quietestFirst},
  missing: {label: "Missing data first", compare: (a, b) => Number(current(a) !== null) - Number(current(b) !== null)},
};

/** @param {Site} site */
function summary(site) {
  const results = site.areas.filter((place) => !place.group).map(current);
  const missing = results.filter((result) => !result).length;
  const occupied = results.filter((result) => result && result.occupied && !result.lower_bound).length;
  const partly = results.filter((result) => result && result.lower_bound).length;
  return [
    counted(results.length, "area"),
    missing < results.length && `${whole(occupied)} occupied`,
    partly > 0 && `${whole(partly)} with a sensor missing`,
    missing > 0 && `${whole(missing)} without a current count`,
  ].filter(Boolean).join(" · ");
}

/** @param {Site} first @returns {View} */
export function overview(first) {
  const groups = new Cards("Groups");
  const areas = new Cards("Areas");
  const lead = html("p", {class: "lead"});
  const nothing = html("p", {class: "nothing", hidden: ""}, "No area has such a name.");
  const search = searchField("Find an area");
  const order = html("select", {"aria-label": "Order"}, ...Object.entries(ORDERS).map(([key, {label}]) =>
    new Option(label, label, false, key === pageQuery.get("order"))));
  const orderKey = () => Object.keys(ORDERS)[order.selectedIndex];
  const sections = html("div");
  search.value = pageQuery.get("find") || "";
  search.hidden = first.areas.length < SEARCH_FROM && !search.value;
  search.addEventListener("input", () => keepInAddress("find", search.value || null));
  order.addEventListener("input", () => {
    keepInAddress("order", orderKey() === "listed" ? null : orderKey());
    refresh();
  });
  const chosen = (/** @type {Site} */ site, /** @type {boolean} */ group) =>
    site.areas.filter((place) => place.group === group && matches(place.name, search.value))
      .sort(ORDERS[orderKey()].compare);

  return {
    element: html("div", {class: "overview"},
      viewTitle(first.site, lead,
        html("div", {class: "tools"}, search, order,
          first.areas.some((place) => place.public) && viewButton("Public page", {site: first.site, view: "public"}),
          viewButton("Set up rooms", {view: "rooms"}),
          viewButton("QR codes", {view: "codes"}),
          new DownloadLink("history.csv", {site: first.site}, "ratecount.csv").element)),
      sections, nothing),
    async load(site) {
      await Promise.all([groups.load(site, chosen(site, true)), areas.load(site, chosen(site, false))]);
    },
    show(site) {
      fill(lead, summary(site));
      // Whoever sorts is looking for a room, so the areas then come first.
      const [upper, lower] = orderKey() === "listed" ? [groups, areas] : [areas, groups];
      if (sections.firstChild !== upper.element) sections.append(upper.element, lower.element);
      groups.show(site, chosen(site, true));
      areas.show(site, chosen(site, false));
      nothing.hidden = !(groups.element.hidden && areas.element.hidden);
    },
  };
}
