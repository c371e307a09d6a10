// Saving CSV files. A plain link could not carry the token.

import {Refusal, apiLink, request} from "./api.js";
import {html} from "./dom.js";

/** A large site's history takes longer than a view's own requests. */
const TIMEOUT_MS = 120e3;

/** @param {string} path @param {import("./api.js").Query} query @param {string} name The file's. */
export async function saveCsv(path, query, name) {
  const csv = await request(path, query, {timeoutMs: TIMEOUT_MS});
  const href = URL.createObjectURL(new Blob([csv], {type: "text/csv"}));
  html("a", {href, download: name}).click();
  setTimeout(() => URL.revokeObjectURL(href), 60e3);
}

/** The button "Download CSV". It is a link, so that its address can be copied into a script. */
export class CsvLink {
  /** @param {string} path @param {import("./api.js").Query} query @param {string} name The file's. */
  constructor(path, query, name) {
    this.path = path;
    this.query = query;
    this.element = html("a", {class: "button", href: apiLink(path, query)}, "Download CSV");
    this.element.addEventListener("click", (event) => {
      event.preventDefault();
      saveCsv(path, this.query, name).catch((error) =>
        alert(error instanceof Refusal ? error.sentence : "The service did not answer. Try again."));
    });
  }

  /** @param {import("./api.js").Query} query */
  choose(query) {
    this.query = query;
    this.element.href = apiLink(this.path, query);
  }
}
