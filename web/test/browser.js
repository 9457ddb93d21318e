// Serves web/dist, and opens it in a headless browser. CHROMIUM and FIREFOX name the browsers, if they are not on the PATH.

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { after, before } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium, firefox } from "playwright-core";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const DIST = join(ROOT, "web/dist");
export const PHONE = { viewport: { width: 390, height: 750 } };
export const LAPTOP = { viewport: { width: 1280, height: 800 } };
const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".wasm": "application/wasm" };

const onPath = (...names) =>
  process.env.PATH.split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)))
    .find(existsSync);

/** The channel drives a stock Firefox, by WebDriver BiDi. */
export const BROWSERS = {
  Chromium: [chromium, { executablePath: process.env.CHROMIUM ?? onPath("chromium", "chromium-browser", "google-chrome") }],
  Firefox: [firefox, { executablePath: process.env.FIREFOX ?? onPath("firefox-esr", "firefox"), channel: "moz-firefox" }],
};

export const settled = (page) => page.waitForFunction(() => !document.querySelector("[aria-busy=true]"));

/** Starts a server and a browser for the tests of the suite at hand. */
export function visitor(name) {
  let browser, origin;
  const site = { isReachable: true, open };
  const server = createServer((request, response) => {
    const file = join(DIST, new URL(request.url, origin).pathname.slice(1) || "index.html");
    if (!site.isReachable) {
      response.destroy();
    } else if (existsSync(file)) {
      response.writeHead(200, { "Content-Type": TYPES[extname(file)], "Cache-Control": "no-store" }).end(readFileSync(file));
    } else {
      response.writeHead(404).end();
    }
  });
  before(async () => {
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    origin = `http://127.0.0.1:${server.address().port}`;
    browser = await BROWSERS[name][0].launch(BROWSERS[name][1]);
  });
  after(async () => {
    await browser?.close();
    server.close();
  });

  /** Opens the page. The test fails if that fetches from elsewhere or raises an error. */
  async function open(context, query = {}, options = {}) {
    const page = await browser.newPage({ ...LAPTOP, ...options });
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("request", (request) => request.url().startsWith("http") && !request.url().startsWith(origin) && faults.push(request.url()));
    context.after(async () => {
      site.isReachable = true;
      await page.close();
      assert.deepEqual(faults, []);
    });
    await page.goto(`${origin}/?${new URLSearchParams(query)}`);
    await settled(page);
    return page;
  }
  return site;
}
