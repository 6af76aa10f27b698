// @ts-check
// Where a line runs on the screen. Painting, clicking and labelling all ask here.
/** @import { Box, Curve, Point, Way } from "./scene.js" */
import { positionOf, scene } from "./scene.js";
import { pixelsPerUnit } from "./viewport.js";

/** @typedef {(point: Point) => Point} Projector */

const LEAST_STEP_PX = 3; // Corners closer than this would make loops in a line that is set aside.

/**
 * @param {Point} first
 * @param {Point} second
 */
export const distance = (first, second) => Math.sqrt((first.x - second.x) ** 2 + (first.y - second.y) ** 2);

/**
 * @param {Point} start
 * @param {Point} end
 * @param {number} share
 */
const between = (start, end, share) => ({
  x: start.x + share * (end.x - start.x),
  y: start.y + share * (end.y - start.y),
});

/**
 * @param {number[][]} points
 * @param {Projector} project
 */
export const onScreen = (points, project) => points.map(([x, y]) => project({ x, y }));

/**
 * The same for x1, y1, x2, y2, ...
 * @param {number[]} values
 * @param {Projector} project
 */
export function unpacked(values, project) {
  const points = [];
  for (let at = 0; at < values.length; at += 2) points.push(project({ x: values[at], y: values[at + 1] }));
  return points;
}

/**
 * The corners of a line on the screen. While an end is being moved, its route is unknown and it runs straight.
 * @param {Way} line
 * @param {Projector} project
 */
export function course({ source, target, route, curve, offset }, project) {
  const inner = scene.moved.has(source) || scene.moved.has(target) ? [] : onScreen(route, project);
  const corners = [project(positionOf(source)), ...inner, project(positionOf(target))];
  const laid = curve ? flattened(corners, curve) : corners;
  return offset ? setAside(laid, offset) : laid;
}

/**
 * A way round a site is no deeper than this zoom needs. As in planner/drawing/courses.py.
 * @param {Point[]} corners
 * @param {Curve} curve
 */
function flattened(corners, { gap, clearance }) {
  const [start, end, scale] = [corners[0], corners[corners.length - 1], pixelsPerUnit()];
  if (gap * scale >= scene.measures.clear) return [start, end];
  const share = Math.min(1, scene.measures.clearance / (clearance * scale));
  return corners.map((corner, at) => between(between(start, end, at / (corners.length - 1)), corner, share));
}

/**
 * Runs `offset` to the right of these corners, between the same ends. As in planner/drawing/figure/lines.py.
 * @param {Point[]} corners
 * @param {number} offset
 */
function setAside(corners, offset) {
  const [start, end] = [corners[0], corners[corners.length - 1]];
  const kept = [start];
  for (const corner of corners.slice(1, -1)) {
    if (Math.min(distance(corner, kept[kept.length - 1]), distance(corner, end)) >= LEAST_STEP_PX) kept.push(corner);
  }
  kept.push(end);
  const ways = kept.slice(1).map((corner, index) => {
    const length = distance(corner, kept[index]);
    return { x: (corner.x - kept[index].x) / length, y: (corner.y - kept[index].y) / length, length };
  });
  if (!ways[0].length) return corners;
  const aside = kept.map((corner, index) => {
    const [before, after] = [ways[index - 1] ?? ways[0], ways[index] ?? ways[index - 1]];
    // Each corner moves along its bisector, and at most twice the offset where the turn is sharp.
    const reach = offset / Math.max(1 + before.x * after.x + before.y * after.y, 0.5);
    const inwards = Math.min(scene.measures.taper, after.length / 3) * (index ? -(index === ways.length) : 1);
    return {
      x: corner.x - (before.y + after.y) * reach + after.x * inwards,
      y: corner.y + (before.x + after.x) * reach + after.y * inwards,
    };
  });
  return [start, ...aside, end];
}

/** @type {(first: number, second: number, low: number, high: number) => boolean} */
const areOnOneSide = (first, second, low, high) => (first < low && second < low) || (first > high && second > high);

