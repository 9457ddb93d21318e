// Everyday jobs on the page in web/dist, as a visitor does them, in each browser.

import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { BROWSERS, PHONE, settled, visitor } from "./browser.js";

/** Its table takes many seconds. */
const SLOW = `round(2^100 * (${[3, 5, 7, 11].map((k) => `sin(n / ${k}) * atan(n / ${k}) / exp(n / ${k}000)`).join(" + ")}))`;
const SLOW_OPTIONS = { formula: "n", range: "0..=4095", table: "n" };

async function type(page, fields) {
  for (const [name, value] of Object.entries(fields)) {
    await page.fill(`#${name}`, value);
  }
  await settled(page);
}

async function press(page, name) {
  await page.getByRole("button", { name }).click();
  await settled(page);
}

/** Goes through the history, and waits for the page to follow. */
async function go(page, steps) {
  await page.evaluate((steps) => new Promise((resolve) => {
    addEventListener("popstate", () => resolve(), { once: true });
    history.go(steps);
  }), steps);
  await settled(page);
}

const linked = (page, name) => page.evaluate((name) => new URLSearchParams(location.search).get(name), name);

const isInView = (page, selector) =>
  page.$eval(selector, (node) => {
    const { top, bottom, height } = node.getBoundingClientRect();
    return height > 0 && top >= -1 && bottom <= innerHeight + 1;
  });

