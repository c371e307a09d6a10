// The service's JSON API, and the page's own addresses. Both are relative, so a proxy may add a prefix.

import {keyName, keys, tokens} from "./token.js";
import {capitalised} from "./words.js";

/**
 * One window. With the status no_data the numbers are null.
 * @typedef {object} Result
 * @property {string} time
 * @property {string} area
 * @property {"ok"|"warming_up"|"partial"|"degraded"|"no_data"} status
 * @property {number} people
 * @property {number} people_low
 * @property {number} people_high
 * @property {number} devices
 * @property {number} occupied
 * @property {number} [ventilation]
 * @property {boolean} [lower_bound] A sensor or an area is missing, so there may be more people.
 * @property {"sound"|"doubtful"|"absent"} grade
 * @property {number} window The seconds that it is a mean over.
 * @property {string[]} [doubts] Why it is not sound.
 * @property {Learning["calibration"]} [calibration]
 */

/** @typedef {{value: number, low: number, high: number}} Estimate A best guess with its 95% interval. */

/**
 * What an area knows about turning devices into people.
 * @typedef {object} Learning
 * @property {boolean} learns
 * @property {"none"|"rough"|"good"} calibration
 * @property {number} headcounts
 * @property {?Estimate} people
 * @property {?Estimate} limit
 * @property {Estimate} ratio
 * @property {?{counts: number, within_range: number, mean_error: number}} accuracy
 * @property {"busy"|"empty"|"any"} next
 * @property {boolean} no_longer_fits
 * @property {boolean} passing_traffic
 * @property {number} headcounts_used
 * @property {number} background
 * @property {boolean} stayers_known
 * @property {?number} own_limit
 * @property {?number} signal_shift
 * @property {boolean} camera_stuck
 */

/**
 * @typedef {object} HeadCount
 * @property {number} id
 * @property {string} time
 * @property {number} people
 * @property {?Estimate} estimate
 * @property {boolean} fits
 * @property {boolean} used
 * @property {boolean} waiting
 * @property {boolean} sensor_missing
 */

/** @typedef {HeadCount & {people_before: ?Estimate, learning: Learning}} Receipt */

/**
 * An area or a group.
 * @typedef {object} Place
 * @property {string} name
 * @property {boolean} group
 * @property {boolean} public
 * @property {string[]} was Its former names, under which old links still find it.
 * @property {string[]} members
 * @property {?number} capacity
 * @property {number} step Seconds.
 * @property {boolean} stale
 * @property {?Result} result
 * @property {?Result} last_counted
 * @property {?Learning} learning Null for a group.
 */

/**
 * @typedef {object} Site
 * @property {string} site
 * @property {?string} notice
 * @property {boolean} writable Whether a token is configured.
 * @property {string} now
 * @property {string} timezone
 * @property {number} utc_offset Seconds.
 * @property {number} faulty_sensors
 * @property {{name: string, area: string, level: string}[]} triggers
 * @property {Place[]} areas
 * @property {import("./alerts.js").Alerts} [alerts] Added by the page, unless the view is for visitors.
 * @property {boolean} [unanswered] Set by the page once the service has stopped answering.
 */

/**
 * @typedef {object} Sensor
 * @property {string} name
 * @property {"ok"|"silent"|"offline"|"deaf"|"flooded"|"wrong_key"|"wrong_clock"} state
 * @property {?string} last_heard
 * @property {number} skew Seconds.
 * @property {Record<string, number>} totals
 * @property {string[]} areas Those that count with it.
 * @property {boolean} listed Whether the configuration names it.
 * @property {boolean} only_replays
 * @property {?string} remedy Null unless someone should look at it.
 */

/** @typedef {{sites: string[], checks: {name: string, site: ?string, problem: ?string}[]}} Service */

/**
 * One screen of the page. load() may fail; show() then gets the last site again, with every place stale.
 * @typedef {{element: HTMLElement, load: (site: Site) => Promise<void>, show: (site: Site) => void}} View
 */

/** @typedef {Record<string, ?string|string[]>} Query */
/** @typedef {{method?: string, secret?: ?string, body?: object, timeoutMs?: number}} RequestOptions */

