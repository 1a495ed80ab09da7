// The extension's entry point: wires commands and settings to the server.

import * as vscode from "vscode";
import { chooseModel, setConstants } from "./choices";
import { Explorer } from "./explorer";
import { LANGUAGES } from "./languages";
import { Server } from "./server";
import { StatusItem } from "./status";

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const status = new StatusItem();
  const log = vscode.window.createOutputChannel("nfe", { log: true });
  const server = (running = new Server(context.extensionPath, status, log));
  const explorer = new Explorer(server, status);
  const onFile = (command: string, run: (uri: vscode.Uri) => Promise<void>) =>
    vscode.commands.registerCommand(command, (given: unknown = vscode.window.activeTextEditor?.document.uri) => {
      // A link can only give a text.
      const uri = typeof given === "string" ? vscode.Uri.parse(given) : given;
      return uri instanceof vscode.Uri ? run(uri) : undefined;
    });

  void vscode.commands.executeCommand("setContext", "nfe.languages", LANGUAGES);
  context.subscriptions.push(
    explorer,
    status,
    log,
    onFile("nfe.solveFile", (uri) => server.execute("nfe.solve", uri.toString())),
    onFile("nfe.openExplorer", (uri) => explorer.open(uri)),
    onFile("nfe.chooseModel", (uri) => chooseModel(server, uri)),
    onFile("nfe.setConstants", (uri) => setConstants(server, uri)),
    vscode.commands.registerCommand("nfe.stopSolving", () => server.execute("nfe.stop")),
    vscode.commands.registerCommand("nfe.restartServer", () => server.restart()),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("nfe.server.path")) {
        await server.restart();
      }
    }),
  );
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
