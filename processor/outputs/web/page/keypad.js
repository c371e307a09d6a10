// The keys on which a head count is tapped in.

import {html} from "./dom.js";
import {button} from "./parts.js";

const MOST_PEOPLE = 100000;

export class Keypad {
  /** @param {(people: number) => void} send */
  constructor(send) {
    this.number = html("input", {id: "people", class: "count", inputmode: "numeric", maxlength: "12",
      placeholder: "0", autocomplete: "off", enterkeyhint: "send"});
    this.send = html("button", {id: "send", class: "button primary"});
    const empty = button("Empty now", () => send(0), {id: "empty"});
    this.keys = html("fieldset", {class: "stack"},
      html("label", {for: "people"}, "How many people are here?"), this.number,
      html("div", {class: "keys"}, this.key("minus", "−", "One fewer", -1), this.key("plus", "+", "One more", 1)),
      html("div", {class: "actions"}, empty, this.send),
      html("p", {class: "hint"}, "Include yourself if you stay. The estimate is hidden until you send."));
    this.element = html("form", {class: "panel keypad", tabindex: "-1"}, this.keys);

    this.number.addEventListener("input", () => this.label());
    this.number.addEventListener("focus", () => this.number.select());
    this.element.addEventListener("submit", (event) => {
      event.preventDefault();
      const people = this.people();
      if (people !== null) send(people);
    });
    this.label();
  }

  /** @param {string} id @param {string} sign @param {string} name @param {number} change */
  key(id, sign, name, change) {
    return button(sign, () => this.set(Math.min(MOST_PEOPLE, Math.max(0, (this.people() || 0) + change))),
      {id, class: "", "aria-label": name});
  }

  /** Null until a whole number is there. "1.5" or "1,200" is not guessed at. */
  people() {
    const text = this.number.value.normalize("NFKC").trim();
    return /^\d+$/.test(text) && Number(text) <= MOST_PEOPLE ? Number(text) : null;
  }

  /** @param {?number} people */
  set(people) {
    this.number.value = people === null ? "" : String(people);
    this.label();
  }

  /** The button repeats the number, which is the last chance to see a slip. */
  label() {
    const people = this.people();
    this.send.disabled = people === null;
    const text = this.number.value.trim();
    const fault = /^\d+$/.test(text) ? "Too many" : "Digits only";
    this.send.textContent = people !== null ? `Send ${people}` : text ? fault : "Send";
  }
}
