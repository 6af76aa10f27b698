// @ts-check
// Names beside nodes. Each takes the clearest spot where it cannot be read as another node's, or gets a pointer. One
// that finds no room is left out. planner/drawing/figure/labels.py follows the same rules.
/** @import { Box, Point, SceneNode } from "./scene.js" */
/** @import { Pen } from "./pen.js" */
import { course, distance, meets, middleOf, nearestStep } from "./course.js";
import { nodesIn } from "./lines.js";
import { holds, stroke, write } from "./pen.js";
import { scene, sizeOf, styleOf } from "./scene.js";
import { isZoomedIn, projector } from "./viewport.js";

/**
 * @typedef {Point & {node: SceneNode, rank: number, reach: number}} Marker
 * @typedef {{node: SceneNode, text: string, box: Box, pointer: Point[] | null}} Label
 * @typedef {{corners: Point[], isPath: boolean}} Track
 */

const LINE_PX = 14;
const MOST_LETTERS = 26;
const MOST_LABELS = 200;
const MOST_NAMED_CLIENTS = 150;
const MOST_AVOIDED_LINKS = 600;
const ROOMY_PX = 70; // between sites, on average
const GAPS_PX = [3, 16, 30]; // from a marker to its label; all but the first need a pointer
const LEAD_PX = 6; // A label lies at least this much farther from every other marker than from its own.
const SIDES = [
  [0, 1],
  [0, -1],
  [1, 0],
  [-1, 0],
  [0.8, 0.8],
  [-0.8, 0.8],
  [0.8, -0.8],
  [-0.8, -0.8],
];
const COST = { link: 12, pointer: 1.5 }; // A pointer's is for each pixel, and each side adds 1.

/** @type {Label[]} the labels on the screen */
export const labels = [];

/** @type {(first: Box, second: Box) => boolean} */
const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

/** @type {(box: Box, point: Point) => Point} */
const nearestIn = (box, { x, y }) => ({
  x: Math.min(Math.max(x, box.left), box.right),
  y: Math.min(Math.max(y, box.top), box.bottom),
});

/** @type {(middle: Point, across: number, down?: number) => Box} */
export const boxRound = ({ x, y }, across, down = across) => ({
  left: x - across,
  top: y - down,
  right: x + across,
  bottom: y + down,
});

/** @param {SceneNode} node */
function textOf({ id, label }) {
  const letters = [...label];
  const name = letters.length > MOST_LETTERS ? `${letters.slice(0, MOST_LETTERS - 1).join("")}…` : label;
  return id in scene.gauges ? `${name} · ${scene.gauges[id].text}` : name;
}

/** @param {Marker[]} markers */
function isPacked(markers) {
  if (markers.length <= 25 || markers.length > MOST_LABELS) return markers.length > 25;
  const span = (/** @type {number[]} */ values) => Math.max(...values) - Math.min(...values);
  return (span(markers.map(({ x }) => x)) * span(markers.map(({ y }) => y))) / markers.length < ROOMY_PX ** 2;
}

/**
 * The markers that a label could be taken for, and those of them to name, the most important first.
 * @param {Box} box
 */
function markersIn(box) {
  const marker = (/** @type {{node: SceneNode, spot: Point}} */ { node, spot }) => {
    const { label_rank: rank, border_width } = styleOf(node);
    return { ...spot, node, rank, reach: (sizeOf(node) + border_width * scene.shrink) / 2 };
  };
  const [sites, clients] = [nodesIn(box, scene.sites).map(marker), nodesIn(box, scene.clients)];
  const hasRoom = isZoomedIn() && clients.length <= MOST_NAMED_CLIENTS;
  const isNamed = (/** @type {{node: SceneNode}} */ { node }) =>
    styleOf(node).label_rank > 0 || (hasRoom && styleOf(node).opacity > 0.5);
  const all = [...sites, ...clients.filter(isNamed).map(marker)];
  // Among many sites, those that the plan passes over go unnamed until there is room.
  const isSparing = isPacked(sites) && scene.links.some((line) => line.role === "link");
  const named = all.filter(({ node, rank }) => !isSparing || node.level !== null || node.kind === "client" || rank > 2);
  return { all, named: named.sort((first, second) => second.rank - first.rank).slice(0, MOST_LABELS) };
}

/**
 * @param {Marker} own
 * @param {number} halfWidth
 * @param {{screen: Box, rivals: Marker[], taken: Box[], tracks: Track[]}} around
 */
