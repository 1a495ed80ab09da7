// Takes docs/images/editor.png from the packaged extension.

import * as path from "node:path";
import { withEditor } from "../test/rig";

const MODEL = `graph M {
  idle -request-> busy
  busy -done-> idle
  busy -> broken
}
/// States with a path that is idle infinitely often.
system Live over M {
  ν X = Y
  μ Y = ({idle} ∩ ⟨edges(M)⟩ X) ∪ ⟨edges(M)⟩ Y
}

concurrent game Snowball {
  hiding: 1 {
    hide, wait  -> hiding
    hide, throw -> safe
    run,  wait  -> home
    run,  throw -> wet
  }
  safe: 1 -> home
  home: 2 -> home
  wet: 1 -> wet
}
assert hiding ∈ limit(Snowball, even)
`;

const settings = {
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.activityBar.location": "hidden",
  "breadcrumbs.enabled": false,
  "editor.hover.above": false,
  "editor.occurrencesHighlight": "off",
  "editor.scrollBeyondLastLine": false,
};

const options = { files: { "snowball.nfe": MODEL }, open: "snowball.nfe", settings, viewport: { width: 1000, height: 790 }, scale: 1.5 };
withEditor(options, async (editor) => {
  const { page } = editor;
  await editor.status("solved").waitFor();
  await editor.command("View: Toggle Primary Side Bar Visibility");
  await editor.goTo(11, 1);
  await editor.line("assert").getByText("hiding").hover();
  await page.locator(".monaco-hover:visible").filter({ hasText: "weight" }).waitFor();
  await page.waitForTimeout(1000);
  await page.screenshot({ path: path.resolve(__dirname, "../../../docs/images/editor.png") });
}).catch((error: unknown) => {
  console.error(error);
  process.exitCode = 1;
});
