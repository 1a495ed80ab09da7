// Builds the page, and draws it again after every choice.

import { Camera } from "./camera.js";
import "./cursor.js";
import { at, html, patch, svg } from "./dom.js";
import { emptyPanel, header } from "./frame.js";
import { editor, hostIsDark, onHostTheme } from "./host.js";
import { isOutdated, notices } from "./notices.js";
import { page } from "./page.js";
import { drawPicture, patterns } from "./picture.js";
import { SourcePane } from "./source.js";
import { splitter } from "./splitter.js";
import { state, watchers } from "./state.js";
import { chosenSubject, subjects } from "./tabs.js";
import { showTheWhy } from "./views/why.js";
import { button } from "./widgets.js";

/** @import { Model } from "./data" */
/** @import { Child, Scene } from "./view" */

const KEYS_HELP =
  "Picture. Arrow keys move between vertices, and pan with Shift. Enter chooses. Plus and minus zoom, and 0 fits.";
const world = /** @type {SVGGElement} */ (svg("g", { class: "world" }));
const canvas = /** @type {SVGSVGElement} */ (
  svg("svg", { class: "canvas", role: "group", tabindex: -1, "aria-label": KEYS_HELP }, patterns(), world)
);
const camera = new Camera(canvas, world);
const sourcePane = new SourcePane(page);
const slots = {
  header: html("header", {}),
  notices: html("div", { class: "notices" }),
  legend: html("div", { class: "legend" }),
  panel: html("div", { id: "panel", role: "tabpanel" }),
  world,
};
const zoomButtons = html(
  "div",
  { class: "zoom" },
  button("+", camera.zoomIn, { label: "Zoom in", kind: "icon" }),
  button("−", camera.zoomOut, { label: "Zoom out", kind: "icon" }),
  button("fit", camera.fit, { label: "Fit the picture", kind: "icon" }),
);
const main = /** @type {HTMLElement} */ (html("main", {}));
const divider = splitter(main, () => camera.readableHeight + slots.legend.clientHeight);
main.append(
  html("div", { class: "stage" }, canvas, zoomButtons, slots.legend),
  divider.element,
  html("aside", {}, slots.panel, sourcePane.element),
);

/** @type {(slot: Element, content: Child) => void} */
const show = (slot, content) => {
  patch(slot, html("div", {}, content));
};

/**
 * @param {Model | undefined} model
 * @returns {Scene | undefined}
 */
function sceneOf(model) {
  if (!model?.picture) {
    return undefined;
  }
  const chosen = model.picture.vertices.findIndex(({ name }) => name === state.vertex);
  return { model, picture: model.picture, selected: chosen < 0 ? model.picture.centre : chosen };
}

function render() {
  const dark = state.dark ?? hostIsDark();
  const subject = chosenSubject();
  const scene = sceneOf(subject?.model);
  const tabs = (subject?.tabs(scene) ?? []).filter((tab) => Array.isArray(tab));
  const tab = tabs.find(([name]) => name === state.tab) ?? tabs[0];
  const view = tab?.[1]();
  document.documentElement.dataset.theme = dark ? "dark" : "light";
  main.classList.toggle("unpictured", !scene);
  main.classList.toggle("outdated", isOutdated());
  show(slots.header, header({ subjects, subject, scene, tabs: tabs.map(([name]) => name), tab: tab?.[0] ?? "", dark }));
  show(slots.notices, notices(scene));
  show(slots.panel, view?.panel ?? emptyPanel());
  show(slots.legend, view?.legend);
  show(slots.world, scene && view && drawPicture(scene, view));
  camera.frame(scene?.picture, scene?.selected ?? 0);
  divider.apply();
  showTheWhy();
  sourcePane.mark(scene ? at(scene.picture.vertices, scene.selected).line : (page.problems[0]?.line ?? 0));
}

document.getElementById("app")?.append(slots.header, slots.notices, main);
watchers.push(render);
onHostTheme(render);
render();
editor?.postMessage({ command: "ready" });
