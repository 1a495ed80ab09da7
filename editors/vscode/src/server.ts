// Starts, stops and talks to `nfe lsp`.

import * as vscode from "vscode";
import { ExecuteCommandRequest, LanguageClient, State, type StaticFeature } from "vscode-languageclient/node";
import { type Binary, findBinary } from "./binary";
import { LANGUAGES } from "./languages";
import type { FileStatus, StatusItem } from "./status";

/** Asks for `nfe/status`, which takes the place of the protocol's progress reports. */
const STATUS_FEATURE: StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = { nfeStatus: true };
  },
  initialize: () => undefined,
  getState: () => ({ kind: "static" }),
  clear: () => undefined,
};

export class Server {
  private running: LanguageClient | undefined;
  /** Starts and stops wait for one another. */
  private lastChange = Promise.resolve();

  constructor(
    private readonly extensionFolder: string,
    private readonly status: StatusItem,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  /** The client, once any restart is over, if the server runs. */
  async client(): Promise<LanguageClient | undefined> {
    await this.lastChange;
    return this.running?.isRunning() ? this.running : undefined;
  }

  async execute(command: string, ...args: unknown[]): Promise<void> {
    await (await this.client())?.sendRequest(ExecuteCommandRequest.type, { command, arguments: args });
  }

  restart(): Promise<void> {
    return (this.lastChange = this.stop().then(() => this.start()));
  }

  stop(): Promise<void> {
    return (this.lastChange = this.lastChange.then(async () => {
      const client = this.running;
      this.running = undefined;
      // A server that does not answer in time is ended by the client.
      await client?.dispose().catch((error: unknown) => {
        this.log.warn(`The server did not shut down: ${String(error)}`);
      });
    }));
  }

  private binary(): Binary {
    const settings = vscode.workspace.getConfiguration("nfe");
    const trusted = vscode.workspace.isTrusted;
    const configured = trusted ? settings.get<string>("server.path") : settings.inspect<string>("server.path")?.globalValue;
    return findBinary({
      configured: configured?.trim() ?? "",
      workspaceFolder: trusted ? vscode.workspace.workspaceFolders?.[0]?.uri.fsPath : undefined,
      extensionFolder: this.extensionFolder,
      searchPath: process.env.PATH ?? "",
    });
  }

  private async start(): Promise<void> {
    this.status.reset();
    const binary = this.binary();
    if ("problem" in binary) {
      void this.complain(binary.problem);
      return;
    }
    const client = new LanguageClient(
      "nfe",
      { command: binary.path, args: ["lsp"], options: { cwd: this.extensionFolder } },
      {
        documentSelector: LANGUAGES.map((language) => ({ language })),
        outputChannel: this.log,
        middleware: {
          // VS Code pads a hint with only a hair space, which makes a value look like part of its formula.
          provideInlayHints: async (document, range, token, next) =>
            (await next(document, range, token))?.map((hint) =>
              typeof hint.label === "string" ? Object.assign(hint, { label: ` ${hint.label}` }) : hint,
            ),
        },
        initializationOptions: () => vscode.workspace.getConfiguration().get("nfe"),
      },
    );
    client.registerFeature(STATUS_FEATURE);
    client.onNotification("nfe/status", (status: FileStatus) => {
      this.status.update(status);
    });
    client.onDidChangeState(({ newState }) => {
      this.status.reset(newState === State.Stopped ? "The server has stopped." : undefined);
    });
    this.running = client;
    await client.start().catch((error: unknown) => {
      void this.complain(`"${binary.path}" did not start as a language server: ${String(error)}.`);
    });
  }

  private async complain(problem: string): Promise<void> {
    this.status.reset(problem);
    // A notification would turn `[text](command:...)` into a link.
    if (await vscode.window.showErrorMessage(problem.replaceAll("](", "] ("), "Open Settings")) {
      await vscode.commands.executeCommand("workbench.action.openSettings", "nfe.server.path");
    }
  }
}
