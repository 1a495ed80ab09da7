// What nfe puts in the page. src/explorer/data.rs is its twin, and says what the fields mean.

export type Bits = string;
export type Point = [number, number];
export type Lines = [first: number, last: number];
export type Shape = "vertices" | "rows" | "columns" | "moves";
/** Even, or Odd. */
export type Player = 0 | 1;
export type Mode = "sure" | "almost" | "limit";
export type Computed<T> = { Ok: T } | { Err: string };

export interface Page {
  title: string;
  key: string;
  is_kept: boolean;
  is_live: boolean;
  source: [number, string][];
  problems: { line: number; message: string; hint: string | null }[];
  models: Model[];
  systems: System[];
  traces: Trace[];
  omitted: number;
  results: Outcome[];
  replies: [Question, Computed<unknown>][];
}

/** For each kind of question, its arguments and its reply. */
export interface Questions {
  Level: [[system: number, path: number[]], Level];
  StepValue: [[system: number, path: number[], position: number], Text];
  Value: [result: number, Text];
  Why: [[model: number, set: number, place: number], Why];
  Walk: [[model: number, from: string, choices: number[]], Station];
}

export type Question = Record<string, unknown>;

export interface Text {
  text: string;
  is_cut: boolean;
}

export interface Outcome {
  title: string;
  line: number;
  is_assertion: boolean;
  value: Text | null;
  change: string | null;
}

export interface Why {
  claim: string;
  lines: string[];
}

export interface Station {
  name: string;
  places: [string, string][];
  facts: string[];
  ways: { label: string | null; changes: string; winner: Player | null }[];
  has_more_ways: boolean;
}

export interface Model {
  name: string;
  kind: string;
  lines: Lines;
  counts: [string, string][];
  is_walkable: boolean;
  refusal: string | null;
  picture: Picture | null;
  sets: NamedSet[];
  overlays: Overlay[];
  game: Computed<Game> | null;
  concurrent: Computed<Concurrent> | null;
}

export interface Picture {
  total: number;
  centre: number;
  initial: number | null;
  min_parity: boolean;
  crowded: boolean;
  vertices: Vertex[];
  edges: Edge[];
}

export interface Vertex {
  name: string;
  short: string;
  label: string | null;
  line: number;
  owner: Player | null;
  priority: string | null;
  at: Point;
  size: Point;
  beyond: number;
}

export interface Edge {
  from: number;
  to: number;
  via: Point[];
  is_tight: boolean;
  label: string[];
  label_at: Point;
}

export interface NamedSet {
  name: string;
  built_in: boolean;
  lines: Lines;
  shape: Shape;
  count: number;
  members: Bits;
  change: { summary: string; entered: Bits; left: Bits } | null;
}

export interface Game {
  wins: [number, number];
  won_by_even: Bits;
  strategy: (number | null)[];
  decompositions: Computed<[Part[], Part[]]>;
  run: Run;
}

export interface Part {
  parent: number | null;
  priority: string;
  top: number[];
  attracted: number[];
}

export interface Run {
  trees: string;
  pruned: boolean;
  steps: RunStep[];
  cut: string | null;
}

export interface RunStep {
  kind: "call" | "descend" | "remove" | "return";
  depth: number;
  priority: string;
  player: Player;
  subgame: Bits;
  attractor: Bits;
  target: Bits;
  sizes: [number, number, number];
  places: [number[], number[]];
}

export interface Concurrent {
  states: State[];
  epsilons: number[];
  chances: [Computed<Chances> | null, Computed<Chances> | null];
}

export interface State {
  standing: [Player, Mode] | null;
  meaning: string;
  moves: [string[], string[]];
  move_counts: [number, number];
  cells: (number | null)[][];
  ranking: Computed<{ weights: string[]; powers: (number | null)[]; caveat: string }> | null;
}

export interface Chances {
  goal: number[];
  powers: (number | null)[][];
  samples: Sample[];
}

export interface Sample {
  epsilon: number;
  chances: number[];
  replies: number[];
}

export interface System {
  name: string;
  lines: Lines;
  depth: number;
  variables: { name: string; least: boolean; result: number | null }[];
  refusal: string | null;
}

export interface Level {
  steps: Step[];
  cut: string | null;
  was_stopped: boolean;
}

export interface Step {
  values: Reading[];
  height: number;
  entered: Changes;
  left: Changes;
}

export interface Reading extends Text {
  members: [model: number, Bits][];
}

export interface Changes {
  first: string[];
  count: number;
}

export interface Trace {
  line: number;
  claim: string;
  model: number | null;
  places: string[];
  moments: Moment[];
  omitted: number;
  cycle: number | null;
  invariant: string | null;
}

export interface Moment {
  vertex: string;
  label: string | null;
  changes: string;
  values: string[];
  notes: string[];
}

export interface Overlay {
  system: number;
  shapes: (Shape | null)[];
}