const TIMEOUT_MS = 8000;
const PLACES_AT_ONCE = 24;

export const pageQuery = new URLSearchParams(location.search);

/** The service answered, but with an error. */
export class Refusal extends Error {
  /** @param {string} message @param {number} status @param {{secret?: ?string, takesToken?: boolean}} access */
  constructor(message, status, {secret = null, takesToken = true} = {}) {
    super(message);
    this.status = status;
    /** The token or key that the request carried. */
    this.secret = secret;
    /** False if the service has no token that it could ask for. */
    this.takesToken = takesToken;
  }

  /** The message for people. It leaves out a remedy that only a programmer can follow. */
  get sentence() {
    return capitalised(this.message.replace(/\. [^.]*\/api\/v1\/.*$/, "."));
  }
}

/** @param {unknown} error What a request has thrown. */
export function failureText(error) {
  return error instanceof Refusal ? error.sentence : "The service did not answer. Try again.";
}

/** @param {Site} site @param {string} name */
export function placeOf(site, name) {
  const place = site.areas.find((candidate) => candidate.name === name || candidate.was.includes(name));
  if (!place) throw new Refusal("This site has no area or group of that name.", 404);
  return place;
}

/** @param {Query} query */
function encode(query) {
  const encoded = new URLSearchParams();
  for (const [key, values] of Object.entries(query)) {
    for (const value of [values].flat()) {
      if (value !== null) encoded.append(key, value);
    }
  }
  return encoded.toString();
}

/**
 * The address of another view, with the same site and theme.
 * @param {Query} query
 */
export function pageLink(query) {
  return `./?${encode({site: pageQuery.get("site"), theme: pageQuery.get("theme"), ...query})}`;
}

/**
 * Keeps a choice in the address, so that it survives Back and a reload.
 * @param {string} key @param {?string} value Null for the default.
 */
export function keepInAddress(key, value) {
  if (value === null) pageQuery.delete(key);
  else pageQuery.set(key, value);
  history.replaceState(null, "", `?${pageQuery}`);
}

/** @param {string} path @param {Query} query */
export function apiLink(path, query) {
  return `api/v1/${path}?${encode(query)}`;
}

/**
 * The key of the head-count form on show, if it was opened from a QR code and the browser has no token instead.
 * @returns {?string}
 */
export function formKey() {
  const site = pageQuery.get("site") || "";
  if (pageQuery.get("view") !== "count" || tokens.of(site)) return null;
  return keys.of(keyName(site, pageQuery.get("area") || ""));
}

/**
 * What opens the site that a request names, or else the page's site, or else any.
 * @param {Query} query
 */
function secretFor(query) {
  return formKey() || tokens.of(String(query.site || pageQuery.get("site") || tokens.names()[0]));
}

/**
 * The body of the service's answer.
 * @param {string} path @param {Query} query @param {RequestOptions} options
 */
export async function requestText(path, query, options = {}) {
  const {method = "GET", secret = secretFor(query), body, timeoutMs = TIMEOUT_MS} = options;
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), timeoutMs);
  const headers = new Headers(body && {"Content-Type": "application/json"});
  // Authorization would replace the login that the browser sends to a proxy.
  if (secret) headers.set("RateCount-Token", secret);
  try {
    // Under the page's own policy, no-referrer, some browsers would send "Origin: null".
    const response = await fetch(apiLink(path, query),
      {method, headers, body: body && JSON.stringify(body), referrerPolicy: "same-origin", signal: abort.signal});
    const text = await response.text();
    if (response.ok) return text;
    const {error, takes_token: takesToken} = JSON.parse(text);
    throw new Refusal(error, response.status, {secret, takesToken});
  } finally {
    clearTimeout(timer);
  }
}

/**
 * The service's answer, read as JSON.
 * @param {string} path @param {Query} query @param {RequestOptions} options
 */
export async function request(path, query, options = {}) {
  return JSON.parse(await requestText(path, query, options));
}

/**
 * Splits the places among several requests, which keeps each address within the service's limit.
 * @param {Place[]} places
 */
export function* inPortions(places) {
  for (let first = 0; first < places.length; first += PLACES_AT_ONCE) yield places.slice(first, first + PLACES_AT_ONCE);
}