for (const [name, [, { executablePath }]] of Object.entries(BROWSERS)) {
  const isRequired = name === "Chromium" || "FLOORGEN_TEST_ALL_COMPILERS" in process.env;
  describe(name, { skip: !executablePath && !isRequired }, () => {
    const site = visitor(name);
    const { open } = site;

    test("a comment in pasted code ends with its line", async (context) => {
      const page = await open(context);
      await type(page, { code: "q = ((uint32_t)x * 0xCCCD) >> 16; // high half\nq = q >> 3;" });
      assert.equal(await page.textContent("#explanation"), "This is floor(x / 10), for every integer from 0 to 81919.");
      await page.reload();
      await settled(page);
      assert.match(await page.textContent("#explanation"), /floor\(x \/ 10\)/);
    });

    test("the explainer reads code as its target does", async (context) => {
      const page = await open(context, { formula: "", code: "((uint16_t)n * 205) >> 11", code_target: "avr" });
      assert.match(await page.textContent("#explanation"), /from 0 to 319/);
    });

    test("Back and Forward bring back the fields with their address", async (context) => {
      const page = await open(context);
      await type(page, { formula: "floor(n / 7)" });
      await page.getByText("Have it explained.").click();
      await type(page, { code: "(n * 5243) >> 19", formula: "floor(n / 9)" });
      await go(page, -1);
      assert.deepEqual([await page.inputValue("#formula"), await linked(page, "formula")], ["floor(n / 7)", "floor(n / 7)"]);
      assert.match(await page.textContent("#explanation"), /floor\(n \/ 10\)/);
      await go(page, 1);
      assert.match(await page.textContent("#explanation"), /floor\(n \/ 100\)/);

      await press(page, "Leap year");
      await go(page, -1);
      assert.equal(await page.inputValue("#formula"), "floor(n / 9)");
      assert.match(await page.textContent("#generated"), /`floor\(n \/ 9\)`/);
    });

    test("a slow formula shows work, lets nothing stale be copied, and holds up no other", async (context) => {
      const page = await open(context, SLOW_OPTIONS);
      await page.fill("#formula", SLOW);
      const sign = await page.$eval("#solve-answer", (node) => getComputedStyle(node, "::after").content);
      assert.deepEqual([sign, await page.isDisabled("[data-copy=generated]")], ['"Working…"', true]);

      await page.reload();
      const workers = await page.evaluateHandle(() => {
        const count = { ended: 0 };
        const { terminate } = Worker.prototype;
        Worker.prototype.terminate = function () {
          count.ended += 1;
          terminate.call(this);
        };
        return count;
      });
      await page.getByText("This is").waitFor();
      await press(page, "Leap year");
      assert.match(await page.textContent("#generated"), /is_leap/);
      assert.deepEqual(await workers.jsonValue(), { ended: 1 });
    });

    test("nothing out of sight steers the result", async (context) => {
      const page = await open(context);
      await type(page, { formula: "floor(n / 3)" });
      assert.match(await page.textContent("#generated"), /fn floor_linear\(/);
      await type(page, { name: "third", table: "n", formula: "floor(x / 3)" });
      assert.ok(await page.isVisible("#table[aria-invalid=true]"));
      assert.equal(await page.locator("details input").count(), 0);
      await press(page, "Clear this field");
      assert.match(await page.textContent("#generated"), /fn third\(/);
    });

    test("an error stands at its field, in the page's words, with a button that mends it", async (context) => {
      const page = await open(context);
      const blank = { within: "", table: "", table_bytes: "", output: "", name: "" };
      const sine = "round(32767 * sin(2 * pi * n / 65536))";
      for (const [fields, guilty, label] of [
        [{ formula: "floor(c * 255 / a)", range: "c: u8, a in 1..=255" }, "formula", "Use a look-up by a"],
        [{ formula: sine, range: "n: u16" }, "formula", "Use an allowed error of 1 and a look-up by n"],
        [{ formula: "round(99 * ln(n))", range: "1..=9999", within: "1", table: "n", table_bytes: "8" }, "table_bytes", /Use a limit/],
        [{ formula: "n * 3 / 4", range: "0..=9" }, "formula", "Write floor(n * 3 / 4)"],
        [{ formula: "floor(n / 3)", range: "0-255" }, "range", "Write 0..=255"],
        [{ formula: "floor(n / 3)", range: "9..=1" }, "range", "Write 1..=9"],
        [{ formula: "floor(n / 3)", range: "0..=9", within: "0.5" }, "within", "Use an allowed error of 0"],
        [{ formula: "floor(n / 3)", range: "0..=99", within: "±2" }, "within", "Use an allowed error of 2"],
        [{ formula: "(uint8_t)(n * 3)", range: "0..=9" }, "formula", /^Remove/],
        [{ formula: "n * 300", range: "0..=9", output: "u8" }, "output", "Clear this field"],
        [{ formula: "n", range: "0..=9", name: "a b" }, "name", "Clear this field"],
        [{ formula: "n", range: "0..=9", table_bytes: "many" }, "table_bytes", "Clear this field"],
      ]) {
        await type(page, { ...blank, ...fields });
        const marked = await page.$$eval("[aria-invalid=true]", (nodes) => nodes.map((node) => node.id));
        assert.deepEqual(marked, [guilty], fields.formula);
        assert.doesNotMatch(await page.textContent("#solve-messages"), /--\w|(table|within|bytes) =|definitions file/);
        await press(page, label);
        assert.ok(await page.isVisible("#generated"), await page.textContent("#solve-messages"));
      }
    });

    test("of two faults, the words are those of the field that is marked", async (context) => {
      const page = await open(context, { formula: "n ** 2", range: "0..=9", within: "0.5" });
      await press(page, "Use an allowed error of 0");
      assert.ok(await page.isVisible("#formula[aria-invalid=true]"));
    });

    test("the explainer names the value that it speaks of", async (context) => {
      const page = await open(context, { formula: "", code: "q = (x * 205) >> 11;\nr = x - q * 10;" });
      assert.match(await page.textContent("#explanation"), /^q is floor\(x \/ 10\)/);
    });

    test("one click leads from an explanation to right code", async (context) => {
      const page = await open(context);
      await type(page, { code: "((uint32_t)x * 205) >> 11", inputs: "n: u16" });
      assert.match(await page.textContent("#explanation"), /^This is floor\(x \/ 10\) for .* 1028, but no further\. At x = 1029/);
      await press(page, "Write it");
      assert.match(await page.textContent("#generated"), /`floor\(x \/ 10\)` for `x` in `0..=65535`[^]*uint16_t x/);
      assert.ok(await isInView(page, "#formula"));
      await go(page, -1);
      assert.equal(await page.inputValue("#formula"), "round(n * 255 / 31)");

      await type(page, { replace_range: "0..=5000", inputs: "" });
      await page.reload();
      await settled(page);
      await press(page, "Write it");
      assert.equal(await page.inputValue("#range"), "0..=5000");
    });

    test("answers, errors and labels are in view and readable", async (context) => {
      const phone = await open(context, { formula: "floor(n / 7)", range: "0..=999", code: "(n * 5243) >> 19" }, PHONE);
      assert.ok(await isInView(phone, "#explanation"));
      for (const picture of ["#plot", "#picture"]) {
        const { svg, width } = await phone.$eval(picture, (node) => ({ svg: decodeURIComponent(node.src), width: node.clientWidth }));
        const [, units, font] = /viewBox="0 0 (\d+) .*?font-size="(\d+)"/.exec(svg);
        assert.ok((font * width) / units > 10.5, picture);
      }
      await type(phone, { formula: "floor(n / 0)" });
      assert.ok(await isInView(phone, "#solve-messages"));

      const laptop = await open(context);
      await laptop.click("#code");
      await type(laptop, { code: "(n * 85) >> 8" });
      assert.ok(await isInView(laptop, "#explanation"));
    });

    test("empty fields are no error, and an example keeps the processor", async (context) => {
      const page = await open(context);
      await page.selectOption("#target", "cortex-m0");
      await type(page, { code: "", formula: "" });
      assert.equal(await page.locator(".error").count(), 0);
      await press(page, "Alpha blending");
      assert.equal(await page.inputValue("#target"), "cortex-m0");
    });

    test("the caption names all that the picture shows", async (context) => {
      const page = await open(context, { formula: "floor(n / 7)", range: "0..=999" });
      assert.match(await page.textContent("figcaption"), /slope xi[^]*offset zeta[^]*letters[^]*bar[^]*cross/);
    });

    test("a reload just after an edit keeps it", async (context) => {
      const page = await open(context);
      await page.fill("#range", "0..=30");
      await page.reload();
      assert.equal(await page.inputValue("#range"), "0..=30");
    });

    test("a slow formula can be abandoned offline", async (context) => {
      const page = await open(context, SLOW_OPTIONS);
      site.isReachable = false;
      await page.fill("#formula", SLOW);
      await type(page, { formula: "floor(n / 7)" });
      assert.match(await page.textContent("#generated"), /`floor\(n \/ 7\)`/);
    });
  });
}
