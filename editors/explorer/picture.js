// Draws a model's vertices and edges as the open tab wants them.

import { at, svg } from "./dom.js";
import { arrowhead, cornerRadius, edgePaths, neighbour } from "./geometry.js";
import { select, update } from "./state.js";
import { has, ok } from "./widgets.js";

/** @import { Edge, Mode, Model, NamedSet, Picture, Point, State, Vertex } from "./data" */
/** @import { Scene, View } from "./view" */

/** A crowded picture with more edges labels only those of the selected vertex. */
const FEW_EDGES = 24;

export const PLAYERS = /** @type {const} */ (["Even", "Odd"]);
export const TONES = /** @type {const} */ (["even", "odd"]);
/** @type {Record<Mode, string>} */
export const MODE_WORDS = { sure: "sure", almost: "almost", limit: "limit only" };
/** @type {Record<string, Point | undefined>} */
export const ARROW_KEYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @param {State} state */
export function standingWords({ standing }) {
  return standing ? `${PLAYERS[standing[0]]}: ${MODE_WORDS[standing[1]]}` : "neither";
}

/** The stripes that tell Odd's region, and the second of two sets, without colour. */
export function patterns() {
  const stripes = ["odd", "second"].map((name) =>
    svg(
      "pattern",
      {
        id: `${name}-stripes`,
        class: name,
        width: 7,
        height: 7,
        patternUnits: "userSpaceOnUse",
        patternTransform: "rotate(45)",
      },
      svg("rect", { width: 7, height: 7, class: "ground" }),
      svg("rect", { width: 2.5, height: 7, class: "stripe" }),
    ),
  );
  return svg("defs", {}, stripes);
}

/** @param {string} text */
const badgeWidth = (text) => text.length * 6.7 + 11.3;

/**
 * @param {string} kind
 * @param {string} text
 * @param {Point} centre
 */
function badge(kind, text, [x, y]) {
  const width = badgeWidth(text);
  return svg(
    "g",
    { class: kind },
    svg("rect", { x: x - width / 2, y: y - 9, width, height: 18, rx: 9 }),
    svg("text", { x, y }, text),
  );
}

/** @param {Vertex} vertex */
function entryArrow({ size }) {
  const x = -size[0] / 2 - 2;
  return svg(
    "g",
    { class: "edge" },
    svg("path", { class: "line", d: `M${x - 22} 0H${x - 6}` }),
    svg("path", { class: "head", d: arrowhead([x - 22, 0], [x, 0]) }),
  );
}

/**
 * The first set that a vertex has entered or left since the last solve. The file's own come first, then the largest regions.
 * @param {Model} model
 * @param {number} vertex
 */
function changeAt({ sets }, vertex) {
  const rank = (/** @type {NamedSet} */ { name, built_in }) =>
    built_in ? (name.startsWith("limit") ? 2 : 3) : Number(name !== "Win");
  const changed = sets.filter(
    ({ shape, change }) => shape === "vertices" && change && (has(change.entered, vertex) || has(change.left, vertex)),
  );
  const set = changed.toSorted((a, b) => rank(a) - rank(b))[0];
  if (!set) {
    return undefined;
  }
  const hasEntered = has(set.members, vertex);
  const short = set.built_in ? set.name.replace(/\(.*, (even|odd)\)$/, ", $1") : set.name.slice(0, 14);
  return { name: set.name, hasEntered, tag: `${hasEntered ? "+" : "−"}${short}` };
}

/**
 * @param {Scene} scene
 * @param {View} view
 * @param {number} index
 */
