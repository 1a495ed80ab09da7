// Shows what the editor's cursor is on.

import { at } from "./dom.js";
import { onNews } from "./host.js";
import { page } from "./page.js";
import { chooseSubject, state, update } from "./state.js";
import { chosenSubject } from "./tabs.js";

/** @import { Lines, Model } from "./data" */

/** @param {string} name */
function turnTo(name) {
  if (chosenSubject()?.name !== name) {
    chooseSubject(name);
  }
}

/**
 * The last vertex that is written up to that line. Where all share the model's first line, none is meant.
 * @param {Model} model
 * @param {number} line
 */
function vertexAt({ picture, lines }, line) {
  const before = picture?.vertices.filter((vertex) => lines[0] < vertex.line && vertex.line <= line);
  return before?.toSorted((a, b) => b.line - a.line)[0];
}

/** @param {number} line */
function followCursor(line) {
  const covers = (/** @type {{lines: Lines}} */ { lines }) => lines[0] <= line && line <= lines[1];
  // Several models may have the same vertices.
  const models = [chosenSubject()?.model ?? [], page.models].flat();
  const system = page.systems.findIndex(covers);
  const declared = page.models.find(covers);
  const drawing = models.find(
    ({ sets, overlays }) => sets.some(covers) || overlays.some((own) => own.system === system),
  );
  if (declared) {
    turnTo(declared.name);
    const vertex = vertexAt(declared, line);
    update(vertex && vertex.name !== state.vertex ? { vertex: vertex.name, why: null } : {});
  } else if (drawing) {
    turnTo(drawing.name);
    const [set, name] = [drawing.sets.find(covers), page.systems[system]?.name ?? state.system];
    update({
      tab: state.tab === "Approximants" && system >= 0 ? state.tab : "Sets",
      ...(name !== state.system && { system: name, path: [0] }),
      ...(set?.shape === "vertices" && { firstSet: set.name }),
      ...(set?.shape === "rows" && { lit: [set.name, state.lit[1]] }),
      ...(set?.shape === "columns" && { lit: [state.lit[0], set.name] }),
      ...(set?.shape === "moves" && { lit: [set.name, set.name] }),
    });
  } else if (system >= 0) {
    turnTo(at(page.systems, system).name);
  }
}

onNews(({ cursor }) => {
  if (cursor !== undefined) {
    followCursor(cursor);
  }
});
