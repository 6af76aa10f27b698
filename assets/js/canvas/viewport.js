// @ts-check
// Between the scene's plane, Cytoscape's model and the screen; fitting, zooming and snapping.
/** @import { Box, Point } from "./scene.js" */
import { forward, inverse, lengthPerUnit } from "./projection.js";
import { isMap, scene } from "./scene.js";

/** @typedef {any} Cytoscape the instance inside dash-cytoscape, which ships no types */

const MARGIN = { side: 48, top: 52, bottom: 102 };
const MODEL_SIDE = 600; // Cytoscape draws best at a zoom near 1, whatever the network's own units are.
const LEAST_CELL_PX = 9;

/** @type {Cytoscape} */
let cy = null;
let frame = { x: 0, y: 0, scale: 1 };
/** @type {number[] | null} what to keep in view when the canvas changes size */
let wanted = null;

/** @param {Cytoscape} instance */
export function startViewport(instance) {
  cy = instance;
  cy.on("scrollzoom pinchzoom dragpan", () => (wanted = null));
  new ResizeObserver(() => {
    if (scene.isReady) wanted ??= innerBounds();
    cy.resize();
    if (wanted) show(wanted);
  }).observe(cy.container());
}

export function resetFrame() {
  const [left, bottom, right, top] = scene.bounds;
  frame = { x: left, y: top, scale: MODEL_SIDE / Math.max(right - left, top - bottom) };
}

/** @param {Point} point */
export function toModel({ x, y }) {
  return { x: (x - frame.x) * frame.scale, y: (frame.y - y) * frame.scale };
}

export function pixelsPerUnit() {
  return frame.scale * cy.zoom();
}

/**
 * A function from the plane to the screen, valid until the view next moves.
 * @returns {(point: Point) => Point}
 */
export function projector() {
  const [scale, { x: left, y: top }] = [pixelsPerUnit(), cy.pan()];
  return ({ x, y }) => ({ x: left + (x - frame.x) * scale, y: top + (frame.y - y) * scale });
}

/** @param {Point} point */
export function toPlane({ x, y }) {
  const [scale, pan] = [pixelsPerUnit(), cy.pan()];
  return { x: frame.x + (x - pan.x) / scale, y: frame.y - (y - pan.y) / scale };
}

/** @returns {Point} */
export function centre() {
  return { x: cy.width() / 2, y: cy.height() / 2 };
}

/**
 * The canvas, in its own pixels.
 * @returns {Box}
 */
export function screenBox() {
  return { left: 0, top: 0, right: cy.width(), bottom: cy.height() };
}

/** The left, bottom, right and top of the plane that a box of the screen shows. */
export function visibleBounds({ left, top, right, bottom } = screenBox()) {
  const [low, high] = [toPlane({ x: left, y: bottom }), toPlane({ x: right, y: top })];
  return [low.x, low.y, high.x, high.y];
}

/** The same without the margins, where the legend and the hints lie. */
function innerBounds() {
  const low = toPlane({ x: MARGIN.side, y: cy.height() - MARGIN.bottom });
  const high = toPlane({ x: cy.width() - MARGIN.side, y: MARGIN.top });
  return [low.x, low.y, high.x, high.y];
}

/** @param {number[]} bounds */
function show(bounds) {
  const [left, bottom, right, top] = (wanted = bounds);
  const width = Math.max(cy.width() - 2 * MARGIN.side, 50);
  const height = Math.max(cy.height() - MARGIN.top - MARGIN.bottom, 50);
  const best = Math.min(width / (right - left), height / (top - bottom)) / frame.scale;
  const zoom = Math.min(Math.max(best, cy.minZoom()), cy.maxZoom());
  const middle = toModel({ x: (left + right) / 2, y: (bottom + top) / 2 });
  cy.viewport({ zoom, pan: { x: cy.width() / 2 - middle.x * zoom, y: MARGIN.top + height / 2 - middle.y * zoom } });
}

export function fit() {
  if (!scene.isReady) return;
  show(scene.bounds);
}

export function isZoomedIn() {
  const [[left, bottom, right, top], seen] = [scene.bounds, innerBounds()];
  return Math.max((right - left) / (seen[2] - seen[0]), (top - bottom) / (seen[3] - seen[1])) > 1.9;
}

/** What is in view, in the network's own coordinates and lengths, so that it holds in any projection. */
export function placeInView() {
  const [left, bottom, right, top] = wanted ?? innerBounds();
  const middle = { x: (left + right) / 2, y: (bottom + top) / 2 };
  const length = lengthPerUnit(scene.projection, middle);
  return { ...inverse(scene.projection, middle), width: (right - left) * length, height: (top - bottom) * length };
}

/** @param {Point & {width: number, height: number}} place */
export function showPlace(place) {
  const { x, y } = forward(scene.projection, place);
  const half = 0.5 / lengthPerUnit(scene.projection, { x, y });
  show([x - place.width * half, y - place.height * half, x + place.width * half, y + place.height * half]);
}

/**
 * Puts these points in the middle, at this many pixels to a unit, or fewer if they would not fit.
 * @param {Point[]} points
 * @param {number} scale
 */
export function showPoints(points, scale) {
  const [left, bottom, right, top] = innerBounds();
  /** @type {(axis: keyof Point, seen: number) => number[]} */
  const span = (axis, seen) => {
    const low = points.reduce((least, point) => Math.min(least, point[axis]), Infinity);
    const high = points.reduce((most, point) => Math.max(most, point[axis]), -Infinity);
    const half = Math.max(high - low, (seen * pixelsPerUnit()) / scale) / 2;
    return [(low + high) / 2 - half, (low + high) / 2 + half];
  };
  const [[west, east], [south, north]] = [span("x", right - left), span("y", top - bottom)];
  show([west, south, east, north]);
}

/** @param {number} factor */
export function zoomBy(factor) {
  wanted = null;
  cy.zoom({ level: cy.zoom() * factor, renderedPosition: centre() });
}

/**
 * @param {number} x
 * @param {number} y
 */
export function panBy(x, y) {
  wanted = null;
  cy.panBy({ x, y });
}

/**
 * Brings the first of these points to the middle, unless one of them is in view.
 * @param {Point[]} points
 */
export function keepInView(points) {
  const spots = points.map(projector());
  if (!spots.length || spots.some(({ x, y }) => x >= 0 && y >= 0 && x <= cy.width() && y <= cy.height())) return;
  panBy(centre().x - spots[0].x, centre().y - spots[0].y);
}

/**
 * The least of 1, 2, 5, 10, 20, ... units that is at least this many pixels long.
 * @param {number} pixels
 */
export function roundLength(pixels, pixelsEach = pixelsPerUnit()) {
  const least = pixels / pixelsEach;
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5].map((step) => step * power).find((length) => length >= least) ?? 10 * power;
}

export function gridStep() {
  return roundLength(LEAST_CELL_PX);
}

/**
 * The nearest crossing of the grid. A map has no grid to snap to.
 * @param {Point} point
 */
export function snap({ x, y }) {
  const step = gridStep();
  const nearest = (/** @type {number} */ value) => Number((Math.round(value / step) * step).toPrecision(14));
  return isMap() ? { x, y } : { x: nearest(x), y: nearest(y) };
}
