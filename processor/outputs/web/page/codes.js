// A sheet to print, with a QR code for each area that opens its head-count form.

import {Refusal, get} from "./api.js";
import {fill, html, note, svg} from "./dom.js";
import {NO_TOKEN} from "./learning.js";
import {TokenForm} from "./signin.js";
import {tokens} from "./token.js";

/** @typedef {{area: string, url: string, size: number, path: string}} Code */

/** The blank modules that a scanner needs on each side. */
const QUIET_ZONE = 4;
const ONLY_THIS_MACHINE = /^https?:\/\/(localhost|127\.[\d.]+|\[::1\])([:/]|$)/i;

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

/** @param {?string} area Null for every area. @returns {import("./api.js").View} */
export function codesView(area) {
  const address = html("input", {id: "address", type: "url", value: new URL(".", location.href).href});
  const withKeys = html("input", {id: "with-keys", type: "checkbox", checked: ""});
  const choice = html("label", {class: "check"}, withKeys, "Let each code work without the token");
  const signIn = new TokenForm("token");
  const print = html("button", {type: "button", class: "button primary"}, "Print");
  const notes = html("div", {class: "stack"});
  const sheet = html("div", {class: "codes"});
  print.addEventListener("click", () => window.print());
  for (const input of [address, withKeys]) input.addEventListener("change", () => dispatchEvent(new Event("refresh")));
  let madeFor = "";
  let refusal = "";

  return {
    element: html("div", {},
      html("div", {class: "screen-only"},
        html("div", {class: "title"},
          html("div", {}, html("h1", {}, "QR codes"),
            html("p", {class: "lead"}, "Put each code up in its room. It opens the form for a head count.")), print),
        html("div", {class: "panel stack"},
          html("label", {for: "address"}, "The address at which phones reach this page"), address, choice, notes),
        signIn.element),
      sheet),
    async load(site) {
      const wanted = `${withKeys.checked} ${tokens.of(site.site)} ${address.value}`;
      if (wanted === madeFor) return;
      try {
        /** @type {{codes: Code[]}} */
        const {codes} = await get("qrcodes",
          {site: site.site, area, page: address.value.trim(), keys: withKeys.checked ? null : "false"});
        fill(sheet, ...codes.map(sign));
        refusal = "";
      } catch (error) {
        fill(sheet);
        if (!(error instanceof Refusal) || error.status === 401) throw error;
        refusal = `No codes were made: ${error.message}`;
      }
      madeFor = wanted;
    },
    show(site) {
      const hasToken = tokens.of(site.site) !== null;
      choice.hidden = !hasToken;
      signIn.show(site.writable && !hasToken);
      print.disabled = sheet.children.length === 0;
      fill(notes, refusal && note("bad", refusal),
        !refusal && print.disabled && note("info", "A group has no code. Print those of its areas."),
        !site.writable && note("warn", NO_TOKEN),
        ONLY_THIS_MACHINE.test(address.value.trim()) && note("warn", "A phone cannot reach this address. Set listen " +
          "under [http] to an address on your network, and type that address above."),
        html("p", {class: "hint"}, hasToken && withKeys.checked
          ? "Whoever scans a code can give and undo head counts for its area, and nothing else."
          : "With these codes, each phone asks for the token the first time."),
        site.writable && !hasToken &&
          html("p", {class: "hint"}, "Enter the token below for codes that work without it."));
    },
  };
}
