// The page of `nfe view`, in a browser. It is made by the binary that `npm run package` has put in server/.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import type { BrowserContextOptions, Locator, Page } from "playwright-core";
import { smallestText, startBrowser } from "./rig";

const example = (name: string) => readFileSync(path.join(__dirname, "../../../examples", name), "utf8");
const SNOWBALL = example("concurrent/snowball.nfe");
const HALF_A_WINDOW = { viewport: { width: 680, height: 780 } };
const GAME = `game G {
  a: even 1 -> b, c
  b: odd 2 -> a, d
  c: odd 3 -> c
  d: even 0 -> b, e
  e: even 4
}
system Reach over G { mu R = {c} | <edges(G)> R }`;

const folder = mkdtempSync(path.join(tmpdir(), "nfe-view-"));
const browser = startBrowser();
after(async () => {
  await (await browser).close();
  rmSync(folder, { recursive: true });
});

/** Opens the page for `source`, and checks afterwards that it raised no error and asked for nothing but itself. */
async function withPage(
  source: string,
  use: (page: Page) => Promise<void>,
  options: BrowserContextOptions = {},
): Promise<void> {
  const output = path.join(folder, "page.html");
  rmSync(output, { force: true });
  writeFileSync(path.join(folder, "model.nfe"), source);
  spawnSync(path.join(__dirname, "../server/nfe"), ["view", "model.nfe", "-o", output], { cwd: folder });
  const page = await (await browser).newPage({ viewport: { width: 1100, height: 720 }, ...options });
  const events: string[] = [];
  page.on("console", (message) => events.push(message.text()));
  page.on("pageerror", (error) => events.push(error.message));
  page.on("request", (request) => events.push(request.url()));
  await page.goto(pathToFileURL(output).href);
  await use(page);
  assert.deepEqual(events, [pathToFileURL(output).href]);
  await page.close();
}

const vertex = (page: Page, name: string) => page.locator(`.vertex[aria-label^="${name},"]`);
const openTab = (page: Page, name: string) => page.getByRole("tab", { name }).click();
const style = (element: Locator, name: string) =>
  element.evaluate((it, own) => getComputedStyle(it).getPropertyValue(own), name);
const shows = async (page: Page, pattern: RegExp) => {
  assert.match(await page.locator("#panel").innerText(), pattern);
};
const labels = (vertices: Locator) => vertices.locator(".name").allTextContents();

const COUNTER = `import temporal
graph M over s: (n: 0..2, on: bool) from (0, false) {
  rule up(k: 1..1) where s.n < 2 -> s with { n = s.n + k }
  rule flip where s.n == 2 -> s with { on = not s.on }
}
assert initial(M) in AF(edges(M), {})`;

test("a failed assertion is stepped through, on the picture and field by field", () =>
  withPage(COUNTER, async (page) => {
    await page.getByRole("button", { name: "step through it" }).click();
    await shows(page, /The run starts here/);
    await page.getByRole("button", { name: "Next step" }).click();
    await shows(page, /After step 1, up\(1\)/);
    assert.match(await page.locator(".state .changed").innerText(), /^n\s+1 was 0$/);
    assert.match((await page.locator(".vertex.first").getAttribute("aria-label")) ?? "", /n: 1, on: false/);
    await page.locator(".trace .looping button").last().click();
    await shows(page, /back where the loop began[^]*from 3 on repeat for ever/);
  }));

test("the snowball game: standings, the table with its ranking, and the slider", () =>
  withPage(SNOWBALL, async (page) => {
    assert.deepEqual(await page.locator(".caption").allTextContents(), [
      "Even: limit only",
      "Even: sure",
      "Even: sure",
      "Odd: sure",
    ]);
    await vertex(page, "wet").click();
    assert.match(await page.locator(".source [aria-current]").innerText(), /wet: +1 -> wet/);
    await vertex(page, "hiding").click();
    assert.deepEqual(await page.locator(".moves .chip").allTextContents(), ["hiding", "safe", "home", "wet"]);
    await shows(page, /hide\?\s+weight 1 · 90\.9%[^]*run\?\s+weight ε · 9\.1%/);

    const [slider, readout] = [page.getByRole("slider"), page.locator(".readout")];
    await slider.press("Home");
    assert.match(await readout.innerText(), /^50\.0%[^]*ε = 1$/);
    await slider.press("End");
    assert.match(await readout.innerText(), /^0%[^]*ε = 0$/);
    await shows(page, /wait\?\s+best reply/);
    await slider.press("ArrowLeft");
    assert.match(await readout.innerText(), /^99\.9%[^]*ε = 0\.001$/);
    await shows(page, /throw\?\s+best reply/);
  }));

