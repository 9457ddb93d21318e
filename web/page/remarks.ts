// Shows a form's error under the field that is at fault, and its warnings above its answer.

import { button, field, made, part, prose } from "./dom.js";
import type { Problem, Remarks, State } from "./protocol.js";

/** The characters of a field that are quoted on each side of a fault. */
const CONTEXT = 60;

function box(kind: "error" | "warning", message: string): HTMLElement {
  const node = made("div", made("p", made("strong", `${kind}: `), ...prose(message)));
  node.className = kind;
  return node;
}

function errorBox({ message, excerpt, fixes }: Problem, apply: (changes: Partial<State>) => void): HTMLElement {
  const node = box("error", message);
  if (excerpt) {
    const [before, fault, after] = excerpt;
    node.append(made("pre", before.slice(-CONTEXT), made("mark", fault), after.slice(0, CONTEXT)));
  }
  for (const { label, changes } of fixes) {
    node.append(
      button(prose(label), () => {
        apply(changes);
      }),
    );
  }
  return node;
}

export function showRemarks(
  task: "solve" | "explain",
  { warnings, problem }: Remarks,
  apply: (changes: Partial<State>) => void,
): void {
  part(`${task}-warnings`).replaceChildren(...warnings.map((warning) => box("warning", warning)));
  const place = part(`${task}-messages`);
  place.replaceChildren(...(problem ? [errorBox(problem, apply)] : []));
  for (const control of part(`${task}-form`).querySelectorAll("input, select, textarea")) {
    const isGuilty = control.id === problem?.field;
    control.setAttribute("aria-invalid", String(isGuilty));
    control.setAttribute("aria-errormessage", place.id);
  }
  if (problem) {
    const control = field(problem.field);
    (control.closest(".pair") ?? control).after(place);
    // Whoever is typing in this form should see the error, but keep the field that they type in.
    if (part(`${task}-form`).contains(document.activeElement)) {
      place.scrollIntoView({ block: "nearest" });
      document.activeElement?.scrollIntoView({ block: "nearest" });
    }
  }
}
