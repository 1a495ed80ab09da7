// Builds nfe.vsix with the server inside. NFE_BINARY names a binary to take in place of a release build.

import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import * as path from "node:path";

const extension = path.resolve(__dirname, "..");
const repository = path.resolve(extension, "..", "..");

function releaseBinary(): string {
  const messages = execFileSync("cargo", ["build", "--release", "--message-format=json-render-diagnostics"], {
    cwd: repository,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
    maxBuffer: Infinity,
  });
  const artifacts = messages.trim().split("\n");
  const binary = artifacts.map((line) => (JSON.parse(line) as { executable?: string | null }).executable).findLast(Boolean);
  if (!binary) {
    throw new Error("cargo built no binary");
  }
  return binary;
}

/** Our licences, then those of the packages that the bundle holds. */
function licences(bundled: string[]): string {
  const packages = bundled.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []);
  const folders = [repository, ...new Set(packages.map((folder) => path.join(extension, folder)))];
  const texts = folders.flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => /^licen[cs]e/i.test(name))
      .map((name) => {
        const owner = folder === repository ? "nfe" : path.basename(folder);
        return `${owner}: ${name}\n\n${readFileSync(path.join(folder, name), "utf8")}`;
      }),
  );
  return texts.join("\n\n");
}

async function main(): Promise<void> {
  const binary = process.env.NFE_BINARY ?? releaseBinary();
  for (const folder of ["dist", "server"]) {
    rmSync(path.join(extension, folder), { recursive: true, force: true });
    mkdirSync(path.join(extension, folder));
  }
  copyFileSync(binary, path.join(extension, "server", process.platform === "win32" ? "nfe.exe" : "nfe"));
  for (const grammar of readdirSync(path.join(repository, "grammar")).filter((name) => name.endsWith(".tmLanguage.json"))) {
    copyFileSync(path.join(repository, "grammar", grammar), path.join(extension, "dist", grammar));
  }
  const { metafile } = await build({
    absWorkingDir: extension,
    entryPoints: ["src/extension.ts"],
    outfile: "dist/extension.js",
    bundle: true,
    minify: true,
    metafile: true,
    platform: "node",
    external: ["vscode"],
  });
  writeFileSync(path.join(extension, "LICENSE.txt"), licences(Object.keys(metafile.inputs)));
  await createVSIX({
    cwd: extension,
    packagePath: path.join(extension, "nfe.vsix"),
    target: `${process.platform}-${process.arch}`,
    dependencies: false,
    allowMissingRepository: true,
  });
}

main().catch((error: unknown) => {
  console.error(error);
  process.exitCode = 1;
});
