// The site's time zone, in which the page gives every time, wherever the browser is.

/** @typedef {{now: string, timezone: string, utc_offset: number}} Zoned The part of an answer that names the zone. */

/** @type {{name: string, offset: number, parts: ?Intl.DateTimeFormat}} Without `parts`, the offset always holds. */
let zone = {name: "UTC", offset: 0, parts: null};

/** @param {Intl.DateTimeFormat} parts @param {number} time */
function offsetBy(parts, time) {
  const part = Object.fromEntries(parts.formatToParts(time).map(({type, value}) => [type, Number(value)]));
  const shown = Date.UTC(part.year, part.month - 1, part.day, part.hour % 24, part.minute, part.second);
  return shown - Math.floor(time / 1000) * 1000;
}

/** @param {Zoned} answer */
export function useZone({now, timezone: name, utc_offset: seconds}) {
  if (zone.name === name && zone.offset === 1000 * seconds) return;
  zone = {name, offset: 1000 * seconds, parts: null};
  try {
    const parts = new Intl.DateTimeFormat("en-US", {timeZone: name, hour12: false,
      year: "numeric", month: "numeric", day: "numeric", hour: "numeric", minute: "numeric", second: "numeric"});
    if (offsetBy(parts, Date.parse(now)) === zone.offset) zone.parts = parts;
  } catch {
    // The browser does not know the zone by this name.
  }
}

/**
 * A date whose UTC fields are what the site's clocks show at that time.
 * @param {number} time
 */
export function onSiteClock(time) {
  return new Date(time + (zone.parts ? offsetBy(zone.parts, time) : zone.offset));
}

/**
 * When the site's clocks show the UTC fields of this date.
 * @param {Date} shown
 */
export function fromSiteClock(shown) {
  const closer = (/** @type {number} */ time) => time + shown.getTime() - onSiteClock(time).getTime();
  return closer(closer(shown.getTime()));
}

export function zoneName() {
  return zone.name === "local" ? "the site's time zone" : zone.name.replace(/_/g, " ");
}

/**
 * Whether the browser's own clock shows another time than the site's.
 * @param {number} now
 */
export function isElsewhere(now) {
  return -60e3 * new Date(now).getTimezoneOffset() !== zone.offset;
}
