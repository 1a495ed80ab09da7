// What differs between a file in a browser and a panel in VS Code.

/** @import { Computed, Question } from "./data" */
/** @typedef {{state: "fresh" | "stale" | "solving" | "stopped", message: string}} Status */
/** @typedef {{status?: Status, cursor?: number, question?: Question, reply?: Computed<unknown>}} News */
/**
 * @typedef {object} Editor
 * @property {(message: {reveal: number} | {around: string} | {question: Question} | {command: "ready" | "solve" | "stop" | "latest"}) => void} postMessage
 * @property {() => unknown} getState
 * @property {(state: unknown) => void} setState
 */

const host = /** @type {{acquireVsCodeApi?: () => Editor}} */ (globalThis);

/** Undefined in a browser. */
export const editor = host.acquireVsCodeApi?.();

/** @param {(news: News) => void} listener */
export function onNews(listener) {
  if (editor) {
    addEventListener("message", (/** @type {MessageEvent<News>} */ { data }) => {
      listener(data);
    });
  }
}

const prefersDark = matchMedia("(prefers-color-scheme: dark)");

export function hostIsDark() {
  const kind = document.body.dataset.vscodeThemeKind;
  return kind === undefined ? prefersDark.matches : !kind.endsWith("light");
}

/** @param {() => void} listener */
export function onHostTheme(listener) {
  prefersDark.addEventListener("change", listener);
  new MutationObserver(listener).observe(document.body, { attributeFilter: ["data-vscode-theme-kind"] });
}
