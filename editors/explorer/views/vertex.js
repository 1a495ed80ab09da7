// The selected vertex: its heading, and its facts and successors.

import { at, html } from "../dom.js";
import { editor } from "../host.js";
import { PLAYERS } from "../picture.js";
import { remember } from "../state.js";
import { button, chips, code, counted, facts, isPartial, lineLink, section, tools } from "../widgets.js";
import { whyLink } from "./why.js";

/** @import { Model, Picture } from "../data" */
/** @import { Child, Scene } from "../view" */

/** @type {(picture: Picture, vertex: number) => number[]} */
export const successorsOf = (picture, vertex) =>
  picture.edges.filter(({ from }) => from === vertex).map(({ to }) => to);

/**
 * Asks the editor for the neighbourhood of another vertex.
 * @param {Model} model
 * @param {string} vertex
 */
export function centreOn(model, vertex) {
  remember({ vertex, camera: null });
  editor?.postMessage({ around: `${model.name}.${vertex}` });
}

/** @type {(scene: Scene, ...children: Child[]) => Element} */
export function vertexSection({ model, picture, selected }, ...children) {
  const { name, line } = at(picture.vertices, selected);
  const canCentre = editor && isPartial(picture) && selected !== picture.centre;
  const links = tools(
    model.sets.some(({ shape }) => shape === "vertices") && whyLink(),
    canCentre && button("centre here", centreOn.bind(null, model, name), { kind: "link" }),
    lineLink(line),
  );
  return section([html("code", { class: "selected" }, name), links], children);
}

/**
 * @param {Scene} scene
 * @param {(vertex: number) => string} [tone]
 * @param {([Child, Child] | false)[]} more
 */
export function vertexFacts(scene, tone, more = []) {
  const { label, owner, priority, beyond } = at(scene.picture.vertices, scene.selected);
  const successors = successorsOf(scene.picture, scene.selected);
  const hidden = beyond > 0 && html("span", { class: "muted" }, ` ${counted(beyond)} not drawn`);
  const list = facts(
    label !== null && ["Label", code(label)],
    owner !== null && ["Owner", PLAYERS[owner]],
    priority !== null && ["Priority", priority],
    ["Successors", [(successors.length > 0 || !hidden) && chips(scene, successors, tone), hidden]],
    ...more,
  );
  return vertexSection(scene, list);
}
