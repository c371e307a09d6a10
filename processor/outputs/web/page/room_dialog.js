// The course of every change of the rooms: a form, what the change costs, and only then saving it.

import {requestAsAdmin} from "./admin.js";
import {Refusal, failureText, request} from "./api.js";
import {fill, html} from "./dom.js";
import {button, note, showDialog} from "./parts.js";

/**
 * @typedef {object} Room An area or a group, as it is written.
 * @property {string} name
 * @property {boolean} group
 * @property {"page"|"file"} source
 * @property {string[]} [sensors] Of an area. Empty for every sensor.
 * @property {string[]} [areas] Of a group.
 * @property {string[]} groups Those that list it.
 * @property {?number} capacity
 * @property {?string} opening_hours
 * @property {boolean} public
 * @property {?string} problem
 */

/**
 * @typedef {object} RoomList
 * @property {string} site
 * @property {number} revision
 * @property {boolean} in_force
 * @property {boolean} editable
 * @property {Room[]} rooms
 * @property {string[]} unassigned
 */

/**
 * @typedef {object} Change
 * @property {"POST"|"PATCH"|"DELETE"} method
 * @property {?string} name The room that it changes.
 * @property {object} [body]
 * @property {string} done What to say afterwards.
 */

/** @typedef {{title: string, fields: HTMLElement[], change: () => Change, verb?: string}} ChangeForm */

/** Saving waits for a checkpoint. */
const SAVING_TIMEOUT_MS = 60e3;

/** @param {RoomList} list @param {?string} name */
export function roomOf(list, name) {
  return list.rooms.find((room) => room.name === name);
}

class ChangeDialog {
  /** @param {RoomList} list @param {ChangeForm} form */
  constructor(list, form) {
    this.list = list;
    this.form = form;
    /** @type {?Change} The change whose costs are on show. */
    this.reviewed = null;
    this.busy = false;
    this.outcome = html("div", {class: "stack outcome", role: "status", tabindex: "-1"});
    this.submit = html("button", {class: "button primary"}, "Continue");
    const cancel = button("Cancel", () => this.dialog.close());
    const element = html("form", {class: "stack"}, html("h3", {id: "change-title"}, form.title), ...form.fields,
      this.outcome, html("div", {class: "tools"}, this.submit, cancel));
    this.dialog = html("dialog", {class: "panel admin room-form", "aria-labelledby": "change-title"}, element);
    element.addEventListener("input", () => this.show(null));
    element.addEventListener("submit", (event) => {
      event.preventDefault();
      this.advance();
    });
  }

  /** @param {?Change} reviewed @param {Child[]} notes */
  show(reviewed, ...notes) {
    this.reviewed = reviewed;
    fill(this.submit, reviewed ? this.form.verb || "Save" : "Continue");
    fill(this.outcome, ...notes);
    if (notes.length === 0) return;
    this.outcome.focus();
    this.submit.scrollIntoView({block: "nearest"});
  }

  /**
   * Null if the user gives no token.
   * @param {Change} change @param {boolean} dryRun
   */
  send({method, name, body}, dryRun) {
    const query = {site: this.list.site, name, revision: String(this.list.revision), dry_run: String(dryRun)};
    return requestAsAdmin(this.form.title, "rooms", query, {method, body, timeoutMs: SAVING_TIMEOUT_MS});
  }

  /** @param {?HTMLElement} preface */
  async review(preface) {
    const change = this.form.change();
    const answer = await this.send(change, true);
    // What was typed meanwhile has not been looked at.
    if (!answer || JSON.stringify(change) !== JSON.stringify(this.form.change())) return;
    /** @type {string[]} */
    const costs = answer.costs;
    this.show(change, preface, costs.length === 0 ? note("calm", "This costs no count and no calibration.")
      : html("div", {class: "note info costs"}, html("b", {}, "What this means"),
        html("ul", {}, ...costs.map((cost) => html("li", {}, cost)))));
  }

  /** Goes on only if the other admin has left this room alone. */
  async meetOtherChange() {
    const {name} = this.form.change();
    const list = await request("rooms", {site: this.list.site});
    if (JSON.stringify(roomOf(list, name)) !== JSON.stringify(roomOf(this.list, name))) {
      return this.show(null, note("bad", `Someone else has just changed ${name}, so nothing was saved. ` +
        "Cancel, and look at it as it is now."));
    }
    this.list = list;
    await this.review(note("warn", "Someone else has just changed other rooms. Nothing of yours is saved yet."));
  }

  async step() {
    const change = this.reviewed;
    try {
      if (!change) await this.review(null);
      else if (await this.send(change, false)) this.dialog.close(change.done);
    } catch (error) {
      if (!(error instanceof Refusal) || error.status !== 409) throw error;
      await this.meetOtherChange();
    }
  }

  async advance() {
    if (this.busy) return;
    this.busy = true;
    await this.step().catch((error) => this.show(null, note("bad", failureText(error))));
    this.busy = false;
  }
}

/**
 * @param {RoomList} list @param {ChangeForm} form
 * @returns {Promise<string>} What has been done. Empty if the user cancels.
 */
export function askForChange(list, form) {
  const changing = new ChangeDialog(list, form);
  const done = showDialog(changing.dialog);
  if (form.fields.length === 0) changing.advance();
  return done;
}
