// Makes and revokes sensors' codes, which only the app for Home Assistant can do. A code is never stored.

import {failureText, request} from "./api.js";
import {fill, html} from "./dom.js";
import {button, note} from "./parts.js";

export class SensorCodes {
  constructor() {
    const name = html("input", {id: "new-sensor", required: "", autocomplete: "off", maxlength: "64"});
    const make = html("button", {class: "button primary"}, "Make its code");
    const form = html("form", {class: "stack"}, html("label", {for: "new-sensor"}, "A name for the sensor"),
      html("div", {class: "tools"}, name, make));
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      make.disabled = true;
      const code = await this.send("POST", {}, {sensor: name.value});
      make.disabled = false;
      if (!code) return;
      this.showCode(name.value.trim(), code);
      name.value = "";
    });
    this.messages = html("div", {role: "alert"});
    this.code = html("div", {class: "stack"});
    this.list = html("ul", {class: "rows room-list"});
    this.given = html("details", {hidden: ""}, html("summary", {}, "Sensors that have a code"), this.list);
    this.element = html("div", {class: "stack sensor-codes"}, form, this.messages, this.code, this.given);
    this.send("GET", {});
  }

  /**
   * Shows the outcome, and gives the new code, if any.
   * @param {string} method @param {Query} query @param {object} [body]
   * @returns {Promise<?string>}
   */
  async send(method, query, body) {
    try {
      /** @type {{sensors: string[], code: ?string}} */
      const {sensors, code} = await request("app/sensors", query, {method, body});
      fill(this.messages);
      fill(this.list, ...sensors.map((sensor) => this.row(sensor)));
      this.given.hidden = sensors.length === 0;
      return code;
    } catch (error) {
      fill(this.messages, note("bad", failureText(error)));
      return null;
    }
  }

  /** @param {string} sensor */
  row(sensor) {
    const revoke = button("Revoke", () => {
      if (!window.confirm(`The sensor "${sensor}" will stop reporting until it gets a new code.`)) return;
      fill(this.code);
      this.send("DELETE", {sensor});
    });
    revoke.append(html("span", {class: "spoken"}, `: ${sensor}`));
    return html("li", {}, html("div", {class: "about"}, sensor), revoke);
  }

  /** @param {string} sensor @param {string} code */
  showCode(sensor, code) {
    const text = html("pre", {id: "sensor-code"}, code);
    const copy = button("Copy the code", () => {
      // navigator.clipboard needs HTTPS, which few Home Assistants have.
      /** @type {Selection} */ (getSelection()).selectAllChildren(text);
      if (document.execCommand("copy")) fill(copy, "Copied");
    });
    fill(this.code);
    fill(this.code, html("p", {}, "On the machine with the Wi-Fi adapter, run this:"),
      html("pre", {}, "sudo ratecount-sniffer-setup"),
      html("p", {}, `Then paste the code of "${sensor}". It is as secret as a password, and is shown only once.`),
      text, html("div", {class: "tools"}, copy));
  }
}