/**
 * The shares of a step between which it lies within the box, or null if it never does.
 * @param {Box} box
 * @param {Point} start
 * @param {Point} end
 */
function within({ left, top, right, bottom }, start, end) {
  if (areOnOneSide(start.x, end.x, left, right) || areOnOneSide(start.y, end.y, top, bottom)) return null;
  let [enters, leaves] = [0, 1];
  for (const [from, by, low, high] of [
    [start.x, end.x - start.x, left, right],
    [start.y, end.y - start.y, top, bottom],
  ]) {
    if (!by) continue;
    const [first, second] = [(low - from) / by, (high - from) / by];
    enters = Math.max(enters, Math.min(first, second));
    leaves = Math.min(leaves, Math.max(first, second));
  }
  return enters <= leaves ? [enters, leaves] : null;
}

/**
 * @param {Box} box
 * @param {Point[]} corners
 */
export function meets(box, corners) {
  return corners.some((corner, index) => index > 0 && within(box, corners[index - 1], corner));
}

/**
 * Whether two straight steps cross.
 * @param {Point[]} first
 * @param {Point[]} second
 */
export function doCross(first, second) {
  /** @type {(step: Point[], point: Point) => number} */
  const side = ([start, end], { x, y }) =>
    Math.sign((end.x - start.x) * (y - start.y) - (end.y - start.y) * (x - start.x));
  return side(first, second[0]) !== side(first, second[1]) && side(second, first[0]) !== side(second, first[1]);
}

/**
 * The pieces of a line that lie within the box. Far zoomed in, a whole line is too long for the browser to dash.
 * @param {Box} box
 * @param {Point[]} corners
 */
export function clipped(box, corners) {
  /** @type {Point[][]} */
  const pieces = [];
  let isInside = false;
  for (let index = 1; index < corners.length; index++) {
    const [start, end] = [corners[index - 1], corners[index]];
    const shares = within(box, start, end);
    if (shares && !isInside) pieces.push([between(start, end, shares[0])]);
    if (shares) pieces[pieces.length - 1].push(between(start, end, shares[1]));
    isInside = shares?.[1] === 1;
  }
  return pieces;
}

/** @param {Point[]} corners */
export const lengthOf = (corners) =>
  corners.reduce((sum, corner, index) => sum + distance(corner, corners[Math.max(index - 1, 0)]), 0);

/** @param {Point[]} corners */
export function middleOf(corners) {
  let left = lengthOf(corners) / 2;
  for (let index = 1; index < corners.length; index++) {
    const step = distance(corners[index - 1], corners[index]);
    if (step && left <= step) return between(corners[index - 1], corners[index], left / step);
    left -= step;
  }
  return corners[0];
}

/**
 * How far along a step a point lies: 0 beside its start, and 1 beside its end.
 * @param {Point} start
 * @param {Point} end
 * @param {Point} point
 */
function shareAlong(start, end, point) {
  const [dx, dy] = [end.x - start.x, end.y - start.y];
  return ((point.x - start.x) * dx + (point.y - start.y) * dy) / (dx * dx + dy * dy || 1);
}

/**
 * The spot on a step that is nearest to a point, but not right at an end, where other lines meet it.
 * @param {Point} start
 * @param {Point} end
 * @param {Point} point
 */
export function awayFromEnds(start, end, point) {
  const margin = Math.min(1 / distance(start, end), 0.5);
  return between(start, end, Math.min(1 - margin, Math.max(margin, shareAlong(start, end, point))));
}

/**
 * The step of a line that is nearest to a point, and how near it is.
 * @param {Point[]} corners
 * @param {Point} point
 */
export function nearestStep(corners, point) {
  let best = { step: 0, gap: Infinity };
  for (let step = 0; step + 1 < corners.length; step++) {
    const [start, end] = [corners[step], corners[step + 1]];
    const gap = distance(point, between(start, end, Math.min(1, Math.max(0, shareAlong(start, end, point)))));
    if (gap < best.gap) best = { step, gap };
  }
  return best;
}
