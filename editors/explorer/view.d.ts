// What a tab is given, and what it gives back.

import type { Bits, Edge, Model, Picture, Shape } from "./data";

export type Child = Node | string | false | null | undefined | Child[];

export interface Scene {
  model: Model;
  picture: Picture;
  selected: number;
}

/** How a vertex is drawn. Whatever its tone tells, its shape, pattern or tag tells too. */
export interface Look {
  /** Classes of picture.css. */
  tone: string;
  /** A word or two on its lower edge. */
  tag?: string | undefined;
  /** For a screen reader and the tooltip. */
  says?: string | undefined;
}

/** A set that is laid on a state's table. */
export interface Light {
  name: string;
  shape: Shape;
  members: Bits;
  /** What is new about it, at this step or since the last solve. */
  entered: (place: number) => boolean;
  left: (place: number) => boolean;
}

export interface View {
  panel: Child;
  legend?: Child;
  vertex?: (vertex: number) => Look;
  edge?: (edge: Edge) => "" | "strong" | "strong even" | "strong odd" | "faint";
  /** Takes a click on a vertex, and says whether that is all there is to do. */
  pick?: (vertex: number) => boolean;
}
