// A system's approximants as a tree: the steps of one variable with those inside it solved, any of which can be opened.

import { at, html, svg } from "../dom.js";
import { page } from "../page.js";
import { ask, askAgain, isLive } from "../questions.js";
import { state, update } from "../state.js";
import {
  button,
  code,
  facts,
  has,
  key,
  lineLink,
  menu,
  notice,
  ok,
  remark,
  replied,
  section,
  stepper,
  tools,
} from "../widgets.js";
import { changeMark, openable } from "./results.js";
import { moveTable, whyHere } from "./table.js";
import { vertexSection } from "./vertex.js";

/** @import { Changes, Level, Reading, System } from "../data" */
/** @import { Child, Light, Scene, View } from "../view" */
/**
 * The open levels that have come, outermost first, and the step taken in each. Then each variable's value at the last
 * of those steps, and at the step before it.
 * @typedef {{index: number, system: System, levels: Level[], path: number[], values: Reading[], before: Reading[]}} Descent
 */

/** Stands in a path for a level's fixpoint. */
const LAST_STEP = -1;
/** A level with more gets a chart. */
const FEW_STEPS = 8;

/**
 * @param {number} index
 * @returns {Descent}
 */
function descend(index) {
  const system = at(page.systems, index);
  /** @type {Descent} */
  const descent = { index, system, levels: [], path: [], values: [], before: [] };
  for (const wanted of state.path.slice(0, system.refusal === null ? system.variables.length : 0)) {
    const level = ok(ask("Level", [index, descent.path]));
    if (!level?.steps.length) {
      break;
    }
    const step = wanted === LAST_STEP ? level.steps.length - 1 : Math.min(wanted, level.steps.length - 1);
    const outer = descent.values.slice(0, descent.path.length);
    descent.values = [...outer, ...at(level.steps, step).values];
    descent.before = [...outer, ...at(level.steps, Math.max(step - 1, 0)).values];
    descent.levels.push(level);
    descent.path = [...descent.path, step];
  }
  return descent;
}

/** @type {(system: System, variable: number) => Element} */
function variableName({ variables }, variable) {
  const { least, name } = at(variables, variable);
  return code(`${least ? "μ" : "ν"} ${name}`);
}

/**
 * Goes to the variable that a path ends at, whose set then lights the table if it is one of moves.
 * @param {System} system
 * @param {number[]} path
 */
function goAlong({ variables }, path) {
  const { name } = at(variables, path.length - 1);
  update(path.length === state.path.length ? { path } : { path, lit: [name, name] });
}

/**
 * How high the variable stands at every step.
 * @param {Level} level
 * @param {number} step
 */
function track({ steps }, step) {
  const outline = steps.map(({ height }, own) => `H${own}V${(0.96 * (1 - height)).toFixed(3)}`);
  return svg(
    "svg",
    { class: "track", viewBox: `0 0 ${steps.length} 1`, preserveAspectRatio: "none", "aria-hidden": "true" },
    svg("path", { class: "area", d: `M0 1${outline.join("")}H${steps.length}V1Z` }),
    svg("path", { class: "cursor", d: `M${step + 0.5} 0V1` }),
  );
}

/** @type {(changes: Changes, sign: string, tone: string) => Child} */
const changeChips = ({ first, count }, sign, tone) =>
  count > 0 &&
  html(
    "span",
    { class: "chips" },
    first.map((change) => html("span", { class: `chip ${tone}` }, `${sign} ${change}`)),
    count > first.length && html("span", { class: "muted" }, `and ${count - first.length} more.`),
  );

/** @param {Descent} descent */
function narration({ system, levels, path }) {
  const depth = path.length - 1;
  const [{ steps, cut }, step, { name, least }] = [at(levels, depth), at(path, depth), at(system.variables, depth)];
  const { entered, left } = at(steps, step);
  const ending = depth === 0 ? " That is its fixpoint, so the system is solved." : " That is its fixpoint here.";
  return html(
    "p",
    { class: "progress", "aria-live": "polite" },
    code(name),
    step === 0
      ? ` starts from the ${least ? "least" : "greatest"} value.`
      : ` ${least ? "grows" : "shrinks"} in round ${step}: `,
    changeChips(entered, "+", "first"),
    changeChips(left, "−", "gone"),
    step === steps.length - 1 && cut === null && ending,
  );
}

/**
 * The steps of the outer variables that have been opened. Each leads back to its level.
 * @param {Descent} descent
 * @param {number} depth
 */
function trail({ system, levels, path }, depth) {
  const crumbs = path.slice(0, depth).map((step, outer) => {
    const text = [variableName(system, outer), ` ${step} of ${at(levels, outer).steps.length - 1}`];
    const label = `Back to step ${step} of ${at(system.variables, outer).name}`;
    return [button(text, goAlong.bind(null, system, path.slice(0, outer + 1)), { kind: "link", label }), "›"];
  });
  return depth > 0 && html("p", { class: "chips crumbs" }, crumbs);
}

/**
 * The innermost level that is open.
 * @param {Descent} descent
 */
function openLevel(descent) {
  const { index, system, levels, path } = descent;
  if (path.length < Math.min(state.path.length, system.variables.length)) {
    const why = (/** @type {Level} */ level) => cutNotice(level, [index, path]);
    return [trail(descent, path.length), replied("Level", [index, path], why)];
  }
  const depth = path.length - 1;
  const [level, step, above] = [at(levels, depth), at(path, depth), path.slice(0, depth)];
  const goToStep = (/** @type {number} */ next) => {
    goAlong(system, [...above, next]);
  };
  const inside = system.variables[depth + 1];
  return [
    trail(descent, depth),
    html(
      "div",
      { class: "level" },
      variableName(system, depth),
      stepper(step, level.steps.length, goToStep, `step ${step} of ${level.steps.length - 1}`),
      inside &&
        button("open", goAlong.bind(null, system, [...path, 0]), {
          label: `Open this step, to step through ${inside.name}`,
        }),
    ),
    level.steps.length > FEW_STEPS && track(level, step),
    cutNotice(level, [index, above]),
    narration(descent),
  ];
}

