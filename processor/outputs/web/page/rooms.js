// Setting up rooms: the sensors that have none, the rooms made here, and those of the configuration file.

import {addSensorStep} from "./add_sensor.js";
import {pageLink, request} from "./api.js";
import {fill, html} from "./dom.js";
import {DownloadLink} from "./download.js";
import {FirstSteps} from "./first_steps.js";
import {SEARCH_FROM, badge, button, note, searchField, viewTitle} from "./parts.js";
import {refresh} from "./poll.js";
import {askForChange, roomOf} from "./room_dialog.js";
import {addingForm, newRoom, ownRooms, removalForm, replacingForm, settingsForm} from "./room_forms.js";
import {isGone} from "./sensors.js";
import {capitalised, counted, matches} from "./words.js";

const ROWS_AT_ONCE = 100;
const MEMBERS_NAMED = 12;
const READ_ONLY = "Rooms can be made here once the service has an admin token. Set admin_token_file in [http] of " +
  "its configuration, and reload it.";

/** @param {string[]} names */
function someOf(names) {
  const more = names.length - MEMBERS_NAMED;
  return names.slice(0, MEMBERS_NAMED).join(", ") + (more > 0 ? ` and ${more} more` : "");
}

/** @param {Room} room @param {(sensor: string) => boolean} isDead */
function facts(room, isDead) {
  const sensors = (room.sensors || []).map((name) => (isDead(name) ? `${name} (not reporting)` : name));
  return [
    room.areas ? `Sum of ${someOf(room.areas)}` : sensors.length === 0 ? "Every sensor"
      : `${sensors.length === 1 ? "Sensor" : "Sensors"} ${someOf(sensors)}`,
    room.capacity !== null && `capacity ${room.capacity.toLocaleString()}`,
    room.opening_hours && `open ${room.opening_hours}`,
    room.groups.length > 0 && `in ${someOf(room.groups)}`,
  ].filter(Boolean).join(" · ");
}

/** A list under a heading. */
class Section {
  /** @param {string} title @param {string} id */
  constructor(title, id, hint = "") {
    this.list = html("ul", {class: "panel rows room-list", id});
    this.rest = html("p", {class: "hint"});
    this.home = html("div");
    this.element = html("section", {}, html("h2", {}, title), hint && html("p", {class: "hint"}, hint),
      this.home, this.rest);
  }

  /**
   * @template T
   * @param {T[]} items @param {(item: T) => HTMLElement} row
   * @param {boolean} elsewhere Whether the first steps show the list instead.
   */
  show(items, row, elsewhere = false) {
    fill(this.list, ...items.slice(0, ROWS_AT_ONCE).map(row));
    if (!elsewhere) fill(this.home, this.list);
    fill(this.rest, items.length > ROWS_AT_ONCE && `The first ${ROWS_AT_ONCE} of ${items.length}. Search for others.`);
    this.element.hidden = items.length === 0 || elsewhere;
  }
}

export class RoomsView {
  /** @param {Site} first */
  constructor(first) {
    /** @type {RoomList} */
    this.list = {site: first.site, revision: 0, in_force: true, editable: false, rooms: [], unassigned: []};
    /** @type {Set<string>} */
    this.reporting = new Set();
    this.isDead = (/** @type {string} */ sensor) => !this.reporting.has(sensor);
    this.asking = false;
    this.heading = new Text();
    this.lead = html("p", {class: "lead"});
    this.search = searchField("Find a room or sensor");
    this.makeGroup = this.button("Make a group", "", () => settingsForm(this.list, newRoom({areas: []}), this.isDead));
    this.exported = new DownloadLink("rooms.toml", {site: first.site}, "rooms.toml", "Export as TOML").element;
    this.messages = html("div", {role: "status", tabindex: "-1", class: "messages"});
    this.readOnly = note("info", READ_ONLY);
    this.steps = new FirstSteps();
    this.unassigned = new Section("Unassigned sensors", "unassigned");
    this.own = new Section("Made on this page", "own-rooms");
    this.ofFile = new Section("From the configuration file", "file-rooms",
      "These are read-only here. Change them in the file, and reload the service.");
    this.adding = addSensorStep();
    this.addingHome = html("div", {class: "panel"});
    this.addingSection = html("section", {}, html("h2", {}, "Add a sensor"), this.addingHome);
    this.element = html("div", {class: "rooms-view"},
      viewTitle(this.heading, this.lead, html("div", {class: "tools"}, this.search, this.makeGroup, this.exported)),
      this.messages, this.readOnly, this.steps.element, this.unassigned.element, this.own.element,
      this.ofFile.element, this.addingSection);
  }