test("an encoding is compared with the built-in region", () =>
  withPage(`${SNOWBALL}\nlet Win = almost(Snowball, even)`, async (page) => {
    await openTab(page, "Sets");
    await shows(page, /A is a proper subset of B\s+Only A\s+none\s+Only B\s+hiding/);
    assert.equal(await vertex(page, "hiding").locator(".tag").textContent(), "only B");
    await page.getByLabel("Set B").selectOption("almost(Snowball, even)");
    await shows(page, /A and B are equal/);
    await page.getByLabel("Set B").selectOption({ label: "nothing" });
    assert.deepEqual(await labels(page.locator(".vertex.member")), ["safe", "home"]);
  }));

test("a game has owners by shape, regions by pattern, strategy edges and a decomposition", () =>
  withPage(GAME, async (page) => {
    const shape = (name: string) => vertex(page, name).locator(".shape");
    assert.deepEqual([await shape("a").getAttribute("rx"), await shape("b").getAttribute("rx")], ["20", "0"]);
    assert.deepEqual(await labels(page.locator(".vertex.even")), ["a", "b", "d"]);
    assert.match(await style(shape("c"), "fill"), /stripes/);
    assert.equal(await page.locator(".world .edge.strong").count(), 3);
    await shows(page, /Winning move\s+b/);
    await openTab(page, "Decomposition");
    await page.locator(".part.even .part .heading").click();
    assert.deepEqual(await labels(page.locator(".vertex:not(.faint)")), ["a", "b", "d"]);
  }));

test("the timelines step forwards and back", () =>
  withPage(GAME, async (page) => {
    const next = page.getByLabel("Next step");
    await openTab(page, "Approximants");
    await next.click({ clickCount: 2 });
    await shows(page, /R grows in round 2:\s+\+ a/);
    assert.deepEqual(
      [await labels(page.locator(".vertex.first")), await labels(page.locator(".vertex.member"))],
      [["a"], ["c"]],
    );
    await page.getByLabel("Previous step").click();
    await shows(page, /round 1:\s+\+ c/);

    await openTab(page, "Algorithm");
    await next.click();
    await shows(page, /Odd’s attractor to priority 3[^]*Even’s at 1[^]*Odd’s at the root/);
    assert.deepEqual(
      [await labels(page.locator(".vertex.sure")), await labels(page.locator(".vertex.member"))],
      [["c"], ["a", "b", "d"]],
    );
    await page.getByRole("slider").press("End");
    await shows(page, /The first call ends, and gives Odd the 1 vertex left/);
  }));

test("a play is won by good moves, and lost by a bad one or from the wrong side", () =>
  withPage(GAME, async (page) => {
    await openTab(page, "Play");
    await vertex(page, "c").click();
    await shows(page, /You lose\. The play is back at c.*highest priority is 3/);
    await page.getByRole("button", { name: "Undo" }).click();
    await vertex(page, "b").click();
    await shows(page, /Your move at d\. You can win/);
    await page.getByRole("button", { name: "→ e" }).click();
    await shows(page, /You lose\. Even cannot move at e/);
    await page.getByRole("button", { name: "Undo" }).click();
    await page.getByRole("button", { name: "→ b" }).click();
    await shows(page, /You win\..*priority is 2/);
    await page.getByRole("button", { name: "Odd", exact: true }).click();
    await shows(page, /Your move at b\. You cannot win/);
    await vertex(page, "a").click();
    await shows(page, /You lose\./);
  }));

test("in a min-parity game the lowest priority of the cycle decides", () =>
  withPage("game G min { a: odd 1 -> b  b: even 2 -> a }", async (page) => {
    await openTab(page, "Play");
    await vertex(page, "b").click();
    await shows(page, /You win\..*lowest priority is 1/);
  }));

