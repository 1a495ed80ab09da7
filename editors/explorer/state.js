// What the user has chosen. Things are known by name, so that the choices outlive a refresh after an edit.

import { editor } from "./host.js";
import { page } from "./page.js";

/** @import { Player } from "./data" */

/** @typedef {{own: string, other: string, to: string, epsilon: number}} Round */

const REMEMBERED_FILES = 16;

/** The choices that belong to one model or system. */
function freshChoices() {
  return {
    vertex: "",
    firstSet: "",
    secondSet: "",
    system: "",
    /** The step of each open level of approximants, outermost first. The last step of any is -1. */
    path: [0],
    /** Of a trace. */
    step: 0,
    /** The sets of moves that light a table's rows and its columns. */
    lit: /** @type {[string, string]} */ (["", ""]),
    /** What is asked about at the selected vertex: a row and a column of its table, or with neither the vertex. */
    why: /** @type {{row?: number, column?: number} | null} */ (null),
    /** The question for the value that is shown whole. */
    opened: "",
    /** The vertex that a walk starts at, if it is not the model's start, and the ways that it takes. */
    from: "",
    walk: /** @type {number[]} */ ([]),
    runStep: 0,
    /** A stop of the slider. */
    epsilon: 8,
    /** The player and the place of a node of a decomposition. */
    part: /** @type {[Player, number] | null} */ (null),
    side: /** @type {Player | null} */ (null),
    /** The start of a play, then the user's own moves. */
    moves: /** @type {string[]} */ ([]),
    /** Of a concurrent play from the first of `moves`. */
    rounds: /** @type {Round[]} */ ([]),
    /** Once the user has panned or zoomed: the point in the middle, and the scale. */
    camera: /** @type {{x: number, y: number, scale: number} | null} */ (null),
  };
}

const defaults = {
  subject: "",
  tab: "",
  dark: /** @type {boolean | null} */ (null),
  /** The line that the source pane marks. */
  line: 0,
  /** The picture's share of the window, in percent, beside the panel and above it, once the user has chosen one. */
  split: /** @type {[number | null, number | null]} */ ([null, null]),
  ...freshChoices(),
};

/** The choices for the files that the panel has shown, the latest last. */
const files = /** @type {[string, Partial<typeof defaults>][] | undefined} */ (editor?.getState()) ?? [];
const otherFiles = files.filter(([key]) => key !== page.key).slice(-REMEMBERED_FILES);

export const state = {
  ...defaults,
  ...files.find(([key]) => key === page.key)?.[1],
  split: files.at(-1)?.[1].split ?? defaults.split,
};

/** @type {(() => void)[]} */
export const watchers = [];

/** @param {Partial<typeof state>} change */
export function remember(change) {
  Object.assign(state, change);
  editor?.setState([...otherFiles, [page.key, state]]);
}

/** @param {Partial<typeof state>} change */
export function update(change) {
  remember(change);
  watchers.forEach((watcher) => {
    watcher();
  });
}

/** @param {string} subject */
export function chooseSubject(subject) {
  update({ subject, line: 0, ...freshChoices() });
}

/** @param {number} line */
export function reveal(line) {
  if (line > 0) {
    editor?.postMessage({ reveal: line });
  }
  update({ line });
}

/** @param {{name: string, line: number}} vertex */
export function select({ name, line }) {
  remember({ vertex: name, why: state.why && {} });
  reveal(line);
}
