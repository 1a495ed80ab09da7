// What nfe puts in the page. src/explorer/data.rs is its twin, and says what the fields mean.

export type Bits = string;
export type Point = [number, number];
/** Even, or Odd. */
export type Player = 0 | 1;
export type Mode = "sure" | "almost" | "limit";
export type Computed<T> = { Ok: T } | { Err: string };

export interface Page {
  title: string;
  source: [number, string][];
  problems: { line: number; message: string; hint: string | null }[];
  models: Model[];
  systems: System[];
  traces: Trace[];
  omitted: number;
}

export interface Model {
  name: string;
  kind: string;
  line: number;
  refusal: string | null;
  picture: Picture | null;
  sets: NamedSet[];
  timelines: Overlay[];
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
  label: string[];
  label_at: Point;
}

export interface NamedSet {
  name: string;
  built_in: boolean;
  count: number;
  members: Bits;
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
  chances: [Computed<Chances> | null, Computed<Chances> | null];
}

export interface State {
  standing: [Player, Mode] | null;
  meaning: string;
  moves: [string[], string[]];
  move_counts: [number, number];
  cells: (number | null)[][];
  ranking: Computed<{ weights: string[]; caveat: string }> | null;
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
  line: number;
  depth: number;
  variables: { name: string; least: boolean; line: number; solution: string | null }[];
  steps: Step[];
  cut: string | null;
}

export interface Step {
  variable: number;
  kind: "start" | "change" | "stable";
  round: number;
  value: string;
  height: number;
  entered: Changes;
  left: Changes;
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
  members: (Bits | null)[];
}
