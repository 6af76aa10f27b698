// @ts-check
// The street map: painting it, and finding the streets in a part of the screen.
/** @import { Box, Point } from "./scene.js" */
/** @import { Pen } from "./pen.js" */
import { lengthOf, middleOf, nearestStep, unpacked } from "./course.js";
import { stroke } from "./pen.js";
import { scene } from "./scene.js";
import { paintSign, paintTracks } from "./symbols.js";
import { pixelsPerUnit, projector, visibleBounds } from "./viewport.js";

const REACH_PX = 5;
const LEAST_CROSSED_PX = 14;
const MOST_PLAIN_STREETS = 8000; // More would be a grey block, so they are paler.

/** Each street's left, bottom, right and top, and the usual length of a street. */
let index = { streets: scene.streets, edges: new Float64Array(), usualLength: 0 };

function indexed() {
  const { streets } = scene;
  if (index.streets === streets) return index;
  const edges = new Float64Array(4 * streets.length);
  let sum = 0;
  streets.forEach((values, street) => {
    const box = [Infinity, Infinity, -Infinity, -Infinity];
    values.forEach((value, at) => {
      box[at % 2] = Math.min(box[at % 2], value);
      box[2 + (at % 2)] = Math.max(box[2 + (at % 2)], value);
    });
    edges.set(box, 4 * street);
    sum += Math.hypot(box[2] - box[0], box[3] - box[1]);
  });
  return (index = { streets, edges, usualLength: sum / streets.length });
}

/**
 * Those of these streets, or of all, that may reach into the box.
 * @param {Box} box
 * @param {Iterable<number>} among
 */
export function streetsIn(box, among = scene.streets.keys()) {
  const [{ edges }, [left, bottom, right, top]] = [indexed(), visibleBounds(box)];
  const found = [];
  for (const street of among) {
    const at = 4 * street;
    if (edges[at] <= right && edges[at + 1] <= top && edges[at + 2] >= left && edges[at + 3] >= bottom)
      found.push(street);
  }
  return found;
}

/**
 * The street under a point of the screen, as its position in the network's list and the step that is nearest.
 * @param {Point} point
 */
export function streetAt({ x, y }) {
  if (!scene.street_style) return null;
  const [box, project] = [
    { left: x - REACH_PX, top: y - REACH_PX, right: x + REACH_PX, bottom: y + REACH_PX },
    projector(),
  ];
  const near = streetsIn(box).map((at) => ({ at, ...nearestStep(unpacked(scene.streets[at], project), { x, y }) }));
  const [best] = near.filter(({ gap }) => gap <= REACH_PX).sort((first, second) => first.gap - second.gap);
  return best ? [best.at, best.step] : null;
}

/**
 * Returns the number of streets painted.
 * @param {Pen} pen
 */
export function paintStreets(pen) {
  if (!scene.street_style) return 0;
  const project = projector();
  const tracksOf = (/** @type {number[]} */ streets) => streets.map((at) => unpacked(scene.streets[at], project));
  // Zoomed out, streets are thin: they would merge otherwise, and thin lines are much the quickest to paint.
  const weight = Math.min(Math.max((indexed().usualLength * pixelsPerUnit()) / 30, 0.5), 2);
  const [all, plain] = [streetsIn(pen.box), scene.line_styles[scene.street_style]];
  const ink = all.length > MOST_PLAIN_STREETS ? { width: 0.8, opacity: 0.55 } : { width: plain.width * weight };
  stroke(pen, tracksOf(all), { ...plain, ...ink });
  for (const group of scene.street_groups) {
    const [tracks, style] = [tracksOf(streetsIn(pen.box, group.streets)), scene.line_styles[group.style]];
    paintTracks(pen, tracks, style, style.width * Math.min(weight + 0.3, 1));
    for (const track of tracks) {
      if (style.is_crossed && lengthOf(track) > LEAST_CROSSED_PX) paintSign(pen, middleOf(track), style);
    }
  }
  return all.length;
}