function drawVertex({ model, picture, selected }, view, index) {
  const vertex = at(picture.vertices, index);
  const { tone, tag, says } = view.vertex?.(index) ?? { tone: "" };
  const [width, height] = vertex.size;
  const state = ok(model.concurrent)?.states[index];
  const change = changeAt(model, index);
  const [priorityWidth, nameHeight] = [vertex.priority === null ? 0 : badgeWidth(vertex.priority) + 2, state ? -10 : 0];
  const facts = [
    vertex.name,
    vertex.label,
    vertex.owner !== null && `${PLAYERS[vertex.owner]} moves`,
    vertex.priority !== null && `priority ${vertex.priority}`,
    state && standingWords(state),
    says ?? tag,
    change && `${change.hasEntered ? "entered" : "left"} ${change.name} since the last solve`,
    vertex.beyond > 0 && `${vertex.beyond} more successors are not drawn`,
  ];
  const description = facts.filter(Boolean).join(", ");
  const activate = () => {
    if (!view.pick?.(index)) {
      select(vertex);
    }
  };
  /** @type {(kind: string, margin: number) => Element} */
  const outline = (kind, margin) =>
    svg("rect", {
      class: kind,
      x: -width / 2 - margin,
      y: -height / 2 - margin,
      width: width + 2 * margin,
      height: height + 2 * margin,
      rx: cornerRadius(vertex) + margin,
    });
  const attributes = {
    class: `vertex ${tone}`,
    transform: `translate(${vertex.at.join(" ")})`,
    role: "button",
    tabindex: index === selected ? 0 : -1,
    "aria-label": description,
    "aria-pressed": String(index === selected),
    onclick: activate,
    onkeydown: (/** @type {KeyboardEvent} */ event) => {
      onVertexKey(event, picture, index, activate);
    },
  };
  return svg(
    "g",
    attributes,
    svg("title", {}, description),
    outline("ring", 5),
    outline("shape", 0),
    svg("text", { class: "name", x: -priorityWidth / 2, y: nameHeight }, vertex.short),
    state && svg("text", { class: "caption", y: 10 }, standingWords(state)),
    index === picture.initial && entryArrow(vertex),
    vertex.priority !== null && badge("priority", vertex.priority, [(width - priorityWidth) / 2 - 7, nameHeight]),
    vertex.beyond > 0 && badge("beyond", `+${vertex.beyond}`, [-width / 2 + 1, -height / 2 + 1]),
    change && badge("change", change.tag, [(width - badgeWidth(change.tag)) / 2 + 10, -height / 2 - 3]),
    tag && badge("tag", tag, [(width - badgeWidth(tag)) / 2 + 10, height / 2 + 2]),
  );
}

/**
 * @param {KeyboardEvent} event
 * @param {Picture} picture
 * @param {number} index
 * @param {() => void} activate
 */
function onVertexKey(event, picture, index, activate) {
  const direction = event.shiftKey ? undefined : ARROW_KEYS[event.key];
  if (direction) {
    const next = at(picture.vertices, neighbour(picture.vertices, index, direction) ?? index);
    update({ vertex: next.name, line: next.line, why: null });
    /** @type {SVGElement | null} */ (document.querySelector(".vertex[tabindex='0']"))?.focus({ preventScroll: true });
  } else if (event.key === "Enter" || event.key === " ") {
    activate();
  } else {
    return;
  }
  event.preventDefault();
  event.stopPropagation();
}

/** @param {Edge} edge */
function drawLabel({ label, label_at: [x, y] }) {
  const lines = label.map((text, line) => svg("text", { x, y: y + 14 * (line - (label.length - 1) / 2) }, text));
  const [width, height] = [6.7 * Math.max(...label.map((text) => text.length)) + 4, 14 * label.length + 2];
  return svg(
    "g",
    { class: "label" },
    svg("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: 5 }),
    lines,
  );
}

/**
 * @param {Scene} scene
 * @param {View} view
 */
export function drawPicture(scene, view) {
  const { picture, selected } = scene;
  /** @param {Edge} edge */
  const drawEdge = (edge) => {
    const { line, head } = edgePaths(picture, edge);
    return svg(
      "g",
      { class: `edge ${view.edge?.(edge) ?? ""} ${edge.from === selected ? "outgoing" : ""}` },
      svg("path", { class: "line", d: line }),
      svg("path", { class: "head", d: head }),
    );
  };
  const isLabelled = (/** @type {Edge} */ edge) =>
    edge.label.length > 0 && (!picture.crowded || picture.edges.length <= FEW_EDGES || edge.from === selected);
  return [
    svg("g", { "aria-hidden": "true", class: picture.crowded && "crowded" }, picture.edges.map(drawEdge)),
    svg("g", { "aria-hidden": "true" }, picture.edges.filter(isLabelled).map(drawLabel)),
    svg(
      "g",
      {},
      picture.vertices.map((_, index) => drawVertex(scene, view, index)),
    ),
  ];
}
