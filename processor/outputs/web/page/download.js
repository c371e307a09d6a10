// Saving files. A plain link could not carry the token.

import {apiLink, failureText, requestText} from "./api.js";
import {html} from "./dom.js";

/** A large site's history or report takes longer than other requests. */
export const LONG_TIMEOUT_MS = 120e3;

/** @type {Record<string, string>} */
const FILE_TYPES = {csv: "text/csv", json: "application/json", toml: "application/toml"};

/** @param {string} path @param {Query} query @param {string} name The file's. */
export async function saveFile(path, query, name) {
  const text = await requestText(path, query, {timeoutMs: LONG_TIMEOUT_MS});
  const href = URL.createObjectURL(new Blob([text], {type: FILE_TYPES[name.replace(/.*\./, "")]}));
  html("a", {href, download: name}).click();
  setTimeout(() => URL.revokeObjectURL(href), 60e3);
}

/** A button that saves an answer. It is a link, so that its address can be copied into a script. */
export class DownloadLink {
  /** @param {string} path @param {Query} query @param {string} name The file's. */
  constructor(path, query, name, label = "Download CSV") {
    this.path = path;
    this.query = query;
    this.element = html("a", {class: "button", href: apiLink(path, query)}, label);
    this.element.addEventListener("click", (event) => {
      event.preventDefault();
      saveFile(path, this.query, name).catch((error) => alert(failureText(error)));
    });
  }

  /** @param {Query} query */
  choose(query) {
    this.query = query;
    this.element.href = apiLink(this.path, query);
  }
}
