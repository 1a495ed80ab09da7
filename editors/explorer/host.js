// What differs between a file in a browser and a panel in VS Code.

/**
 * @typedef {object} Editor
 * @property {(message: {reveal: number} | {around: string}) => void} postMessage
 * @property {() => unknown} getState
 * @property {(state: unknown) => void} setState
 */

const host = /** @type {{acquireVsCodeApi?: () => Editor}} */ (globalThis);

/** Undefined in a browser. */
export const editor = host.acquireVsCodeApi?.();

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
