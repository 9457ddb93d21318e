// What the page in web/dist computes, in Chromium.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { DIST, ROOT, settled, visitor } from "./browser.js";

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
  { formula: "floor(x * .5 + 1. + 0X10 + 2UL)", range: "0..=99", target: "x86-64", language: "rust" },
  { formula: "let fn = type % 7; floor(fn * 3 / match)", range: "type: u8, match in 1..=9", target: "avr", language: "rust", table: "match" },
  { formula: "round(1000 * ln(n))", range: "1..=4000", target: "cortex-m0", language: "c", within: "2", table: "n", table_bytes: "400" },
];

const { open } = visitor("Chromium");

function cargo(words, cwd = ROOT) {
  return execFileSync("cargo", words, { cwd, encoding: "utf8" });
}

test("it opens on an example with its constants, and each other example works", async (context) => {
  const page = await open(context, {}, { permissions: ["clipboard-read", "clipboard-write"] });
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
    assert.equal(await page.locator("main b, main img:not(#picture, #plot)").count(), 0);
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
    const flags = Object.entries(options).flatMap(([name, value]) => [`--${name.replace("_", "-")}`, value]);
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

test("its plot is the command's, and the price of exact code stands beside that of the code", async (context) => {
  const curve = { formula: "round(4095 * (n / 4095)^2.2)", range: "0..=4095", within: "1", table: "n" };
  const page = await open(context, curve);
  const flags = ["--target", "x86-64", "--within", "1", "--table", "n", "--format"];
  const printed = (format) => cargo(["run", "--quiet", "--package=floorgen-cli", "solve", curve.formula, curve.range, ...flags, format]);
  assert.equal(decodeURIComponent((await page.getAttribute("#plot", "src")).split(",")[1]), printed("svg"));
  assert.match(await page.textContent("#price"), new RegExp(`multiplications? in .* ${JSON.parse(printed("json")).table_bytes} bytes`));
  assert.match(await page.textContent("#bound"), /from -1 to 1/);
  await page.getByText("no multiplication, integers of up to 16 bits, and 8,192 bytes of tables").waitFor();

  await page.fill("#range", "0..=65535");
  await page.getByText("out of reach: exact code for this curve needs a table of").waitFor();
  await page.fill("#range", "n: u8, unused: u8");
  await settled(page);
  assert.ok(await page.isHidden("#plot"));
});

test("code is coloured", async (context) => {
  const page = await open(context);
  assert.ok((await page.locator("#generated .hljs-keyword").allTextContents()).includes("fn"));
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
  const files = readdirSync(DIST, { recursive: true }).map((name) => join(DIST, name)).filter((file) => statSync(file).isFile());
  const bytes = files.reduce((sum, file) => sum + gzipSync(readFileSync(file)).length, 0);
  context.diagnostic(`${bytes} bytes with gzip`);
  assert.ok(bytes < 1_000_000);
});
