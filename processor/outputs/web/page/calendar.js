// The site's own dates and times of day, which the service has already put into the site's time zone.
// They are handled as if in UTC, so that the browser's zone cannot shift them.

const DAY = 86400e3;

/** @param {string} date Such as 2026-03-02. @param {Intl.DateTimeFormatOptions} parts */
export function dateText(date, parts) {
  return new Date(date).toLocaleDateString([], {...parts, timeZone: "UTC"});
}

/** @param {string} date */
export function longDate(date) {
  return dateText(date, {day: "numeric", month: "long", year: "numeric"});
}

/** @param {string} date @param {number} days */
export function daysAfter(date, days) {
  return new Date(Date.parse(date) + days * DAY).toISOString().slice(0, 10);
}

/** @param {string} from @param {string} to */
export function daysBetween(from, to) {
  return (Date.parse(to) - Date.parse(from)) / DAY;
}

/**
 * Monday is 0.
 * @param {string} date
 */
export function weekdayOf(date) {
  return (new Date(date).getUTCDay() + 6) % 7;
}

/** @param {number} weekday @param {"long"|"short"} length */
export function weekdayName(weekday, length) {
  return dateText(daysAfter("2024-01-01", weekday), {weekday: length});
}

const CLOCK = new Intl.DateTimeFormat([], {hour: "numeric", minute: "2-digit", timeZone: "UTC"});

/**
 * When a quarter of an hour begins.
 * @param {number} quarter From 0 at midnight.
 */
export function quarterText(quarter) {
  return CLOCK.format(quarter * 900e3);
}
