// The header, and what stands in for a tab when there is none.

import { at, html } from "./dom.js";
import { finder } from "./finder.js";
import { editor } from "./host.js";
import { page } from "./page.js";
import { ARROW_KEYS } from "./picture.js";
import { chooseSubject, update } from "./state.js";
import { button, code, menu } from "./widgets.js";

/** @import { Subject } from "./tabs.js" */
/** @import { Scene } from "./view" */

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

/** @param {{subjects: Subject[], subject: Subject | undefined, scene: Scene | undefined, tabs: string[], tab: string, dark: boolean}} choices */
export function header({ subjects, subject, scene, tabs, tab, dark }) {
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
    scene && finder(scene),
    !editor &&
      button("◐", update.bind(null, { dark: !dark }), { label: "Dark theme", pressed: dark, kind: "icon theme" }),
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