test("the keyboard reaches tabs and vertices, and pans and zooms like the mouse", () =>
  withPage(SNOWBALL, async (page) => {
    const camera = () => page.locator(".world").getAttribute("transform");
    const fitted = await camera();
    for (const key of ["Tab", "ArrowRight"]) {
      await page.keyboard.press(key);
    }
    await shows(page, /Sets on the picture/);
    for (const key of ["ArrowLeft", "Tab", "Tab", "Tab", "ArrowDown"]) {
      await page.keyboard.press(key);
    }
    assert.notEqual(await page.locator("code.selected").innerText(), "hiding");
    assert.deepEqual(await labels(page.locator(".vertex:focus")), [await page.locator("code.selected").innerText()]);
    const drag = async () => {
      await vertex(page, "hiding").hover();
      await page.mouse.down();
      await page.mouse.move(200, 400, { steps: 3 });
      await page.mouse.up();
    };
    for (const move of [
      () => page.keyboard.press("+"),
      () => page.keyboard.press("Shift+ArrowLeft"),
      drag,
      () => page.mouse.wheel(0, 200),
    ]) {
      await move();
      await page.waitForFunction((old) => document.querySelector(".world")?.getAttribute("transform") !== old, fitted);
      await page.keyboard.press("0");
      assert.equal(await camera(), fitted);
    }
    assert.notEqual(await page.locator("code.selected").innerText(), "hiding", "a drag is no click");
  }));

test("the theme follows the system until it is switched, and a narrow page does not overflow", () =>
  withPage(
    GAME,
    async (page) => {
      assert.equal(await style(page.locator("html"), "color-scheme"), "dark");
      await page.getByLabel("Dark theme").click();
      assert.equal(await style(page.locator("html"), "color-scheme"), "light");
      for (const tab of await page.getByRole("tab").all()) {
        await tab.click();
        assert.ok((await smallestText(page.locator("body"))) >= 10);
        assert.deepEqual(
          await page.evaluate(() => [document.body.scrollWidth, document.getElementById("panel")?.scrollWidth]),
          [360, 360],
        );
      }
    },
    { colorScheme: "dark", viewport: { width: 360, height: 700 } },
  ));

test("names stay text", () =>
  withPage(
    `game G { "</script><img src=x>": even 2 -> "<!--"  "<!--": odd 1 -> "<!--" }\nassert "<b>" in G`,
    async (page) => {
      for (const tab of await page.getByRole("tab").all()) {
        await tab.click();
        assert.deepEqual(await labels(page.locator(".vertex")), ['"</script><img src=x>"', '"<!--"']);
        assert.equal(await page.locator("img, .problems b").count(), 0);
      }
      assert.match(await page.locator(".problems").innerText(), /"<b>"/);
    },
  ));

test("the page says what it leaves out", async () => {
  const source = `domain D = 0..999  domain L = 0..9999
    game Ring over D { even = D  edges = { s: D, t: D | t == (s + 1) % 1000 } }
    system Count { mu N: L = clamp(N + 1, L) }
    game Broken { a: even 2 -> b }`;
  await withPage(source, async (page) => {
    assert.match(await page.locator(".notices").innerText(), /line 4[^]*neighbourhood of 0: 60 of 1,000 vertices/);
    await page.getByLabel("Model or system").selectOption("Count");
    await shows(page, /Only the first 2000 steps are shown[^]*9999/);
    await page.getByLabel("Model or system").selectOption("Broken");
    await shows(page, /Broken is not drawn, because it has an error/);
  });
  await withPage("", (page) => shows(page, /Nothing to explore yet/));
});

test("a vertex and a cell say why, and a saved page says which answers it lacks", () =>
  withPage(`${GAME}\n${example("concurrent/matching-pennies.nfe")}`, async (page) => {
    await page.getByRole("button", { name: "why?" }).click();
    await shows(page, /a in win\(G, even\)[^]*Even moves to b/);
    await vertex(page, "c").click();
    await shows(page, /c in win\(G, odd\)/);
    await page.getByLabel("Model or system").selectOption("Pennies");
    await page.getByLabel("Why: heads, tails").click();
    await shows(page, /heads, tails can lead to showing \(Even: almost\)[^]*heads: weight 1, tails: weight 1/);
  }).then(() =>
    withPage("game G over s: 0..400 from 0 { even = true  rule up where s < 400 -> s + 1 }", async (page) => {
      await page.getByRole("button", { name: "why?" }).click();
      await shows(page, /a saved page holds only the likeliest answers/);
    }),
  ));

