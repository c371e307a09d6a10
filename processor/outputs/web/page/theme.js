// Light or dark colours.

import {pageQuery} from "./api.js";
import {refresh} from "./poll.js";

/**
 * Follows the system, unless the address says ?theme=light or ?theme=dark, which the button sets.
 * @param {?HTMLElement} button
 */
export function startTheme(button) {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const chosen = pageQuery.get("theme");
  const isDark = () => (chosen ? chosen === "dark" : system.matches);
  const apply = () => {
    document.documentElement.dataset.theme = isDark() ? "dark" : "light";
    if (button) button.setAttribute("aria-pressed", String(isDark()));
    refresh();
  };
  system.onchange = apply;
  // Paper is white.
  addEventListener("beforeprint", () => (document.documentElement.dataset.theme = "light"));
  addEventListener("afterprint", apply);
  if (button) {
    button.addEventListener("click", () => {
      pageQuery.set("theme", isDark() ? "light" : "dark");
      location.replace(`?${pageQuery}`);
    });
  }
  apply();
}
