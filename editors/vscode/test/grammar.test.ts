// Holds the TextMate grammar against the server's own tokens, on every example.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import * as path from "node:path";
import { test } from "node:test";
import { createMessageConnection } from "vscode-jsonrpc/node";
import type { InitializeResult, SemanticTokens } from "vscode-languageclient";
import * as oniguruma from "vscode-oniguruma";
import * as textmate from "vscode-textmate";

const REPOSITORY = path.resolve(__dirname, "../../..");

/** The scopes that may stand for each of the server's token types. Any other type is a name. */
const SCOPES: Record<string, RegExp> = {
  comment: /^comment/,
  string: /^string|^constant\.character/,
  number: /^constant\.numeric/,
  keyword: /^keyword|^storage|^constant\.language/,
  operator: /^keyword\.operator/,
};
const NAME = /^variable|^entity|^support|^constant\.(language|numeric)|^string/;

const SPELLINGS = `domain D = {a, in', "b \\" c", μέλι, 3} /* x
y */ graph M { a -in-> b }
system over D { νX = μY.¬Y ∩ ⟨r⟩ X ∖ ∅ } /// z
assert ∀s: D.s ∉ X ⇒ inner(s) ≠ ⊥`;

const scanner = oniguruma.loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));

async function loadGrammar(name = "nfe"): Promise<textmate.IGrammar> {
  await scanner;
  const file = path.join(REPOSITORY, `grammar/${name}.tmLanguage.json`);
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: () => Promise.resolve(textmate.parseRawGrammar(readFileSync(file, "utf8"), file)),
  });
  const grammar = await registry.loadGrammar(`source.${name}`);
  assert.ok(grammar);
  return grammar;
}

test("the grammars of other tools' files tell their words apart", async () => {
  const cases: [string, string, Record<string, string>][] = [
    ["pgsolver", 'parity 9; 3 14 1 5,6 "a; 7";', { parity: "keyword", 3: "entity", 14: "constant", 6: "variable", 7: "string" }],
    ["aut", 'des (0, "get(7)", 1)', { des: "keyword", 0: "constant", 7: "string" }],
    ["mcrl2", "nu X. [mud] X && true % mu", { nu: "keyword.control", mud: "variable", true: "constant", "% mu": "comment" }],
    ["hoa", "acc-name: t /* a /* b */ c */ Inf(0)", { "acc-name": "keyword", "t ": "constant", " c ": "comment", Inf: "support" }],
    ["prism", "module m [go] x<2 -> 0.5:(x'=1); // end", { module: "keyword", "0.5": "constant", go: "variable", end: "comment" }],
  ];
  for (const [name, line, expected] of cases) {
    const { tokens } = (await loadGrammar(name)).tokenizeLine(line, textmate.INITIAL);
    for (const [word, scope] of Object.entries(expected)) {
      const found = tokens.find(({ endIndex }) => endIndex > line.indexOf(word))?.scopes.at(-1) ?? "";
      assert.ok(found.startsWith(scope), `${word} is ${found} in: ${line}`);
    }
  }
});

test("the grammar gives every token of every example the scope of its kind", async (t) => {
  const grammar = await loadGrammar();
  const server = spawn(path.resolve(__dirname, "../server/nfe"), ["lsp"]);
  const connection = createMessageConnection(server.stdout, server.stdin);
  t.after(() => {
    connection.dispose();
    server.kill();
  });
  connection.listen();
  const initialization = { capabilities: {}, initializationOptions: { solve: "onRequest" } };
  const { capabilities } = await connection.sendRequest<InitializeResult>("initialize", initialization);
  const types = capabilities.semanticTokensProvider?.legend.tokenTypes ?? [];

  const folder = path.join(REPOSITORY, "examples");
  const examples = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".nfe"));
  assert.ok(examples.length > 0);
  for (const [index, text] of [SPELLINGS, ...examples.map((name) => readFileSync(path.join(folder, name), "utf8"))].entries()) {
    let stack = textmate.INITIAL;
    const lines = text.split(/\r\n|\r|\n/).map((source) => {
      const { tokens, ruleStack } = grammar.tokenizeLine(source, stack);
      stack = ruleStack;
      for (const { startIndex, endIndex, scopes } of tokens) {
        assert.ok(scopes.length > 1 || source.slice(startIndex, endIndex).trim() === "", `no scope at ${startIndex}: ${source}`);
      }
      return { source, tokens };
    });

    const uri = `untitled:${index}`;
    await connection.sendNotification("textDocument/didOpen", { textDocument: { uri, languageId: "nfe", version: 1, text } });
    const { data } = await connection.sendRequest<SemanticTokens>("textDocument/semanticTokens/full", { textDocument: { uri } });
    assert.ok(data.length > 0);
    for (let [at, line, column] = [0, 0, 0]; at < data.length; at += 5) {
      const [down = 0, right = 0, length = 0, type = 0] = data.slice(at, at + 5);
      [line, column] = [line + down, down === 0 ? column + right : right];
      const { source, tokens } = lines[line] ?? assert.fail("no such line");
      const scope = tokens.find(({ endIndex }) => endIndex > column + length - 1)?.scopes.at(-1) ?? "";
      assert.match(scope, SCOPES[types[type] ?? ""] ?? NAME, `${source.slice(column, column + length)} is ${scope} in: ${source}`);
    }
  }
});
