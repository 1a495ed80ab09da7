// The packaged extension in a real VS Code.

import assert from "node:assert/strict";
import { test } from "node:test";
import { type Editor, shown, withEditor } from "./rig";

const MODEL = `domain Node = {a, b, c, d}
let next: set (Node, Node) = {(a, b), (b, a), (b, c), (c, d), (d, d)}
let Goal: set Node = {b, c}

/// Nodes with a path that visits Goal infinitely often.
system Buchi over Node {
  nu X = Y
  mu Y = (Goal & <next> X) | <next> Y
}

assert X == {a, b}
show Node - X

game G {
  u: even 2 -> v, w
  v: odd 1 -> u
  w: odd 3 -> w
}
`;

const ENDLESS = "assert forall i: 0..9999. forall j: 0..9999. count({ k: 0..9999 | (i * j + k * k) % 7919 == 0 }) < 99";

async function colourOf(editor: Editor, line: string, word: string): Promise<string> {
  const token = editor.line(shown(line)).getByText(word, { exact: true }).first();
  return token.evaluate((element) => getComputedStyle(element).color);
}

test("typing and saving change the squiggle, the hint and the hover", async () => {
  await withEditor({ files: { "buchi.nfe": MODEL }, open: "buchi.nfe" }, async (editor) => {
    const { page } = editor;
    const squiggle = page.locator(".squiggly-error").first();
    await editor.line(shown("nu X = Y = {a, b}")).waitFor();
    await editor.status("solved").waitFor();
    await page.locator(".codelens-decoration").filter({ hasText: shown("depth 2") }).waitFor();
    assert.match(await editor.hover(7, 6, "Greatest"), shown("= {a, b}"));
    assert.notEqual(await colourOf(editor, "u: even", "v"), await colourOf(editor, "u: even", "w"));
    await editor.screenshot("solved");

    await editor.goTo(3, 27);
    await page.keyboard.type(",   e");
    await squiggle.waitFor();
    await editor.line(shown("stale: {a, b}")).first().waitFor();
    await page.locator(".codelens-decoration").filter({ hasText: "stale" }).first().waitFor();
    await editor.screenshot("typo");
    await page.keyboard.press("Backspace");
    await page.keyboard.type("d");
    await squiggle.waitFor({ state: "detached" });
    await editor.status("stale").waitFor();

    await editor.save();
    await editor.line(shown("nu X = Y = {a, b, c, d}")).waitFor();
    await editor.line(shown("Goal: set Node = {b, c, d}")).waitFor();
    await squiggle.waitFor();
    assert.match(await editor.hover(7, 6, "Greatest"), shown("= {a, b, c, d}"));
    assert.match(await editor.hover(11, 2, "as this run shows"), shown("start c"));
    await editor.screenshot("failed");

    await editor.goTo(13, 1);
    await page.keyboard.insertText(ENDLESS);
    await editor.save();
    await page.locator(".statusbar-item .codicon-debug-stop").click();
    await editor.status("stopped").waitFor();

    await editor.command("nfe: Restart Server");
    await page.locator(".statusbar-item .codicon-debug-stop").waitFor();
  });
});

const MISSING_BINARY = {
  files: { "buchi.nfe": MODEL, ".vscode/settings.json": JSON.stringify({ "nfe.server.path": "tools/nfe" }) },
  open: "buchi.nfe",
};

test("a missing binary is named", async () => {
  await withEditor(MISSING_BINARY, async (editor) => {
    await editor.page.locator(".notification-toast").filter({ hasText: 'not found at "tools/nfe"' }).waitFor();
    await editor.status("not running").waitFor();
    await editor.screenshot("missing");
  });
});

test("a workspace that is not trusted cannot choose the binary", async () => {
  await withEditor({ ...MISSING_BINARY, trusted: false }, async (editor) => {
    await editor.page.locator(".statusbar-item").filter({ hasText: "Restricted Mode" }).waitFor();
    await editor.line(shown("nu X = Y = {a, b}")).waitFor();
  });
});
