// A grid of places, each a link with its reading and a small chart of its day.

import {pageLink} from "./api.js";
import {fill, html, svg} from "./dom.js";
import {Histories} from "./histories.js";
import {button} from "./parts.js";
import {refresh} from "./poll.js";
import {reading, verdictBadge} from "./reading.js";
import {timeOf, timeline} from "./timeline.js";
import {Comparisons} from "./usual.js";
import {HOUR, duration, moment, whole} from "./words.js";

const CARDS_AT_ONCE = 24;
const SPARK_STEP_S = 900;

/** @param {Place} place @param {Result[]} rows @param {number} now */
function sparkline(place, rows, now) {
  const line = timeline(rows, {now, span: 24 * HOUR, gap: 1000 * (SPARK_STEP_S + place.step - 1)});
  const top = Math.max(5, (place.capacity || 0) / 2, ...line.runs.flat().map((row) => row.people_high));
  const trace = (/** @type {Result[]} */ run, /** @type {"people"|"people_low"|"people_high"} */ column) =>
    run.map((row) => {
      const x = (300 * (timeOf(row) - line.from)) / (line.to - line.from);
      return `${x.toFixed(1)} ${(48 - (46 * row[column]) / top).toFixed(1)}`;
    }).join("L");
  const band = line.runs.map((run) => `M${trace(run, "people_high")}L${trace([...run].reverse(), "people_low")}z`);
  const people = line.runs.map((run) => `M${trace(run, "people")}h0`);
  const length = duration((line.to - line.from) / 1000);
  const ends = line.old ? [length, `to ${moment(line.to, now)}`] : [`${length} ago`, "now"];
  return html("div", {class: "spark", "aria-hidden": "true"},
    svg("svg", {viewBox: "0 0 300 50", preserveAspectRatio: "none"},
      svg("path", {class: "band", d: band.join("")}), svg("path", {class: "trace", d: people.join("")})),
    html("p", {}, ...(line.peak ? ends : ["No history yet"]).map((text) => html("span", {}, text))));
}

export class Cards {
  /** @param {string} title */
  constructor(title) {
    this.histories = new Histories(`${SPARK_STEP_S}s`);
    this.comparisons = new Comparisons();
    this.limit = CARDS_AT_ONCE;
    this.grid = html("div", {class: "cards"});
    this.more = button("", () => {
      this.limit += CARDS_AT_ONCE;
      refresh();
    }, {class: "button more"});
    this.element = html("section", {hidden: ""}, html("h2", {}, title), this.grid, this.more);
  }

  /** @param {Site} site @param {Place[]} places */
  async load(site, places) {
    const shown = places.slice(0, this.limit);
    await Promise.all([this.histories.load(site, shown), this.comparisons.load(site, shown)]);
  }

  /** @param {Site} site @param {Place[]} places */
  show(site, places) {
    const now = Date.parse(site.now);
    const shown = places.slice(0, this.limit);
    shown.forEach((place, index) => {
      // The links stay in place, so that an update does not take the keyboard's focus away.
      const card = this.grid.children[index] || this.grid.appendChild(html("a", {class: "panel card"}));
      card.setAttribute("href", pageLink({area: place.name}));
      const heading = html("div", {class: "heading"}, html("h3", {}, place.name), verdictBadge(place));
      fill(card, html("div", {class: "latest"}, heading, reading(place, now), this.comparisons.line(place)),
        sparkline(place, this.histories.rows(place), now));
    });
    while (this.grid.children.length > shown.length) this.grid.children[shown.length].remove();
    this.element.hidden = places.length === 0;
    this.more.hidden = places.length === shown.length;
    this.more.textContent = `Show more (${whole(shown.length)} of ${whole(places.length)})`;
  }
}
