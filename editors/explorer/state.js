// What the user has chosen. Things are known by name, so that the choices outlive a refresh after an edit.

import { editor } from "./host.js";

/** @import { Player } from "./data" */

/** The choices that belong to one model or system. */
function freshChoices() {
  return {
    vertex: "",
    firstSet: "",
    secondSet: "",
    system: "",
    step: 0,
    runStep: 0,
    /** A stop of the slider. */
    epsilon: 8,
    /** The player and the place of a node of a decomposition. */
    part: /** @type {[Player, number] | null} */ (null),
    side: /** @type {Player | null} */ (null),
    /** The start of a play, then the user's own moves. */
    moves: /** @type {string[]} */ ([]),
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
  ...freshChoices(),
};

export const state = { ...defaults, .../** @type {Partial<typeof defaults> | undefined} */ (editor?.getState()) };

/** @type {(() => void)[]} */
export const watchers = [];

/** @param {Partial<typeof state>} change */
export function remember(change) {
  Object.assign(state, change);
  editor?.setState(state);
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
  editor?.postMessage({ reveal: line });
  update({ line });
}

/** @param {{name: string, line: number}} vertex */
export function select({ name, line }) {
  remember({ vertex: name });
  reveal(line);
}
