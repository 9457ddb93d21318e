// What the page and its worker say to each other. `src/lib.rs` makes the answers.

/** Each field is the text of the control, and of the part of the link, that has its name. */
export type SolveRequest = Record<
  "formula" | "range" | "target" | "language" | "output" | "within" | "table" | "name",
  string
>;

export type ExplainRequest = Record<"code" | "inputs", string>;

/** The first and the last input of a range, each null if there is no end. */
export type Ends = [string | null, string | null];

export interface Line {
  summary: string;
  validRange: Ends;
  smallest: { shift: string; multiplier: string; addend_min: string; addend_max: string } | null;
  /** An SVG file. */
  picture: string | null;
}

export interface SolveAnswer {
  /** Warnings and any error, as the command prints them. */
  messages: string;
  solution: { code: string; attribute: string; command: string; line: Line | null } | null;
}

export interface ExplainAnswer {
  messages: string;
  explanation: { formula: string | null; valid_range: Ends | null } | null;
}

export interface Tasks {
  solve: { request: SolveRequest; answer: SolveAnswer };
  explain: { request: ExplainRequest; answer: ExplainAnswer };
}

export interface Job {
  task: keyof Tasks;
  /** As JSON. */
  request: string;
}

/** An answer as JSON, or why there is none. */
export type Reply = { answer: string } | { failure: string };
