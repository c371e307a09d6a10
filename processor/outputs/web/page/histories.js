// The past counts that the charts show.

import {inPortions, request} from "./api.js";

/** Histories by place, fetched again only when they may have changed. */
export class Histories {
  /** @param {?string} every Thins the rows to one in each such span. */
  constructor(every) {
    this.every = every;
    /** @type {?number} How many days back from the last count to load, if more than the last day. */
    this.days = null;
    /** @type {Map<string, {mark: string, rows: Result[]}>} */
    this.known = new Map();
  }

  /** @param {Place} place */
  rows(place) {
    const known = this.known.get(place.name);
    return known ? known.rows : [];
  }

  /**
   * The start of the span; null for the default.
   * @param {Site} site @param {Place} place
   */
  from(site, place) {
    const last = Date.parse(place.last_counted ? place.last_counted.time : site.now);
    return this.days === null ? null : new Date(Math.max(0, last - this.days * 86400e3)).toISOString();
  }

  /** @param {Site} site @param {Place[]} places */
  async load(site, places) {
    // A backlog can fill an old gap without changing the last count, so ask every five minutes anyway.
    const period = Math.floor(Date.parse(site.now) / 300e3);
    const markOf = (/** @type {Place} */ place) =>
      `${period} ${this.days} ${place.last_counted && place.last_counted.time}`;
    const due = places.filter((place) => {
      const known = this.known.get(place.name);
      return !known || known.mark !== markOf(place);
    });
    for (const some of inPortions(due)) {
      /** @type {{results: Result[]}} */
      const {results} = await request("history",
        {site: site.site, area: some.map((place) => place.name), every: this.every, from: this.from(site, some[0])});
      for (const place of some) {
        this.known.set(place.name, {mark: markOf(place), rows: results.filter((row) => row.area === place.name)});
      }
    }
  }
}
