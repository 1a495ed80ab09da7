// The explorer's panel: gets the server's page for a file, and passes messages between the two.

import * as path from "node:path";
import * as vscode from "vscode";
import type { Server } from "./server";
import type { StatusItem } from "./status";

/** The answer to `nfe/explorer`. */
interface Page {
  html: string;
  unknown_vertices: string[];
  page: number;
  solved_version: number | null;
}

/** What the page sends: a line to show, a vertex to draw the neighbourhood of, a question, or a command. */
interface PageMessage {
  reveal?: unknown;
  around?: unknown;
  question?: unknown;
  command?: unknown;
}

/** Results that come close together make one refresh. */
const SETTLING_MS = 60;
/** Work that takes longer is shown, with a way to stop it. */
const PATIENCE_MS = 300;
const REMEMBERED_CENTRES = 16;

export class Panel {
  readonly view: vscode.WebviewPanel;
  private page: Page | undefined;
  /** The count of results that the page has been asked for. */
  private results: number | undefined;
  private centres: string[] = [];
  private timer: NodeJS.Timeout | undefined;
  private request: vscode.CancellationTokenSource | undefined;
  /** The requests that have outlasted the user's patience. */
  private readonly slowRequests = new Set<string>();
  /** The line that the cursor was last known on, and whether the page has yet to hear of it. */
  private cursor = { line: 0, isNews: true };

  constructor(
    public uri: vscode.Uri,
    private readonly server: Server,
    private readonly status: StatusItem,
  ) {
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    const options = {
      enableScripts: true,
      enableForms: false,
      localResourceRoots: [],
      enableCommandUris: ["nfe.solveFile", "nfe.stopSolving"],
    };
    this.view = vscode.window.createWebviewPanel("nfe.explorer", "Explore", place, options);
    this.view.webview.onDidReceiveMessage((message: PageMessage) => this.receive(message));
    this.view.onDidDispose(() => {
      this.cancel();
    });
    this.begin();
  }

  turnTo(uri: vscode.Uri): void {
    if (uri.toString() !== this.uri.toString()) {
      this.uri = uri;
      this.begin();
    }
  }

  private begin(): void {
    this.view.title = `Explore ${path.posix.basename(this.uri.path)}`;
    [this.page, this.results, this.centres] = [undefined, undefined, []];
    this.cursor = { line: this.editor()?.selection.active.line ?? 0, isNews: true };
    this.cancel();
    this.keepUp();
  }

  private editor(): vscode.TextEditor | undefined {
    return vscode.window.visibleTextEditors.find(({ document }) => document.uri.toString() === this.uri.toString());
  }

  async solveIfNeeded(): Promise<void> {
    const { state, results } = this.status.of(this.uri) ?? {};
    if (state !== "solving" && (state !== "solved" || !results)) {
      await this.server.execute("nfe.solve", this.uri.toString());
    }
  }

