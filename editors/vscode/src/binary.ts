// Finds the server's binary.

import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";

const FILE_NAME = process.platform === "win32" ? "nfe.exe" : "nfe";

export interface Places {
  /** The setting `nfe.server.path`. */
  configured: string;
  /** What a relative setting is relative to; absent in a workspace that is not trusted. */
  workspaceFolder: string | undefined;
  extensionFolder: string;
  /** The environment's `PATH`. */
  searchPath: string;
}

export type Binary = { path: string } | { problem: string };

export function findBinary({ configured, workspaceFolder, extensionFolder, searchPath }: Places): Binary {
  // A relative entry would let the folder that happens to be open supply the binary.
  const onSearchPath = (name: string) =>
    searchPath
      .split(path.delimiter)
      .filter((folder) => path.isAbsolute(folder))
      .map((folder) => path.join(folder, name));

  if (configured === "") {
    const found = [path.join(extensionFolder, "server", FILE_NAME), ...onSearchPath(FILE_NAME)].find(isExecutable);
    const problem = "The nfe binary is neither inside this extension nor on the PATH. Install it, or set nfe.server.path.";
    return found === undefined ? { problem } : { path: found };
  }

  const given = configured.replace(/^~(?=[/\\])/, homedir);
  let candidates: string[] = [];
  if (path.isAbsolute(given)) {
    candidates = [given];
  } else if (path.basename(given) === given) {
    candidates = onSearchPath(given);
  } else if (workspaceFolder !== undefined) {
    candidates = [path.resolve(workspaceFolder, given)];
  }
  const found = candidates.flatMap((file) => [file, `${file}.exe`]).find(isExecutable);
  const problem = `The nfe binary was not found at "${configured}". Correct nfe.server.path, or clear it to use the default.`;
  return found === undefined ? { problem } : { path: found };
}

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}
