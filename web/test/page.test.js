// Drives the page in web/dist with headless Chromium. CHROMIUM names the browser, if it is not on the PATH.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { after, before, test } from "node:test";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const DIST = join(ROOT, "web/dist");
const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".wasm": "application/wasm" };

const REQUESTS = [
  { formula: "round(n * 255 / 31)", range: "0..=31", target: "x86-64", language: "rust" },
  { formula: "round(raw * 3300 / 1023)", range: "0..=1023", target: "avr", language: "c" },
  { formula: "floor(e * log10(2))", range: "-1074..=1023", target: "aarch64", language: "rust" },
  { formula: "floor(t * 10^9 / 19200000)", range: "0..1 << 56", target: "cortex-m0", language: "c-header" },
  { formula: "clamp(a + b, INT8_MIN, INT8_MAX)", range: "a: i8, b: i8", target: "rv32i", language: "c" },
  { formula: "(trunc(t / 100), t % 100)", range: "t: i16", target: "x86-64-v3", language: "rust" },
  { formula: "y % 4 == 0 && y % 100 != 0", range: "1..=9999", target: "wasm32", language: "c" },
  { formula: "-n & ~3", range: "0..=99", target: "msp430", language: "rust", output: "i32" },
  { formula: "floor(n * 0.9216)", range: "n: u16", target: "attiny", language: "c", within: "1" },
  { formula: "floor(c * 255 / a)", range: "c: u8, a in 1..=255", target: "thumbv7em-none-eabi", language: "rust", table: "a" },
];

let browser, origin;
const server = createServer((request, response) => {
  const name = new URL(request.url, origin).pathname.slice(1) || "index.html";
  if (readdirSync(DIST).includes(name)) {
    response.writeHead(200, { "Content-Type": TYPES[extname(name)] }).end(readFileSync(join(DIST, name)));
  } else {
    response.writeHead(404).end();
  }
});

before(async () => {
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  origin = `http://127.0.0.1:${server.address().port}`;
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
    ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)),
  );
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath.find(existsSync) });
});

after(async () => {
  await browser?.close();
  server.close();
});

const settled = (page) => page.waitForFunction(() => !document.querySelector("[aria-busy=true]"));

/** Opens the page. The test fails if that fetches from elsewhere or raises an error. */
async function open(context, query = {}, options = {}) {
  const page = await browser.newPage({ permissions: ["clipboard-read", "clipboard-write"], ...options });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (request) => request.url().startsWith("http") && !request.url().startsWith(origin) && faults.push(request.url()));
  context.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(`${origin}/?${new URLSearchParams(query)}`);
  await settled(page);
  return page;
}

function cargo(words, cwd = ROOT) {
  return execFileSync("cargo", words, { cwd, encoding: "utf8" });
}

test("it opens on an example with its constants, and each other example works", async (context) => {
  const page = await open(context);
  assert.match(await page.textContent("#summary"), /n \* 527 \+ 23/);
  assert.match(await page.textContent("#valid"), /from 0 to 31/);
  assert.ok(await page.$eval("#picture", (picture) => picture.decode().then(() => picture.naturalWidth > 0)));
  await page.getByRole("button", { name: "Copy the code" }).click();
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), await page.textContent("#generated"));
  for (const button of await page.locator("#examples button").all()) {
    await button.press("Enter");
    await settled(page);
    assert.equal(await page.textContent("#solve-messages"), "");
    assert.ok((await page.textContent("#generated")).includes(await page.inputValue("#name")));
  }
});

test("an error points into the formula, and takes the old code away", async (context) => {
  const page = await open(context);
  await page.fill("#formula", "floor(n / (3 - 3))");
  await settled(page);
  assert.equal(await page.textContent("#solve-messages mark"), "(3 - 3)");
  assert.equal(await page.getAttribute("#formula", "aria-invalid"), "true");
  assert.ok(await page.isHidden("#solution"));
});

