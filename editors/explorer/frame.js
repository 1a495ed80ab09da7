// What surrounds a tab: the header, the notices above the picture, and the source.

import { at, html } from "./dom.js";
import { editor } from "./host.js";
import { ARROW_KEYS } from "./picture.js";
import { chooseSubject, state, update } from "./state.js";
import { button, code, counted, isPartial, lineLink, menu, notice, withCode } from "./widgets.js";
import { traceName } from "./views/trace.js";
import { centreOn } from "./views/vertex.js";

/** @import { Page } from "./data" */
/** @import { Subject } from "./tabs.js" */
/** @import { Scene } from "./view" */

/** As in frame.css. */
const NARROW = 640;

/**
 * @param {string[]} names
 * @param {string} open
 */
function tabList(names, open) {
  const onkeydown = (/** @type {KeyboardEvent} */ { key }) => {
    const shift = ARROW_KEYS[key]?.[0];
    if (shift) {
      update({ tab: at(names, (names.indexOf(open) + shift + names.length) % names.length) });
      /** @type {HTMLElement | null} */ (document.querySelector("[role=tab][tabindex='0']"))?.focus();
    }
  };
  /** @param {string} tab */
  const entry = (tab) => {
    const standing = { "aria-selected": String(tab === open), tabindex: tab === open ? 0 : -1 };
    return html(
      "button",
      { role: "tab", "aria-controls": "panel", onclick: update.bind(null, { tab }), ...standing },
      tab,
    );
  };
  return html("nav", { role: "tablist", onkeydown }, names.map(entry));
}

/**
 * @param {Page} page
 * @param {{subjects: Subject[], subject: Subject | undefined, tabs: string[], tab: string, dark: boolean}} choices
 */
export function header(page, { subjects, subject, tabs, tab, dark }) {
  const chooser = () =>
    menu("Model or system", [["", subjects.map(({ name }) => [name, name])]], subject?.name ?? "", chooseSubject);
  const origin = [subject?.kind, !editor && page.title].filter(Boolean).join(" · ");
  return [
    html(
      "div",
      { class: "title" },
      html("h1", {}, subjects.length > 1 ? chooser() : (subject?.name ?? "nfe")),
      html("span", { class: "muted" }, origin),
    ),
    tabList(tabs, tab),
    !editor &&
      button("◐", update.bind(null, { dark: !dark }), { label: "Dark theme", pressed: dark, kind: "icon theme" }),
  ];
}

/** @param {Page} page */
function problemList({ problems, traces }) {
  const entries = problems.map(({ line, message, hint }) =>
    html(
      "li",
      {},
      lineLink(line),
      " ",
      withCode(message),
      hint !== null && html("span", { class: "muted" }, " — ", withCode(hint)),
      traces.some((trace) => trace.line === line) && [
        " ",
        button("step through it", chooseSubject.bind(null, traceName({ line })), { kind: "link" }),
      ],
    ),
  );
  return problems.length > 0 && html("ul", { class: "problems", "aria-label": "Errors" }, entries);
}

/** @param {Scene} scene */
function partNotice({ model, picture }) {
  const onkeydown = (/** @type {KeyboardEvent & {target: HTMLInputElement}} */ { key, target }) => {
    if (key === "Enter" && target.value.trim()) {
      centreOn(model, target.value.trim());
    }
  };
  return notice(
    "Too large to draw whole. This is the neighbourhood of ",
    code(at(picture.vertices, picture.centre).name),
    `: ${picture.vertices.length} of ${counted(picture.total)}, with +n for successors outside it. `,
    editor
      ? html("input", { type: "text", placeholder: "another vertex", "aria-label": "Centre on a vertex", onkeydown })
      : ["For another, use ", code("nfe view --around VERTEX"), "."],
  );
}

/**
 * @param {Page} page
 * @param {Scene | undefined} scene
 */
export function notices(page, scene) {
  return [
    problemList(page),
    page.omitted > 0 &&
      notice(`The page has no room for ${counted(page.omitted, "more model or system", "more models and systems")}.`),
    scene && isPartial(scene.picture) && partNotice(scene),
  ];
}

export function emptyPanel() {
  return html(
    "div",
    { class: "empty" },
    html("h2", {}, "Nothing to explore yet"),
    html(
      "p",
      {},
      "The explorer shows a file’s ",
      code("game"),
      ", ",
      code("concurrent game"),
      ", ",
      code("graph"),
      " and ",
      code("system"),
      " declarations. Try:",
    ),
    html("pre", {}, "game G {\n  a: even 2 -> b, c\n  b: odd 1 -> a\n  c: odd 3 -> c\n}"),
  );
}

/** The source, for a page that has no editor beside it. Its lines are built once. */
export class SourcePane {
  /** @type {HTMLElement | undefined} */
  #marked;

  /** @param {Page} page */
  constructor({ source, title }) {
    const lines = source.map(([number, text]) => html("li", { value: number }, html("span", {}, String(number)), text));
    this.lines = new Map(source.map(([number], index) => [number, at(lines, index)]));
    this.list = html("ol", { tabindex: 0, "aria-label": "Source" }, lines);
    const isWanted = !editor && source.length > 0;
    this.element = html(
      "details",
      { class: "source", open: innerWidth >= NARROW, hidden: !isWanted },
      html("summary", {}, title),
      this.list,
    );
    this.element.addEventListener("toggle", this.#scroll);
  }

  /** @param {number} fallback The line to mark until the user has picked one. */
  mark(fallback) {
    const line = this.lines.get(state.line || fallback);
    if (line instanceof HTMLElement && line !== this.#marked) {
      this.#marked?.removeAttribute("aria-current");
      line.setAttribute("aria-current", "true");
      this.#marked = line;
      this.#scroll();
    }
  }

  #scroll = () => {
    this.list.scrollTop = this.#marked ? this.#marked.offsetTop - this.#marked.offsetHeight : 0;
  };
}