  /** Takes in an edit, or a change of the file's status. Only new results replace the page. */
  keepUp(): void {
    const results = this.status.of(this.uri)?.results ?? 0;
    if (results !== this.results && results > 0) {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => void this.refresh(), SETTLING_MS);
    }
    this.results = results;
    this.tellStatus();
  }

  followCursor({ selection }: vscode.TextEditor): void {
    if (selection.active.line !== this.cursor.line) {
      this.cursor = { line: selection.active.line, isNews: true };
      this.tellCursor();
    }
  }

  private tellCursor(): void {
    if (this.page && this.cursor.isNews && this.view.visible) {
      this.cursor.isNews = false;
      void this.view.webview.postMessage({ cursor: this.cursor.line + 1 });
    }
  }

  private tellStatus(): void {
    const file = this.status.of(this.uri);
    const document = vscode.workspace.textDocuments.find(({ uri }) => uri.toString() === this.uri.toString());
    const message =
      file?.state === "solving" ? file.message : this.slowRequests.has("nfe/explorer") ? "drawing" : undefined;
    if (this.page) {
      const isStale =
        file?.state === "stale" || (document !== undefined && document.version !== this.page.solved_version);
      const state =
        message !== undefined ? "solving" : isStale ? "stale" : file?.state === "stopped" ? "stopped" : "fresh";
      void this.view.webview.postMessage({ status: { state, message: message ?? "" } });
    } else if (message !== undefined || file?.results) {
      this.say("Solving…", "Stop", "nfe.stopSolving");
    } else {
      this.say("This file has not been solved.", "Solve it", "nfe.solveFile");
    }
  }

  private async send<Answer>(method: string, params: object, token: vscode.CancellationToken): Promise<Answer> {
    const showWork = () => {
      this.status.showWork(this.slowRequests.size > 0 ? "working for the explorer" : undefined);
    };
    const timer = setTimeout(() => {
      this.slowRequests.add(method);
      showWork();
    }, PATIENCE_MS);
    try {
      const client = await this.server.client();
      if (!client) {
        throw new Error("the nfe server is not running");
      }
      return await client.sendRequest<Answer>(method, { uri: this.uri.toString(), ...params }, token);
    } finally {
      clearTimeout(timer);
      if (this.slowRequests.delete(method)) {
        showWork();
      }
    }
  }

  /** With `latest`, it shows the latest results even if errors have cost them a picture. */
  private async refresh(latest = false): Promise<void> {
    this.cancel();
    const { token } = (this.request = new vscode.CancellationTokenSource());
    let [page, failure]: [Page | null, string] = [null, "The server has no results for this file."];
    try {
      page = await this.send<Page | null>("nfe/explorer", { around: this.centres, live: true, latest }, token);
    } catch (error) {
      failure = `The explorer failed: ${String(error)}.`;
    }
    if (token.isCancellationRequested) {
      return;
    }
    this.page = page ?? undefined;
    if (page) {
      this.show(page);
    } else {
      this.say(failure, "Solve it", "nfe.solveFile");
    }
  }

  private show({ html, unknown_vertices: unknown, page }: Page): void {
    const asked = this.centres.at(-1);
    if (asked !== undefined && unknown.includes(asked)) {
      // A notification would turn `[text](command:...)` into a link.
      void vscode.window.showWarningMessage(`There is no vertex ${asked.replaceAll("](", "] (")}.`);
    }
    this.centres = this.centres.filter((centre) => !unknown.includes(centre));
    // VS Code would not load the same text again, and the old page may be waiting for an answer.
    this.view.webview.html = `${html}<!-- ${page} -->`;
  }

  private say(text: string, action: string, command: string): void {
    const escaped = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
    const link = `command:${command}?${encodeURIComponent(JSON.stringify([this.uri.toString()]))}`;
    const policy = `<meta http-equiv="Content-Security-Policy" content="default-src 'none'">`;
    this.view.webview.html = `<!DOCTYPE html>${policy}<p>${escaped} <a href="${link}">${action}</a></p>`;
  }

  /** Ends the request for the page, and those for its questions. */
  private cancel(): void {
    clearTimeout(this.timer);
    this.request?.cancel();
  }

  private async receive({ reveal, around, question, command }: PageMessage): Promise<void> {
    if (typeof around === "string") {
      this.centres = [...this.centres, around].slice(-REMEMBERED_CENTRES);
      await this.refresh();
    } else if (typeof reveal === "number") {
      await this.reveal(reveal - 1);
    } else if (question !== undefined) {
      await this.answer(question);
    } else if (command === "ready") {
      this.tellStatus();
      this.tellCursor();
    } else if (command === "solve") {
      await vscode.workspace.openTextDocument(this.uri);
      await this.server.execute("nfe.solve", this.uri.toString());
    } else if (command === "stop") {
      await this.server.execute("nfe.stop");
    } else if (command === "latest") {
      await this.refresh(true);
    }
  }

  private async answer(question: unknown): Promise<void> {
    const [page, token] = [this.page?.page, this.request?.token];
    if (token && !token.isCancellationRequested) {
      const asked = this.send("nfe/explorerQuestion", { page, question }, token);
      const reply = await asked.catch((error: unknown) => ({ Err: String(error) }));
      // A newer page may mean something else by the same question.
      if (token === this.request?.token && !this.request.token.isCancellationRequested) {
        await this.view.webview.postMessage({ question, reply });
      }
    }
  }

  /** The keyboard stays with the panel. */
  private async reveal(line: number): Promise<void> {
    const document = await vscode.workspace.openTextDocument(this.uri);
    const { range, firstNonWhitespaceCharacterIndex: column } = document.lineAt(
      document.validatePosition(new vscode.Position(line, 0)),
    );
    // The page has moved the cursor, and need not follow it.
    this.cursor = { line: range.start.line, isNews: false };
    const elsewhere = this.view.viewColumn === vscode.ViewColumn.One ? vscode.ViewColumn.Two : vscode.ViewColumn.One;
    const selection = new vscode.Range(range.start.with({ character: column }), range.end);
    await vscode.window.showTextDocument(document, {
      viewColumn: this.editor()?.viewColumn ?? elsewhere,
      preserveFocus: true,
      selection,
    });
  }
}
