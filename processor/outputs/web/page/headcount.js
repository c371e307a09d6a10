// The form for giving a head count on a phone. It shows no estimate until the count is saved.

import {Refusal, formKey, get, pageLink, placeOf, request} from "./api.js";
import {fill, html, note} from "./dom.js";
import {saveCsv} from "./download.js";
import {Keypad} from "./keypad.js";
import {NO_TOKEN} from "./learning.js";
import {receiptParts} from "./receipt.js";
import {TokenForm, forgetRefused} from "./signin.js";
import {tokens} from "./token.js";
import {counted, moment} from "./words.js";

/** @typedef {import("./api.js").HeadCount} HeadCount */
/** @typedef {import("./api.js").Site} Site */

const COUNTS_LISTED = 5;

/** @param {Record<string, string>} attributes @param {string} text @param {() => void} action */
function button(attributes, text, action) {
  const element = html("button", {type: "button", class: "button", ...attributes}, text);
  element.addEventListener("click", action);
  return element;
}

/** @param {Site} site @param {import("./api.js").Place} place */
function obstacle(site, place) {
  if (place.group) return "A group takes no head counts. Count in each of its areas.";
  return site.writable ? null : NO_TOKEN;
}

export class HeadCountView {
  /** @param {Site} site @param {string} area */
  constructor(site, area) {
    this.site = site;
    this.query = {site: site.site, area};
    /** @type {HeadCount[]} */
    this.counts = [];
    /** @type {?import("./api.js").Receipt} Of the count just given. */
    this.receipt = null;
    /** @type {?HTMLElement} What became of the last action. */
    this.message = null;
    this.busy = false;

    this.messages = html("div", {class: "messages", role: "alert"});
    this.signIn = new TokenForm("token");
    this.keypad = new Keypad((people) => this.send(people));
    this.outcome = html("div", {class: "stack", tabindex: "-1"});
    this.saved = html("section", {class: "panel stack receipt"}, this.outcome,
      html("div", {class: "actions"},
        button({id: "undo"}, "Undo", () => this.receipt && this.undo(this.receipt)),
        button({id: "again", class: "button primary"}, "Count again", () => this.act(async () => this.startAgain()))));
    this.list = html("ul", {class: "panel counts"});
    this.latest = html("section", {}, html("h2", {}, "Latest head counts"), this.list);
    this.extras = html("div", {class: "tools extras"},
      button({id: "export"}, "Download as CSV", () => this.act(() =>
        saveCsv("headcounts.csv", this.query, `${area} head counts.csv`))),
      button({id: "forget"}, "Forget the token", () => this.act(async () =>
        tokens.forget(tokens.of(site.site) || ""))));
    this.element = html("div", {class: "headcount"},
      html("div", {class: "title"}, html("h1", {}, area),
        html("a", {class: "button details", href: pageLink({area})}, "Details")),
      this.messages, this.signIn.element, this.keypad.element, this.saved, this.latest, this.extras);
  }

  mayCount() {
    return tokens.of(this.query.site) !== null || formKey() !== null;
  }

  /** @param {Site} site */
  async load(site) {
    if (obstacle(site, placeOf(site, this.query.area)) || !this.mayCount()) return;
    try {
      this.counts = (await get("headcounts", this.query)).headcounts;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.report(error);
    }
  }

  /** @param {Site} site */
  show(site) {
    this.site = site;
    const blocked = obstacle(site, placeOf(site, this.query.area));
    const ready = !blocked && this.mayCount();
    fill(this.messages, blocked ? note("info", blocked) : this.message);
    this.signIn.show(!ready && !blocked);
    this.keypad.element.hidden = !ready || this.receipt !== null;
    this.keypad.keys.disabled = this.busy;
    this.saved.hidden = !ready || this.receipt === null;
    this.extras.hidden = !ready;
    this.latest.hidden = !ready || this.counts.length === 0;
    fill(this.list, ...this.counts.slice(-COUNTS_LISTED).reverse().map((count) => this.row(count)));
  }

  /** @param {HeadCount} count */
  row(count) {
    const time = moment(Date.parse(count.time), Date.parse(this.site.now));
    return html("li", {"data-id": String(count.id)},
      html("b", {}, counted(count.people, "person", "people")),
      html("span", {}, count.fits ? time : `${time} · does not fit`),
      button({"aria-label": `Undo the count of ${time}`}, "Undo", () => this.undo(count)));
  }

  /** @param {number} people */
  async send(people) {
    await this.act(async () => {
      const {site, area} = this.query;
      const answer = await request("headcounts", {site}, {method: "POST", body: {area, people}});
      /** @type {import("./api.js").Receipt} */
      const receipt = JSON.parse(answer);
      this.receipt = receipt;
      fill(this.outcome, ...receiptParts(receipt));
    });
    if (this.receipt) this.outcome.focus({preventScroll: true});
  }

  /** @param {HeadCount} count */
  undo(count) {
    return this.act(async () => {
      await request(`headcounts/${count.id}`, {site: this.query.site}, {method: "DELETE"});
      this.counts = this.counts.filter((other) => other.id !== count.id);
      this.message = note("calm", `The count of ${counted(count.people, "person", "people")} is undone.`);
      if (!this.receipt) return;
      // A slip is mended fastest from the number that was sent.
      const slip = this.receipt.id === count.id ? count.people : null;
      this.startAgain();
      this.keypad.set(slip);
    });
  }

  startAgain() {
    this.receipt = null;
    fill(this.outcome);
    this.keypad.set(null);
  }

  /**
   * Runs one action at a time, so that a double tap sends one count.
   * @param {() => Promise<void>} action
   */
  async act(action) {
    if (this.busy) return;
    this.busy = true;
    this.message = null;
    this.show(this.site);
    await action().catch((error) => this.report(error));
    this.busy = false;
    this.show(this.site);
    scrollTo(0, 0);
    dispatchEvent(new Event("refresh"));
  }

  /** @param {unknown} error */
  report(error) {
    if (!(error instanceof Refusal)) {
      this.message = note("bad", "The service did not answer. Look at the list below before you try again.");
    } else if (error.status === 401) {
      forgetRefused(error);
    } else {
      this.message = note("bad", error.sentence);
    }
  }
}
