// Leads a new site from its first sensor to its first head count.

import {fill, html} from "./dom.js";
import {badge, viewButton} from "./parts.js";
import {current} from "./reading.js";

/** @param {string} title */
function step(title) {
  const state = html("span");
  const body = html("div", {class: "stack"});
  const element = html("li", {class: "panel stack"},
    html("div", {class: "heading"}, html("h3", {}, title), state), body);
  return {state, body, element};
}

/** @param {Place} room */
function headCountStep(room) {
  return [html("p", {}, `Count the people in ${room.name}, and send the number. That teaches RateCount where the ` +
    "room ends, and how many devices its people carry."),
  !current(room) && html("p", {class: "hint"}, "The room has no count yet. Its first comes within a few minutes, " +
    "and a head count can be used only once the sensor has listened for a while."),
  html("div", {class: "tools"},
    viewButton("Count heads", {area: room.name, view: "count"}, "button primary"))];
}

export class FirstSteps {
  constructor() {
    this.steps = ["1. Add a sensor", "2. Make a room", "3. Give the first head count"].map(step);
    this.element = html("ol", {class: "steps stack", "aria-label": "First steps"},
      ...this.steps.map((each) => each.element));
    this.waiting = html("p", {class: "hint"}, "The sensor appears here a few seconds after it has started.");
  }

  /**
   * The step that is due, from 0; null if the site needs no leading.
   * @param {Site} site @param {RoomList} list
   */
  static due(site, list) {
    const taught = site.areas.some((place) => place.learning && place.learning.headcounts > 0);
    if (!list.editable || taught || list.rooms.some((room) => room.source === "file")) return null;
    if (site.areas.length > 0) return 2;
    return list.unassigned.length > 0 ? 1 : 0;
  }

  /**
   * @param {Site} site @param {?number} due
   * @param {HTMLElement} adding How to add a sensor. @param {HTMLElement} unassigned The new sensors.
   */
  show(site, due, adding, unassigned) {
    this.element.hidden = due === null;
    this.steps.forEach(({state, body, element}, index) => {
      fill(state, due !== null && index < due && badge("calm", "Done"));
      body.hidden = index !== due;
      if (index === due) element.setAttribute("aria-current", "step");
      else element.removeAttribute("aria-current");
    });
    const room = site.areas.find((place) => !place.group);
    if (due === 0) fill(this.steps[0].body, adding, this.waiting);
    if (due === 1) fill(this.steps[1].body, unassigned);
    if (due === 2 && room) fill(this.steps[2].body, ...headCountStep(room));
  }
}
