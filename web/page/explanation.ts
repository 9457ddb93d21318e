// Says what pasted code computes, and offers right code in its place.

import { type Content, element, integers, made, part, prose } from "./dom.js";
import type { ExplainRequest, Explanation, SolveRequest } from "./protocol.js";

function sentences({ formula, valid_range, valid_range_in_32_bits: narrow, nearly, input, result }: Explanation): string[] {
  const subject = result === null ? "This" : `\`${result}\``;
  const found: string[] = [];
  if (nearly) {
    const { n, expected, got, overflow } = nearly.first_failure;
    found.push(
      nearly.valid_range
        ? `${subject} is \`${nearly.formula}\` for ${integers(nearly.valid_range)}, but no further.`
        : `${subject} is only nearly \`${nearly.formula}\`.`,
      `At ${input} = ${n} it gives ${got} for ${expected}${overflow === null ? "" : `, because ${overflow}`}.`,
    );
    if (nearly.error_range) {
      found.push(`From ${nearly.range.join(" to ")} its error is between ${nearly.error_range.join(" and ")}.`);
    }
  }
  if (formula !== null && valid_range) {
    found.push(`${nearly ? "Exactly, it" : subject} is \`${formula}\`, for ${integers(valid_range)}.`);
    if (narrow && (narrow[1] !== valid_range[1] || valid_range[1] === null)) {
      found.push(`In 32-bit arithmetic that holds for ${integers(narrow)}.`);
    }
  }
  return found.length > 0 ? found : ["No simple formula was found. Try it with other inputs, or with none."];
}

function meant(explanation: Explanation | null): string | null {
  return explanation?.nearly?.formula ?? explanation?.formula ?? null;
}

/** The range that the visitor gave, or else the input's type, or the range that the answer speaks of. */
function likelyRange({ nearly, valid_range, input, input_type }: Explanation, inputs: string): string {
  if (inputs.trim() !== "") {
    // The range may call the input by another name than the code does.
    return inputs.trim().replace(/^(\w+_t\s+)\w+|^\w+(?=\s*:[^:]|\s+in\s)/, (_, type?: string) => (type ?? "") + input);
  }
  if (input_type !== null) {
    return `${input}: ${input_type}`;
  }
  const [first, last] = nearly?.range ?? valid_range ?? [null, null];
  const isSigned = first !== null && last !== null && -BigInt(first) * 2n > BigInt(last);
  return `${isSigned ? first : "0"}..=${last ?? "65535"}`;
}

export function showExplanation(explanation: Explanation | null, inputs: string): void {
  const text: Content = explanation ? prose(sentences(explanation).join(" ")) : [];
  part("explanation").replaceChildren(...text);
  part("reading").textContent = explanation ? `The code was read as ${explanation.read_as}.` : "";
  const formula = meant(explanation);
  part("replace-form").hidden = formula === null;
  if (explanation && formula !== null) {
    part("meant").replaceChildren(made("code", formula));
    element("replace_range", HTMLInputElement).placeholder = likelyRange(explanation, inputs);
  }
}

/** The request for right code in the place of what was explained. */
export function replacement(explanation: Explanation, { code_target }: ExplainRequest): Partial<SolveRequest> {
  const { value, placeholder } = element("replace_range", HTMLInputElement);
  const language = { Rust: "rust", C: "c" }[explanation.read_as.split(",")[0] ?? ""];
  return {
    formula: meant(explanation) ?? "",
    range: value.trim() === "" ? placeholder : value,
    ...(code_target === "" ? {} : { target: code_target }),
    ...(language === undefined ? {} : { language }),
  };
}
