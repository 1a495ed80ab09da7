// Which models and systems the page offers, and which tabs each has.

import { approximantsView, timelinePanel } from "./views/approximants.js";
import { concurrentView } from "./views/concurrent.js";
import { decompositionView } from "./views/decomposition.js";
import { playView } from "./views/play.js";
import { graphView, regionsView } from "./views/regions.js";
import { runView } from "./views/run.js";
import { setsView } from "./views/sets.js";
import { traceName, tracePanel, traceView } from "./views/trace.js";
import { notice } from "./widgets.js";

/** @import { Model, Page } from "./data" */
/** @import { Child, Scene, View } from "./view" */
/** @typedef {{name: string, kind: string, model?: Model | undefined, tabs?: Tab[], panel?: () => Child}} Subject */
/** @typedef {[name: string, view: (scene: Scene) => View]} Tab */

/**
 * Those with a picture first. A system that lies on a picture is one of its tabs instead.
 * @param {Page} page
 * @returns {Subject[]}
 */
export function subjectsOf({ models, systems, traces }) {
  const drawn = new Set(models.flatMap(({ timelines }) => timelines.map(({ system }) => system)));
  return [
    ...models.filter(({ picture }) => picture).map((model) => ({ name: model.name, kind: model.kind, model })),
    ...traces.map((trace) => ({
      name: traceName(trace),
      kind: "failed assertion",
      model: models[trace.model ?? -1],
      tabs: /** @type {Tab[]} */ ([["Trace", (scene) => traceView(scene, trace)]]),
      panel: () => tracePanel(trace),
    })),
    ...systems
      .filter((_, index) => !drawn.has(index))
      .map((system) => ({ name: system.name, kind: "system", panel: () => timelinePanel(system) })),
    ...models
      .filter(({ picture }) => !picture)
      .map(({ name, kind, refusal }) => ({
        name,
        kind,
        panel: () => notice(`${name} is not drawn, because ${refusal ?? ""}.`),
      })),
  ];
}

/**
 * @param {Model} model
 * @returns {Tab[]}
 */
export function tabsOf(model) {
  const game = model.game && "Ok" in model.game ? model.game.Ok : undefined;
  const concurrent = model.concurrent && "Ok" in model.concurrent ? model.concurrent.Ok : undefined;
  /** @type {(Tab | false | undefined)[]} */
  const tabs = [
    game && ["Winners", (scene) => regionsView(scene, game)],
    concurrent && ["Winners", (scene) => concurrentView(scene, concurrent)],
    !game && !concurrent && ["Graph", graphView],
    model.sets.length > 0 && ["Sets", setsView],
    model.timelines.length > 0 && ["Approximants", approximantsView],
    game && ["Decomposition", (scene) => decompositionView(scene, game)],
    game && ["Algorithm", () => runView(game)],
    game && ["Play", (scene) => playView(scene, game)],
  ];
  return tabs.filter((tab) => Array.isArray(tab));
}
