// The explorer's panel, in a real VS Code. test-output/explorer.png is the picture in docs/images.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import * as path from "node:path";
import { test } from "node:test";
import { withEditor } from "./rig";

const SNOWBALL = readFileSync(path.join(__dirname, "../../../examples/concurrent/snowball.nfe"), "utf8");
const RING = "domain D = 0..999\ngame Ring over D { even = D  edges = { s: D, t: D | t == (s + 1) % 1000 } }\n";

const lineOf = (text: string) => SNOWBALL.split("\n").findIndex((line) => line.includes(text)) + 1;

test("the panel shows the snowball game, jumps to the source, and follows a save", () => {
  const settings = {
    "workbench.colorTheme": "Default Light Modern",
    "workbench.activityBar.location": "hidden",
    "breadcrumbs.enabled": false,
    "editor.fontSize": 12,
    "editor.lineHeight": 20,
  };
  const files = { "snowball.nfe": SNOWBALL, "ring.nfe": RING };
  return withEditor(
    { files, open: "snowball.nfe", settings, viewport: { width: 1540, height: 700 } },
    async (editor) => {
      const { page } = editor;
      const panel = editor.webview();
      const state = (name: string) => panel.locator(`.vertex[aria-label^="${name},"]`);
      const colour = () =>
        state("hiding")
          .locator(".shape")
          .evaluate((shape) => getComputedStyle(shape).fill);
      await editor.status("solved").waitFor();
      await editor.command("Toggle Primary Side Bar Visibility");
      await editor.command("Open Explorer to the Side");

      await state("wet").click();
      await page
        .locator(".active-line-number")
        .getByText(String(lineOf("wet:")), { exact: true })
        .waitFor();
      await state("hiding").click();
      await page
        .locator(".active-line-number")
        .getByText(String(lineOf("hiding:")), { exact: true })
        .waitFor();
      assert.match(await panel.locator(".moves").innerText(), /run\s+weight ε/);
      await panel.getByRole("slider").fill("11");
      await panel
        .locator(".readout")
        .filter({ hasText: /^97\.1%.*ε = 0\.03$/ })
        .waitFor();
      assert.equal(await panel.locator("html").getAttribute("data-theme"), "light");
      await panel.getByRole("slider").blur();
      await editor.screenshot("explorer");
      const before = await colour();

      // The snowball now misses, so that running always wins.
      await editor.line(/run,\s+throw/).click();
      await editor.goTo(lineOf("run,  throw"), 20);
      await page.keyboard.press("Shift+End");
      await page.keyboard.insertText("home");
      await editor.status("stale").waitFor();
      assert.equal(await colour(), before);
      await editor.save();
      await state("hiding").filter({ hasText: "Even: sure" }).waitFor();
      assert.notEqual(await colour(), before);
      assert.match(await panel.locator(".readout").innerText(), /^100%[^]*ε = 0\.03$/, "the slider keeps its place");
      assert.match(await panel.locator(".problems").innerText(), new RegExp(`line ${lineOf("assert sure")}`));

      await editor.command("Toggle between Light/Dark Themes");
      await panel.locator("html[data-theme=dark]").waitFor();
      await editor.screenshot("explorer-edited");

      await editor.command("Close All Editors");
      await page.keyboard.press("Control+p");
      await page.locator(".quick-input-box input").fill("ring.nfe");
      await page.locator(".quick-input-list .monaco-list-row").filter({ hasText: "ring.nfe" }).first().click();
      await page.locator(".editor-actions").getByLabel("Open Explorer to the Side").click();
      await panel.getByLabel("Centre on a vertex").fill("500");
      await panel.getByLabel("Centre on a vertex").press("Enter");
      await panel.getByText("neighbourhood of 500").waitFor();
      await state("510").press("Enter");
      await panel.getByRole("button", { name: "centre here" }).click();
      await panel.getByText("neighbourhood of 510").waitFor();
      await panel.getByLabel("Centre on a vertex").fill("1000");
      await panel.getByLabel("Centre on a vertex").press("Enter");
      await page.locator(".notification-toast").filter({ hasText: "There is no vertex Ring.1000" }).waitFor();
    },
  );
});
