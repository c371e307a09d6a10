// How a new sensor gets its code. The service cannot make one, because it may never read the site's key.

import {app} from "./app.js";
import {html} from "./dom.js";
import {SensorCodes} from "./sensor_codes.js";

/**
 * It is made once for a view, so it may keep state of its own.
 * @returns {HTMLElement}
 */
export function addSensorStep() {
  if (app) return new SensorCodes().element;
  return html("div", {class: "stack"},
    html("p", {}, "On the server, run this with a name of your choice for the sensor. It prints a code."),
    html("pre", {}, "sudo ratecount-setup add-sensor NAME"),
    html("p", {}, "On the machine with the Wi-Fi adapter, run this and paste the code."),
    html("pre", {}, "sudo ratecount-sniffer-setup"));
}
