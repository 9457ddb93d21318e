// What the page and its worker say to each other. `src/lib.rs` makes the answers.

/** Each field is the text of the control, and of the part of the link, that has its name. */
export type SolveRequest = Record<
  "formula" | "range" | "target" | "language" | "output" | "within" | "table" | "table_bytes" | "name",
  string
>;

export type ExplainRequest = Record<"code" | "inputs" | "code_target", string>;

/** All that a visitor can set. */
export type State = SolveRequest & ExplainRequest & { replace_range: string };

/** The first and the last input of a range, each null if there is no end. */
export type Ends = [string | null, string | null];

export interface Problem {
  field: keyof State;
  /** Backticks mark code, here and in the labels. */
  message: string;
  /** The field's text before the fault, the fault, and the rest. */
  excerpt: [string, string, string] | null;
  fixes: { label: string; changes: Partial<State> }[];
}

export interface Remarks {
  warnings: string[];
  problem: Problem | null;
}

export interface Price {
  multiplications: number;
  widestProduct: number;
  widestWord: number;
  tableBytes: number;
}

export interface Line {
  summary: string;
  validRange: Ends;
  smallest: { shift: string; multiplier: string; addend_min: string; addend_max: string } | null;
  /** An SVG file. */
  picture: string | null;
}

export interface Solution {
  code: string;
  attribute: string;
  command: string;
  price: Price;
  errorRange: [string, string];
  /** An SVG file, for a function of one input. */
  plot: string | null;
  line: Line | null;
}

export interface SolveAnswer extends Remarks {
  solution: Solution | null;
}

/** What the same function costs with no error, or why there is none. */
export interface ExactAnswer {
  price: Price | null;
  obstacle: string | null;
}

/** As `floorgen explain --format json` prints it. */
export interface Explanation {
  formula: string | null;
  valid_range: Ends | null;
  valid_range_in_32_bits: Ends | null;
  nearly: {
    formula: string;
    error_range: [string, string] | null;
    first_failure: { n: string; expected: string; got: string; overflow: string | null };
    range: [string, string];
    valid_range: Ends | null;
  } | null;
  input: string;
  input_type: string | null;
  /** Where the value is stored, if it is not the code's last. */
  result: string | null;
  read_as: string;
}

export interface ExplainAnswer extends Remarks {
  explanation: Explanation | null;
}

export interface Tasks {
  solve: { request: SolveRequest; answer: SolveAnswer };
  exact: { request: SolveRequest; answer: ExactAnswer };
  explain: { request: ExplainRequest; answer: ExplainAnswer };
}

export interface Job {
  module: WebAssembly.Module;
  task: keyof Tasks;
  /** As JSON. */
  request: string;
}

/** An answer as JSON, or why there is none. */
export type Reply = { answer: string } | { failure: string };
