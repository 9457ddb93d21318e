// Connects the fields, the history and the solver.

import { Client } from "./client.js";
import { button, element, field, part } from "./dom.js";
import { EXAMPLES } from "./examples.js";
import { replacement, showExplanation } from "./explanation.js";
import type { Explanation, Remarks, State } from "./protocol.js";
import { showRemarks } from "./remarks.js";
import { isExact, showExactPrice, showSolution } from "./solution.js";
import { EXPLAIN, fill, fillFromLink, linkedSection, NO_OPTIONS, read, saveInLink, type Section, SOLVE } from "./state.js";

const COPIED_DELAY = 1500;
const NO_REMARKS: Remarks = { warnings: [], problem: null };

const copyButtons = document.querySelectorAll<HTMLButtonElement>("button[data-copy]");
let explained: Explanation | null = null;
/** The request that each section last asked, as JSON. */
const asked = { solve: "", explain: "" };
/** The formula of the last request, by which an example's name is told from the visitor's own. */
let lastFormula = "";
/** The section that a link leads to, until the answers around it have their heights. */
let destination: Section | null = null;

/** While an answer is under way, the old one can be neither copied nor followed. */
function setBusy(section: Section, isBusy: boolean): void {
  part(`${section}-answer`).ariaBusy = String(isBusy);
  for (const control of part(`${section}-answer`).querySelectorAll("button")) {
    control.disabled = isBusy;
  }
  for (const control of part(`${section}-messages`).querySelectorAll("button")) {
    control.disabled = isBusy;
  }
}

function finish(section: Section, remarks: Remarks): void {
  showRemarks(section, remarks, (changes) => {
    change(section, changes);
  });
  setBusy(section, false);
  if (destination !== null) {
    part(destination).scrollIntoView();
    destination = document.querySelector("[aria-busy=true]") ? destination : null;
  }
}

function failure(name: keyof State, message: string): Remarks {
  return { warnings: [], problem: { field: name, message, excerpt: null, fixes: [] } };
}

const pricer = new Client("exact", showExactPrice, (obstacle) => {
  showExactPrice({ price: null, obstacle });
});
const solver = new Client(
  "solve",
  ({ solution, ...remarks }) => {
    showSolution(solution, field("language").value);
    if (solution && !isExact(solution)) {
      pricer.ask(read(SOLVE));
    }
    finish("solve", remarks);
  },
  (message) => {
    showSolution(null, "");
    finish("solve", failure("formula", message));
  },
);
const explainer = new Client(
  "explain",
  ({ explanation, ...remarks }) => {
    explained = explanation;
    showExplanation(explanation, field("inputs").value);
    finish("explain", remarks);
  },
  (message) => {
    showExplanation(null, "");
    finish("explain", failure("code", message));
  },
);

/** Asks anew for each section whose fields have changed. An empty one has no answer, and no error. */
function update(): void {
  const [solve, explain] = [read(SOLVE), read(EXPLAIN)];
  lastFormula = solve.formula;
  if (asked.solve !== (asked.solve = JSON.stringify(solve))) {
    pricer.cancel();
    if (solve.formula.trim() === "") {
      solver.cancel();
      showSolution(null, "");
      finish("solve", NO_REMARKS);
    } else {
      setBusy("solve", true);
      solver.ask(solve);
    }
  }
  if (asked.explain !== (asked.explain = JSON.stringify(explain))) {
    if (explain.code.trim() === "") {
      explainer.cancel();
      showExplanation(null, "");
      finish("explain", NO_REMARKS);
    } else {
      setBusy("explain", true);
      explainer.ask(explain);
    }
  }
}

/** Changes fields on the visitor's behalf, in a step that Back undoes. */
function change(section: Section, changes: Partial<State>): void {
  destination = null;
  fill(changes);
  saveInLink(section, "pushState");
  update();
}

function followLink(): void {
  fillFromLink();
  update();
}

async function copy(control: HTMLButtonElement): Promise<void> {
  const source = part(control.dataset.copy ?? "");
  try {
    await navigator.clipboard.writeText(source.textContent);
    control.textContent = "Copied";
  } catch {
    // Only a secure page has the clipboard.
    window.getSelection()?.selectAllChildren(source);
    control.textContent = "Selected";
  }
  window.setTimeout(() => (control.textContent = "Copy"), COPIED_DELAY);
}

for (const option of Array.from(element("target", HTMLSelectElement).options)) {
  part("code_target").append(option.cloneNode(true));
}

field("formula").addEventListener("input", () => {
  if (EXAMPLES.some(({ request }) => request.formula === lastFormula && request.name === field("name").value)) {
    fill({ name: "" });
  }
});

for (const section of ["solve", "explain"] as const) {
  part(section).addEventListener("input", () => {
    destination = null;
    saveInLink(section, "replaceState");
    update();
  });
}

document.addEventListener("submit", (event) => {
  event.preventDefault();
  if (event.target === part("replace-form") && explained) {
    change("solve", { ...NO_OPTIONS, ...replacement(explained, read(EXPLAIN)) });
    part("solve-answer").scrollIntoView();
  }
});

for (const { title, request } of EXAMPLES) {
  const press = (): void => {
    change("solve", { ...NO_OPTIONS, ...request });
  };
  part("examples").append(button([title], press));
}

for (const control of copyButtons) {
  control.addEventListener("click", () => void copy(control));
}

for (const event of ["wheel", "touchstart", "keydown"]) {
  window.addEventListener(event, () => (destination = null), { passive: true });
}

window.addEventListener("popstate", followLink);
destination = linkedSection() === "explain" ? "explain" : null;
followLink();
