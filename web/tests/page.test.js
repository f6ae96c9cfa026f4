// The page as a student would use it: from `collins serve` and from the static site, in both browsers.

import assert from "node:assert/strict";
import { join } from "node:path";
import { after, afterEach, before, beforeEach, describe, it } from "node:test";
import { gzipSync } from "node:zlib";
import { readFileSync } from "node:fs";
import { BUILT, ROOT, Tab, collins, launch, serveFiles, startService, trainToy } from "./harness.js";

const TOY = trainToy();
const TELESCOPE = "I saw a girl with a telescope.";
const LONG = `${"The man in the park saw a girl with a telescope and ".repeat(5)}left.`;

function sharedTests(use) {
  const test = (name, body) => it(name, () => body(use()));
  const words = (tab) => tab.text(".pane:first-child .word");

  test("a typed sentence gets a tree that answers clicks and can be copied", async (tab) => {
    await tab.write("IBM bought the store.");
    assert.equal(await words(tab), "IBM bought the store .");
    assert.match(await tab.text("#legend"), /complement/);
    await tab.click(".label", "VP");
    assert.equal(await tab.text("#panel h2"), "VP verb phrase");
    assert.match(await tab.text(".rule"), /^VP\(bought\) → VBD\(bought\) NP-C\(store\)/);
    await tab.click(".event summary", "Wanted on the right: {NP-C}");
    assert.match(await tab.text(".event[open] td"), /6 of 7/);
    await tab.click(".word", "bought");
    await tab.until(() => document.querySelector(".frames"));
    assert.match(await tab.text(".tags td"), /^VBD verb, past tense/);
    assert.match(await tab.text(".frames td"), /\{NP-C\} 6/);
    await tab.evaluate(() => {
      window.copied = [];
      navigator.clipboard.writeText = async (text) => window.copied.push(text);
    });
    for (const form of ["Brackets", "LaTeX", "SVG"]) await tab.click(".copies button", form);
    const [brackets, latex, svg] = await tab.evaluate(() => window.copied);
    assert.equal(`${brackets}\n`, collins(["parse", "--model", TOY], "IBM bought the store."));
    assert(latex.includes("\\begin{forest}") && svg.startsWith("<svg"));
  });

  test("the next reading stands beside the best, and the address holds it", async (tab) => {
    await tab.click("[aria-label='Next reading']");
    assert.equal(await tab.text(".title strong"), "Best reading Reading 2");
    assert.equal((await tab.texts(".wrong")).length, 1);
    assert.match(await tab.text(".verdict"), /times as probable/);
    assert.match(await tab.text("#panel .says"), /Next on the right: PP\(IN\)/);
    await tab.click(".pane + .pane .label", "PP");
    const [hash, shown] = [await tab.hash(), await tab.text("main")];
    await tab.go("#text=Other.");
    await tab.go(hash);
    assert.equal(await tab.text("main"), shown);
  });

  test("words are forced by a drag that dips below them, and outlast a typed space", async (tab) => {
    const [from, [x, y]] = [await tab.centre(".word", "girl"), await tab.centre(".word", "with")];
    await tab.drag(from, [from[0], 795], [x, 795], [x, y + 60]);
    assert.equal((await tab.text("#panel h2")).trim(), "girl with");
    await tab.click("button", "Force phrase");
    assert.equal(await tab.text(".title strong"), "Best reading Forced");
    assert.match(await tab.text("#panel"), /costs/);
    await tab.write(" ", [TELESCOPE.length, TELESCOPE.length]);
    assert.match(await tab.text(".chip"), /^\[girl with\]/);
    await tab.click(".pane + .pane .wrong .label");
    assert.match(await tab.text("#panel"), /Among the trees that have the forced phrases|Drag across/);
    await tab.evaluate(() => history.back());
    await tab.until(() => document.querySelectorAll(".pane").length === 1);
  });

  test("a label stays as the selection grows, and a crossing phrase says what it replaces", async (tab) => {
    await tab.go("#model=toy&force=3-4:NP&words=4-4");
    await tab.page.select(".force select", "NP");
    await tab.click(".force button", "+ ›");
    await tab.click("button", "Force phrase");
    assert.match(await tab.hash(), /force=4-5:NP$/);
    assert.match(await tab.text("#status"), /replaces “a girl”/);
    await tab.page.focus(".chip button");
    await tab.press("Enter");
    assert.equal(await tab.evaluate(() => document.activeElement.id), "compare");
  });

  test("Back returns to the sentence before", async (tab) => {
    for (const text of ["Dogs bark.", "Cats purr."]) await tab.write(text);
    await tab.evaluate(() => history.back());
    await tab.until(() => document.querySelector(".word")?.textContent === "Dogs");
  });

  test("a text keeps its blank lines, the edited sentence, and its stepper beside a sentence that fails", async (tab) => {
    await tab.write(`a heading\n\nshe left. He left. ${"Very ".repeat(120)}.`);
    assert.equal(await words(tab), "a heading");
    await tab.write("ran", [24, 28]);
    assert.equal(await words(tab), "He ran .");
    await tab.click("[aria-label='Next sentence']");
    assert.match(await tab.text("#status"), /over the page's limit/);
    await tab.click("[aria-label='Previous sentence']");
    assert.equal(await words(tab), "He ran .");
  });

  test("a large tree is readable, follows the selection, and can be dragged and folded", async (tab) => {
    const height = () => tab.evaluate(() => document.querySelector(".word").getBoundingClientRect().height);
    await tab.go(`#model=2&text=${LONG}`);
    assert((await height()) >= 11 && (await tab.isInFrame(".word")));
    assert(await tab.evaluate(() => [...document.querySelectorAll(".readings button")].every((it) => it.scrollHeight <= it.offsetHeight)));
    const corner = await tab.evaluate(() => document.querySelector(".frame").getBoundingClientRect().toJSON());
    const top = Math.round(corner.top + 3);
    await tab.drag([600, top], [400, top]);
    assert((await tab.evaluate(() => document.querySelector(".frame").scrollLeft)) > 150);
    await tab.go(`#model=2&text=${LONG}&words=50-50`);
    await tab.click("#zoom-in");
    assert(await tab.isInFrame(".selected .label"));
    await tab.go(`#model=2&text=${LONG}&reading=2`);
    assert(await tab.isInFrame(".wrong .label"));
    await tab.go(`#model=2&text=${LONG}&node=2`);
    await tab.click("#zoom-fit");
    assert(await tab.page.$eval(".frame", (it) => it.scrollWidth <= it.clientWidth));
    await tab.click("button", "Fold");
    assert.equal(await words(tab), "The … .");
    await tab.click("button", "Unfold");
    assert.equal((await tab.texts(".word")).length, 62);
  });

  test("pointing at a label gives its meaning", async (tab) => {
    await tab.go("#model=2&text=We heard that it failed.");
    await tab.page.mouse.move(...(await tab.centre(".label", "SBAR")));
    assert.match(await tab.text("#tip:not([hidden])"), /subordinate clause/);
  });

  test("two models each judge both trees", async (tab) => {
    await tab.click("#compare");
    assert.equal(await tab.text(".title strong"), "toy, fast Model 2, fast");
    await tab.go("#model=toy&search=beam&model2=1&force=3-7:NP&reading=2");
    assert.match(await tab.text(".verdict"), /^toy finds.*Model 1 finds/);
    await tab.click("#compare");
    assert.doesNotMatch(await tab.hash(), /model2/);
  });

  test("the keyboard is enough", async (tab) => {
    await tab.page.focus("#text");
    await tab.tabTo("[aria-label=Search]");
    await tab.press("ArrowDown");
    assert.match(await tab.hash(), /search=pure/);
    await tab.tabTo(".node");
    for (const label of ["S", "VP", "VBD"]) {
      await tab.press("ArrowDown");
      assert.equal(await tab.text(".selected .label"), label);
    }
    await tab.press("Escape");
    assert.equal(await tab.text(".selected"), "");
    await tab.press("ArrowRight");
    for (let word = 0; word < 4; word += 1) await tab.press("ArrowRight", "Shift");
    assert.equal(await tab.text(".selected .word"), "a girl with a telescope");
    await tab.tabTo(".force .primary");
    await tab.press("Enter");
    assert.match(await tab.hash(), /force=3-7/);
  });

  test("every example shows a tree, or two that differ", async (tab) => {
    const titles = await tab.texts("#examples a");
    assert(titles.includes("日本語"));
    for (const title of titles) {
      await tab.evaluate(() => document.getElementById("panes").replaceChildren());
      await tab.click("#examples a", title);
      await tab.until(() => document.querySelector(".node"));
      await tab.settle();
      assert.equal(await tab.text("#status, .warning"), "", title);
      if (title.startsWith("Two")) assert.notEqual(await tab.text(".evidence .total"), "", title);
    }
  });

  test("a sentence is drawn from the model", async (tab) => {
    await tab.click("#draw");
    await tab.until((first) => document.getElementById("text").value !== first, TELESCOPE);
    await tab.settle();
    const drawn = await tab.evaluate(() => document.getElementById("text").value);
    const [first] = collins(["parse", "--model", TOY, "--format", "json"], drawn).split("\n");
    assert.equal(await words(tab), JSON.parse(first).tokens.map((token) => token.text).join(" "));
  });

  test("markup stays text wherever it is typed", async (tab) => {
    const markup = `</svg><img/src=x/onerror=alert(1)> <script>alert(2)</script> &amp; "><u>`;
    const strangers = () => tab.texts("main img, main script, main u, main [onerror]");
    await tab.write(`${markup} end`);
    assert.equal((await words(tab)).replaceAll(" ", ""), `${markup.replaceAll(" ", "")}end`);
    for (const [selector, text] of [[".label", "TOP"], [".word", "<"], ["button", "Force"]]) {
      await tab.click(selector, text);
      assert.deepEqual(await strangers(), []);
    }
    for (const parameter of ["model=", "search2=", "force=1-2:"]) {
      await tab.go(`#${parameter}${encodeURIComponent(markup)}`);
      assert.match(await tab.text("main"), /<script>alert\(2\)/, parameter);
      assert.deepEqual(await strangers(), []);
    }
  });

  test("a damaged address gets a tree or a message", async (tab) => {
    await tab.go("#model=2&reading=999&sentence=7&node2=5&words=9-99&fold=900&force=x&force=4-2&%");
    assert.equal(await tab.text("#status"), "");
    assert.match(await words(tab), /^I saw a girl/);
    await tab.go("#force=3-99");
    assert.match(await tab.text("#status"), /do not fit/);
    await tab.click(".chip button");
    assert.equal((await tab.texts(".pane")).length, 1);
  });

  test("it fits a narrow screen", async (tab) => {
    await tab.page.setViewport({ width: 340, height: 700 });
    await tab.go(`#model2=1&node=2&text=${"the+dog+and+".repeat(8)}`);
    await tab.click("#zoom-in");
    const overflows = (selector) => tab.page.$eval(selector, (it) => it.scrollWidth > it.clientWidth);
    assert.deepEqual([await overflows("html"), await overflows(".frame")], [false, true]);
  });
}

function serviceTests(use, name) {
  it("it says that it is waiting, and comes back with the service", async () => {
    const tab = use();
    const own = await startService(["--port", "0"]);
    await tab.page.goto(own.address);
    await tab.settle();
    own.child.kill("SIGSTOP");
    const writing = tab.write("Dogs bark.");
    await tab.until(() => document.getElementById("status").textContent.startsWith("Waiting"));
    await own.stop();
    await writing;
    assert.match(await tab.text("#status"), /does not answer/);
    const again = await startService(["--port", new URL(own.address).port]);
    await tab.until(() => document.querySelector(".word")?.textContent === "Dogs").finally(again.stop);
    await tab.load();
  });

  it("a search that runs out of time gives way", async () => {
    await use().go(`#model=2&search=exact&text=${"the man saw a girl in ".repeat(3)}town. It rained.`);
    assert.match(await use().text(".warning"), /narrower search/);
    assert.match(await use().text("#extras"), /Sentence 1 of 2/);
  });

  it("it follows dark mode", { skip: name === "firefox" && "its driver cannot set the scheme" }, async () => {
    for (const value of ["light", "dark"]) {
      await use().page.emulateMediaFeatures([{ name: "prefers-color-scheme", value }]);
      const isInkLighter = await use().evaluate(() => {
        const red = (colour) => Number(colour.match(/\d+/)[0]);
        return red(getComputedStyle(document.querySelector(".word")).fill) > red(getComputedStyle(document.body).backgroundColor);
      });
      assert.equal(isInkLighter, value === "dark");
    }
  });
}

function siteTests(use, firstFiles) {
  it("under 4 MB come before the first tree", () => {
    const size = firstFiles().reduce((sum, file) => sum + gzipSync(readFileSync(file)).length, 0);
    assert(1e6 < size && size < 4e6, String(size));
  });

  it("a file that is no model is refused by name", async () => {
    await (await use().page.$("#open input")).uploadFile(join(ROOT, "README.md"));
    await use().until(() => document.getElementById("status").textContent.includes("README.md: this is not a model"));
  });

  it("a search that nobody waits for does not hold up the next", async () => {
    await use().evaluate((text) => (location.hash = `#model=2&search=exact&text=${text}`), "the man saw a girl in ".repeat(3));
    await use().until(() => document.getElementById("status").textContent.startsWith("Waiting"));
    await use().go("#model=toy&text=IBM left.");
    assert.equal(await use().text(".word"), "IBM left .");
  });
}

for (const name of (process.env.COLLINS_BROWSERS ?? "chromium firefox").split(" ")) {
  for (const source of (process.env.COLLINS_SOURCES ?? "service site").split(" ")) {
    describe(`the ${source} in ${name}`, () => {
      let browser, server, tab, firstFiles;
      before(async () => {
        browser = await launch(name);
        server = await (source === "site" ? serveFiles(join(BUILT, "site")) : startService(["--port", "0", "--model", TOY]));
        tab = await Tab.open(browser, server.address);
        await tab.load();
        assert.equal(await tab.text(".word"), "I saw a girl with a telescope .");
        if (source === "site") {
          firstFiles = [...server.sent];
          await (await tab.page.$("#open input")).uploadFile(TOY);
          await tab.until(() => location.hash.includes("model=toy"));
        }
      });
      beforeEach(async () => {
        await tab.page.setViewport({ width: 1280, height: 800 });
        await tab.go("#model=toy");
      });
      afterEach(() => assert.deepEqual(tab.complaints.splice(0), []));
      after(async () => {
        await browser?.close();
        await server?.stop();
      });
      sharedTests(() => tab);
      if (source === "site") siteTests(() => tab, () => firstFiles);
      else serviceTests(() => tab, name);
    });
  }
}
