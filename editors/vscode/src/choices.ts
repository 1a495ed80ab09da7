// Asks for what another tool's file does not say itself, and solves the file with that.

import * as vscode from "vscode";
import type { Server } from "./server";

/** What was last given for each file. */
const constantsGiven = new Map<string, string>();

export async function chooseModel(server: Server, uri: vscode.Uri): Promise<void> {
  const options = { title: "The model to check this file on", defaultUri: vscode.Uri.joinPath(uri, "..") };
  const model = (await vscode.window.showOpenDialog(options))?.[0];
  if (model) {
    await server.execute("nfe.solve", uri.toString(), { model: vscode.Uri.file(model.fsPath).toString() });
  }
}

export async function setConstants(server: Server, uri: vscode.Uri): Promise<void> {
  const value = constantsGiven.get(uri.toString()) ?? "";
  const constants = await vscode.window.showInputBox({
    prompt: "The model's open constants",
    placeHolder: "N=2, p=0.5",
    value,
  });
  if (constants !== undefined) {
    constantsGiven.set(uri.toString(), constants);
    await server.execute("nfe.solve", uri.toString(), { constants });
  }
}
