// The explorer: a panel beside a file, which shows the server's page for it and follows its saves.

import * as path from "node:path";
import * as vscode from "vscode";
import { LSPErrorCodes, ResponseError } from "vscode-languageclient/node";
import type { Server } from "./server";

/** The answer to `nfe/explorer`. */
interface Page {
  html: string;
  unknown_vertices: string[];
}

/** What the page sends: a line to show, or a vertex to draw the neighbourhood of. */
interface PageMessage {
  reveal?: unknown;
  around?: unknown;
}

/** A save and the end of its solve come close together, and make one refresh. */
const SETTLING_MS = 60;
const REMEMBERED_CENTRES = 16;

/** At most one panel for each file. */
export class Explorers implements vscode.Disposable {
  private readonly panels = new Map<string, Panel>();
  private readonly listeners: vscode.Disposable[];

  constructor(private readonly server: Server) {
    this.listeners = [
      vscode.workspace.onDidSaveTextDocument(({ uri }) => this.panels.get(uri.toString())?.refreshSoon()),
      // A solve also follows a change to a loaded file, or typing if the settings say so.
      server.onStatus(({ uri, state }) => {
        this.panels.get(vscode.Uri.parse(uri).toString())?.follow(state === "solved" || state === "failed");
      }),
    ];
  }

  async open(uri: vscode.Uri): Promise<void> {
    const known = this.panels.get(uri.toString());
    const panel = known ?? new Panel(uri, this.server);
    if (known) {
      panel.view.reveal(undefined, true);
    } else {
      this.panels.set(uri.toString(), panel);
      panel.view.onDidDispose(() => this.panels.delete(uri.toString()));
    }
    await panel.refresh();
  }

  dispose(): void {
    for (const each of [...this.listeners, ...[...this.panels.values()].map(({ view }) => view)]) {
      each.dispose();
    }
  }
}

class Panel {
  readonly view: vscode.WebviewPanel;
  private centres: string[] = [];
  private timer: NodeJS.Timeout | undefined;
  private request: vscode.CancellationTokenSource | undefined;
  private hasPage = false;

  constructor(
    private readonly uri: vscode.Uri,
    private readonly server: Server,
  ) {
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    const options = { enableScripts: true, enableForms: false, localResourceRoots: [] };
    this.view = vscode.window.createWebviewPanel(
      "nfe.explorer",
      `Explore ${path.posix.basename(uri.path)}`,
      place,
      options,
    );
    this.say("Solving…");
    this.view.webview.onDidReceiveMessage((message: PageMessage) => this.receive(message));
    this.view.onDidDispose(() => {
      this.cancel();
    });
  }

  /** Takes in a change of the file's status. Half-typed text never replaces the page. */
  follow(hasResults: boolean): void {
    const document = vscode.workspace.textDocuments.find(({ uri }) => uri.toString() === this.uri.toString());
    const solvesUnsaved =
      document?.isUntitled === true || vscode.workspace.getConfiguration("nfe").get("solve") === "onType";
    if (hasResults && document && (!document.isDirty || solvesUnsaved)) {
      this.refreshSoon();
    }
  }

  refreshSoon(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.refresh(), SETTLING_MS);
  }

  async refresh(): Promise<void> {
    this.cancel();
    const { token } = (this.request = new vscode.CancellationTokenSource());
    try {
      // The server knows only the documents that are open.
      await vscode.workspace.openTextDocument(this.uri);
      const client = await this.server.client();
      const params = { uri: this.uri.toString(), around: this.centres };
      const page = await client?.sendRequest<Page | null>("nfe/explorer", params, token);
      if (token.isCancellationRequested) {
        return;
      }
      if (page) {
        this.show(page);
      } else {
        this.say(client ? "The server has no answer for this file." : "The nfe server is not running.");
      }
    } catch (error) {
      if (error instanceof ResponseError && error.code === LSPErrorCodes.ContentModified) {
        // The user is typing again, and the next save brings the next page.
        if (!this.hasPage && !token.isCancellationRequested) {
          this.refreshSoon();
        }
      } else if (!token.isCancellationRequested) {
        this.say(`The explorer failed: ${String(error)}`);
      }
    }
  }

  private show({ html, unknown_vertices: unknown }: Page): void {
    const asked = this.centres.at(-1);
    if (asked !== undefined && unknown.includes(asked)) {
      // A notification would turn `[text](command:...)` into a link.
      void vscode.window.showWarningMessage(`There is no vertex ${asked.replaceAll("](", "] (")}.`);
    }
    this.centres = this.centres.filter((centre) => !unknown.includes(centre));
    this.view.webview.html = html;
    this.hasPage = true;
  }

  private say(text: string): void {
    const escaped = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
    this.view.webview.html = `<!DOCTYPE html><meta http-equiv="Content-Security-Policy" content="default-src 'none'"><p>${escaped}</p>`;
    this.hasPage = false;
  }

  private cancel(): void {
    clearTimeout(this.timer);
    this.request?.cancel();
  }

  private async receive({ reveal, around }: PageMessage): Promise<void> {
    if (typeof around === "string") {
      this.centres = [...this.centres, around].slice(-REMEMBERED_CENTRES);
      await this.refresh();
    } else if (typeof reveal === "number") {
      await this.reveal(reveal - 1);
    }
  }

  /** The keyboard stays with the panel. */
  private async reveal(line: number): Promise<void> {
    const document = await vscode.workspace.openTextDocument(this.uri);
    const { range, firstNonWhitespaceCharacterIndex: column } = document.lineAt(
      document.validatePosition(new vscode.Position(line, 0)),
    );
    const shown = vscode.window.visibleTextEditors.find((editor) => editor.document === document);
    const elsewhere = this.view.viewColumn === vscode.ViewColumn.One ? vscode.ViewColumn.Two : vscode.ViewColumn.One;
    const selection = new vscode.Range(range.start.with({ character: column }), range.end);
    await vscode.window.showTextDocument(document, {
      viewColumn: shown?.viewColumn ?? elsewhere,
      preserveFocus: true,
      selection,
    });
  }
}
