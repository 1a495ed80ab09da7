// Which models and systems the page offers, and which tabs each has.

import { page } from "./page.js";
import { state } from "./state.js";
import { approximantsView, systemView } from "./views/approximants.js";
import { concurrentView } from "./views/concurrent.js";
import { decompositionView } from "./views/decomposition.js";
import { matchView } from "./views/match.js";
import { playView } from "./views/play.js";
import { graphView, regionsView } from "./views/regions.js";
import { resultsView } from "./views/results.js";
import { runView } from "./views/run.js";
import { setsView } from "./views/sets.js";
import { traceName, tracePanel, traceView } from "./views/trace.js";
import { walkView } from "./views/walk.js";
import { ok } from "./widgets.js";

/** @import { Model } from "./data" */
/** @import { Scene, View } from "./view" */
/** @typedef {[name: string, view: () => View]} Tab */
/** @typedef {{name: string, kind: string, model?: Model | undefined, tabs: (scene: Scene | undefined) => (Tab | false | undefined)[]}} Subject */

/**
 * @param {Model} model
 * @returns {Tab | false}
 */
const resultsTab = (model) => page.results.length + model.counts.length > 0 && ["Results", () => resultsView(model)];

/**
 * @param {Scene} scene
 * @returns {(Tab | false | undefined)[]}
 */
function tabsOfPicture(scene) {
  const { model } = scene;
  const [game, concurrent] = [ok(model.game), ok(model.concurrent)];
  return [
    game && ["Winners", () => regionsView(scene, game)],
    concurrent && ["Winners", () => concurrentView(scene, concurrent)],
    !game && !concurrent && ["Graph", () => graphView(scene)],
    model.sets.some(({ shape }) => shape === "vertices") && ["Sets", () => setsView(scene)],
    model.overlays.length > 0 && ["Approximants", () => approximantsView(scene)],
    game && ["Decomposition", () => decompositionView(scene, game)],
    game && ["Algorithm", () => runView(game)],
    game && ["Play", () => playView(scene, game)],
    concurrent && ["Play", () => matchView(scene, concurrent)],
    model.is_walkable && ["Walk", () => walkView(model, scene)],
    resultsTab(model),
  ];
}

/** @type {(model: Model) => Subject} */
const modelSubject = (model) => ({
  name: model.name,
  kind: model.kind,
  model,
  tabs: (scene) =>
    scene
      ? tabsOfPicture(scene)
      : [["Results", () => resultsView(model)], model.is_walkable && ["Walk", () => walkView(model)]],
});

/**
 * Those with a picture first. A system that lies on a picture is one of its tabs instead.
 * @returns {Subject[]}
 */
function allSubjects() {
  const { models, systems, traces, results } = page;
  const drawn = new Set(models.flatMap(({ overlays }) => overlays.map(({ system }) => system)));
  /** @type {Tab} */
  const plainResults = ["Results", () => resultsView()];
  /** @type {Subject[]} */
  const all = [
    ...models.filter(({ picture }) => picture).map(modelSubject),
    ...traces.map((trace) => ({
      name: traceName(trace),
      kind: "failed assertion",
      model: models[trace.model ?? -1],
      tabs: /** @type {Subject["tabs"]} */ (
        (scene) => [["Trace", () => (scene ? traceView(scene, trace) : { panel: tracePanel(trace) })]]
      ),
    })),
    ...models.filter(({ picture, counts }) => !picture && counts.length > 0).map(modelSubject),
    ...systems.flatMap(({ name }, index) => {
      /** @type {Tab[]} */
      const tabs = [["Approximants", () => systemView(index)], plainResults];
      return drawn.has(index) ? [] : [{ name, kind: "system", tabs: () => tabs }];
    }),
    ...models.filter(({ picture, counts }) => !picture && counts.length === 0).map(modelSubject),
  ];
  return all.length === 0 && results.length > 0 ? [{ name: page.title, kind: "", tabs: () => [plainResults] }] : all;
}

export const subjects = allSubjects();

export const chosenSubject = () => subjects.find(({ name }) => name === state.subject) ?? subjects[0];