/**
 * @param {Level} level
 * @param {[number, number[]]} about
 */
function cutNotice({ steps, cut, was_stopped }, about) {
  const again = () => {
    askAgain("Level", about);
  };
  const shown = steps.length > 0 ? `Only the first ${steps.length} steps are shown` : "There are no steps";
  return (
    cut !== null &&
    notice(`${shown}, because ${cut}. `, isLive && was_stopped && button("Allow more time", again, { kind: "link" }))
  );
}

/** @param {Descent} descent */
function valueSection({ index, system, path, values, before }) {
  const rows = values.map((value, variable) => {
    const depth = Math.min(variable, path.length - 1);
    const isInner = variable > depth;
    const way = isInner
      ? [...path, ...Array.from({ length: variable - path.length }, () => LAST_STEP), 0]
      : path.slice(0, depth + 1);
    const label = `Step through ${at(system.variables, variable).name}`;
    const name = button(variableName(system, variable), goAlong.bind(null, system, way), { kind: "link", label });
    const text = openable(value, "StepValue", [index, path.slice(0, depth + 1), variable - depth]);
    const cell = html("span", { class: value.text !== before[variable]?.text && "moved" }, text);
    return /** @type {[Child, Child]} */ ([name, [cell, isInner && html("span", { class: "muted" }, " solved")]]);
  });
  return rows.length > 0 && section("At this step", facts(...rows));
}

/** @param {System} system */
function solutionSection(system) {
  const rows = system.variables.map(({ result }, variable) => {
    const { value, change } = page.results[result ?? -1] ?? {};
    return (
      !!value &&
      /** @type {[Child, Child]} */ ([
        variableName(system, variable),
        [openable(value, "Value", result ?? 0), changeMark(change)],
      ])
    );
  });
  return rows.some(Boolean) && section("Solution", facts(...rows));
}

/**
 * @param {Descent} descent
 * @param {Child} title
 * @param {Child} [beside] What the picture adds.
 */
function treePanel(descent, title, beside) {
  const { system } = descent;
  return [
    section(
      [title, tools(html("span", { class: "muted" }, `depth ${system.depth}`), lineLink(system.lines[0]))],
      system.refusal === null ? openLevel(descent) : notice(`There are no steps, because ${system.refusal}.`),
    ),
    beside,
    valueSection(descent),
    solutionSection(system),
    system.refusal === null &&
      remark(
        "These are the steps of the textbook iteration. The solution comes from nfe’s solver, which takes another way.",
      ),
  ];
}

/**
 * For a system that lies on no picture.
 * @param {number} index
 * @returns {View}
 */
export const systemView = (index) => ({ panel: treePanel(descend(index), code(at(page.systems, index).name)) });

/**
 * @param {Scene} scene
 * @returns {View}
 */
export function approximantsView(scene) {
  const { model } = scene;
  const names = model.overlays.map(({ system }) => at(page.systems, system).name);
  const { system: index, shapes } = at(model.overlays, Math.max(names.indexOf(state.system), 0));
  const descent = descend(index);
  const { system, path, values, before } = descent;
  const chooser = menu("System", [["", names.map((name) => [name, name])]], system.name, (name) => {
    update({ system: name, path: [0] });
  });
  const bitsOf = (/** @type {Reading | undefined} */ value) =>
    value?.members.find(([own]) => page.models[own] === model)?.[1] ?? "";
  /** @type {(Light & {variable: number})[]} */
  const lights = values.flatMap((value, variable) => {
    const [shape, members, was] = [shapes[variable], bitsOf(value), bitsOf(before[variable])];
    const entered = (/** @type {number} */ place) => has(members, place) && !has(was, place);
    const left = (/** @type {number} */ place) => has(was, place) && !has(members, place);
    return shape ? [{ name: at(system.variables, variable).name, variable, shape, members, entered, left }] : [];
  });
  // While a variable of another type is stepped, the picture keeps the nearest set of vertices.
  const ofVertices = lights.filter(({ shape }) => shape === "vertices");
  const shown = ofVertices.findLast(({ variable }) => variable < path.length) ?? ofVertices[0];
  const beside = [
    vertexSection(scene, ok(model.concurrent) && moveTable(scene, { lights })),
    whyHere(scene, [model.sets.find(({ name }) => name === shown?.name)], {
      lights,
      lead: "This is about the solution, and not about the step.",
    }),
  ];
  const panel = treePanel(descent, names.length > 1 ? chooser : code(system.name), beside);
  if (!shown) {
    return { panel };
  }
  const { name, members, entered, left } = shown;
  return {
    panel,
    legend: [key("member", ["in ", code(name)]), key("first", "+ entered"), key("gone", "− left")],
    vertex(vertex) {
      const is = has(members, vertex);
      if (!entered(vertex) && !left(vertex)) {
        return is ? { tone: "member", tag: name.slice(0, 12), says: `in ${name}` } : { tone: "" };
      }
      return {
        tone: is ? "first" : "gone",
        tag: `${is ? "+" : "−"} ${name.slice(0, 12)}`,
        says: `${is ? "entered" : "left"} ${name}`,
      };
    },
  };
}
