// Lets a tap, the pointer or the arrow keys pick a cell of a heat map, whose value is then written out.

import {fill, html} from "./dom.js";

/** @type {Record<string, number[]>} Rows and columns to move by. */
const MOVES = {ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1]};

/** @param {number} index @param {number} length */
function within(index, length) {
  return Math.max(0, Math.min(length - 1, index));
}

/**
 * Returns the line that gives the picked cell's title.
 * @param {HTMLElement} map @param {HTMLElement[]} rows Each child is a cell with a title, and all are equally wide.
 */
export function cellPicker(map, rows) {
  const line = html("p", {class: "picked-value", "aria-live": "polite"}, "Tap a time to see its value.");
  let [row, column] = [0, Math.floor(rows[0].children.length / 2)];
  const pick = (/** @type {number} */ toRow, /** @type {number} */ toColumn) => {
    rows[row].children[column].classList.remove("picked");
    [row, column] = [within(toRow, rows.length), within(toColumn, rows[0].children.length)];
    rows[row].children[column].classList.add("picked");
    fill(line, rows[row].children[column].getAttribute("title"));
  };
  rows.forEach((element, index) => {
    const pickAt = (/** @type {MouseEvent} */ {clientX}) => {
      const box = element.getBoundingClientRect();
      pick(index, Math.floor((element.children.length * (clientX - box.left)) / box.width));
    };
    element.addEventListener("click", pickAt);
    element.addEventListener("pointermove", pickAt);
  });
  map.tabIndex = 0;
  map.addEventListener("keydown", (event) => {
    const move = MOVES[event.key];
    if (!move || event.altKey) return;
    event.preventDefault();
    pick(row + move[0], column + move[1]);
  });
  return line;
}
