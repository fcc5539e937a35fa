// A static host for the built playground, and a browser that visits it.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFile, readdir } from "node:fs/promises";
import { createServer } from "node:http";
import { extname } from "node:path";
import { chromium } from "playwright-core";

const SITE = new URL("../../target/site/", import.meta.url);
// A plain host need not know the type of a .wasm file.
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
// Nor need the site be at its root.
const FOLDER = "/some/folder/";

export async function start() {
  const files = await readdir(SITE);
  const server = createServer(async ({ url }, response) => {
    const file = url === FOLDER ? "index.html" : files.find((name) => url === FOLDER + name);
    if (!file) return response.writeHead(404).end();
    const body = await readFile(new URL(file, SITE));
    response.writeHead(200, { "content-type": TYPES[extname(file)] ?? "application/octet-stream" }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const home = `http://127.0.0.1:${server.address().port}${FOLDER}`;
  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath, args: ["--disable-quic"] });

  // Opens the page for one test, which fails if the page logs an error or asks for anything outside its folder.
  async function visit(test, { address = home, ...options } = {}) {
    const context = await browser.newContext({ viewport: { width: 1280, height: 760 }, ...options });
    const faults = [];
    context.on("request", (request) => request.url().startsWith(home) || faults.push(request.url()));
    context.on("weberror", (fault) => faults.push(fault.error().message));
    context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    test.after(async () => {
      await context.close();
      assert.deepEqual(faults, []);
    });
    const page = new Playground(await context.newPage());
    await page.browser.goto(address);
    return page.settled();
  }

  return { home, visit, stop: () => browser.close().then(() => server.close()) };
}

class Playground {
  constructor(browser) {
    this.browser = browser;
  }

  find(selector) {
    return this.browser.locator(selector);
  }

  async settled() {
    await this.find('main[aria-busy="false"]').waitFor({ timeout: 60_000 });
    return this;
  }

  // `side` is "grammar" or "text".
  async paste(side, text) {
    await this.find(`#${side}-editor .cm-content`).focus();
    await this.browser.keyboard.press("ControlOrMeta+A");
    await this.browser.keyboard.insertText(text);
  }

  async write(texts) {
    for (const [side, text] of Object.entries(texts)) await this.paste(side, text);
    await this.settled();
  }

  async written(side) {
    return (await this.find(`#${side}-editor .cm-line`).allTextContents()).join("\n");
  }

  async press(name, role = "button") {
    await this.browser.getByRole(role, { name, exact: true }).click();
    await this.settled();
  }

  async pick(label) {
    await this.find("#examples").selectOption({ label });
    await this.settled();
  }

  status(side) {
    return this.find(`#${side}-status`).textContent();
  }

  texts(selector) {
    return this.find(selector).allTextContents();
  }
}
