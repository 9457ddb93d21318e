// Puts answers on the page. Whatever came from a field or a link is only ever set as text.

import type { Ends, ExplainAnswer, Line, SolveAnswer } from "./protocol.js";

export type Field = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

export function element<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) {
    throw new Error(`the page has no ${kind.name} with the id ${id}`);
  }
  return found;
}

function part(id: string): HTMLElement {
  return element(id, HTMLElement);
}

function made(tag: string, ...children: (string | Node)[]): HTMLElement {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

/** Prose in which backticks mark code. */
function prose(text: string): (string | Node)[] {
  return text.split("`").map((piece, place) => (place % 2 === 1 ? made("code", piece) : piece));
}

function range([first, last]: Ends): string {
  if (first === null) {
    return last === null ? "every integer" : `every integer up to ${last}`;
  }
  return last === null ? `every integer from ${first} on` : `every integer from ${first} to ${last}`;
}

/** Shows the command's warnings and errors, and marks the field that an error points into. */
export function showMessages(id: string, messages: string, fields: Field[]): void {
  const boxes: HTMLElement[] = [];
  let guilty: Field | undefined;
  for (const message of messages.split(/^(?=error: |warning: )/m).filter(Boolean)) {
    const [, kind = "error", text = "", excerpt, indent = "", carets = ""] =
      /^(error|warning): (.*?)(?:\n {4}([^\n]*)\n {4}( *)(\^+))?\s*$/s.exec(message) ?? [];
    const box = made("div", made("p", made("strong", `${kind}: `), ...prose(text)));
    box.className = kind;
    if (excerpt !== undefined) {
      const letters = Array.from(excerpt);
      const [start, end] = [indent.length, indent.length + carets.length];
      const cut = (from: number, to?: number): string => letters.slice(from, to).join("");
      box.append(made("pre", cut(0, start), made("mark", cut(start, end) || " "), cut(end)));
      const texts = fields.map((field) => field.value.replace(/\s/g, " ").trim());
      guilty = fields[texts.indexOf(excerpt)] ?? fields[texts.findIndex((own) => own.includes(excerpt))];
    }
    boxes.push(box);
  }
  part(id).replaceChildren(...boxes);
  for (const field of fields) {
    field.setAttribute("aria-invalid", String(field === guilty));
  }
}

function showLine(line: Line | null): void {
  part("line").hidden = line === null;
  if (line === null) {
    return;
  }
  part("summary").textContent = line.summary;
  part("valid").textContent = range(line.validRange);
  part("smallest").textContent = "no single multiply, add and shift gives this formula";
  if (line.smallest) {
    const { multiplier, addend_min: least, addend_max: most, shift } = line.smallest;
    const addend = least === most ? least : `${least} to ${most}`;
    part("smallest").textContent = `multiplier ${multiplier}, addend ${addend}, shift ${shift}`;
  }
  part("region").hidden = line.picture === null;
  if (line.picture !== null) {
    // As an image, an SVG file can run nothing.
    element("picture", HTMLImageElement).src = `data:image/svg+xml,${encodeURIComponent(line.picture)}`;
  }
}

/** Code with its comments dimmed. */
function showCode(id: string, code: string): void {
  const pieces = code.split(/(\/\/.*)/);
  part(id).replaceChildren(...pieces.map((piece, place) => (place % 2 === 1 ? made("i", piece) : piece)));
}

export function showSolution({ solution }: SolveAnswer): void {
  part("solution").hidden = solution === null;
  showCode("generated", solution?.code ?? "");
  showCode("attribute", solution?.attribute ?? "");
  part("command").textContent = solution?.command ?? "";
  showLine(solution?.line ?? null);
}

export function showExplanation({ explanation }: ExplainAnswer): void {
  let sentence: (string | Node)[] = [];
  if (explanation?.formula && explanation.valid_range) {
    const inputs = range(explanation.valid_range);
    sentence = ["This is ", made("code", explanation.formula), `, for ${inputs}.`];
  } else if (explanation) {
    sentence = ["No simple formula was found. Try it with other inputs, or with none."];
  }
  part("explanation").replaceChildren(...sentence);
}
