// Between the scene's plane, Cytoscape's model and the screen; fitting, zooming and snapping.
import { isMap, scene } from "./scene.js";

const MARGIN = { side: 48, top: 52, bottom: 92 };
const MODEL_SIDE = 600; // Cytoscape draws best at a zoom near 1, whatever the network's own units are.
const LEAST_CELL_PX = 9;

let cy = null;
let frame = { x: 0, y: 0, scale: 1 };
let wanted = null; // What to keep in view when the canvas changes size.
let fittedScale = 1;

export function startViewport(instance) {
  cy = instance;
  cy.on("scrollzoom pinchzoom dragpan", () => (wanted = null));
  new ResizeObserver(() => {
    if (scene.theme) wanted ??= visibleBounds();
    cy.resize();
    if (wanted) show(wanted);
  }).observe(cy.container());
}

export function resetFrame() {
  const [left, bottom, right, top] = scene.bounds;
  frame = { x: left, y: top, scale: MODEL_SIDE / Math.max(right - left, top - bottom) };
}

export function toModel({ x, y }) {
  return { x: (x - frame.x) * frame.scale, y: (frame.y - y) * frame.scale };
}

export function pixelsPerUnit() {
  return frame.scale * cy.zoom();
}

/** A function from the plane to the screen, valid until the view next moves. */
export function projector() {
  const [scale, { x: left, y: top }] = [pixelsPerUnit(), cy.pan()];
  return ({ x, y }) => ({ x: left + (x - frame.x) * scale, y: top + (frame.y - y) * scale });
}

export function toPlane({ x, y }) {
  const [scale, pan] = [pixelsPerUnit(), cy.pan()];
  return { x: frame.x + (x - pan.x) / scale, y: frame.y - (y - pan.y) / scale };
}

export function centre() {
  return { x: cy.width() / 2, y: cy.height() / 2 };
}

function visibleBounds() {
  const low = toPlane({ x: MARGIN.side, y: cy.height() - MARGIN.bottom });
  const high = toPlane({ x: cy.width() - MARGIN.side, y: MARGIN.top });
  return [low.x, low.y, high.x, high.y];
}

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
  if (!scene.theme) return;
  show(scene.bounds);
  fittedScale = pixelsPerUnit();
}

export function isZoomedIn() {
  return pixelsPerUnit() > 1.9 * fittedScale;
}

export function zoomBy(factor) {
  wanted = null;
  cy.zoom({ level: cy.zoom() * factor, renderedPosition: centre() });
}

export function panBy(x, y) {
  wanted = null;
  cy.panBy({ x, y });
}

/** Brings the first of these points to the middle, unless one of them is in view. */
export function reveal(points) {
  const spots = points.map(projector());
  if (!spots.length || spots.some(({ x, y }) => x >= 0 && y >= 0 && x <= cy.width() && y <= cy.height())) return;
  panBy(centre().x - spots[0].x, centre().y - spots[0].y);
}

/** The least of 1, 2, 5, 10, 20, ... units that is at least this many pixels long. */
export function roundLength(pixels) {
  const least = pixels / pixelsPerUnit();
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((step) => step * power).find((length) => length >= least);
}

export function gridStep() {
  return roundLength(LEAST_CELL_PX);
}

/** The nearest crossing of the grid. A map has no grid to snap to. */
export function snap({ x, y }) {
  const step = gridStep();
  const nearest = (value) => Number((Math.round(value / step) * step).toPrecision(14));
  return isMap() ? { x, y } : { x: nearest(x), y: nearest(y) };
}
