// The small parts that the tabs share.

import { at, html, svg } from "./dom.js";
import { editor } from "./host.js";
import { ask, askAgain, isLive } from "./questions.js";
import { reveal, select } from "./state.js";

/** @import { Bits, Computed, Picture, Questions } from "./data" */
/** @import { Child, Scene } from "./view" */

const MAX_CHIPS = 40;

/** @type {(bits: Bits, vertex: number) => boolean} */
export const has = (bits, vertex) => ((parseInt(bits.charAt(vertex >> 2), 16) >> (vertex & 3)) & 1) === 1;

/** @type {(picture: Picture, holds: (vertex: number) => boolean) => number[]} */
export const verticesWhere = (picture, holds) => [...picture.vertices.keys()].filter(holds);

/** @type {(picture: Picture) => boolean} */
export const isPartial = (picture) => picture.vertices.length < picture.total;

/** @type {(count: number, one?: string, many?: string) => string} */
export const counted = (count, one = "vertex", many = "vertices") =>
  `${count.toLocaleString("en")} ${count === 1 ? one : many}`;

/** @type {(title: Child, ...children: Child[]) => Element} */
export const section = (title, ...children) => html("section", {}, html("h2", {}, title), children);

/** @type {(...children: Child[]) => Element} */
export const remark = (...children) => html("p", { class: "remark" }, children);

/** What the page leaves out, and why. @type {(...children: Child[]) => Element} */
export const notice = (...children) => html("p", { class: "notice", role: "note" }, children);

/** @type {(text: string) => Element} */
export const code = (text) => html("code", {}, text);

/** A message, with what stands between backticks as code. @type {(message: string) => Child} */
export const withCode = (message) => message.split("`").map((part, index) => (index % 2 === 1 ? code(part) : part));

/**
 * It stays focusable while it does nothing, so that the keyboard does not lose its place.
 * @type {(text: Child, action: () => void, options?: {label?: string, disabled?: boolean, pressed?: boolean, kind?: string}) => Element}
 */
export const button = (text, action, { label, disabled, pressed, kind } = {}) => {
  const states = { "aria-disabled": disabled && "true", "aria-pressed": pressed?.toString() };
  return html(
    "button",
    { class: kind, title: label, "aria-label": label, onclick: disabled ? undefined : action, ...states },
    text,
  );
};

/** @type {(text: string, command: "solve" | "stop" | "latest") => Element} */
export const commandLink = (text, command) => button(text, () => editor?.postMessage({ command }), { kind: "link" });

/**
 * What `show` makes of the reply to a question, or else why there is none.
 * @template {keyof Questions} Kind
 * @param {Kind} kind
 * @param {Questions[Kind][0]} about
 * @param {(reply: Questions[Kind][1]) => Child} show
 */
export function replied(kind, about, show) {
  const reply = ask(kind, about);
  if (!reply) {
    return html("p", { class: "pending", role: "status" }, "Working it out… ", commandLink("Stop", "stop"));
  }
  const again = () => {
    askAgain(kind, about);
  };
  return "Ok" in reply
    ? show(reply.Ok)
    : notice(
        "This is not shown, because ",
        withCode(reply.Err),
        ". ",
        isLive && button("Try again", again, { kind: "link" }),
      );
}

/** @type {<T>(computed: Computed<T> | null | undefined) => T | undefined} */
export const ok = (computed) => (computed && "Ok" in computed ? computed.Ok : undefined);

/** @param {number} line */
export function lineLink(line) {
  const go = () => {
    reveal(line);
  };
  return line > 0 && button(`line ${line}`, go, { kind: "link" });
}

/**
 * @param {Scene} scene
 * @param {number} index
 * @param {string} tone
 */
export function chip({ picture }, index, tone = "") {
  const vertex = at(picture.vertices, index);
  const go = () => {
    select(vertex);
  };
  return button(vertex.short, go, { kind: `chip ${tone}` });
}

/**
 * @param {Scene} scene
 * @param {number[]} vertices
 * @param {(vertex: number) => string} [tone]
 */
export function chips(scene, vertices, tone) {
  const more = vertices.length - MAX_CHIPS;
  return html(
    "span",
    { class: "chips" },
    vertices.slice(0, MAX_CHIPS).map((vertex) => chip(scene, vertex, tone?.(vertex))),
    more > 0 && html("span", { class: "muted" }, `and ${more} more`),
    vertices.length === 0 && html("span", { class: "muted" }, "none"),
  );
}

/** @type {(...children: Child[]) => Element} */
export const tools = (...children) => html("span", { class: "tools" }, children);

/** @type {(...rows: ([Child, Child] | false)[]) => Element} */
export const facts = (...rows) =>
  html(
    "dl",
    {},
    rows.map((row) => row && [html("dt", {}, row[0]), html("dd", {}, row[1])]),
  );

/** @type {(tone: string, text: Child, radius?: number) => Element} */
export const key = (tone, text, radius = 4) => {
  const shape = svg("rect", { class: "shape", x: 1, y: 1, width: 16, height: 16, rx: radius });
  return html(
    "span",
    { class: "key" },
    svg("svg", { class: `swatch ${tone}`, width: 18, height: 18, "aria-hidden": "true" }, shape),
    text,
  );
};

/** @type {(kind: string, text: string) => Element} */
export const edgeKey = (kind, text) => {
  const arrow = [svg("path", { class: "line", d: "M0 9H16" }), svg("path", { class: "head", d: "M23 9L14 5V13Z" })];
  return html(
    "span",
    { class: "key" },
    svg("svg", { class: `edge ${kind}`, width: 24, height: 18, "aria-hidden": "true" }, arrow),
    text,
  );
};

/**
 * @param {string} label
 * @param {[group: string, options: [value: string, text: string][]][]} groups A group without a name has no heading.
 * @param {string} chosen
 * @param {(value: string) => void} choose
 */
export function menu(label, groups, chosen, choose) {
  const entries = groups.map(([group, options]) => {
    const elements = options.map(([value, text]) => html("option", { value, selected: value === chosen }, text));
    return group && elements.length > 0 ? html("optgroup", { label: group }, elements) : elements;
  });
  const oninput = (/** @type {{target: HTMLSelectElement}} */ { target }) => {
    choose(target.value);
  };
  return html("select", { "aria-label": label, oninput }, entries);
}

/**
 * @param {{label: string, text: string, count: number, index: number}} position
 * @param {(index: number) => void} go
 */
export function slider({ label, text, count, index }, go) {
  const oninput = (/** @type {{target: HTMLInputElement}} */ { target }) => {
    go(target.valueAsNumber);
  };
  return html("input", {
    type: "range",
    min: 0,
    max: count - 1,
    value: index,
    "aria-label": label,
    "aria-valuetext": text,
    oninput,
  });
}

/**
 * @param {number} index
 * @param {number} count
 * @param {(index: number) => void} go
 * @param {string} text
 */
export function stepper(index, count, go, text = `${index + 1} of ${count}`) {
  /** @type {(sign: string, label: string, target: number) => Element} */
  const jump = (sign, label, target) =>
    button(sign, go.bind(null, target), { label, disabled: target < 0 || target >= count, kind: "icon" });
  return html(
    "div",
    { class: "stepper" },
    jump("‹", "Previous step", index - 1),
    jump("›", "Next step", index + 1),
    slider({ label: "Step", text, count, index }, go),
    html("span", { class: "position" }, text),
  );
}
