// Requests that need the admin token. It is asked for when needed, and kept only until the page is left.

import {Refusal, request} from "./api.js";
import {fill, html} from "./dom.js";
import {button, note, showDialog, tokenField} from "./parts.js";

/** @type {string|undefined} Undefined until it is typed, so that the browser's own token is tried. */
let adminToken;

/** @param {unknown} error */
function needsToken(error) {
  return error instanceof Refusal && error.status === 401 && error.takesToken;
}

/**
 * Asks for the token until `send` gets past it, or the user cancels.
 * @param {string} action @param {(token: string) => Promise<unknown>} send
 * @returns {Promise<void>}
 */
function askForToken(action, send) {
  const input = tokenField("admin-token", "off");
  const messages = html("div", {role: "alert"});
  const cancel = button("Cancel", () => dialog.close());
  const form = html("form", {class: "stack sign-in"}, html("h3", {id: "admin-action"}, action),
    html("label", {for: "admin-token"}, "Admin token"),
    html("p", {class: "hint"}, "Whoever runs RateCount has it. This browser will not remember it."), input, messages,
    html("div", {class: "tools"}, html("button", {class: "button primary"}, "Continue"), cancel));
  const dialog = html("dialog", {class: "panel admin", "aria-labelledby": "admin-action"}, form);
  return new Promise((resolve, reject) => {
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      const token = input.value.trim();
      input.value = "";
      try {
        await send(token);
      } catch (error) {
        if (needsToken(error)) return fill(messages, note("bad", "That is not the admin token."));
        // The service looks at a request only after its token.
        if (error instanceof Refusal && ![401, 429].includes(error.status)) adminToken = token;
        reject(error);
        return dialog.close();
      }
      adminToken = token;
      dialog.close();
    });
    showDialog(dialog).then(() => resolve());
  });
}

/**
 * The service's answer, or null if the user cancels. Throws like request().
 * @param {string} action What is about to be done, as a heading.
 * @param {string} path @param {Query} query
 * @param {import("./api.js").RequestOptions} options
 * @returns {Promise<any>}
 */
export async function requestAsAdmin(action, path, query, options) {
  let answer = null;
  const send = async (/** @type {string|undefined} */ secret) => {
    answer = await request(path, query, {...options, secret});
  };
  try {
    await send(adminToken);
  } catch (error) {
    if (!needsToken(error)) throw error;
    await askForToken(action, send);
  }
  return answer;
}
