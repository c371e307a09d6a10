// The public places, quietest first. One place alone fills the screen, as a wall display.

import {Refusal, pageQuery, request} from "./api.js";
import {fill, html, styled} from "./dom.js";
import {fit} from "./fit.js";
import {icon} from "./parts.js";
import {publicCard} from "./public_card.js";
import {timeOfDay} from "./words.js";
import {isElsewhere, useZone, zoneName} from "./zone.js";

/** @typedef {import("./public_card.js").PublicPlace} PublicPlace */
/** @typedef {import("./zone.js").Zoned & {notice: ?string, areas: PublicPlace[]}} Answer */

/** A narrower screen is taken for a phone or a frame, where a list is scrolled. */
const LEAST_SIGN_WIDTH = 700;

/** @param {Tone} tone @param {string} text */
function remark(tone, text) {
  return html("p", {class: `board-remark ${tone}`}, icon(tone), text);
}

export class PublicBoard {
  constructor() {
    /** @type {?Answer} The last one. */
    this.answer = null;
    /** @type {?Refusal} */
    this.refusal = null;
    this.current = false;
    this.head = html("header");
    this.remarks = html("div", {role: "status"});
    this.list = html("ol", {class: "places"});
    this.element = html("div", {class: "board"}, this.head, this.remarks, this.list,
      html("p", {class: "board-foot"}, "Estimated from Wi-Fi signals, without identifying anyone."));
    addEventListener("resize", () => this.element.isConnected && this.fit());
  }

  /** It never fails. */
  async load() {
    try {
      const query = {site: pageQuery.get("site"), area: pageQuery.getAll("area")};
      const answer = await request("public", query, {secret: null});
      useZone(answer);
      [this.answer, this.refusal, this.current] = [answer, null, true];
    } catch (error) {
      this.current = false;
      // A service that is only busy has not said that the place is private.
      if (error instanceof Refusal && error.status < 500) [this.answer, this.refusal] = [null, error];
    }
  }

  show() {
    const {answer, refusal, current} = this;
    const places = answer ? answer.areas : [];
    const now = answer ? Date.parse(answer.now) : 0;
    this.element.classList.toggle("single", places.length === 1);
    fill(this.head, html("h1", {}, "How busy is it?"),
      current && html("p", {}, timeOfDay(now), isElsewhere(now) && ` in ${zoneName()}`));
    fill(this.remarks, answer && answer.notice && remark("info", answer.notice),
      !current && remark("bad", refusal ? refusal.sentence : "There is no connection. Trying again."),
      current && places.length === 0 && remark("info", "No room is shown to the public."));
    // Without an answer, no old count may pass for a current one, and the order may not suggest one.
    const shown = current ? places : [...places].sort((a, b) => a.name.localeCompare(b.name));
    fill(this.list, ...shown.map((place) => publicCard(place, current ? now : null)));
    this.fit();
  }

  /** Nobody scrolls a sign, so there the cards are as large as they can be with all in sight. */
  fit() {
    const single = this.list.children.length === 1;
    const fits = () => this.element.scrollWidth <= this.element.clientWidth &&
      this.element.getBoundingClientRect().bottom + scrollY <= innerHeight - 12;
    if (single || innerWidth >= LEAST_SIGN_WIDTH) {
      fit(this.element, Math.max(1, Math.min(single ? innerWidth / 400 : 2.4, innerHeight / 250)), 0.6, fits);
      if (fits()) return;
    }
    styled(this.element, {fit: 1});
  }
}
