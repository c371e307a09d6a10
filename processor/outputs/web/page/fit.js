// Sizes what must be seen whole on a screen that nobody scrolls.

import {styled} from "./dom.js";

/**
 * Sets the element's --fit to the largest factor at which it fits, or else to the smallest.
 * @param {HTMLElement} element @param {number} largest @param {number} smallest @param {() => boolean} fits
 */
export function fit(element, largest, smallest, fits) {
  for (let factor = largest; factor > smallest; factor *= 0.92) {
    styled(element, {fit: factor.toFixed(3)});
    if (fits()) return;
  }
  styled(element, {fit: smallest});
}