test("a change of processor changes the code, and the link brings both back", async (context) => {
  const page = await open(context, { formula: "floor(n / 10)", range: "n: u32" });
  const before = await page.textContent("#generated");
  await page.selectOption("#target", "rv32i");
  await settled(page);
  const code = await page.textContent("#generated");
  assert.notEqual(code, before);
  await page.waitForURL(/target=rv32i/);
  await page.reload();
  await settled(page);
  assert.deepEqual([await page.inputValue("#target"), await page.textContent("#generated")], ["rv32i", code]);
});

test("the answer is that of the last key, even after a slow request", async (context) => {
  const page = await open(context, { formula: "n", range: "n: u16 in 0..4096", table: "n" });
  await page.fill("#formula", "round(65535 * (n / 4095)^2.4)");
  await page.fill("#formula", "");
  await page.locator("#formula").pressSequentially("floor(n / 7)");
  await settled(page);
  assert.match(await page.textContent("#generated"), /`floor\(n \/ 7\)`/);
});

test("markup in a link stays text", async (context) => {
  const markup = `<img src=x onerror="document.title='x'"><b>`;
  const names = ["formula", "range", "target", "language", "name", "code"];
  for (const name of names) {
    const page = await open(context, { formula: "floor(n / 3)", range: "0..=9", [name]: markup });
    assert.equal(await page.locator("main b, main img:not(#picture)").count(), 0);
    assert.equal(await page.inputValue(`#${name}`), markup);
    assert.match(await page.textContent(name === "code" ? "#explain-messages" : "#solve-messages"), /^error: ./);
  }
});

test("a pasted constant is explained", async (context) => {
  const page = await open(context);
  await page.fill("#code", "((uint32_t)x * 0xCCCD) >> 19");
  await settled(page);
  assert.equal(await page.textContent("#explanation"), "This is floor(x / 10), for every integer from 0 to 81919.");
});

test("its code equals the command's, and its macros compile", async (context) => {
  const modules = [];
  for (const request of REQUESTS) {
    const page = await open(context, request);
    const { formula, range, language, ...options } = request;
    const flags = Object.entries(options).flatMap(([name, value]) => [`--${name}`, value]);
    const expected = cargo(["run", "--quiet", "--package=floorgen-cli", "solve", formula, range, "--format", language, ...flags]);
    assert.equal(await page.textContent("#generated"), expected);
    modules.push(`pub mod m${modules.length} { ${await page.textContent("#attribute")} }\n`);
  }
  const crate = join(ROOT, "target/scratch/page");
  mkdirSync(join(crate, "src"), { recursive: true });
  const dependency = `floorgen = { path = ${JSON.stringify(join(ROOT, "floorgen"))}, default-features = false }`;
  writeFileSync(join(crate, "Cargo.toml"), `[package]\nname = "page"\nedition = "2024"\n[workspace]\n[dependencies]\n${dependency}\n`);
  writeFileSync(join(crate, "Cargo.lock"), readFileSync(join(ROOT, "Cargo.lock")));
  writeFileSync(join(crate, "src/lib.rs"), modules.join(""));
  cargo(["check", "--quiet", "--offline", "--target-dir", "../target"], crate);
});

test("it fits a phone's width, in light and in dark", async (context) => {
  const backgrounds = new Set();
  for (const colorScheme of ["light", "dark"]) {
    const page = await open(context, REQUESTS[3], { colorScheme, viewport: { width: 340, height: 700 } });
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 340);
    backgrounds.add(await page.evaluate(() => getComputedStyle(document.body).backgroundColor));
  }
  assert.equal(backgrounds.size, 2);
});

test("the download is under a megabyte", (context) => {
  const bytes = readdirSync(DIST).reduce((sum, name) => sum + gzipSync(readFileSync(join(DIST, name))).length, 0);
  context.diagnostic(`${bytes} bytes with gzip`);
  assert.ok(bytes < 1_000_000);
});