function bestSpot(own, halfWidth, { screen, rivals, taken, tracks }) {
  let best = null;
  for (const gap of own.rank >= 2 ? GAPS_PX : GAPS_PX.slice(0, 1)) {
    for (const [preference, [dx, dy]] of SIDES.entries()) {
      let cost = preference + COST.pointer * (gap - GAPS_PX[0]);
      if (best && cost >= best.cost) continue;
      const middle = {
        x: own.x + dx * (own.reach + gap) + Math.sign(dx) * halfWidth,
        y: own.y + dy * (own.reach + gap) + (Math.sign(dy) * LINE_PX) / 2,
      };
      const box = boxRound(middle, halfWidth, LINE_PX / 2);
      const isOnScreen = holds(screen, { x: box.left, y: box.top }) && holds(screen, { x: box.right, y: box.bottom });
      if (!isOnScreen || taken.some((other) => overlap(box, other))) continue;
      const tip = nearestIn(box, own);
      const space = Math.min(distance(tip, own) - own.reach, GAPS_PX[0] + 2) + LEAD_PX;
      if (rivals.some((rival) => distance(nearestIn(box, rival), rival) - rival.reach < space)) continue;
      const share = own.reach / distance(tip, own);
      const start = { x: own.x + share * (tip.x - own.x), y: own.y + share * (tip.y - own.y) };
      const pointer = gap > GAPS_PX[0] ? [start, tip] : null;
      if (pointer && rivals.some((rival) => nearestStep(pointer, rival).gap < Math.min(rival.reach + 3, distance(rival, own)))) continue;
      if (pointer && taken.some((other) => meets(other, pointer))) continue;
      if (!pointer && rivals.some((rival) => distance(rival, middle) < distance(own, middle))) continue;
      const rim = boxRound(middle, halfWidth + 3, LINE_PX / 2 + 3);
      const covered = tracks.filter(({ corners, isPath }) => meets(isPath ? rim : box, corners));
      if (covered.some(({ isPath }) => isPath)) continue;
      cost += COST.link * covered.length;
      if (!best || cost < best.cost) best = { cost, box, pointer };
    }
  }
  return best;
}

/**
 * @param {Pen} pen
 * @param {Box[]} taken by signs, badges and gauges
 */
export function paintLabels(pen, taken) {
  labels.length = 0;
  if (!scene.has_names) return;
  const [{ all, named }, project] = [markersIn(pen.box), projector()];
  const strong = scene.links.filter(({ role, style }) => role !== "candidate" && scene.line_styles[style].opacity > 0.5);
  const tracks = strong
    .map((line) => ({ corners: course(line, project), isPath: line.role === "path" }))
    .filter(({ corners }) => meets(pen.box, corners))
    .slice(-MOST_AVOIDED_LINKS);
  for (const own of named) {
    const text = textOf(own.node);
    const halfWidth = pen.measureText(text).width / 2 + 2;
    const area = boxRound(own, 2 * halfWidth + 70, 80);
    const near = all.filter((other) => holds(area, other));
    // One that lies under another marker would seem to name that one.
    if (near.some((other) => other.rank > own.rank && distance(other, own) < other.reach)) continue;
    const isHidden = (/** @type {Marker} */ other) => distance(other, own) < (other.rank < own.rank ? own.reach : 1);
    const spot = bestSpot(own, halfWidth, {
      screen: pen.box,
      rivals: near.filter((other) => !isHidden(other) && (other.rank > 0 || own.rank === 0)),
      taken: taken.filter((box) => overlap(box, area)),
      tracks: tracks.filter(({ corners }) => meets(area, corners)),
    });
    if (!spot) continue;
    taken.push(spot.box, ...(spot.pointer ? [boxRound(middleOf(spot.pointer), 6)] : []));
    labels.push({ node: own.node, text, box: spot.box, pointer: spot.pointer });
  }
  for (const { node, text, box, pointer } of labels) {
    const [colour, opacity] = [styleOf(node).label_colour, Math.min(1, styleOf(node).opacity + 0.3)];
    const middle = { x: (box.left + box.right) / 2, y: (box.top + box.bottom) / 2 };
    write(pen, text, middle, colour, scene.theme.background, opacity);
    if (pointer) stroke(pen, [pointer], { colour, width: 0.8, opacity });
  }
}
