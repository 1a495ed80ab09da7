// Builds the page, and draws it again after every choice.

import { Camera } from "./camera.js";
import { at, html, patch, svg } from "./dom.js";
import { SourcePane, emptyPanel, header, notices } from "./frame.js";
import { hostIsDark, onHostTheme } from "./host.js";
import { drawPicture, patterns } from "./picture.js";
import { state, watchers } from "./state.js";
import { subjectsOf, tabsOf } from "./tabs.js";
import { button } from "./widgets.js";

/** @import { Model, Page } from "./data" */
/** @import { Child, Scene } from "./view" */

/** @type {unknown} */
const given = JSON.parse(document.getElementById("data")?.textContent ?? "");
const page = /** @type {Page} */ (given);
const subjects = subjectsOf(page);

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
const main = html(
  "main",
  {},
  html("div", { class: "stage" }, canvas, zoomButtons, slots.legend),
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
  return { page, model, picture: model.picture, selected: chosen < 0 ? model.picture.centre : chosen };
}

function render() {
  const dark = state.dark ?? hostIsDark();
  const subject = subjects.find(({ name }) => name === state.subject) ?? subjects[0];
  const scene = sceneOf(subject?.model);
  const tabs = scene ? (subject?.tabs ?? tabsOf(scene.model)) : [];
  const tab = tabs.find(([name]) => name === state.tab) ?? tabs[0];
  const view = scene && tab?.[1](scene);
  document.documentElement.dataset.theme = dark ? "dark" : "light";
  main.classList.toggle("unpictured", !scene);
  show(slots.header, header(page, { subjects, subject, tabs: tabs.map(([name]) => name), tab: tab?.[0] ?? "", dark }));
  show(slots.notices, notices(page, scene));
  show(slots.panel, view?.panel ?? subject?.panel?.() ?? emptyPanel());
  show(slots.legend, view?.legend);
  show(slots.world, scene && view && drawPicture(scene, view));
  camera.frame(scene?.picture);
  sourcePane.mark(scene ? at(scene.picture.vertices, scene.selected).line : (page.problems[0]?.line ?? 0));
}

document.getElementById("app")?.append(slots.header, slots.notices, main);
watchers.push(render);
onHostTheme(render);
render();
