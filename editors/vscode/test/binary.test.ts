import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { test } from "node:test";
import { type Places, findBinary } from "../src/binary";

test("the binary comes from the setting, the extension or the PATH, and never from an untrusted folder", (t) => {
  const root = mkdtempSync(path.join(tmpdir(), "nfe-binary-"));
  t.after(() => {
    rmSync(root, { recursive: true });
  });
  const [bundled, installed, local] = ["extension/server", "bin", "workspace/tools"].map((folder) => {
    const file = path.join(root, folder, process.platform === "win32" ? "nfe.exe" : "nfe");
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, "", { mode: 0o755 });
    return { path: file };
  });
  const find = (places: Partial<Places>) =>
    findBinary({ configured: "", workspaceFolder: undefined, extensionFolder: root, searchPath: "", ...places });
  const searchPath = path.join(root, "bin");

  assert.deepEqual(find({ extensionFolder: path.join(root, "extension"), searchPath }), bundled);
  assert.deepEqual(find({ searchPath }), installed);
  assert.deepEqual(find({ configured: "nfe", searchPath }), installed);
  assert.deepEqual(find({ configured: "tools/nfe", workspaceFolder: path.join(root, "workspace") }), local);
  assert.ok("problem" in find({ configured: "tools/nfe", searchPath }));
  assert.ok("problem" in find({ searchPath: path.relative(process.cwd(), searchPath) }));
});
