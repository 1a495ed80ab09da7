// The status bar item: how the active file stands, and a button to solve or stop.

import * as vscode from "vscode";
import { isOurs } from "./languages";

/** The server's `nfe/status` notification. */
export interface FileStatus {
  uri: string;
  state: "solving" | "solved" | "failed" | "stale" | "stopped";
  message: string;
  /** How often the file has got results. */
  results: number;
}

const ICONS: Record<FileStatus["state"], string> = {
  solving: "sync~spin",
  solved: "check",
  failed: "error",
  stale: "history",
  stopped: "debug-pause",
};

export class StatusItem implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("nfe.status", vscode.StatusBarAlignment.Left);
  private readonly files = new Map<string, FileStatus>();
  private problem: string | undefined;
  private otherWork: string | undefined;
  private readonly changes = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changes.event;
  private readonly listeners = [
    vscode.window.onDidChangeActiveTextEditor(() => {
      this.show();
    }),
    vscode.workspace.onDidCloseTextDocument((document) => {
      this.files.delete(document.uri.toString());
      this.show();
    }),
  ];

  constructor() {
    this.item.name = "nfe";
  }

  update(status: FileStatus): void {
    this.files.set(vscode.Uri.parse(status.uri).toString(), status);
    this.show();
  }

  of(uri: vscode.Uri): FileStatus | undefined {
    return this.files.get(uri.toString());
  }

  /** Says what the server is doing besides solving, if anything, so that it can be stopped too. */
  showWork(work: string | undefined): void {
    this.otherWork = work;
    this.show();
  }

  /** Forgets all files. A `problem` says why no server is running. */
  reset(problem?: string): void {
    this.files.clear();
    this.problem = problem;
    this.show();
  }

  private show(): void {
    const document = [vscode.window.activeTextEditor?.document].find((own) => own && isOurs(own));
    const active = document && this.files.get(document.uri.toString());
    // The stop button stays in reach whichever file is in front.
    const solving = [active, ...this.files.values()].find((file) => file?.state === "solving")?.message ?? this.otherWork;
    void vscode.commands.executeCommand("setContext", "nfe.solving", solving !== undefined);

    if (solving !== undefined) {
      this.set(`$(${ICONS.solving}) nfe: ${plain(solving)} $(debug-stop)`, "Stop solving", "nfe.stopSolving");
    } else if (active) {
      this.set(`$(${ICONS[active.state]}) nfe: ${plain(active.message)}`, "Solve this file", "nfe.solveFile");
    } else if (this.problem !== undefined && document) {
      this.set("$(warning) nfe: not running", `${this.problem} Click to try again.`, "nfe.restartServer");
    } else {
      this.item.hide();
    }
    this.changes.fire();
  }

  private set(text: string, tooltip: string, command: string): void {
    Object.assign(this.item, { text, tooltip, command });
    this.item.show();
  }

  dispose(): void {
    vscode.Disposable.from(this.item, this.changes, ...this.listeners).dispose();
  }
}

/** Keeps `$(name)` from turning into an icon. */
function plain(text: string): string {
  return text.replaceAll("$(", "\\$(");
}