  /**
   * The form is made at the click, since a button outlasts the list that it was made for.
   * @param {string} label @param {string} subject @param {() => ChangeForm} form
   */
  button(label, subject, form, look = "button") {
    const element = button(label, async () => {
      if (this.asking) return;
      this.asking = true;
      // Without an answer the form starts from the older list, and says so itself when it is sent.
      await this.load().catch(() => {});
      const done = await askForChange(this.list, form());
      this.asking = false;
      fill(this.messages, done && note("calm", done));
      if (done) this.messages.focus();
      else this.regainFocus(element);
      refresh();
    }, {class: look});
    if (subject) element.setAttribute("aria-label", `${label}: ${subject}`);
    return element;
  }

  /**
   * A row that has changed is made anew, so its button's successor gets the focus.
   * @param {?Element} former
   */
  regainFocus(former) {
    if (!former || former.isConnected) return;
    const successor = [...this.element.querySelectorAll("button")].find((other) => other.isEqualNode(former));
    if (successor) successor.focus();
  }

  /** @param {string} sensor */
  sensorRow(sensor) {
    const {isDead} = this;
    const more = ownRooms(this.list).length > 0;
    return html("li", {},
      html("div", {class: "about"}, html("h3", {}, sensor),
        isDead(sensor) ? badge("idle", "Not reporting") : badge("calm", "Reporting")),
      this.list.editable && html("div", {class: "tools"},
        this.button("Make a room", sensor, () => settingsForm(this.list, newRoom({sensors: [sensor]}), isDead),
          isDead(sensor) ? "button" : "button primary"),
        more && this.button("Add to a room", sensor, () => addingForm(this.list, sensor)),
        more && this.button("Replace a sensor", sensor, () => replacingForm(this.list, sensor, isDead))));
  }

  /** @param {Room} room */
  roomRow(room) {
    const {name, problem} = room;
    return html("li", {},
      html("div", {class: "about"}, html("h3", {}, html("a", {href: pageLink({area: name})}, name)),
        room.group && badge("idle", "Group"), room.public && badge("info", "Public"),
        html("p", {class: "hint"}, facts(room, this.isDead)),
        problem && note("warn", capitalised(problem))),
      this.list.editable && room.source === "page" && html("div", {class: "tools"},
        this.button("Change", name, () => settingsForm(this.list, roomOf(this.list, name) || room, this.isDead)),
        this.button("Remove", name, () => removalForm(name))));
  }

  async load() {
    const {site} = this.list;
    /** @type {[RoomList, {sensors: Sensor[]}]} */
    const [list, {sensors}] = await Promise.all([request("rooms", {site}), request("sensors", {site})]);
    // The site that was loaded a moment ago may still be the one from before a change.
    if (list.revision !== this.list.revision || list.in_force !== this.list.in_force) setTimeout(refresh, 500);
    this.list = list;
    this.reporting = new Set(sensors.filter((sensor) => !isGone(sensor)).map((sensor) => sensor.name));
  }

  /** @param {Site} site */
  show(site) {
    const {rooms, unassigned, editable} = this.list;
    const focused = document.activeElement;
    const due = FirstSteps.due(site, this.list);
    const groups = rooms.filter((room) => room.group).length;
    this.heading.data = site.areas.length === 0 ? `Set up ${site.site}` : "Rooms";
    fill(this.lead, site.areas.length === 0 ? "Three steps lead to a counted room."
      : [counted(site.areas.filter((place) => !place.group).length, "room"), groups > 0 && counted(groups, "group"),
        unassigned.length > 0 && counted(unassigned.length, "unassigned sensor")].filter(Boolean).join(" · "));
    this.search.hidden = rooms.length + unassigned.length < SEARCH_FROM && !this.search.value;
    this.makeGroup.hidden = !editable || rooms.length < 2;
    this.exported.hidden = !rooms.some((room) => room.source === "page");
    this.readOnly.hidden = editable;

    const isSought = (/** @type {string} */ name) => matches(name, this.search.value);
    const found = rooms.filter((room) => [room.name, ...room.sensors || []].some(isSought));
    const sensors = unassigned.filter(isSought).sort((a, b) => Number(this.isDead(a)) - Number(this.isDead(b)));
    this.unassigned.show(sensors, (sensor) => this.sensorRow(sensor), due === 1);
    this.own.show(found.filter((room) => room.source === "page"), (room) => this.roomRow(room));
    this.ofFile.show(found.filter((room) => room.source === "file"), (room) => this.roomRow(room));
    this.steps.show(site, due, this.adding, this.unassigned.list);
    this.addingSection.hidden = due === 0 || !editable;
    if (due !== 0) fill(this.addingHome, this.adding);
    this.regainFocus(focused);
  }
}
