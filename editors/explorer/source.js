// The source, for a page that has no editor beside it.

import { at, html } from "./dom.js";
import { editor } from "./host.js";
import { stacked } from "./splitter.js";
import { state } from "./state.js";

/** @import { Page } from "./data" */

/** Its lines are built once. */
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
      { class: "source", open: !stacked.matches, hidden: !isWanted },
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
