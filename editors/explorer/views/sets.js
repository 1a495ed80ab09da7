// Lays one set on the picture, or compares two.

import { at, html } from "../dom.js";
import { state, update } from "../state.js";
import { chips, code, counted, facts, has, isPartial, key, menu, remark, section, verticesWhere } from "../widgets.js";

/** @import { NamedSet } from "../data" */
/** @import { Scene, View } from "../view" */

const NO_SET = " ";

/**
 * The user's first set, against the built-in one that it is most likely meant to be.
 * @param {NamedSet[]} sets
 */
function chosenSets(sets) {
  const first =
    sets.find(({ name }) => name === state.firstSet) ?? sets.find(({ name }) => name === "Win") ?? at(sets, 0);
  const usual = first.built_in ? undefined : sets.find(({ name, built_in }) => built_in && /^(limit|win)\(/.test(name));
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
  return section(
    html("output", {}, verdict),
    facts(
      ["Only A", chips(scene, onlyFirst, () => "first")],
      ["Only B", chips(scene, onlySecond, () => "second")],
      ["Both", chips(scene, part(true, true), () => "member")],
    ),
  );
}

/**
 * @param {Scene} scene
 * @returns {View}
 */
export function setsView(scene) {
  const { sets } = scene.model;
  const { first, second } = chosenSets(sets);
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
      ),
      second
        ? comparison(scene, first, second)
        : section(
            "In A",
            chips(scene, members, () => "member"),
          ),
      remark(
        "Every variable, ",
        code("let"),
        " and ",
        code("show"),
        " that is a set of these vertices is in the lists.",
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
