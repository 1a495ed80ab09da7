// The explorer's panel, in a real VS Code. test-output/explorer.png is the picture in docs/images.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import * as path from "node:path";
import { test } from "node:test";
import { type Editor, shown, smallestText, withEditor } from "./rig";

/** `start` and `s1` are both names and beginnings of names, which Enter must not complete. */
const GAME = `concurrent game Snowball {
  startaim: 1 -> start
  s10: 1 -> s1
  start: 1 -> hiding
  s1: 1 -> start
  hiding: 1 {
    hide, wait -> hiding
    hide, throw -> safe
    run, wait -> home
    run, throw -> wet
  }
  safe: 1 -> home
  home: 2 -> home
  wet: 1 -> wet
}
`;

const FILES = {
  "snowball.nfe": "",
  "ring.nfe": "domain D = 0..999\ngame Ring over D { even = D  edges = { s: D, t: D | t == (s + 1) % 1000 } }\n",
  "counter.nfe":
    "graph Counter over s: (a: 0..1500, b: 0..1500) from (0, 0) {\n  rule up(k: 1..2) where s.a + k <= 1500 -> s with { a = s.a + k }\n  rule on where s.b < 1500 -> s with { b = s.b + 1 }\n}\n",
  "small.pg": "parity 1;\n0 2 0 1;\n1 1 1 0;\n",
};

const SETTINGS = {
  "workbench.colorTheme": "Default Light Modern",
  "workbench.activityBar.location": "hidden",
  "breadcrumbs.enabled": false,
  "editor.fontSize": 12,
  "editor.lineHeight": 19,
};

const vertex = (editor: Editor, name: string) => editor.webview().locator(`.vertex[aria-label^="${name},"]`);
const textOf = (editor: Editor) => readFileSync(path.join(editor.folder, "snowball.nfe"), "utf8");
const lineOf = (editor: Editor, text: string) =>
  textOf(editor)
    .split("\n")
    .findIndex((line) => line.includes(text)) + 1;
const openTab = (editor: Editor, name: string) => editor.webview().getByRole("tab", { name }).click();
const press = (editor: Editor, name: string | RegExp) => editor.webview().getByRole("button", { name }).first().click();
const shows = (editor: Editor, text: string | RegExp, where = "#panel") =>
  editor.webview().locator(where).filter({ hasText: text }).waitFor();

/** The editor indents and closes braces by itself. Enter is pressed while a suggestion is on offer wherever one comes. */
async function typeKeyByKey(editor: Editor, text: string): Promise<void> {
  const { keyboard } = editor.page;
  for (const [number, line] of text.trimEnd().split("\n").entries()) {
    if (line.trim() === "}") {
      for (const key of ["Escape", "ArrowDown", "End"]) {
        await keyboard.press(key);
      }
      continue;
    }
    if (number > 0) {
      await keyboard.press("Enter");
    }
    await keyboard.type(line.trim());
    if (line.endsWith("{")) {
      await retypeUntilClosed(editor, line.trim());
    }
    if (/-> (start|s1)$/.test(line)) {
      await editor.page.locator(".suggest-widget.visible .monaco-list-row").first().waitFor();
    }
  }
  await keyboard.press("Enter");
}

/** VS Code closes a brace only if it has tokens for the lines above, and these keys can be faster than that. */
async function retypeUntilClosed(editor: Editor, line: string): Promise<void> {
  const closed = editor.line(shown(`${line}}`));
  for (let tries = 0; tries < 10; tries++) {
    try {
      await closed.waitFor({ timeout: 3000 });
      return;
    } catch {
      await editor.page.keyboard.press("Backspace");
      await editor.page.keyboard.type("{");
    }
  }
  assert.fail(`the brace of \`${line}\` is not closed`);
}

/** Replaces the first `old` of the saved file, in a line that has not been edited since. */
async function replace(editor: Editor, old: string, text: string): Promise<void> {
  const line = lineOf(editor, old);
  await editor.focusText();
  await editor.goTo(line, (textOf(editor).split("\n")[line - 1]?.indexOf(old) ?? 0) + 1);
  for (let left = old.length; left > 0; left--) {
    await editor.page.keyboard.press("Delete");
  }
  await editor.page.keyboard.type(text);
  await editor.page.keyboard.press("Escape");
  await editor.page.keyboard.press("Home");
}

async function checkLook(editor: Editor, name: string): Promise<void> {
  const size = await smallestText(editor.webview().locator("body"));
  assert.ok(size >= 10, `${name} has a text of ${size} px`);
  const isClipped = (element: Element) => element.scrollWidth > element.clientWidth;
  for (const box of await editor.webview().locator("body, #panel, .scrolls").all()) {
    assert.equal(await box.evaluate(isClipped), false, `${name} is clipped`);
  }
  await editor.screenshot(name);
}

async function typeAndExpand(editor: Editor): Promise<void> {
  await typeKeyByKey(editor, GAME);
  await editor.command("File: Save without Formatting");
  await editor.status("solved").waitFor();
  assert.equal(textOf(editor), GAME);

  await editor.goTo(2, 1);
  for (let line = 0; line < 4; line++) {
    await editor.page.keyboard.press("Control+Shift+k");
  }
  await editor.lens(shown("Expand into equations: limit")).click();
  await editor.line(shown("let keeps")).waitFor();
  await editor.save();
  await editor.command("Open Explorer to the Side");
  await vertex(editor, "wet").click();
  await editor.page
    .locator(".active-line-number")
    .getByText(String(lineOf(editor, "wet:")), { exact: true })
    .waitFor();
  await editor.focusText();
  await editor.goTo(lineOf(editor, "hide, throw"), 1);
  await shows(editor, "hiding", "code.selected");
  await shows(editor, /run\??\s*weight ε/, ".moves");
  await checkLook(editor, "winners");
  await editor.goTo(lineOf(editor, "assert Win"), 1);
  await editor.line(/assert.Win.*✓/).waitFor();
}

