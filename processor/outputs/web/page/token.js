// What this browser remembers. Tokens and keys are sent in a header only, never in an address.

/** What the service accepts as a token, and a header can carry. */
const PRINTABLE = /^[!-~]+$/;

/** Texts by name, remembered by the browser where its settings allow that. */
class Remembered {
  /** @param {string} kind */
  constructor(kind) {
    this.prefix = `ratecount ${kind} ${location.pathname} `;
    /** @type {Map<string, string>} */
    this.known = new Map();
    try {
      for (const [item, value] of Object.entries(localStorage)) {
        if (item.startsWith(this.prefix)) this.known.set(item.slice(this.prefix.length), value);
      }
    } catch {
      // Storage is blocked, so a text lasts as long as the page.
    }
  }

  names() {
    return [...this.known.keys()].sort();
  }

  /** @param {string} name */
  of(name) {
    return this.known.get(name) || null;
  }

  /** @param {string} name @param {?string} value Null forgets it. */
  set(name, value) {
    if (value) this.known.set(name, value);
    else this.known.delete(name);
    try {
      if (value) localStorage.setItem(this.prefix + name, value);
      else localStorage.removeItem(this.prefix + name);
    } catch {
      // As above.
    }
  }

  /**
   * Forgets a value under every name.
   * @param {string} value
   */
  forget(value) {
    for (const name of this.names()) {
      if (this.of(name) === value) this.set(name, null);
    }
  }
}

/** By site. */
export const tokens = new Remembered("token");
/** The keys of QR codes, by keyName(). */
export const keys = new Remembered("key");
/** What was last typed into a field, by its id. */
export const typed = new Remembered("typed");

/** @param {string} site @param {string} area */
export function keyName(site, area) {
  return `${site}/${area}`;
}

/**
 * Takes a link's #token=… or #key=… out of the address bar at once, so that nobody bookmarks or shares it by accident.
 * @returns {{token: ?string, key: ?string}}
 */
export function takeSecretsFromAddress() {
  const fragment = new URLSearchParams(location.hash.slice(1).replace(/\+/g, "%2B"));
  if (fragment.has("token") || fragment.has("key")) history.replaceState(null, "", location.pathname + location.search);
  const [token, key] = [fragment.get("token"), fragment.get("key")].map((text) =>
    (text !== null && PRINTABLE.test(text) ? text : null));
  return {token, key};
}
