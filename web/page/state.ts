// Keeps the fields and the address the same.
//
// Typing changes the entry of the history that is open. Whatever replaces the visitor's text, as an example
// or a fix does, makes a new entry, so that Back brings the text back.

import { field } from "./dom.js";
import { EXAMPLES } from "./examples.js";
import type { ExplainRequest, SolveRequest, State } from "./protocol.js";

/** The options that belong to one formula. The processor and the language belong to the visitor. */
export const NO_OPTIONS = { output: "", within: "", table: "", table_bytes: "", name: "" };

/** What a field holds if the link does not say. */
export const SOLVE: SolveRequest = { formula: "", range: "", target: "x86-64", language: "rust", ...NO_OPTIONS };
export const EXPLAIN: ExplainRequest = { code: "(n * 205) >> 11", inputs: "", code_target: "" };
const DEFAULTS: State = { ...SOLVE, ...EXPLAIN, replace_range: "" };

/** A browser may refuse an address if they come too fast. The last is then set again after so many milliseconds. */
const RETRY_DELAY = 1000;

export type Section = "solve" | "explain";

export function read<Request extends Partial<State>>(like: Request): Request {
  return Object.fromEntries(Object.keys(like).map((name) => [name, field(name).value])) as Request;
}

export function fill(state: Partial<State>): void {
  for (const [name, value] of Object.entries(state)) {
    const control = field(name);
    if (control instanceof HTMLSelectElement && !Array.from(control.options).some((option) => option.value === value)) {
      // The command knows more targets than the list has, and says if it does not know this one.
      control.add(new Option(value, value));
    }
    control.value = value;
  }
}

function hasCode(link: URLSearchParams): boolean {
  return Object.keys(EXPLAIN).some((name) => link.get(name));
}

/** The section that the address is about. */
export function linkedSection(): Section {
  const isImplied = location.hash === "" && hasCode(new URLSearchParams(location.search));
  return location.hash === "#explain" || isImplied ? "explain" : "solve";
}

let retry: number | undefined;

export function fillFromLink(): void {
  window.clearTimeout(retry);
  const link = new URLSearchParams(location.search);
  const linked = Array.from(link).filter(([name]) => Object.hasOwn(DEFAULTS, name));
  fill({ ...DEFAULTS, ...(link.has("formula") ? {} : EXAMPLES[0].request), ...Object.fromEntries(linked) });
}

export function saveInLink(section: Section, way: "pushState" | "replaceState"): void {
  const isChanged = ([name, value]: [string, string]): boolean => name === "formula" || value !== DEFAULTS[name as keyof State];
  const link = new URLSearchParams(Object.entries(read(DEFAULTS)).filter(isChanged));
  const address = `?${link.toString()}${section === "explain" || hasCode(link) ? `#${section}` : ""}`;
  window.clearTimeout(retry);
  if (location.search + location.hash !== address) {
    retry = window.setTimeout(saveInLink, RETRY_DELAY, section, way);
    try {
      history[way](null, "", address);
    } catch {
      // The timer tries again.
    }
  }
}
