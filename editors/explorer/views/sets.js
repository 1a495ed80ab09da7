// Lays one set on the picture, or compares two.

import { at, html } from "../dom.js";
import { select, state, update } from "../state.js";
import {
  button,
  chips,
  code,
  counted,
  facts,
  has,
  isPartial,
  key,
  menu,
  ok,
  remark,
  section,
  verticesWhere,
} from "../widgets.js";
import { regionOf } from "./regions.js";
import { moveTable, solvedLights, whyHere } from "./table.js";
import { vertexSection } from "./vertex.js";
import { askWhy } from "./why.js";

/** @import { Model, NamedSet } from "../data" */
/** @import { Child, Scene, View } from "../view" */

const NO_SET = " ";

/**
 * The user's first set, against the built-in one that it is most likely meant to be.
 * @param {Model} model
 * @param {NamedSet[]} sets
 */
function chosenSets(model, sets) {
  const first =
    sets.find(({ name }) => name === state.firstSet) ?? sets.find(({ name }) => name === "Win") ?? at(sets, 0);
  const usual = first.built_in ? undefined : regionOf(model, 0);
  const second = state.secondSet === NO_SET ? undefined : (sets.find(({ name }) => name === state.secondSet) ?? usual);
  return { first, second };
}

/**
 * @param {Scene} scene
 * @param {NamedSet} first
 * @param {NamedSet} second
 */
function comparison(scene, first, second) {
  /** @type {(inFirst: boolean, inSecond: boolean) => number[]} */
  const part = (inFirst, inSecond) =>
    verticesWhere(
      scene.picture,
      (vertex) => has(first.members, vertex) === inFirst && has(second.members, vertex) === inSecond,
    );
  const [onlyFirst, onlySecond] = [part(true, false), part(false, true)];
  const relations =
    onlyFirst.length > 0
      ? ["B is a proper subset of A", "Neither holds the other"]
      : ["A and B are equal", "A is a proper subset of B"];
  const verdict =
    at(relations, Number(onlySecond.length > 0)) + (isPartial(scene.picture) ? " on the drawn vertices" : "");
  /** @type {(vertices: number[], tone: string) => Child} */
  const difference = (vertices, tone) => {
    const ask = () => {
      select(at(scene.picture.vertices, vertices.includes(scene.selected) ? scene.selected : at(vertices, 0)));
      askWhy({});
    };
    return [
      chips(scene, vertices, () => tone),
      vertices.length > 0 && [" ", button("why do they differ?", ask, { kind: "link" })],
    ];
  };
  return [
    html("output", { class: "verdict" }, verdict),
    facts(
      ["Only A", difference(onlyFirst, "first")],
      ["Only B", difference(onlySecond, "second")],
      ["Both", chips(scene, part(true, true), () => "member")],
    ),
  ];
}

/**
 * @param {Scene} scene
 * @returns {View}
 */
export function setsView(scene) {
  const sets = scene.model.sets.filter(({ shape }) => shape === "vertices");
  const { first, second } = chosenSets(scene.model, sets);
  const lights = solvedLights(scene.model);
  /** @type {(builtIn: boolean) => [string, string][]} */
  const options = (builtIn) => sets.filter((set) => set.built_in === builtIn).map(({ name }) => [name, name]);
  /** @type {[string, [string, string][]][]} */
  const groups = [
    ["In this file", options(false)],
    ["Built in", options(true)],
  ];
  const size = (/** @type {NamedSet | undefined} */ set) => set && html("span", { class: "muted" }, counted(set.count));
  const firstMenu = menu("Set A", groups, first.name, (firstSet) => {
    update({ firstSet, secondSet: second?.name ?? NO_SET });
  });
  const secondMenu = menu("Set B", [["", [[NO_SET, "nothing"]]], ...groups], second?.name ?? NO_SET, (secondSet) => {
    update({ firstSet: first.name, secondSet });
  });
  const members = verticesWhere(scene.picture, (vertex) => has(first.members, vertex));
  return {
    panel: [
      section(
        "Sets on the picture",
        html(
          "div",
          { class: "choices" },
          html("b", {}, "A"),
          firstMenu,
          html("span", {}, size(first)),
          html("b", {}, "B"),
          secondMenu,
          html("span", {}, size(second)),
        ),
        second ? comparison(scene, first, second) : facts(["In A", chips(scene, members, () => "member")]),
      ),
      vertexSection(scene, ok(scene.model.concurrent) && moveTable(scene, { lights })),
      whyHere(scene, [first, second], { lights }),
      remark(
        "Every variable, ",
        code("let"),
        " and ",
        code("show"),
        " that is a set of these vertices is in the lists.",
        ok(scene.model.concurrent) && " Those that are sets of states with moves light the table.",
      ),
    ],
    legend: second
      ? [key("member", "both"), key("first", ["only ", code(first.name)]), key("second", ["only ", code(second.name)])]
      : key("member", code(first.name)),
    vertex(vertex) {
      const [inFirst, inSecond] = [has(first.members, vertex), second !== undefined && has(second.members, vertex)];
      if (inFirst && (inSecond || !second)) {
        return { tone: "member", tag: second ? "A, B" : "A" };
      }
      return inFirst ? { tone: "first", tag: "only A" } : inSecond ? { tone: "second", tag: "only B" } : { tone: "" };
    },
  };
}
