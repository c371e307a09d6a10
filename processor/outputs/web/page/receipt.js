// What a head count has changed, shown once it is saved.

import {html, styled} from "./dom.js";
import {gradeBadge, measuredAccuracy, nextCount, warnings} from "./learning.js";
import {icon, note} from "./parts.js";
import {persons, span, whole} from "./words.js";

/** @typedef {import("./api.js").Estimate} Estimate */

/** @param {Estimate} estimate */
function shownWidth(estimate) {
  return Math.ceil(estimate.high) - Math.floor(estimate.low);
}

/** @param {Estimate} before @param {Estimate} after */
function change(before, after) {
  if (shownWidth(after) < shownWidth(before)) return "The range has narrowed";
  return shownWidth(after) > shownWidth(before) ? "The range has widened" : "The range is as wide as before";
}

/**
 * Two ranges on one scale, with a mark at the head count.
 * @param {Estimate} before @param {Estimate} after @param {number} people
 */
function ranges(before, after, people) {
  const top = 1.03 * Math.max(1, people, Math.ceil(before.high), Math.ceil(after.high));
  const row = (/** @type {string} */ name, /** @type {Estimate} */ estimate) => {
    const at = (/** @type {number} */ value) => `${(100 * value) / top}%`;
    const track = styled(html("div", {class: "track", "aria-hidden": "true"}, html("i"), html("u")),
      {low: at(Math.floor(estimate.low)), high: at(Math.ceil(estimate.high)), count: at(people)});
    return html("div", {class: name.toLowerCase()}, html("span", {}, name), track, html("b", {}, span(estimate)));
  };
  return html("div", {class: "ranges"}, row("Before", before), row("Now", after),
    html("p", {class: "hint", "aria-hidden": "true"}, "The mark is your count."));
}

/** @param {string} title @param {Child[]} children */
function part(title, ...children) {
  return html("div", {class: "part"}, html("h3", {}, title), ...children);
}

/** @param {Receipt} receipt @returns {Child[]} */
export function receiptParts(receipt) {
  const {people, estimate, people_before: before, learning} = receipt;
  const next = nextCount(learning);
  const accuracy = measuredAccuracy(learning);
  return [
    html("div", {class: "heading"},
      html("p", {class: "saved"}, icon("calm"), `Saved: ${people ? persons(people) : "empty"}`),
      gradeBadge(learning)),
    receipt.sensor_missing && note("warn", "A sensor is missing, so the count is kept but not learnt from. Count " +
      "again when all sensors work."),
    estimate
      ? html("p", {}, "The estimate had been ", html("b", {}, whole(estimate.value)), " ",
        html("span", {class: "unbroken"}, `(range ${span(estimate)}).`))
      : html("p", {}, "There was no estimate for this moment yet."),
    !receipt.fits && note("warn", "This count does not fit what the sensors heard, so it has little or no effect " +
      "unless another count bears it out. If it is a slip, undo it."),
    learning.learns && before && learning.people &&
      part(change(before, learning.people), ranges(before, learning.people, people)),
    !learning.learns && html("p", {class: "hint"}, "This area does not learn from head counts, so the estimate stays."),
    next && part("Next", html("p", {}, next)),
    accuracy && part("Measured accuracy", html("p", {}, accuracy)),
    ...warnings(learning),
  ];
}
