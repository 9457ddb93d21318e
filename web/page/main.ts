// Connects the fields, the link and the solver.

import { Client } from "./client.js";
import { EXAMPLES } from "./examples.js";
import type { ExplainRequest, SolveRequest } from "./protocol.js";
import { element, type Field, showExplanation, showMessages, showSolution } from "./view.js";

type State = SolveRequest & ExplainRequest;

/** What a field holds if the link does not say. */
const BLANK: SolveRequest = {
  formula: "",
  range: "",
  target: "x86-64",
  language: "rust",
  output: "",
  within: "",
  table: "",
  name: "",
};
const FIRST_CODE: ExplainRequest = { code: "(n * 205) >> 11", inputs: "" };
const DEFAULTS: State = { ...BLANK, ...FIRST_CODE };

/** Browsers limit how often a page may change its address. This is the pause, in milliseconds. */
const LINK_DELAY = 300;
const COPIED_DELAY = 1500;

function field(name: string): Field {
  return element(name, HTMLElement) as Field;
}

function read<Request extends Partial<State>>(like: Request): Request {
  return Object.fromEntries(Object.keys(like).map((name) => [name, field(name).value])) as Request;
}

function fill(state: Partial<State>): void {
  for (const [name, value] of Object.entries(state)) {
    const control = field(name);
    const isListed = (select: HTMLSelectElement): boolean =>
      Array.from(select.options).some((option) => option.value === value);
    if (control instanceof HTMLSelectElement && !isListed(control)) {
      // The command knows more targets than the list has, and says if it does not know this one.
      control.add(new Option(value, value));
    }
    control.value = value;
  }
  const { within, table, output } = read(BLANK);
  element("more", HTMLDetailsElement).open ||= within + table + output !== "";
}

let linkTimer: number | undefined;

function saveInLink(): void {
  window.clearTimeout(linkTimer);
  linkTimer = window.setTimeout(() => {
    const changed = Object.entries(read(DEFAULTS)).filter(
      ([name, value]) => name === "formula" || value !== DEFAULTS[name as keyof State],
    );
    history.replaceState(null, "", `?${new URLSearchParams(changed).toString()}`);
  }, LINK_DELAY);
}

/** Connects a form to its task, and gives the function that asks anew. */
function connect(task: "solve" | "explain", ask: () => void): () => void {
  const form = element(`${task}-form`, HTMLFormElement);
  const update = (): void => {
    element(`${task}-answer`, HTMLElement).ariaBusy = "true";
    ask();
  };
  form.addEventListener("input", () => {
    update();
    saveInLink();
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
  });
  return update;
}

function finish(task: "solve" | "explain", messages: string, names: string[]): void {
  showMessages(`${task}-messages`, messages, names.map(field));
  element(`${task}-answer`, HTMLElement).ariaBusy = "false";
}

const solver = new Client(
  "solve",
  (answer) => {
    showSolution(answer);
    finish("solve", answer.messages, ["formula", "range", "within"]);
  },
  (messages) => {
    showSolution({ messages, solution: null });
    finish("solve", messages, []);
  },
);
const explainer = new Client(
  "explain",
  (answer) => {
    showExplanation(answer);
    finish("explain", answer.messages, ["code", "inputs"]);
  },
  (messages) => {
    showExplanation({ messages, explanation: null });
    finish("explain", messages, []);
  },
);
const solve = connect("solve", () => {
  solver.ask(read(BLANK));
});
const explain = connect("explain", () => {
  explainer.ask(read(FIRST_CODE));
});

for (const { title, request } of EXAMPLES) {
  const button = document.createElement("button");
  button.type = "button";
  button.textContent = title;
  button.addEventListener("click", () => {
    // The language is the visitor's choice, unless the example is about one.
    fill({ ...BLANK, language: field("language").value, ...request });
    solve();
    saveInLink();
  });
  element("examples", HTMLElement).append(button);
}

async function copy(button: HTMLButtonElement): Promise<void> {
  const source = element(button.dataset.copy ?? "", HTMLElement);
  try {
    await navigator.clipboard.writeText(source.textContent);
    button.textContent = "Copied";
  } catch {
    // Only a secure page has the clipboard.
    window.getSelection()?.selectAllChildren(source);
    button.textContent = "Selected";
  }
  window.setTimeout(() => (button.textContent = "Copy"), COPIED_DELAY);
}

for (const button of document.querySelectorAll<HTMLButtonElement>("button[data-copy]")) {
  button.addEventListener("click", () => void copy(button));
}

const link = new URLSearchParams(location.search);
const linked = Array.from(link).filter(([name]) => Object.hasOwn(DEFAULTS, name));
fill({ ...DEFAULTS, ...(link.has("formula") ? {} : EXAMPLES[0].request), ...Object.fromEntries(linked) });
solve();
explain();
