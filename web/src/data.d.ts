// What `src/html/` writes into the page.

interface PageData {
  file: string;
  calculus: string | null;
  warning: string | null;
  depth: number | null;
  statements: Statement[];
  claims: Record<number, number[] | undefined>;
  tables: Tables | null;
}

interface Statement {
  line: number;
  verdict: "certified" | "rejected" | "failed" | "gave-up";
  text: string | null;
  details: string[];
  unsound: boolean;
}

interface Tables {
  notations: Notation[];
  rules: Rule[];
  texts: string[];
  terms: Stream;
  nodes: Stream;
  names: [term: number, space: number, name: string][];
  bareNames: boolean;
  stars: [image: number, source: number][];
}

interface Stream {
  entries: number;
  words: number;
  bytes: string;
}

interface Notation {
  kind:
    | "variable"
    | "atom"
    | "literal"
    | "real"
    | "binary"
    | "even"
    | "odd"
    | "environment"
    | "list"
    | "template"
    | "object type"
    | "new"
    | "empty class"
    | "extension"
    | "empty object"
    | "row variable";
  sort: "term" | "type" | "other";
  space: number | null;
  binders: number[][];
  templates: [typed: Template, untyped: Template];
  alone: string | null;
  separator: string | null;
  subject: number | null;
}

interface Template {
  level: number;
  pieces: Piece[];
}

type Piece = string | { binder: number } | { argument: number; level: number; aboveOperator?: boolean };

interface Rule {
  name: string;
  calculus: string;
  origin: "printed" | "auxiliary" | "admissible" | "addition" | "repair" | "unsound";
  reference: string;
  bare: boolean;
  untyped: boolean;
  form: number;
  topic: "well-formedness" | "image" | "step" | "run" | "theorem" | "other";
  premises: { text: string; role: "own" | "source" | "target"; fresh: [space: number, name: string][] }[];
  conclusion: string;
  conditions: string[];
}
