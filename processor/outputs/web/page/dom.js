// Builds elements from text nodes only, so a name can never become markup.

/** @typedef {Node|string|null|false|undefined} Child */

/**
 * @template {Element} E
 * @param {E} element @param {Record<string, string>} attributes @param {Child[]} children
 */
function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const child of children) {
    if (child) element.append(child);
  }
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Record<string, string>} attributes @param {Child[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return build(document.createElement(tag), attributes, children);
}

/** @param {string} tag @param {Record<string, string>} attributes @param {Child[]} children */
export function svg(tag, attributes, ...children) {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * An element of index.html.
 * @param {string} id
 */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * Replaces only the children that differ, which keeps focus and selection and spares screen readers.
 * @param {Element} parent @param {Child[]} children
 */
export function fill(parent, ...children) {
  const wanted = children.flatMap((child) => (child ? [typeof child === "string" ? new Text(child) : child] : []));
  wanted.forEach((child, index) => {
    const present = parent.childNodes[index];
    if (!present) parent.append(child);
    else if (!present.isEqualNode(child)) present.replaceWith(child);
  });
  while (parent.childNodes.length > wanted.length) parent.childNodes[wanted.length].remove();
}

const ICONS = {
  calm: "M3 8.5l3.2 3.2L13 4.8",
  busy: "M3.5 13V10M8 13V6.5M12.5 13V3",
  warn: "M8 2.2l6.3 11.3H1.7zM8 6.7v2.8M8 11.4v.1",
  bad: "M8 1.8a6.2 6.2 0 1 0 0 12.4A6.2 6.2 0 0 0 8 1.8zM8 4.8v3.8M8 11v.1",
  idle: "M8 3a5 5 0 1 0 0 10A5 5 0 0 0 8 3z",
  unknown: "M8 1.8a6.2 6.2 0 1 0 0 12.4A6.2 6.2 0 0 0 8 1.8zM3.7 12.3l8.6-8.6",
  info: "M8 1.8a6.2 6.2 0 1 0 0 12.4A6.2 6.2 0 0 0 8 1.8zM8 7.4v3.8M8 5v.1",
};

/**
 * A colour, and a shape for those who cannot tell the colours apart.
 * @typedef {keyof ICONS} Tone
 */

/** @param {Tone} tone */
export function icon(tone) {
  return svg("svg", {class: "icon", viewBox: "0 0 16 16", "aria-hidden": "true"}, svg("path", {d: ICONS[tone]}));
}

/** @param {Tone} tone @param {string} text */
export function badge(tone, text) {
  return html("span", {class: `badge ${tone}`}, icon(tone), text);
}

/**
 * A sentence or two in a coloured box.
 * @param {Tone} tone @param {string} text
 */
export function note(tone, text) {
  return html("p", {class: `note ${tone}`}, icon(tone), text);
}
