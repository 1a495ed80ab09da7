// The page has no packages of its own: it is checked with the extension's tools and rules.
export { default } from "../vscode/eslint.config.mjs";
