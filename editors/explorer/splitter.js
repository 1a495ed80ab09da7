// The line between the picture and the panel, which is dragged or moved with the arrow keys.

import { html } from "./dom.js";
import { ARROW_KEYS } from "./picture.js";
import { remember, state } from "./state.js";

/** As in frame.css. */
export const stacked = matchMedia("(width < 860px)");
/** The picture's share, in percent. */
const [LEAST_SHARE, MOST_SHARE, SHARE_STEP] = [12, 85, 4];

/** Until the user moves the line: beside the panel, and the least and the most above it. */
const [USUAL_SHARE, LEAST_USUAL_SHARE, MOST_USUAL_SHARE] = [60, 25, 50];

/**
 * Gives the line, and a function that places it anew.
 * @param {HTMLElement} main
 * @param {() => number} wantedHeight What the picture needs to be read whole.
 */
export function splitter(main, wantedHeight) {
  const attributes = { class: "splitter", role: "separator", tabindex: 0, "aria-label": "Size of the picture" };
  const element = /** @type {HTMLElement} */ (html("div", attributes));
  const fitting = () =>
    Math.min(Math.max(Math.ceil((100 * wantedHeight()) / main.clientHeight) || 0, LEAST_USUAL_SHARE), MOST_USUAL_SHARE);
  const share = () => (stacked.matches ? (state.split[1] ?? fitting()) : (state.split[0] ?? USUAL_SHARE));
  const apply = () => {
    main.style.setProperty("--split", `${share()}%`);
    element.setAttribute("aria-orientation", stacked.matches ? "horizontal" : "vertical");
    element.setAttribute("aria-valuenow", String(Math.round(share())));
  };
  const moveTo = (/** @type {number} */ wanted) => {
    const next = Math.min(Math.max(wanted, LEAST_SHARE), MOST_SHARE);
    remember({ split: stacked.matches ? [state.split[0], next] : [next, state.split[1]] });
    apply();
  };
  element.addEventListener("pointerdown", ({ pointerId }) => {
    element.setPointerCapture(pointerId);
  });
  element.addEventListener("pointermove", ({ pointerId, clientX, clientY }) => {
    const { x, y, width, height } = main.getBoundingClientRect();
    if (element.hasPointerCapture(pointerId)) {
      moveTo(100 * (stacked.matches ? (clientY - y) / height : (clientX - x) / width));
    }
  });
  element.addEventListener("keydown", ({ key }) => {
    const direction = ARROW_KEYS[key];
    if (direction) {
      moveTo(share() + SHARE_STEP * (direction[0] + direction[1]));
    }
  });
  addEventListener("resize", apply);
  return { element, apply };
}
