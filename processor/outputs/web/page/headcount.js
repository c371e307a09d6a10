// The form for giving a head count on a phone. It shows no estimate until the count is saved.

import {Refusal, formKey, placeOf, request} from "./api.js";
import {app} from "./app.js";
import {fill, html} from "./dom.js";
import {saveFile} from "./download.js";
import {Keypad} from "./keypad.js";
import {NO_TOKEN} from "./learning.js";
import {button, note, viewButton} from "./parts.js";
import {refresh} from "./poll.js";
import {receiptParts} from "./receipt.js";
import {FORM_PURPOSE, TokenForm, forgetRefused} from "./signin.js";
import {tokens} from "./token.js";
import {moment, persons, whole} from "./words.js";

/** @typedef {import("./api.js").HeadCount} HeadCount */

const COUNTS_LISTED = 5;
/** Longer than the gap between the two halves of a double tap. */
const SETTLE_MS = 600;

/**
 * Why the area does not learn from a count, if so.
 * @param {HeadCount} count
 */
function remark(count) {
  if (count.sensor_missing) return "a sensor was missing";
  if (!count.fits) return "does not fit";
  return count.used || count.waiting ? null : "not learnt from";
}

/** @param {Site} site @param {Place} place */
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
    /** @type {?Receipt} Of the count just given. */
    this.receipt = null;
    /** @type {?HTMLElement} What became of the last action. */
    this.message = null;
    this.busy = false;
    this.listsAll = false;
    this.settling = 0;

    this.messages = html("div", {class: "messages", role: "alert", tabindex: "-1"});
    this.signIn = new TokenForm("token");
    this.keypad = new Keypad((people) => this.send(people));
    this.outcome = html("div", {class: "stack", tabindex: "-1"});
    this.saved = html("section", {class: "panel stack receipt"}, this.outcome,
      html("div", {class: "actions"},
        button("Undo", () => this.receipt && this.undo(this.receipt), {id: "undo"}),
        button("Count again", () => this.act(async () => this.startAgain()), {id: "again", class: "button primary"})));
    this.list = html("ul", {class: "panel rows counts"});
    this.more = button("", () => this.listAll(), {id: "all-counts", class: "button more"});
    this.latest = html("section", {}, html("h2", {}, "Latest head counts"), this.list, this.more);
    this.extras = html("div", {class: "tools extras"},
      button("Download as CSV", () => this.act(() => saveFile("headcounts.csv", this.query, `${area} head counts.csv`)),
        {id: "export"}),
      !app && button("Forget the token", () => this.act(async () => tokens.forget(tokens.of(site.site) || "")),
        {id: "forget"}));
    this.purpose = html("p", {class: "hint purpose"}, FORM_PURPOSE);
    this.element = html("div", {class: "headcount"},
      html("div", {class: "title"}, html("h1", {}, area), viewButton("Details", {area}, "button details")),
      this.purpose, this.messages, this.signIn.element, this.keypad.element, this.saved, this.latest, this.extras);
  }

  mayCount() {
    return tokens.of(this.query.site) !== null || formKey() !== null;
  }

  /** @param {Site} site */
  async load(site) {
    if (obstacle(site, placeOf(site, this.query.area)) || !this.mayCount()) return;
    try {
      this.counts = (await request("headcounts", this.query)).headcounts;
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
    this.purpose.hidden = this.receipt !== null || this.message !== null;
    const listed = this.counts.slice(this.listsAll ? 0 : -COUNTS_LISTED).reverse();
    fill(this.list, ...listed.map((count) => this.row(count)));
    this.more.hidden = listed.length === this.counts.length;
    fill(this.more, `Show ${whole(this.counts.length - listed.length)} earlier`);
  }

  listAll() {
    this.listsAll = true;
    this.settle();
    this.show(this.site);
    /** @type {HTMLElement} */ (this.list.children[COUNTS_LISTED]).focus({preventScroll: true});
  }

  /** @param {HeadCount} count */
  row(count) {
    const time = moment(Date.parse(count.time), Date.parse(this.site.now));
    return html("li", {"data-id": String(count.id), tabindex: "-1"},
      html("b", {}, persons(count.people)),
      html("span", {}, [time, remark(count)].filter(Boolean).join(" · ")),
      button("Undo", () => this.undo(count), {"aria-label": `Undo the count of ${time}`}));
  }

  /** @param {number} people */
  send(people) {
    return this.act(async () => {
      const {site, area} = this.query;
      /** @type {Receipt} */
      const receipt = await request("headcounts", {site}, {method: "POST", body: {area, people}});
      this.receipt = receipt;
      fill(this.outcome, ...receiptParts(receipt));
    });
  }

  /** @param {HeadCount} count */
  undo(count) {
    return this.act(async () => {
      await request(`headcounts/${count.id}`, {site: this.query.site}, {method: "DELETE"}).catch((error) => {
        // Another phone, or a try whose answer was lost, has undone it already.
        if (!(error instanceof Refusal) || error.status !== 404) throw error;
      });
      this.counts = this.counts.filter((other) => other.id !== count.id);
      this.message = note("calm", `The count of ${persons(count.people)} is undone.`);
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

  /** Takes no taps for a moment, because the second half of a double tap would hit whatever has moved under it. */
  settle() {
    clearTimeout(this.settling);
    document.body.classList.add("settling");
    this.settling = setTimeout(() => document.body.classList.remove("settling"), SETTLE_MS);
  }

  /**
   * Runs one action at a time, so that a double tap sends one count.
   * @param {() => Promise<void>} action
   */
  async act(action) {
    if (this.busy) return;
    this.busy = true;
    this.message = null;
    this.settle();
    this.show(this.site);
    await action().catch((error) => this.report(error));
    this.busy = false;
    this.show(this.site);
    this.settle();
    scrollTo(0, 0);
    // The button that had the focus may be gone. No button takes it, so a second Enter does nothing.
    (this.message ? this.messages : this.receipt ? this.outcome : this.keypad.element).focus({preventScroll: true});
    refresh();
  }

  /** @param {unknown} error */
  report(error) {
    if (!(error instanceof Refusal)) {
      this.message = note("bad", "The service did not answer. Try again: nothing will be counted twice.");
    } else if (error.status === 401) {
      forgetRefused(error);
    } else {
      this.message = note("bad", error.sentence);
    }
  }
}
