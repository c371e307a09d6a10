// A sheet to print, with a QR code for each area that opens its head-count form.

import {Refusal, request} from "./api.js";
import {app} from "./app.js";
import {fill, html, svg} from "./dom.js";
import {NO_TOKEN} from "./learning.js";
import {button, note, viewTitle} from "./parts.js";
import {refresh} from "./poll.js";
import {TokenForm} from "./signin.js";
import {tokens, typed} from "./token.js";

/** @typedef {{area: string, url: string, size: number, path: string}} Code */

/** The blank modules that a scanner needs on each side. */
const QUIET_ZONE = 4;
/** Loopback, and the addresses that stand for every network, which lead a phone to itself. */
const NOT_FOR_PHONES = /^((.*\.)?localhost\.?|(127|0)(\.\d+){3}|\[::1?\]|\[::ffff:(7f..|0):.*\])$/;

/** @param {string} address */
function isOutOfReach(address) {
  try {
    return NOT_FOR_PHONES.test(new URL(address).hostname);
  } catch {
    return false; // The service says what is wrong with it.
  }
}

/** @param {Code} code */
function sign({area, url, size, path}) {
  const side = size + 2 * QUIET_ZONE;
  const [address, key] = url.split("#");
  return html("figure", {class: "code"}, html("h3", {}, area),
    svg("svg", {viewBox: `${-QUIET_ZONE} ${-QUIET_ZONE} ${side} ${side}`, role: "img", "aria-label": "QR code"},
      svg("path", {d: path})),
    html("figcaption", {}, html("b", {}, "Scan to give a head count"),
      !key && html("span", {}, "For staff: you will need the token."), html("small", {}, address)));
}

/** @param {string} siteName @param {?string} area Null for every area. @returns {View} */
export function codesView(siteName, area) {
  const address = html("input", {id: "address", type: "url"});
  address.value = typed.of("address") || (app ? app.address || "" : new URL(".", location.href).href);
  const withKeys = html("input", {id: "with-keys", type: "checkbox", checked: ""});
  const choice = html("label", {class: "check"}, withKeys, "Let each code work without the token");
  const signIn = new TokenForm("token");
  const notes = html("div", {class: "stack"});
  const sheet = html("div", {class: "codes"});
  const wanted = () => `${withKeys.checked} ${tokens.of(siteName)} ${address.value}`;
  /** What wanted() gave for the sheet on show. */
  let madeFor = "";
  let refusal = "";
  let printWhenMade = false;
  const print = button("Print", () => {
    printWhenMade = true;
    refresh();
  }, {class: "button primary"});

  // The old sheet goes at once, so that no way of printing can put it on paper.
  for (const input of [address, withKeys]) {
    input.addEventListener("input", () => {
      typed.set("address", address.value.trim());
      fill(sheet);
      madeFor = refusal = "";
      printWhenMade = print.disabled = false;
      refresh();
    });
  }

  return {
    element: html("div", {},
      html("div", {class: "screen-only"},
        viewTitle("QR codes",
          html("p", {class: "lead"}, "Put each code up in its room. It opens the form for a head count."), print),
        html("div", {class: "panel stack"},
          html("label", {for: "address"}, "The address at which phones reach this page"), address, choice, notes),
        signIn.element),
      sheet),
    async load() {
      const asked = wanted();
      if (asked === madeFor) return;
      /** @type {Code[]} */
      let codes = [];
      let problem = "";
      fill(sheet);
      try {
        ({codes} = await request("qrcodes",
          {site: siteName, area, page: address.value.trim(), keys: withKeys.checked ? null : "false"}));
      } catch (error) {
        if (!(error instanceof Refusal) || error.status === 401) throw error;
        problem = `No codes were made. ${error.sentence}`;
      }
      if (asked !== wanted()) return;
      fill(sheet, ...codes.map(sign));
      [madeFor, refusal] = [asked, problem];
    },
    show(site) {
      const hasToken = tokens.of(site.site) !== null;
      choice.hidden = !hasToken;
      signIn.show(site.writable && !hasToken);
      const made = madeFor === wanted();
      print.disabled = made && sheet.children.length === 0;
      fill(notes, refusal && note("bad", refusal),
        !refusal && print.disabled && note("info", "A group has no code. Print those of its areas."),
        !site.writable && note("warn", NO_TOKEN), app && app.problem && note("warn", app.problem),
        isOutOfReach(address.value.trim()) && note("warn", "A phone cannot reach this address. Type this " +
          "machine's address on your network above, and make sure that listen under [http] covers it."),
        html("p", {class: "hint"}, hasToken && withKeys.checked
          ? "Whoever scans a code can give and undo head counts for its area, and nothing else."
          : "With these codes, each phone asks for the token the first time."),
        site.writable && !hasToken &&
          html("p", {class: "hint"}, "Enter the token below for codes that work without it."));
      const printNow = printWhenMade && made && !print.disabled;
      if (made || site.unanswered) printWhenMade = false;
      if (printNow) window.print();
    },
  };
}
