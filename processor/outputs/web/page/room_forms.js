// What is asked for each change of the rooms.

import {html} from "./dom.js";
import {roomOf} from "./room_dialog.js";

/** @typedef {(sensor: string) => boolean} IsDead */

/** @param {string} label @param {HTMLElement} control With an id. */
function field(label, control, hint = "") {
  if (hint) control.setAttribute("aria-describedby", `${control.id}-hint`);
  return html("div", {class: "field"}, html("label", {for: control.id}, label), control,
    hint && html("p", {class: "hint", id: `${control.id}-hint`}, hint));
}

/** @param {string} id @param {?string|number} value @param {Record<string, string>} more */
function input(id, value, more = {}) {
  return html("input", {id, autocomplete: "off", value: value === null ? "" : String(value), ...more});
}

/** @param {string} label @param {boolean} checked */
function checkbox(label, checked) {
  const box = html("input", {type: "checkbox"});
  box.checked = checked;
  return {box, element: html("label", {class: "check"}, box, html("span", {}, label))};
}

/**
 * @param {string} legend @param {string[]} names @param {string[]} ticked
 * @param {(name: string) => string} remark @param {(name: string) => boolean} isFixed
 */
function choices(legend, names, ticked, remark = () => "", isFixed = () => false) {
  const boxes = names.map((name) => checkbox(name + remark(name), ticked.includes(name)));
  boxes.forEach(({box}, index) => Object.assign(box, {value: names[index], disabled: isFixed(names[index])}));
  const element = html("fieldset", {}, html("legend", {}, legend),
    html("div", {class: "boxes"}, ...boxes.map((each) => each.element)));
  element.hidden = names.length === 0;
  return {element, chosen: () => names.filter((_, index) => boxes[index].box.checked)};
}

/** @param {RoomList} list @param {Room} room @param {IsDead} isDead */
function memberChoices(list, room, isDead) {
  if (room.areas) {
    const others = list.rooms.map((other) => other.name).filter((name) => name !== room.name);
    const areas = room.areas.filter((name) => others.includes(name));
    return choices("Rooms and groups in it", [...new Set([...areas, ...others])], areas);
  }
  const sensors = room.sensors || [];
  return choices("Sensors", [...new Set([...sensors, ...list.unassigned])], sensors,
    (name) => (isDead(name) ? " (not reporting)" : ""));
}

/**
 * Every setting of a room or a group. One without a name is new.
 * @param {RoomList} list @param {Room} room @param {IsDead} isDead
 * @returns {ChangeForm}
 */
export function settingsForm(list, room, isDead) {
  const kind = room.group ? "group" : "room";
  const name = input("room-name", room.name, {required: ""});
  const members = memberChoices(list, room, isDead);
  const capacity = input("room-capacity", room.capacity, {type: "number", min: "1", step: "any"});
  const hours = input("room-hours", room.opening_hours, {autocapitalize: "off", spellcheck: "false"});
  const inFile = (/** @type {string} */ group) => list.rooms.some((it) => it.name === group && it.source === "file");
  const offered = list.rooms.filter((other) => other.group && other.name !== room.name &&
    (other.source === "page" || room.groups.includes(other.name))).map((other) => other.name);
  const groups = choices("Groups that it is in", offered, room.groups,
    (group) => (inFile(group) ? " (set in the file)" : ""), inFile);
  const newGroup = input("room-new-group", null);
  const open = checkbox("Public: anyone may see how busy it is", room.public);
  open.box.id = "room-public";
  return {
    title: room.name ? `Change ${room.name}` : `Make a ${kind}`,
    fields: [field("Name", name), members.element,
      field("Capacity", capacity, `The people that fit in. Optional${room.group ? "; else its rooms' sum" : ""}.`),
      field("Opening hours", hours, "Such as Mo-Fr 08:00-22:00; Sa 10:00-16:00. Optional, and used by the reports."),
      groups.element,
      field("Put it in a new group", newGroup, "A group adds rooms up, such as those of a floor. Optional."),
      open.element],
    change: () => ({
      method: room.name ? "PATCH" : "POST",
      name: room.name || null,
      body: {
        name: name.value.trim(),
        [room.group ? "areas" : "sensors"]: members.chosen(),
        capacity: capacity.value === "" ? null : capacity.valueAsNumber,
        opening_hours: hours.value.trim() || null,
        groups: [...groups.chosen(), newGroup.value.trim()].filter(Boolean),
        public: open.box.checked,
      },
      done: `The ${kind} ${name.value.trim()} is ${room.name ? "changed" : "made"}.`,
    }),
  };
}

/** @param {{sensors: string[]}|{areas: string[]}} members @returns {Room} */
export function newRoom(members) {
  return {name: "", group: "areas" in members, source: "page", groups: [], capacity: null, opening_hours: null,
    public: false, problem: null, ...members};
}

/**
 * The areas that the page may change.
 * @param {RoomList} list
 */
export function ownRooms(list) {
  return list.rooms.filter((room) => room.source === "page" && !room.group);
}

/** @param {RoomList} list @param {string} name */
function sensorsOf(list, name) {
  const room = roomOf(list, name);
  return (room && room.sensors) || [];
}

/** @param {RoomList} list @param {string} sensor @returns {ChangeForm} */
export function addingForm(list, sensor) {
  const select = html("select", {id: "room-choice"}, ...ownRooms(list).map(({name}) => new Option(name, name)));
  return {
    title: `Add ${sensor} to a room`,
    fields: [field("Room", select)],
    change: () => ({method: "PATCH", name: select.value, body: {sensors: [...sensorsOf(list, select.value), sensor]},
      done: `The sensor ${sensor} now counts for ${select.value}.`}),
  };
}

/** @param {RoomList} list @param {string} sensor @param {IsDead} isDead @returns {ChangeForm} */
export function replacingForm(list, sensor, isDead) {
  const places = ownRooms(list).flatMap(({name}) => sensorsOf(list, name).map((old) => ({name, old})))
    .sort((a, b) => Number(isDead(b.old)) - Number(isDead(a.old)));
  const select = html("select", {id: "room-choice"}, ...places.map(({name, old}) =>
    new Option(`${old} in ${name}${isDead(old) ? " (not reporting)" : ""}`)));
  return {
    title: `Let ${sensor} replace a sensor`,
    fields: [field("Sensor to replace", select)],
    change() {
      const {name, old} = places[select.selectedIndex];
      return {method: "PATCH", name, body: {sensors: sensorsOf(list, name).map((it) => (it === old ? sensor : it))},
        done: `The sensor ${sensor} has replaced ${old} in ${name}. Once ${old} is silent, retire it under Sensors.`};
    },
  };
}

/** @param {string} name @returns {ChangeForm} */
export function removalForm(name) {
  return {title: `Remove ${name}`, fields: [], verb: "Remove",
    change: () => ({method: "DELETE", name, done: `${name} is removed. Its data stays.`})};
}
