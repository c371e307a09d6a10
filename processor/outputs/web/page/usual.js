// Whether a place is busier or quieter than usual.

import {inPortions, request} from "./api.js";
import {html} from "./dom.js";
import {drawnIcon} from "./parts.js";
import {current} from "./reading.js";
import {whole} from "./words.js";

/**
 * One weekday and time. The range is null until there are enough weeks.
 * @typedef {{weeks: number, median: ?number, low: ?number, high: ?number, calibration: ?string}} Usual
 */

/** @typedef {Usual & {name: string, time: ?string, verdict: "unknown"|"quieter"|"usual"|"busier"}} Comparison */

const VERDICTS = {
  busier: {text: "Busier than usual", shape: "M8 13V3M3.5 7.5L8 3l4.5 4.5"},
  quieter: {text: "Quieter than usual", shape: "M8 3v10M3.5 8.5L8 13l4.5-4.5"},
  usual: {text: "As busy as usual", shape: "M3 6h10M3 10h10"},
};

/** @param {number} low @param {number} high */
export function usualRange(low, high) {
  return whole(low) === whole(high) ? whole(low) : `${whole(low)}–${whole(high)}`;
}

/** Comparisons by place, fetched again when a place has a new count. */
export class Comparisons {
  constructor() {
    /** @type {Map<string, Comparison>} */
    this.known = new Map();
  }

  /**
   * The comparison of the count that holds now, and of no other.
   * @param {Place} place
   */
  of(place) {
    const result = current(place);
    const comparison = this.known.get(place.name);
    return result && comparison && comparison.time === result.time ? comparison : null;
  }

  /** @param {Site} site @param {Place[]} places */
  async load(site, places) {
    // A group's sum can be completed without a change of its time, so a withheld verdict is asked for again.
    const due = places.filter((place) => {
      const comparison = this.of(place);
      return current(place) && (!comparison || (comparison.verdict === "unknown" && comparison.low !== null));
    });
    for (const some of inPortions(due)) {
      /** @type {{areas: Comparison[]}} */
      const {areas} = await request("usual", {site: site.site, area: some.map((place) => place.name)});
      for (const comparison of areas) this.known.set(comparison.name, comparison);
    }
  }

  /**
   * The verdict with the usual range, if there is one.
   * @param {Place} place
   */
  line(place) {
    const comparison = this.of(place);
    if (!comparison || comparison.verdict === "unknown") return null;
    const {text, shape} = VERDICTS[comparison.verdict];
    return html("p", {class: `versus versus-${comparison.verdict}`}, drawnIcon(shape), html("b", {}, text), " ",
      html("span", {}, `usually ${usualRange(comparison.low || 0, comparison.high || 0)}`));
  }
}

/**
 * Orders by the count that holds now: by the share of the capacity, then places without a capacity by their
 * people. A doubtful count proves no quiet, so it comes after those, and a missing one comes last.
 * @param {Place} a @param {Place} b
 */
export function quietestFirst(a, b) {
  const [first, second] = [a, b].map((place) => {
    const result = current(place);
    if (!result) return {rank: 4, load: 0};
    const rank = (result.grade === "sound" ? 0 : 2) + (place.capacity ? 0 : 1);
    return {rank, load: result.people / (place.capacity || 1)};
  });
  return first.rank - second.rank || first.load - second.load;
}
