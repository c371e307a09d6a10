// Keeps a page up to date.

const POLL_MS = 5000;

/**
 * Runs `update` now and then, and at once on a "refresh" event. Updates never overlap.
 * @param {() => Promise<void>} update It must not fail.
 */
export async function keepUpdating(update) {
  let wake = () => {};
  addEventListener("refresh", () => wake());
  document.addEventListener("visibilitychange", () => wake());
  for (;;) {
    const woken = new Promise((resolve) => (wake = () => resolve(null)));
    await update();
    await Promise.race([woken, new Promise((resolve) => setTimeout(resolve, POLL_MS))]);
  }
}

export function refresh() {
  dispatchEvent(new Event("refresh"));
}
