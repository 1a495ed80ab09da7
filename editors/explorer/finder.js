// Finds a vertex by its name.

import { html } from "./dom.js";
import { editor } from "./host.js";
import { select } from "./state.js";
import { centreOn } from "./views/vertex.js";
import { isPartial } from "./widgets.js";

/** @import { Scene } from "./view" */

/** @param {string} text */
const bare = (text) => text.replace(/[\s"]/g, "");

/**
 * A part of a name is enough where all vertices are drawn. In a larger model it might be the whole name of another.
 * @param {Scene} scene
 * @param {HTMLInputElement} input
 */
function findVertex({ model, picture }, input) {
  const wanted = bare(input.value);
  const found =
    picture.vertices.find(({ name, short, label }) => [name, short, label ?? ""].map(bare).includes(wanted)) ??
    (isPartial(picture) ? undefined : picture.vertices.find(({ name }) => bare(name).includes(wanted)));
  if (found) {
    select(found);
  } else if (isPartial(picture) && editor) {
    centreOn(model, input.value.trim());
  } else {
    input.setCustomValidity("No vertex of the picture has that name.");
    input.reportValidity();
  }
}

/** @param {Scene} scene */
export function finder(scene) {
  const onkeydown = (/** @type {KeyboardEvent & {target: HTMLInputElement}} */ { key, target }) => {
    target.setCustomValidity("");
    if (key === "Enter" && bare(target.value)) {
      findVertex(scene, target);
    }
  };
  const label = "Find a vertex";
  return html("input", { type: "text", class: "finder", placeholder: label, "aria-label": label, onkeydown });
}
