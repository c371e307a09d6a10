// Asking for the token. A token or key is remembered only once the service has accepted it, so a wrong or outdated
// one never replaces one that works.

import {Refusal, pageQuery, request} from "./api.js";
import {app} from "./app.js";
import {fill, html} from "./dom.js";
import {note, tokenField} from "./parts.js";
import {refresh} from "./poll.js";
import {keyName, keys, takeSecretsFromAddress, tokens} from "./token.js";

/** For whoever scans a QR code out of curiosity. */
export const FORM_PURPOSE = "Wi-Fi signals show how busy this room is, without identifying anyone. Counting the " +
  "people here makes that estimate better.";

/**
 * Typed or from a link, and not yet shown to the service. The app replaces any token with the real one.
 * @type {{token: ?string, key: ?string}}
 */
let offered = {token: app && "signed-in", key: null};

/** @type {?string} Why the last token or key was turned down. */
let complaint = null;

/** Whether the address had a token or a key. */
export function offerFromAddress() {
  const found = takeSecretsFromAddress();
  if (!found.token && !found.key) return false;
  offered = found;
  return true;
}

/** @param {string} token */
async function tryToken(token) {
  const site = pageQuery.get("site");
  /** @type {{sites: string[]}} */
  const {sites} = await request("token", {}, {secret: token});
  for (const name of sites) tokens.set(name, token);
  complaint = site === null || sites.includes(site) ? null : "That token belongs to another site.";
}

/** @param {string} key */
async function tryKey(key) {
  const [site, area] = [pageQuery.get("site") || "", pageQuery.get("area") || ""];
  await request("form", {site, area}, {secret: key});
  keys.set(keyName(site, area), key);
  complaint = null;
}

/** Shows the service what was offered. Without an answer it throws, and the offer stands. */
export async function settleOffer() {
  const offer = offered;
  try {
    if (offer.token) await tryToken(offer.token);
    else if (offer.key) await tryKey(offer.key);
  } catch (error) {
    if (!(error instanceof Refusal) || error.status !== 401) throw error;
    complaint = offer.token ? "That token is wrong." : "This QR code is out of date. Ask for a new one.";
  }
  if (offered === offer) offered = {token: null, key: null};
}

/**
 * Forgets the token or key that the service has stopped accepting. False if the request had none.
 * @param {Refusal} refusal With the status 401.
 */
export function forgetRefused({secret}) {
  if (!secret) return false;
  tokens.forget(secret);
  keys.forget(secret);
  complaint = "The token has been changed. Enter the new one, or scan a new QR code.";
  return true;
}

/** Asks for the token, and refreshes the view once it is typed. */
export class TokenForm {
  /** @param {string} id Of its input field. */
  constructor(id) {
    const input = tokenField(id, "current-password");
    this.messages = html("div", {role: "alert"});
    this.element = html("form", {class: "panel stack sign-in"}, this.messages,
      html("label", {for: id}, "Token"),
      html("p", {class: "hint"}, "Whoever runs RateCount has it. This browser will remember it."),
      input, html("button", {class: "button primary"}, "Continue"));
    this.element.addEventListener("submit", (event) => {
      event.preventDefault();
      offered = {token: input.value.trim(), key: null};
      input.value = "";
      refresh();
    });
  }

  /** @param {boolean} wanted */
  show(wanted) {
    this.element.hidden = !wanted;
    this.messages.hidden = complaint === null;
    fill(this.messages, complaint && note("bad", complaint));
  }
}

/** What stands in place of every view while the service lets this browser read nothing. */
export class LockedView {
  /** @param {boolean} counting Whether it stands in place of the head-count form. */
  constructor(counting) {
    this.reason = counting ? `${FORM_PURPOSE} If you are only visiting, there is nothing to do.`
      : "The counts are not public.";
    this.words = html("div", {class: "title"});
    this.remedy = html("div");
    this.form = new TokenForm("page-token");
    this.element = html("div", {class: "locked"}, this.words, this.remedy, this.form.element);
  }

  /** @param {Refusal} refusal With the status 401. */
  show(refusal) {
    fill(this.words, html("div", {},
      html("h1", {}, refusal.takesToken ? "This page needs the token" : "This page is closed to you"),
      html("p", {class: "lead"}, refusal.takesToken ? this.reason : "Whoever runs RateCount can open it as follows.")));
    fill(this.remedy, !refusal.takesToken && note("info", refusal.sentence));
    this.form.show(refusal.takesToken);
  }
}
