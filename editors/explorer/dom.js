// Builds and updates elements. Text only ever becomes text nodes and attribute values, never markup.

/** @import { Child } from "./view" */
/** @typedef {Record<string, string | number | boolean | undefined | ((event: never) => void)>} Attributes */

const HANDLERS = /** @type {const} */ (["onclick", "oninput", "onkeydown"]);

/**
 * @param {Element} element
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") {
      Reflect.set(element, name, value);
    } else if (value !== undefined && value !== false) {
      element.setAttribute(name, value === true ? "" : String(value));
    }
  }
  /** @param {Child} child */
  const add = (child) => {
    if (Array.isArray(child)) {
      child.forEach(add);
    } else if (child) {
      element.append(child);
    }
  };
  add(children);
  return element;
}

/** @type {(tag: string, attributes: Attributes, ...children: Child[]) => Element} */
export const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

/** @type {(tag: string, attributes: Attributes, ...children: Child[]) => Element} */
export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/**
 * Makes the contents of `parent` those of `wanted`, keeping the elements that it can, and with them the focus, the
 * scroll positions and a slider that is being dragged.
 * @param {Element} parent
 * @param {Element} wanted
 */
export function patch(parent, wanted) {
  const [present, next] = [[...parent.childNodes], [...wanted.childNodes]];
  present.slice(next.length).forEach((node) => {
    node.remove();
  });
  next.forEach((node, position) => {
    const old = present[position];
    if (!old) {
      parent.append(node);
    } else if (old instanceof Element && node instanceof Element && old.nodeName === node.nodeName) {
      patchElement(old, node);
    } else if (!old.isEqualNode(node)) {
      old.replaceWith(node);
    }
  });
}

/**
 * @param {Element} old
 * @param {Element} next
 */
function patchElement(old, next) {
  for (const name of old.getAttributeNames().filter((name) => !next.hasAttribute(name))) {
    old.removeAttribute(name);
  }
  for (const { name, value } of [...next.attributes].filter(({ name, value }) => old.getAttribute(name) !== value)) {
    old.setAttribute(name, value);
  }
  HANDLERS.forEach((name) => Reflect.set(old, name, Reflect.get(next, name)));
  const isControl = next instanceof HTMLSelectElement || (next instanceof HTMLInputElement && next.type === "range");
  const value = isControl ? next.value : undefined;
  patch(old, next);
  if (value !== undefined) {
    Reflect.set(old, "value", value);
  }
}

/**
 * The entry at an index that the data guarantees.
 * @template T
 * @param {readonly T[]} list
 * @param {number} index
 */
export function at(list, index) {
  const entry = list[index];
  if (entry === undefined) {
    throw new RangeError(`no entry ${index} among ${list.length}`);
  }
  return entry;
}
