// The built playground in headless Chromium, as a visitor meets it. Run `playground/build` first.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { start } from "./support.js";

const { home, visit, stop } = await start();
after(stop);

const ACCEPTED = "Accepted by the predictive parser";
const block = (inside) => `grammar! {\n  struct G;\n  skip " ";\n  ${inside}\n}`;

test("each example is read as it is meant, in every tab, and so is a generated text", async (t) => {
  const page = await visit(t);
  assert.match(await page.find("header").innerText(), /Actions .* do not run/);
  for (const title of ["A calculator", "JSON", "A format of lines", "A textbook grammar"]) {
    await page.pick(title);
    assert.deepEqual([await page.status("grammar"), await page.status("text")], ["No conflicts", ACCEPTED], title);
    const parts = { Tree: ".tree kbd", Trace: "#tree text", Sets: "#sets kbd", Table: "#table code", Diagrams: "svg.railroad" };
    for (const [tab, part] of Object.entries(parts)) {
      await page.press(tab, "tab");
      assert.ok(await page.find(`#view ${part}`).first().isVisible(), `${title}: ${tab}`);
    }
    await page.write({ text: "?" });
    await page.press("Generate");
    await page.find("#text-status").filter({ hasText: ACCEPTED }).waitFor();
  }
});

test("the results follow the keys, with tokens in colour and every error in place", async (t) => {
  const page = await visit(t);
  await page.write({ text: "sqrt(2" });
  assert.deepEqual(await page.texts("#text-editor .cm-lint-marker-error"), [""]);
  await page.browser.keyboard.type(") + 1");
  await page.settled();
  assert.equal(await page.status("text"), ACCEPTED);
  assert.deepEqual(await page.texts('#text-editor [title="NUM"]'), ["2", "1"]);
  const colour = (name) => page.find(`#text-editor [title="${name}"]`).first().evaluate((token) => getComputedStyle(token).color);
  assert.equal(new Set([await colour("NUM"), await colour("sqrt"), await colour("+")]).size, 3);

  await page.write({ text: "1 + 😀 2 * (3 + 4) + 5 * 6 + 7 - 8 ? + 9" });
  assert.deepEqual(await page.texts("#text-editor .cm-lintRange-error"), ["😀", "?"]);
  await page.press("Go to 1:5");
  assert.equal(await page.browser.evaluate(() => getSelection().toString()), "😀");
});

test("errors and warnings are marked in the grammar, with their messages", async (t) => {
  const page = await visit(t);
  await page.write({ grammar: block('/* é😀 */ pub s = "a" missing;') });
  assert.deepEqual(await page.texts("#grammar-editor .cm-lintRange-error"), ["missing"]);
  await page.find("#grammar-editor .cm-lintRange-error").hover();
  assert.match(await page.find(".cm-tooltip-lint").innerText(), /missing/);
  assert.match(await page.status("text"), /^Not parsed/);

  await page.write({ grammar: block('pub s = "a"; spare = "b";') });
  assert.equal(await page.status("grammar"), "1 warning");
  assert.deepEqual(await page.texts("#grammar-editor .cm-lintRange-warning"), ["spare"]);

  await page.write({ grammar: `${"\n".repeat(26)}E -> E + E | id` });
  const [line, editor] = await Promise.all(["#grammar-editor .cm-line >> nth=-1", "#grammar-editor"].map((part) => page.find(part).boundingBox()));
  assert.ok(line.y + line.height <= editor.y + editor.height, "the message covers the line that is being typed");
});

