// A timeline of a system's approximants, with what entered or left at each step.

import { at, html, svg } from "../dom.js";
import { state, update } from "../state.js";
import { code, facts, has, key, lineLink, menu, notice, remark, section, stepper } from "../widgets.js";

/** @import { Bits, Changes, Step, System } from "../data" */
/** @import { Child, Scene, View } from "../view" */

/** @param {number} step */
const goToStep = (step) => {
  update({ step });
};

/** @param {System} system */
const stepIndex = ({ steps }) => Math.min(state.step, steps.length - 1);

/** A variable's last step up to `index`, or -1. @type {(steps: Step[], variable: number, index: number) => number} */
const lastStepOf = (steps, variable, index) =>
  steps.findLastIndex((step, own) => own <= index && step.variable === variable);

/**
 * How high one variable stands at every step.
 * @param {Step[]} steps
 * @param {number} variable
 * @param {number} index
 */
function track(steps, variable, index) {
  const outline = steps.map((step, own) =>
    step.variable === variable ? `H${own}V${(0.96 * (1 - step.height)).toFixed(3)}` : "",
  );
  const onclick = (/** @type {MouseEvent & {currentTarget: Element}} */ { currentTarget, clientX }) => {
    const { x, width } = currentTarget.getBoundingClientRect();
    goToStep(Math.max(Math.floor(((clientX - x) / width) * steps.length), 0));
  };
  return svg(
    "svg",
    { class: "track", viewBox: `0 0 ${steps.length} 1`, preserveAspectRatio: "none", "aria-hidden": "true", onclick },
    svg("path", { class: "area", d: `M0 1${outline.join("")}H${steps.length}V1Z` }),
    svg("path", { class: "cursor", d: `M${index + 0.5} 0V1` }),
  );
}

/** @type {(changes: Changes, sign: string, tone: string) => Child} */
const changeChips = ({ first, count }, sign, tone) =>
  html(
    "span",
    { class: "chips" },
    first.map((change) => html("span", { class: `chip ${tone}` }, `${sign} ${change}`)),
    count > first.length && html("span", { class: "muted" }, `and ${count - first.length} more`),
  );

/**
 * @param {System} system
 * @param {Step} step
 */
function narration({ variables }, { variable, kind, round, entered, left }) {
  const { name, least } = at(variables, variable);
  const restarts = variable < variables.length - 1 ? " The variables inside it start afresh." : "";
  const words = {
    start: ` starts from the ${least ? "least" : "greatest"} value.`,
    change: ` ${least ? "grows" : "shrinks"} in round ${round}.${restarts}`,
    stable: ` is stable in round ${round}${variable === 0 ? ", so the system is solved" : ", for these values of the variables outside it"}.`,
  };
  return html(
    "div",
    { class: "narration", "aria-live": "polite" },
    html("p", {}, code(name), words[kind]),
    kind === "change" &&
      facts(
        entered.count > 0 && ["Entered", changeChips(entered, "+", "first")],
        left.count > 0 && ["Left", changeChips(left, "−", "gone")],
      ),
  );
}

/**
 * @param {System} system
 * @param {Child} title
 */
export function timelinePanel(system, title = code(system.name)) {
  const { steps, variables, cut } = system;
  const index = stepIndex(system);
  const step = steps[index];
  const name = (/** @type {System["variables"][number]} */ variable) =>
    code(`${variable.least ? "μ" : "ν"} ${variable.name}`);
  const rows = variables.map((variable, position) =>
    html(
      "div",
      { class: `variable ${step?.variable === position ? "current" : ""}` },
      name(variable),
      track(steps, position, index),
      html("code", { class: "value" }, steps[lastStepOf(steps, position, index)]?.value ?? "not started"),
    ),
  );
  const solved = variables.filter(({ solution }) => solution !== null);
  return [
    section(
      [
        title,
        html(
          "span",
          { class: "tools" },
          html("span", { class: "muted" }, `depth ${system.depth}`),
          lineLink(system.line),
        ),
      ],
      cut !== null &&
        notice(
          step
            ? `Only the first ${steps.length} steps are shown, because ${cut}.`
            : `There are no steps, because ${cut}.`,
        ),
      step && [
        stepper(index, steps.length, goToStep),
        narration(system, step),
        html("div", { class: "variables" }, rows),
      ],
    ),
    solved.length > 0 &&
      section(
        "Solution",
        facts(...solved.map((each) => /** @type {[Child, Child]} */ ([name(each), code(each.solution ?? "")]))),
      ),
    step &&
      remark(
        "These are the steps of the textbook iteration. The solution comes from nfe’s solver, which takes another way.",
      ),
  ];
}

/**
 * @param {Scene} scene
 * @returns {View}
 */
export function approximantsView({ page, model }) {
  const names = model.timelines.map(({ system }) => at(page.systems, system).name);
  const overlay = at(model.timelines, Math.max(names.indexOf(state.system), 0));
  const system = at(page.systems, overlay.system);
  const chooser = menu("System", [["", names.map((name) => [name, name])]], system.name, (name) => {
    update({ system: name, step: 0 });
  });
  const panel = timelinePanel(system, names.length > 1 ? chooser : undefined);
  // While a variable of another type moves, the picture keeps the last set of vertices.
  const index = overlay.members.findLastIndex((members, own) => own <= stepIndex(system) && members !== null);
  const [step, now] = [system.steps[index], overlay.members[index]];
  if (!step || !now) {
    return { panel };
  }
  const isChange = step.kind === "change" && index === stepIndex(system);
  /** @type {Bits} */
  const before = (isChange ? overlay.members[lastStepOf(system.steps, step.variable, index - 1)] : now) ?? now;
  const { name } = at(system.variables, step.variable);
  return {
    panel,
    legend: [key("member", ["in ", code(name)]), key("first", "+ entered"), key("gone", "− left")],
    vertex(vertex) {
      const [was, is] = [has(before, vertex), has(now, vertex)];
      if (was === is) {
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
