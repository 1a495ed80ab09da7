// The explorer: one panel, which follows the active file, its cursor and its results.

import * as vscode from "vscode";
import { isOurs } from "./languages";
import { Panel } from "./panel";
import type { Server } from "./server";
import type { StatusItem } from "./status";

export class Explorer implements vscode.Disposable {
  private panel: Panel | undefined;
  private readonly listeners: vscode.Disposable[];

  constructor(
    private readonly server: Server,
    private readonly status: StatusItem,
  ) {
    const showing = (uri: vscode.Uri) => (this.panel?.uri.toString() === uri.toString() ? this.panel : undefined);
    this.listeners = [
      status.onDidChange(() => this.panel?.keepUp()),
      vscode.workspace.onDidChangeTextDocument(({ document }) => showing(document.uri)?.keepUp()),
      vscode.window.onDidChangeActiveTextEditor((editor) => {
        if (editor && isOurs(editor.document)) {
          this.panel?.turnTo(editor.document.uri);
        }
      }),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) =>
        showing(textEditor.document.uri)?.followCursor(textEditor),
      ),
    ];
  }

  async open(uri: vscode.Uri): Promise<void> {
    // The server knows only the documents that are open.
    await vscode.workspace.openTextDocument(uri);
    if (this.panel) {
      this.panel.view.reveal(undefined, true);
      this.panel.turnTo(uri);
    } else {
      this.panel = new Panel(uri, this.server, this.status);
      this.panel.view.onDidDispose(() => (this.panel = undefined));
    }
    await this.panel.solveIfNeeded();
  }

  dispose(): void {
    vscode.Disposable.from(...this.listeners).dispose();
    this.panel?.view.dispose();
  }
}