test("fixes are made with the guesses apart, and can be undone", async (t) => {
  const page = await visit(t);
  await page.pick("A conflict to mend");
  const before = await page.written("grammar");
  assert.equal(await page.status("grammar"), "3 errors");

  await page.press("Fix");
  const proved = await page.written("grammar");
  assert.match(proved, /#\[lookahead\(2\)\][^]*#\[greedy\]/);
  assert.doesNotMatch(proved, /#\[left/);
  assert.equal(await page.status("grammar"), "1 error");
  assert.ok(await page.find("#fix").isHidden());

  await page.press("Fix with guesses");
  assert.deepEqual([await page.status("grammar"), await page.status("text")], ["No conflicts", ACCEPTED]);
  assert.match(await page.find("#grammar-problems").innerText(), /a guess[^]*check the level/);

  await page.press("Undo");
  assert.equal(await page.written("grammar"), proved);
  await page.find("#grammar-editor .cm-content").press("ControlOrMeta+z");
  assert.equal(await page.written("grammar"), before);
});

test("it reads the workbench's other notations, and rewrites a textbook's grammar", async (t) => {
  const page = await visit(t);
  await page.write({ grammar: 'list = "(", [ "a", { ",", "a" } ], ")" ;', text: "(a, a)" });
  assert.equal(await page.status("text"), ACCEPTED);
  await page.write({ grammar: "%token N\n%left '+'\n%%\ne : e '+' e | N ;", text: "N + N" });
  assert.equal(await page.status("text"), "Accepted by the SLR(1) shift-reduce parser");

  await page.write({ grammar: "E -> E + T | T\nT -> id", text: "id + id" });
  await page.press("Rewrite");
  assert.match(await page.written("grammar"), /E' +(->|→) \+ T E'/);
  assert.equal(await page.status("text"), ACCEPTED);
  await page.find("#start").selectOption("T");
  await page.settled();
  assert.match(await page.status("text"), /^Refused/);

  await page.write({ grammar: "S -> ab", text: "a b" });
  for (const [notation, verdict] of [["spaced", /^Refused/], ["compact", /^Accepted/]]) {
    await page.find("#flags").fill(`--notation ${notation}`);
    await page.settled();
    assert.match(await page.status("text"), verdict);
  }
});

test("the trace steps, and the report's links lead across the tabs", async (t) => {
  const page = await visit(t);
  await page.write({ grammar: "S -> a B\nB -> b", text: "a b" });
  await page.press("Trace", "tab");
  await page.press("First");
  await page.browser.keyboard.press("ArrowRight");
  assert.deepEqual(await page.texts("#tree text"), ["S", "a", "B"]);
  await page.find("#text-editor .cm-content").press("ArrowLeft");
  assert.equal(await page.find("#counter").innerText(), "step 1 of 5");

  await page.press("Sets", "tab");
  await page.press("B", "link");
  assert.equal(await page.find("figure:focus figcaption").innerText(), "B");
  await page.browser.reload();
  await page.settled();
  assert.equal(await page.written("grammar"), "S -> a B\nB -> b");
});

test("a link shares everything, a reload loses nothing, and markup stays text", async (t) => {
  const markup = "</script><img/src=x>&amp;%20#\"é😀";
  const grammar = `<b> -> '${markup}' <i>\n<i> -> '<!--' | '<!--' '<img>'`;
  const text = `${markup} <!-- <img>`;
  const page = await visit(t, { permissions: ["clipboard-read", "clipboard-write"] });
  await page.write({ grammar, text });
  for (const tab of ["Trace", "Sets", "Table", "Diagrams", "Tree"]) {
    await page.press(tab, "tab");
    assert.equal(await page.find("main :is(img:not(.cm-widgetBuffer), b, i)").count(), 0, tab);
  }
  assert.ok((await page.texts(".tree kbd")).includes(markup));

  await page.press("Copy link");
  const guest = await visit(t, { address: await page.browser.evaluate(() => navigator.clipboard.readText()) });
  await page.browser.reload();
  await page.settled();
  await page.pick("JSON");
  await page.browser.goBack();
  await page.settled();
  for (const copy of [page, guest]) {
    assert.deepEqual([await copy.written("grammar"), await copy.written("text")], [grammar, text]);
  }
});

test("a link that was cut short says so", async (t) => {
  const page = await visit(t);
  await page.write({ text: "1" });
  for (const address of [page.browser.url().slice(0, -40), `${home}#%%%`]) {
    const guest = await visit(t, { address });
    assert.match(await guest.find("#banner").innerText(), /damaged/);
    assert.equal(await guest.status("text"), ACCEPTED);
  }
});

test("a slow grammar neither freezes the page nor holds up the next one", async (t) => {
  const page = await visit(t);
  // `fix` analyses each of the 256 dialects several times.
  const options = [..."abcdefgh"].map((name) => `#[cfg(${name})] "${name}" s s`).join(" | ");
  const rules = Array.from({ length: 60 }, (_, index) => `pub r${index} = r${index} "+" r${index} | "x" s | "x";`);
  await page.paste("grammar", block(`pub s = "if" s ("else" s)? | "x" | ${options};\n${rules.join("\n")}`));
  await page.find("#grammar-status").filter({ hasText: "error" }).waitFor();
  await page.browser.waitForTimeout(1500);
  const [busy] = page.browser.workers();
  const replaced = busy.waitForEvent("close");
  assert.equal(await page.find("main").getAttribute("aria-busy"), "true");

  await page.write({ grammar: "S -> a", text: "a" });
  assert.equal(await page.status("text"), ACCEPTED);
  await replaced;
});

test("deep nesting is an error in the grammar and in the text", async (t) => {
  const page = await visit(t);
  await page.write({ text: "(".repeat(5000) + "1" + ")".repeat(5000) });
  assert.match(await page.find("#text-problems").innerText(), /deep/);
  await page.write({ grammar: block(`pub s = ${"(".repeat(5000)}"a"${")".repeat(5000)};`) });
  assert.match(await page.find("#grammar-problems").innerText(), /deep/);
});

test("the keyboard alone reaches every control, and works them", async (t) => {
  const page = await visit(t);
  const { keyboard } = page.browser;
  const focused = () =>
    page.browser.evaluate(() => document.activeElement.id || document.activeElement.ariaLabel);
  const tabTo = async (wanted) => {
    for (let presses = 0; (await focused()) !== wanted; presses++) {
      assert.ok(presses < 12, `Tab does not reach ${wanted}`);
      await keyboard.press("Tab");
    }
  };
  await tabTo("examples");
  await keyboard.press("End");
  await page.settled();
  for (const id of ["copy-link", "flags", "Grammar", "guess"]) await tabTo(id);
  await keyboard.press("Enter");
  await page.settled();
  assert.deepEqual([await page.status("grammar"), await focused()], ["No conflicts", "undo"]);
  for (const id of ["start", "generate", "Text", "tab-tree"]) await tabTo(id);
  await keyboard.press("ArrowRight");
  await page.settled();
  await tabTo("first");
  await keyboard.press("Space");
  assert.match(await page.find("#counter").innerText(), /^step 0 /);
});

test("it follows the dark scheme, and fits a narrow window", async (t) => {
  const page = await visit(t, { colorScheme: "dark", viewport: { width: 340, height: 700 } });
  const style = (selector, name) => page.find(selector).evaluate((found, name) => getComputedStyle(found)[name], name);
  assert.equal(await style("body", "backgroundColor"), "rgb(22, 25, 29)");
  assert.equal(await style("#text-editor .cm-content", "caretColor"), "rgb(226, 229, 233)");
  await page.pick("A conflict to mend");
  await page.press("Fix with guesses");
  for (const tab of ["Tree", "Trace", "Sets", "Table", "Diagrams"]) {
    await page.press(tab, "tab");
    assert.equal(await page.browser.evaluate(() => document.documentElement.scrollWidth), 340, tab);
  }
});
