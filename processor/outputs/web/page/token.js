// The token that lets this browser give head counts. It is sent in a header only, never in an address.

import {html} from "./dom.js";

/** What the service accepts as a token, and a header can carry. */
const PRINTABLE = /^[!-~]+$/;

/** @type {?string} From a link that ends in #token=…, until the site that it belongs to is known. */
let fromLink = null;

/** Takes a token out of the address bar at once, so that nobody bookmarks or shares it by accident. */
export function takeTokenFromAddress() {
  const text = new URLSearchParams(location.hash.slice(1).replace(/\+/g, "%2B")).get("token");
  if (text === null) return false;
  history.replaceState(null, "", location.pathname + location.search);
  fromLink = PRINTABLE.test(text) ? text : null;
  return true;
}

/** The token of the site on show, remembered by the browser where its settings allow that. */
class Token {
  constructor() {
    this.key = "";
    /** @type {?string} */
    this.value = null;
  }

  /**
   * Recalls the site's token, or keeps that of a link that was opened since the last call.
   * @param {string} site
   */
  open(site) {
    const key = `ratecount token ${location.pathname} ${site}`;
    const first = key !== this.key;
    this.key = key;
    try {
      if (first) this.value = localStorage.getItem(key);
    } catch {
      // Storage is blocked, so the token lasts as long as the page.
    }
    if (fromLink) this.set(fromLink);
    fromLink = null;
  }

  /** @param {?string} value */
  set(value) {
    this.value = value;
    try {
      if (value) localStorage.setItem(this.key, value);
      else localStorage.removeItem(this.key);
    } catch {
      // As above.
    }
  }
}

export const token = new Token();

/** Asks for the token, and refreshes the view once it is typed. */
export function tokenForm() {
  const input = html("input", {id: "token", type: "password", autocomplete: "current-password", required: "",
    pattern: " *[!-~]+ *", title: "A token has no spaces or accents."});
  const form = html("form", {class: "panel stack sign-in"},
    html("label", {for: "token"}, "Token"),
    html("p", {class: "hint"}, "Whoever runs RateCount has it. This browser will remember it."),
    input, html("button", {class: "button primary"}, "Continue"));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    token.set(input.value.trim());
    input.value = "";
    dispatchEvent(new Event("refresh"));
  });
  return form;
}
