// @ts-check
// Strokes that the painted layers share. A pen measures in the screen's pixels, and its `box` is what it can reach.
/** @import { Box, Point } from "./scene.js" */

/**
 * @typedef {CanvasRenderingContext2D & {box: Box, family: string}} Pen
 * @typedef {{colour: string, width?: number, dash?: number[], opacity?: number}} Ink
 */

// The time to stroke one path grows faster than its length, so long ones are stroked in parts.
const POINTS_IN_ONE_PATH = 300;

/**
 * A cleared pen for a canvas that shows this box.
 * @param {HTMLCanvasElement} canvas
 * @param {Box} box
 * @returns {Pen}
 */
export function prepare(canvas, box) {
  const [width, height] = [box.right - box.left, box.bottom - box.top];
  const pixels = { width: Math.round(width * devicePixelRatio), height: Math.round(height * devicePixelRatio) };
  if (canvas.width !== pixels.width || canvas.height !== pixels.height) Object.assign(canvas, pixels);
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const pen = /** @type {Pen} */ (canvas.getContext("2d"));
  pen.resetTransform();
  pen.clearRect(0, 0, canvas.width, canvas.height);
  pen.scale(pixels.width / width, pixels.height / height);
  pen.translate(-box.left, -box.top);
  pen.family ??= getComputedStyle(document.body).fontFamily;
  const text = { font: `12px ${pen.family}`, textAlign: "center", textBaseline: "middle" };
  return Object.assign(pen, text, { lineJoin: "round", box });
}

/**
 * @param {Box} box
 * @param {Point} point
 */
export function holds({ left, top, right, bottom }, { x, y }) {
  return x >= left && y >= top && x <= right && y <= bottom;
}

/**
 * @param {Pen} pen
 * @param {Point[]} points
 */
export function trace(pen, points) {
  points.forEach(({ x, y }, index) => (index ? pen.lineTo(x, y) : pen.moveTo(x, y)));
}

/**
 * @param {Pen} pen
 * @param {Ink} ink
 */
export function setStroke(pen, { colour, width = 1, dash = [], opacity = 1 }) {
  const lineCap = dash.length || width <= 1 ? "butt" : "round";
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, globalAlpha: opacity, lineCap });
  pen.setLineDash(dash);
}

/**
 * @param {Pen} pen
 * @param {Point[][]} lines
 * @param {Ink} ink
 */
export function stroke(pen, lines, ink) {
  setStroke(pen, ink);
  pen.beginPath();
  let count = 0;
  for (const points of lines) {
    trace(pen, points);
    if ((count += points.length) < POINTS_IN_ONE_PATH) continue;
    pen.stroke();
    pen.beginPath();
    count = 0;
  }
  pen.stroke();
}

/**
 * @param {Pen} pen
 * @param {Point} centre
 * @param {number} radius
 * @param {string} colour
 */
export function disc(pen, { x, y }, radius, colour, opacity = 1) {
  Object.assign(pen, { fillStyle: colour, globalAlpha: opacity });
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
}

/**
 * @param {Pen} pen
 * @param {Point} centre
 * @param {number} radius
 * @param {Ink} ink
 */
export function ring(pen, { x, y }, radius, ink) {
  setStroke(pen, ink);
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.stroke();
}

/**
 * Text with a rim of the background's colour, so that it reads over lines.
 * @param {Pen} pen
 * @param {string} text
 * @param {Point} middle
 * @param {string} colour
 * @param {string} rim
 */
export function write(pen, text, { x, y }, colour, rim, opacity = 1) {
  setStroke(pen, { colour: rim, width: 4, opacity });
  pen.strokeText(text, x, y);
  pen.fillStyle = colour;
  pen.fillText(text, x, y);
}

/**
 * One bold character, for a badge or a tag.
 * @param {Pen} pen
 * @param {string} text
 * @param {Point} middle
 * @param {string} colour
 * @param {number} size
 */
export function letter(pen, text, { x, y }, colour, size) {
  const font = pen.font;
  Object.assign(pen, { font: `bold ${size}px ${pen.family}`, fillStyle: colour });
  pen.fillText(text, x, y + 0.5);
  pen.font = font;
}
