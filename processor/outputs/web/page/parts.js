// The small parts that several views use.

import {pageLink} from "./api.js";
import {quarterText} from "./calendar.js";
import {html, styled, svg} from "./dom.js";
import {refresh} from "./poll.js";

/** With fewer items than this, all are in sight and need no search. */
export const SEARCH_FROM = 13;

const ICONS = {
  calm: "M3 8.5l3.2 3.2L13 4.8",
  busy: "M3.5 13V10M8 13V6.5M12.5 13V3",
  warn: "M8 2.2l6.3 11.3H1.7zM8 6.7v2.8M8 11.4v.1",
  bad: "M8 1.8a6.2 6.2 0 1 0 0 12.4A6.2 6.2 0 0 0 8 1.8zM8 4.8v3.8M8 11v.1",
  idle: "M8 3a5 5 0 1 0 0 10A5 5 0 0 0 8 3z",
  unknown: "M8 1.8a6.2 6.2 0 1 0 0 12.4A6.2 6.2 0 0 0 8 1.8zM3.7 12.3l8.6-8.6",
  info: "M8 1.8a6.2 6.2 0 1 0 0 12.4A6.2 6.2 0 0 0 8 1.8zM8 7.4v3.8M8 5v.1",
};

/**
 * A colour, and a shape for those who cannot tell the colours apart.
 * @typedef {keyof ICONS} Tone
 */

/** @param {string} path In a square of 16 units. */
export function drawnIcon(path) {
  return svg("svg", {class: "icon", viewBox: "0 0 16 16", "aria-hidden": "true"}, svg("path", {d: path}));
}

/** @param {Tone} tone */
export function icon(tone) {
  return drawnIcon(ICONS[tone]);
}

/** @param {Tone} tone @param {string} text */
export function badge(tone, text) {
  return html("span", {class: `badge ${tone}`}, icon(tone), text);
}

/**
 * A sentence or two in a coloured box.
 * @param {Tone} tone @param {string} text
 */
export function note(tone, text) {
  return html("p", {class: `note ${tone}`}, icon(tone), text);
}

/**
 * A sentence or two in a coloured strip.
 * @param {Tone} tone @param {Child} text @param {Record<string, string>} attributes
 */
export function banner(tone, text, attributes = {}) {
  return html("p", {class: `banner ${tone}`, ...attributes}, icon(tone), text);
}

/** @param {string} label @param {() => unknown} action @param {Record<string, string>} attributes */
export function button(label, action, attributes = {}) {
  const element = html("button", {type: "button", class: "button", ...attributes}, label);
  element.addEventListener("click", () => action());
  return element;
}

/**
 * A link to another view that looks like a button.
 * @param {string} label @param {Query} query
 */
export function viewButton(label, query, look = "button") {
  return html("a", {class: look, href: pageLink(query)}, label);
}

/**
 * The top of a view.
 * @param {Child} name @param {HTMLElement} lead The line below the name. @param {Child} [tools]
 */
export function viewTitle(name, lead, tools) {
  return html("div", {class: "title"}, html("div", {}, html("h1", {}, name), lead), tools);
}

/** @param {string} label */
export function searchField(label) {
  const field = html("input", {type: "search", placeholder: label, "aria-label": label});
  field.addEventListener("input", refresh);
  return field;
}

/** @param {string} id @param {string} autocomplete */
export function tokenField(id, autocomplete) {
  return html("input", {id, type: "password", autocomplete, required: "", pattern: " *[!-~]+ *",
    title: "A token has no spaces or accents."});
}

/**
 * Shows a dialog until it is closed, and gives its return value.
 * @param {HTMLDialogElement} dialog
 * @returns {Promise<string>}
 */
export function showDialog(dialog) {
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => {
    dialog.remove();
    resolve(dialog.returnValue);
  }));
}

/**
 * A bar of the capacity: solid up to `sure` people, and paler up to `most`.
 * @param {number} sure @param {number} most @param {number} capacity
 */
export function capacityBar(sure, most, capacity, look = "bar") {
  const share = (/** @type {number} */ people) => `${Math.min(100, (100 * people) / capacity).toFixed(1)}%`;
  return styled(html("div", {class: look, "aria-hidden": "true"}, html("i"), html("u")),
    {low: share(sure), high: share(most)});
}

/** @param {string} name What its sample looks like, by a class key-NAME. @param {string} text */
export function legendKey(name, text) {
  return html("li", {class: `key-${name}`}, text);
}

/** The times of day below a chart of one day. */
export function hourMarks() {
  return html("div", {class: "hour-marks", "aria-hidden": "true"},
    ...[0, 24, 48, 72].map((quarter) => html("span", {}, quarterText(quarter))));
}