async function editAndAskWhy(editor: Editor): Promise<void> {
  await replace(editor, "Win, W2", "Win, {}");
  await shows(editor, "the file has changed", ".status");
  await shows(editor, "A and B are equal");
  await editor.command("nfe: Solve This File");
  await shows(editor, "Win: −hiding", ".changes");
  assert.equal(await editor.webview().locator(".status").count(), 0, "an unsaved edit that is solved is not stale");
  await editor.save();
  await editor.line(shown("Win: −hiding")).waitFor();
  await editor.status("1 failed assertion").waitFor();
  await shows(editor, "only limit(Snowball, even) has {hiding}", ".problems");
  assert.equal(await vertex(editor, "hiding").locator(".change").textContent(), "−Win");
  await checkLook(editor, "changed");

  await press(editor, "why do they differ?");
  await shows(
    editor,
    /hiding notin Win[^]*\(hiding, run\) notin Safe[^]*hiding in limit\(Snowball, even\)[^]*weight ε/,
    "#why",
  );
  await press(editor, "Why: run, throw");
  await shows(editor, /can lead to wet[^]*\(hiding, run\) notin Safe[^]*\(hiding, throw\) notin Hit/, "#why");
  await checkLook(editor, "why");
  await press(editor, "close");

  await replace(editor, "Win, {}", "Win, W3");
  await editor.save();
  await shows(editor, "last good picture", ".status");
  await shows(editor, "W3", ".problems");
  await shows(editor, "A is a proper subset of B");
  await replace(editor, "W3", "W2");
  await editor.save();
  await shows(editor, "Win: +hiding", ".changes");
}

async function stepAndPlay(editor: Editor): Promise<void> {
  const litRows = () => editor.webview().locator(".moves th[scope=row].lit code").allTextContents();
  await openTab(editor, "Approximants");
  await press(editor, "Next step");
  await shows(editor, /Win shrinks in round 1: − wet.*the system is solved/);
  await press(editor, "Step through W1");
  await shows(editor, "W1 starts from the least value");
  assert.deepEqual(await litRows(), []);
  await press(editor, "Next step");
  await shows(editor, "W1 grows in round 1");
  assert.deepEqual(await litRows(), ["hide"]);
  await checkLook(editor, "explorer");
  await press(editor, "Next step");
  await shows(editor, "W1 grows in round 2: + (hiding, run)");
  assert.deepEqual(await litRows(), ["hide", "run"]);

  await editor.command("Toggle between Light/Dark Themes");
  await editor.webview().locator("html[data-theme=dark]").waitFor();
  await checkLook(editor, "approximants-dark");
  await openTab(editor, "Play");
  await shows(editor, /at least 90\.9%[^]*no strategy gets there/);
  await editor.webview().getByRole("slider").press("End");
  await press(editor, "throw");
  await shows(editor, /you throw, Even hide \(100%\) → safe/, ".rounds");
  await checkLook(editor, "play-dark");
}

async function followOtherFiles(editor: Editor): Promise<void> {
  const [{ page }, find] = [editor, editor.webview().getByLabel("Find a vertex")];
  const open = async (name: string) => {
    await editor.focusText();
    await editor.open(name);
  };
  await open("ring.nfe");
  await shows(editor, "neighbourhood of 0", ".notices");
  assert.equal(await page.locator(".tab").filter({ hasText: "Explore" }).count(), 1);
  await find.fill("500");
  await find.press("Enter");
  await shows(editor, "neighbourhood of 500", ".notices");
  await checkLook(editor, "ring-dark");
  await find.fill("1000");
  await find.press("Enter");
  await page.locator(".notification-toast").filter({ hasText: "There is no vertex Ring.1000" }).waitFor();

  await open("counter.nfe");
  await shows(editor, /vertices\s*2,253,001/);
  await openTab(editor, "Walk");
  await press(editor, /^up\(2\)/);
  await press(editor, /^on b = 1/);
  await shows(editor, /After step 2[^]*a\s*2\s*b\s*1 was 0/);
  await checkLook(editor, "walk-dark");

  await open("small.pg");
  await editor.webview().getByText("Solve it").click();
  await vertex(editor, "1").waitFor();
  await editor.lens(shown("Even wins 2, Odd 0")).waitFor();
  await editor.focusText();
  await editor.goTo(3, 3);
  await page.keyboard.type("x");
  await page.locator(".squiggly-error").first().waitFor();
  await checkLook(editor, "pgsolver-dark");
}

test("a game is typed, expanded, edited, explained, stepped through and played, in half of a window", () => {
  const options = { files: FILES, open: "small.pg", settings: SETTINGS, viewport: { width: 1400, height: 900 } };
  return withEditor(options, async (editor) => {
    await editor.lens(shown("2 vertices")).waitFor();
    await editor.command("Toggle Primary Side Bar Visibility");
    await editor.open("snowball.nfe");
    for (const part of [typeAndExpand, editAndAskWhy, stepAndPlay, followOtherFiles]) {
      await part(editor);
    }
  });
});
