// @ts-check
// A painted canvas that follows the view. One with much on it is only shifted and scaled while the view moves, and is
// painted again when it rests, so that panning stays smooth whatever the network's size.
/** @import { Pen } from "./pen.js" */
import { prepare } from "./pen.js";
import { scene } from "./scene.js";
import { pixelsPerUnit, projector, screenBox, toPlane } from "./viewport.js";

const MOST_LIVE_MARKS = 1500;
const REST_MS = 110;

export class Layer {
  #isDue = false;
  #isStale = true;
  #marks = 0;
  #origin = { x: 0, y: 0 };
  #scale = 1;
  #timer = 0;

  /**
   * @param {string} id of the canvas
   * @param {(pen: Pen) => number | void} paint returns about how many marks it made
   * @param {number} margin painted beyond the edges, in pixels, for a pan to bring into view
   * @param {() => boolean} isBlank whether there is nothing to paint, so that the browser can skip the canvas
   */
  constructor(id, paint, margin = 0, isBlank = () => false) {
    this.canvas = /** @type {HTMLCanvasElement} */ (document.getElementById(id));
    this.paint = paint;
    this.margin = margin;
    this.isBlank = isBlank;
    const corner = `${-margin}px`;
    Object.assign(this.canvas.style, { left: corner, top: corner, transformOrigin: `${margin}px ${margin}px` });
  }

  /** What it shows has changed. */
  repaint() {
    this.#isStale = true;
    this.follow();
  }

  /** The view has moved. */
  follow() {
    if (this.#isDue || !scene.isReady) return;
    this.#isDue = true;
    requestAnimationFrame(() => {
      this.#isDue = false;
      clearTimeout(this.#timer);
      if (this.#isStale || this.#marks <= MOST_LIVE_MARKS) this.#paintNow();
      else this.#shift();
    });
  }

  #paintNow() {
    const [{ right, bottom }, { margin }] = [screenBox(), this];
    this.canvas.hidden = this.isBlank();
    if (!right || !bottom || this.canvas.hidden) return;
    [this.#isStale, this.#origin, this.#scale] = [false, toPlane({ x: 0, y: 0 }), pixelsPerUnit()];
    this.canvas.style.transform = "";
    const box = { left: -margin, top: -margin, right: right + margin, bottom: bottom + margin };
    this.#marks = this.paint(prepare(this.canvas, box)) ?? 0;
  }

  #shift() {
    const { x, y } = projector()(this.#origin);
    this.canvas.style.transform = `translate(${x}px, ${y}px) scale(${pixelsPerUnit() / this.#scale})`;
    this.#timer = setTimeout(() => this.repaint(), REST_MS);
  }
}
