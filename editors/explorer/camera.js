// Pan and zoom, by mouse, touch and keyboard.

import { ARROW_KEYS } from "./picture.js";
import { remember, state } from "./state.js";

/** @import { Picture, Point, Vertex } from "./data" */

const MARGIN = 14;
const LARGEST_FIT = 1.45;
/** The scales at which a picture's small texts and its names are 10 px high. Below them, they are hidden. */
const [READABLE, NAMES_READABLE] = [10 / 11, 10 / 14];
const ZOOM_STEP = 1.3;
const PAN_STEP = 60;
/** A pointer that moves less than this has clicked. */
const DRAG_THRESHOLD = 4;

export class Camera {
  /** @type {Map<number, Point>} */
  #pointers = new Map();
  #dragged = false;
  /** @type {Picture | undefined} */
  #picture;
  #bounds = new DOMRect();
  #selected = 0;
  /** The vertex that the view keeps to while the user has not moved it, if the picture is too large to fit. */
  #anchor = 0;

  /**
   * @param {SVGSVGElement} canvas
   * @param {SVGGElement} world
   */
  constructor(canvas, world) {
    this.canvas = canvas;
    this.world = world;
    new ResizeObserver(() => {
      this.frame(this.#picture, this.#selected);
    }).observe(canvas);
    canvas.addEventListener("wheel", this.#wheel, { passive: false });
    canvas.addEventListener("keydown", this.#key);
    canvas.addEventListener("focusin", this.#followFocus);
    canvas.addEventListener("pointermove", this.#drag);
    canvas.addEventListener("pointerdown", (event) => {
      this.#pointers.set(event.pointerId, [event.clientX, event.clientY]);
      this.#dragged = false;
    });
    for (const type of /** @type {const} */ (["pointerup", "pointercancel", "pointerleave"])) {
      canvas.addEventListener(type, (event) => this.#pointers.delete(event.pointerId));
    }
  }

  /**
   * Measures a picture when it is first drawn, so that tags that come and go do not move it, and keeps the selected
   * vertex in view.
   * @param {Picture | undefined} picture
   * @param {number} selected
   */
  frame(picture, selected) {
    const isNew = picture !== this.#picture || this.#bounds.width === 0;
    if (isNew) {
      [this.#picture, this.#bounds, this.#anchor] = [picture, this.world.getBBox(), selected];
    }
    const vertex = picture?.vertices[selected];
    if (vertex && !isNew && selected !== this.#selected && !this.#shows(vertex)) {
      this.#anchor = selected;
      remember({ camera: state.camera && { ...state.camera, x: vertex.at[0], y: vertex.at[1] } });
    }
    this.#selected = selected;
    this.apply();
  }

  /** @param {Vertex} vertex */
  #shows({ at, size }) {
    const { x, y, scale } = this.#current();
    const [across, down] = [2 * Math.abs(at[0] - x) + size[0], 2 * Math.abs(at[1] - y) + size[1]];
    return across * scale <= this.canvas.clientWidth && down * scale <= this.canvas.clientHeight;
  }

  get readableHeight() {
    return this.#bounds.height * READABLE + 2 * MARGIN + 1;
  }

  #fitted() {
    const { x, y, width, height } = this.#bounds;
    const [across, down] = [this.canvas.clientWidth - 2 * MARGIN, this.canvas.clientHeight - 2 * MARGIN];
    const scale = Math.max(Math.min(across / width, down / height, LARGEST_FIT), 0.005);
    return { x: x + width / 2, y: y + height / 2, scale: scale || 1 };
  }

  /** Unless the user has moved it: the whole picture if that can be read, and else as much as can around the anchor. */
  #current() {
    const [whole, anchor] = [this.#fitted(), this.#picture?.vertices[this.#anchor]?.at];
    if (state.camera || whole.scale >= READABLE || !anchor) {
      return state.camera ?? whole;
    }
    /** @type {(wanted: number, middle: number, extent: number, window: number) => number} */
    const near = (wanted, middle, extent, window) => {
      const slack = Math.max(extent - (window - 2 * MARGIN) / READABLE, 0) / 2;
      return Math.min(Math.max(wanted, middle - slack), middle + slack);
    };
    return {
      x: near(anchor[0], whole.x, this.#bounds.width, this.canvas.clientWidth),
      y: near(anchor[1], whole.y, this.#bounds.height, this.canvas.clientHeight),
      scale: READABLE,
    };
  }

  apply = () => {
    const { x, y, scale } = this.#current();
    const [left, top] = [this.canvas.clientWidth / 2 - x * scale, this.canvas.clientHeight / 2 - y * scale];
    this.world.setAttribute("transform", `translate(${left} ${top}) scale(${scale})`);
    this.canvas.dataset.texts = scale >= READABLE ? "all" : scale >= NAMES_READABLE ? "names" : "none";
  };

  /** Goes to and fro between the whole picture and the part of it that can be read. */
  fit = () => {
    const whole = this.#fitted();
    this.#anchor = this.#selected;
    remember({ camera: whole.scale < READABLE && this.#current().scale !== whole.scale ? whole : null });
    this.apply();
  };

  zoomIn = () => {
    this.#zoom(ZOOM_STEP);
  };

  zoomOut = () => {
    this.#zoom(1 / ZOOM_STEP);
  };

  /**
   * @param {number} right
   * @param {number} down
   */
  #pan(right, down) {
    const { x, y, scale } = this.#current();
    remember({ camera: { x: x + right / scale, y: y + down / scale, scale } });
    this.apply();
  }

  /**
   * @param {number} factor
   * @param {Point} [fixed] The point of the window that stays in place.
   */
  #zoom(factor, fixed) {
    const { x, y, scale } = this.#current();
    const next = Math.min(Math.max(scale * factor, this.#fitted().scale / 4), 6);
    const [right, down] = fixed ? this.#fromMiddle(fixed) : [0, 0];
    const shift = 1 / scale - 1 / next;
    remember({ camera: { x: x + right * shift, y: y + down * shift, scale: next } });
    this.apply();
  }

  /** @type {(point: Point) => Point} */
  #fromMiddle = ([x, y]) => {
    const box = this.canvas.getBoundingClientRect();
    return [x - box.x - box.width / 2, y - box.y - box.height / 2];
  };

  /** @param {WheelEvent} event */
  #wheel = (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    this.#zoom(Math.exp(-pixels / 400), [event.clientX, event.clientY]);
  };

  /** @param {PointerEvent} event */
  #drag = ({ pointerId, clientX: x, clientY: y }) => {
    const last = this.#pointers.get(pointerId);
    if (!last || (!this.#dragged && Math.hypot(x - last[0], y - last[1]) < DRAG_THRESHOLD)) {
      return;
    }
    // The capture also keeps the drag from ending as a click on a vertex.
    this.canvas.setPointerCapture(pointerId);
    this.#dragged = true;
    const other = [...this.#pointers].find(([id]) => id !== pointerId)?.[1];
    if (other) {
      this.#zoom(
        Math.hypot(x - other[0], y - other[1]) / (Math.hypot(last[0] - other[0], last[1] - other[1]) || 1),
        other,
      );
    } else {
      this.#pan(last[0] - x, last[1] - y);
    }
    this.#pointers.set(pointerId, [x, y]);
  };

  /** @param {KeyboardEvent} event */
  #key = (event) => {
    const direction = ARROW_KEYS[event.key];
    const action = { "+": this.zoomIn, "=": this.zoomIn, "-": this.zoomOut, 0: this.fit }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || !(direction ?? action)) {
      return;
    }
    event.preventDefault();
    action?.();
    if (direction) {
      this.#pan(direction[0] * PAN_STEP, direction[1] * PAN_STEP);
    }
  };

  /** @param {FocusEvent} event */
  #followFocus = ({ target }) => {
    if (target instanceof SVGGElement && this.#pointers.size === 0) {
      const box = target.getBoundingClientRect();
      const [right, down] = this.#fromMiddle([box.x + box.width / 2, box.y + box.height / 2]);
      if (
        2 * Math.abs(right) > this.canvas.clientWidth - box.width ||
        2 * Math.abs(down) > this.canvas.clientHeight - box.height
      ) {
        this.#pan(right, down);
      }
    }
  };
}