test("a concurrent game is played against the ranking, which says what it is worth", () =>
  withPage(`${SNOWBALL}\n${example("concurrent/jamming.nfe")}`, async (page) => {
    await openTab(page, "Play");
    await page.getByRole("slider").press("Home");
    await shows(page, /run: weight ε · 50\.0%[^]*at least 50\.0%/);
    // Even's draw, which is the second of her moves, and then that of chance.
    await page.evaluate(() => (Math.random = () => 0.9));
    await page.getByRole("button", { name: "throw" }).click();
    await shows(page, /You win\. The play stays at wet[^]*you throw, Even run \(50\.0%\) → wet/);
    await page.getByRole("button", { name: "Undo" }).click();
    await page.getByRole("button", { name: "wait" }).click();
    await shows(page, /You lose\. The play stays at home/);

    await page.getByLabel("Model or system").selectOption("Hopping");
    await page.getByRole("button", { name: "pass" }).click();
    await shows(page, /no finished strategy[^]*→ sending by chance, 1 in 2/);
    await page.getByRole("button", { name: "Even", exact: true }).click();
    await shows(page, /Odd does not win from here/);
  }));

test("in half a window no text is too small, no edge passes behind a vertex, and any vertex can be found", () =>
  withPage(
    example("nim.nfe"),
    async (page) => {
      const passed = await page.evaluate(() => {
        const boxes = [...document.querySelectorAll(".vertex .shape")].map((shape) => shape.getBoundingClientRect());
        return [...document.querySelectorAll<SVGPathElement>(".world > g > .edge .line")].map((line) => {
          const points = Array.from({ length: 81 }, (_, step) =>
            line
              .getPointAtLength((line.getTotalLength() * step) / 80)
              .matrixTransform(line.getScreenCTM() ?? undefined),
          );
          const near = boxes.filter((box) =>
            [points[0], points[80]].every(
              (end) =>
                !end ||
                Math.hypot(
                  Math.max(box.left - end.x, end.x - box.right, 0),
                  Math.max(box.top - end.y, end.y - box.bottom, 0),
                ) > 12,
            ),
          );
          return near.filter((box) =>
            points.some(({ x, y }) => box.left < x && x < box.right && box.top < y && y < box.bottom),
          ).length;
        });
      });
      assert.deepEqual([passed.length, Math.max(...passed)], [114, 0]);
      assert.ok((await smallestText(page.locator("body"))) >= 10);
      await page.getByLabel("Fit the picture").click();
      assert.ok((await smallestText(page.locator("body"))) >= 10);
      await page.getByLabel("Fit the picture").click();

      await page.getByLabel("Find a vertex").fill("(19,true)");
      await page.getByLabel("Find a vertex").press("Enter");
      const [stage, found] = [
        await page.locator(".canvas").boundingBox(),
        await page.locator(".vertex[aria-pressed=true]").boundingBox(),
      ];
      assert.equal(await page.locator("code.selected").innerText(), "(left: 19, mine: true)");
      assert.ok(
        stage && found && stage.y < found.y && found.y < stage.y + stage.height && 0 < found.x && found.x < stage.width,
      );

      await page.getByRole("separator").hover();
      await page.mouse.down();
      await page.mouse.move(300, 600);
      await page.mouse.up();
      assert.ok(Math.abs(((await page.locator("aside").boundingBox())?.y ?? 0) - 600) < 3);
    },
    HALF_A_WINDOW,
  ));

test("a model that cannot be drawn has its counts and results, and is walked", () =>
  withPage(`${example("lamps.nfe").replace("N = 60", "N = 24")}\nshow { n: 0..999 | true }`, async (page) => {
    await shows(page, /vertices\s+33,554,432[^]*win\(Lamps, even\)\s+16,777,216[^]*✓ holds/);
    await page.getByRole("button", { name: "open" }).click();
    await shows(page, /998, 999}/);
    await openTab(page, "Walk");
    await shows(page, /Even moves · priority 0 · Odd wins/);
    await page.locator(".ways button").first().click();
    await shows(page, /After step 1\s+Odd moves/);
  }));
