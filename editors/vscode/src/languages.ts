// The kinds of file that the server reads.

import type * as vscode from "vscode";
import manifest from "../package.json";

export const LANGUAGES = manifest.contributes.languages.map(({ id }) => id);

export function isOurs(document: vscode.TextDocument): boolean {
  return LANGUAGES.includes(document.languageId);
}
