// Shows proved code, with its price and its pictures.

import { element, integers, part, prose } from "./dom.js";
import highlighter from "./highlight/core.min.js";
import c from "./highlight/c.min.js";
import rust from "./highlight/rust.min.js";
import type { ExactAnswer, Line, Price, Solution } from "./protocol.js";

highlighter.registerLanguage("c", c);
highlighter.registerLanguage("rust", rust);

function showCode(id: string, code: string, language: "c" | "rust"): void {
  // The highlighter escapes the code, and adds only spans.
  part(id).innerHTML = highlighter.highlight(code, { language }).value;
}

function showPicture(id: string, svg: string | null): void {
  const image = element(id, HTMLImageElement);
  image.parentElement?.toggleAttribute("hidden", svg === null);
  if (svg !== null) {
    // As an image, an SVG file can run nothing.
    image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  }
}

function inWords({ multiplications: count, widestProduct, widestWord, tableBytes }: Price): string {
  const width = `${String(widestProduct)} bits`;
  const products = ["no multiplication", `1 multiplication in ${width}`][count] ?? `${String(count)} multiplications in up to ${width}`;
  const tables = tableBytes === 0 ? "no table" : `${tableBytes.toLocaleString("en")} bytes of tables`;
  return `${products}, integers of up to ${String(widestWord)} bits, and ${tables}`;
}

function showLine(line: Line | null): void {
  part("line").hidden = line === null;
  showPicture("picture", line?.picture ?? null);
  if (line === null) {
    return;
  }
  part("summary").textContent = line.summary;
  part("valid").textContent = integers(line.validRange);
  part("smallest").textContent = "no single multiply, add and shift gives this formula";
  if (line.smallest) {
    const { multiplier, addend_min: least, addend_max: most, shift } = line.smallest;
    const addend = least === most ? least : `${least} to ${most}`;
    part("smallest").textContent = `multiplier ${multiplier}, addend ${addend}, shift ${shift}`;
  }
}

export function isExact({ errorRange: [least, most] }: Solution): boolean {
  return least === most;
}

export function showSolution(solution: Solution | null, language: string): void {
  part("solution").hidden = solution === null;
  showCode("generated", solution?.code ?? "", language === "rust" ? "rust" : "c");
  showCode("attribute", solution?.attribute ?? "", "rust");
  part("command").textContent = solution?.command ?? "";
  showLine(solution?.line ?? null);
  showPicture("plot", solution?.plot ?? null);
  if (solution) {
    const [least, most] = solution.errorRange;
    part("price").textContent = inWords(solution.price);
    part("bound").textContent = isExact(solution)
      ? "none: it is exact at every input"
      : `from ${least} to ${most}, proved for every input`;
    part("comparison").hidden = isExact(solution);
    part("exact-price").textContent = "working…";
  }
}

export function showExactPrice({ price, obstacle }: ExactAnswer): void {
  part("exact-price").replaceChildren(...prose(price ? inWords(price) : `out of reach: ${obstacle ?? "none was found"}`));
}
