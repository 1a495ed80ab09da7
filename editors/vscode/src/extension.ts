// The extension's entry point: wires commands and settings to the server.

import * as vscode from "vscode";
import { Explorers } from "./explorer";
import { Server } from "./server";
import { StatusItem } from "./status";

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const status = new StatusItem();
  const log = vscode.window.createOutputChannel("nfe", { log: true });
  const server = (running = new Server(context.extensionPath, status, log));
  const explorers = new Explorers(server);

  context.subscriptions.push(
    explorers,
    status,
    log,
    vscode.commands.registerCommand("nfe.solveFile", (uri = vscode.window.activeTextEditor?.document.uri) =>
      uri instanceof vscode.Uri ? server.execute("nfe.solve", uri.toString()) : undefined,
    ),
    vscode.commands.registerCommand("nfe.openExplorer", (uri = vscode.window.activeTextEditor?.document.uri) =>
      uri instanceof vscode.Uri ? explorers.open(uri) : undefined,
    ),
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
