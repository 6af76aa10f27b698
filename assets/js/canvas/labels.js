// @ts-check
// Names beside nodes. Each takes the clearest spot where it cannot be read as another node's, or gets a pointer. One
// that finds no room is left out. planner/drawing/figure/labels.py follows the same rules.
/** @import { Box, Point, SceneNode } from "./scene.js" */
/** @import { Pen } from "./pen.js" */
import { course, distance, doCross, meets, nearestStep } from "./course.js";
import { nodesIn } from "./lines.js";
import { holds, stroke, write } from "./pen.js";
import { isBeingRenamed } from "./renaming.js";
import { scene, sizeOf, styleOf } from "./scene.js";
import { isZoomedIn, projector, screenBox } from "./viewport.js";

/**
 * @typedef {Point & {node: SceneNode, rank: number, reach: number, numGaps: number, isNamed?: boolean}} Marker
 * @typedef {{box: Box, pointer: Point[] | null}} Spot
 * @typedef {Spot & {node: SceneNode, text: string}} Label
 * @typedef {{corners: Point[], isPath: boolean}} Track
 */

const LINE_PX = 14;
const MOST_LETTERS = 26;
const MOST_LABELS = 200;
const MOST_NAMED_CLIENTS = 150;
const MOST_LONG_POINTERS = 30;
const MOST_AVOIDED_LINKS = 600;
const ROOMY_PX = 70; // between sites, on average
const GAPS_PX = [3, 16, 30, 46, 64]; // from a marker to its label; all but the first need a pointer
const LEAD_PX = 6; // A label lies at least this much farther from every other marker than from its own.
const ROW_PX = 26; // A marker this near the end of a label, and level with it, seems to be the one named.
const UNNAMED_LEAD_PX = 22; // A label with a pointer keeps this far from a site of the plan that has no label yet.
const HALO_PX = 4; // A label keeps this much farther from a marker that has a halo or a ring.
const RIVAL_PX = 40; // A marker farther than this from a label and its pointer is no rival.
const OF_THE_PLAN = 3; // the least rank of a site that built links reach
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
// For covering a client or a link, for lying nearer to another site of the plan, and for each pixel of a pointer.
// Each side adds 1.
const COST = { client: 6, link: 25, astray: 45, pointer: 1.5 };

/** @type {Label[]} the labels on the screen */
export const labels = [];

/** @type {(first: Box, second: Box) => boolean} */
const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

/** @type {(box: Box, point: Point) => Point} */
const nearestIn = (box, { x, y }) => ({
  x: Math.min(Math.max(x, box.left), box.right),
  y: Math.min(Math.max(y, box.top), box.bottom),
});

/** @type {(box: Box) => Point} */
const middleOfBox = ({ left, top, right, bottom }) => ({ x: (left + right) / 2, y: (top + bottom) / 2 });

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
 * The markers that a label could be taken for, and those of them to name, the most important first; and the
 * clients' spots, if they are few enough to keep off.
 * @param {Box} box
 */
function markersIn(box) {
  /** @type {(seen: {node: SceneNode, spot: Point}) => Marker} */
  const marker = ({ node, spot }) => {
    const { label_rank: rank, border_width, halo } = styleOf(node);
    const reach = (sizeOf(node) + border_width * scene.shrink) / 2 + (halo ? HALO_PX : 0);
    return { ...spot, node, rank, numGaps: rank >= 2 ? 3 : 1, reach };
  };
  const [sites, clients] = [nodesIn(box, scene.sites).map(marker), nodesIn(box, scene.clients)];
  const hasRoom = isZoomedIn() && clients.length <= MOST_NAMED_CLIENTS;
  const isNamed = (/** @type {{node: SceneNode}} */ { node }) =>
    styleOf(node).label_rank > 0 || (hasRoom && styleOf(node).opacity > 0.5);
  const all = [...sites, ...clients.filter(isNamed).map(marker)];
  // Among many sites, those that the plan passes over go unnamed until there is room.
  const isSparing = isPacked(sites) && scene.links.some((line) => line.role === "link");
  const named = all
    .filter(({ node, rank }) => (rank > 1 || styleOf(node).opacity > 0.5) && !isBeingRenamed(node.id))
    .filter(({ node, rank }) => !isSparing || node.level !== null || node.kind === "client" || rank >= OF_THE_PLAN);
  // Long pointers find room for every site of a small plan, but would be a thicket round a large one.
  const ofThePlan = named.filter(({ rank, node }) => rank >= OF_THE_PLAN && styleOf(node).opacity === 1);
  if (ofThePlan.length <= MOST_LONG_POINTERS) for (const site of ofThePlan) site.numGaps = GAPS_PX.length;
  const dots = clients.length <= MOST_NAMED_CLIENTS ? clients.map(({ spot }) => spot) : [];
  return { all, dots, named: named.sort((first, second) => second.rank - first.rank).slice(0, MOST_LABELS) };
}

/**
 * Whether a label in this box could be read as the rival's.
 * @param {Marker} own
 * @param {Marker} rival
 * @param {Spot} spot
 */
function isMisleading(own, rival, { box, pointer }) {
  const middle = middleOfBox(box);
  const spaceTo = (/** @type {Marker} */ marker) => distance(nearestIn(box, marker), marker) - marker.reach;
  const isLevel = (/** @type {Marker} */ marker) => Math.abs(marker.y - middle.y) < LINE_PX / 2;
  if (spaceTo(rival) < Math.min(spaceTo(own), GAPS_PX[0] + 2) + LEAD_PX) return true;
  if (pointer) {
    const isInTheWay = nearestStep(pointer, rival).gap < Math.min(rival.reach + 3, distance(rival, own));
    return isInTheWay || (rival.rank >= OF_THE_PLAN && !rival.isNamed && spaceTo(rival) < UNNAMED_LEAD_PX);
  }
  if (isLevel(rival) && !isLevel(own) && !rival.isNamed && spaceTo(rival) < ROW_PX) return true;
  return distance(rival, middle) < distance(own, middle);
}

/**
 * @param {Marker} own
 * @param {number} halfWidth
 * @param {number[]} side
 * @param {number} gap
 * @returns {Spot}
 */
function spotAt(own, halfWidth, [dx, dy], gap) {
  const middle = {
    x: own.x + dx * (own.reach + gap) + Math.sign(dx) * halfWidth,
    y: own.y + dy * (own.reach + gap) + (Math.sign(dy) * LINE_PX) / 2,
  };
  const box = boxRound(middle, halfWidth, LINE_PX / 2);
  const tip = nearestIn(box, own);
  const share = own.reach / distance(tip, own);
  const start = { x: own.x + share * (tip.x - own.x), y: own.y + share * (tip.y - own.y) };
  return { box, pointer: gap > GAPS_PX[0] ? [start, tip] : null };
}

/**
 * The cheapest spot that costs less than the budget, or null.
 * @param {Marker} own
 * @param {number} halfWidth
 * @param {number} budget
 * @param {{rivals: Marker[], taken: Box[], pointers: Point[][], tracks: Track[], dots: Point[]}} around
 */
function bestSpot(own, halfWidth, budget, { rivals, taken, pointers, tracks, dots }) {
  const screen = screenBox();
  let best = null;
  for (const gap of GAPS_PX.slice(0, own.numGaps)) {
    for (const [preference, side] of SIDES.entries()) {
      let cost = preference + COST.pointer * (gap - GAPS_PX[0]);
      if (cost >= budget) continue;
      const spot = spotAt(own, halfWidth, side, gap);
      const { box, pointer } = spot;
      if (!holds(screen, { x: box.left, y: box.top }) || !holds(screen, { x: box.right, y: box.bottom })) continue;
      if (taken.some((other) => overlap(box, other) || (pointer && meets(other, pointer)))) continue;
      if (pointers.some((other) => meets(box, other) || (pointer && doCross(pointer, other)))) continue;
      const near = boxRound(middleOfBox(box), halfWidth + gap + RIVAL_PX);
      if (rivals.some((rival) => holds(near, rival) && isMisleading(own, rival, spot))) continue;
      const rim = boxRound(middleOfBox(box), halfWidth + 3, LINE_PX / 2 + 3);
      const covered = tracks.filter(({ corners, isPath }) => meets(isPath ? rim : box, corners));
      if (covered.some(({ isPath }) => isPath || own.rank < OF_THE_PLAN)) continue;
      const middle = middleOfBox(box);
      const isAstray = rivals.some(
        (rival) => rival.rank >= OF_THE_PLAN && distance(rival, middle) < distance(own, middle),
      );
      cost += COST.link * covered.length + (isAstray ? COST.astray : 0);
      cost += dots.some((dot) => holds(rim, dot)) ? COST.client : 0;
      if (cost < budget) [best, budget] = [spot, cost];
    }
  }
  return best;
}

/**
 * The lines that labels keep off.
 * @returns {Track[]}
 */
function tracksInView() {
  const [project, screen] = [projector(), screenBox()];
  return scene.links
    .filter(({ role, style }) => role !== "candidate" && scene.line_styles[style].opacity > 0.5)
    .map((line) => ({ corners: course(line, project), isPath: line.role === "path" }))
    .filter(({ corners }) => meets(screen, corners))
    .slice(-MOST_AVOIDED_LINKS);
}

/**
 * Fills `labels`.
 * @param {Pen} pen
 * @param {Box[]} taken
 */
function placeLabels(pen, taken) {
  const [{ all, named, dots }, tracks] = [markersIn(screenBox()), tracksInView()];
  const pointers = /** @type {Point[][]} */ ([]);
  const place = (/** @type {Marker} */ own, /** @type {number} */ budget) => {
    const text = textOf(own.node);
    const halfWidth = pen.measureText(text).width / 2 + 2;
    const area = boxRound(own, 2 * halfWidth + 110, 120);
    const near = all.filter((other) => holds(area, other));
    // One that lies under another marker would seem to name that one.
    if (near.some((other) => other.rank > own.rank && distance(other, own) < other.reach)) return;
    const isHidden = (/** @type {Marker} */ other) => distance(other, own) < (other.rank < own.rank ? own.reach : 1);
    const spot = bestSpot(own, halfWidth, budget, {
      rivals: near.filter((other) => !isHidden(other) && (other.rank > 0 || own.rank === 0)),
      taken: taken.filter((box) => overlap(box, area)),
      pointers,
      dots,
      tracks: tracks.filter(({ corners }) => meets(area, corners)),
    });
    if (!spot) return;
    own.isNamed = true;
    taken.push(spot.box);
    if (spot.pointer) pointers.push(spot.pointer);
    labels.push({ node: own.node, text, ...spot });
  };
  // A pointer must not take the spot right beside another site, so those spots are given out first.
  for (const isOfThePlan of [true, false]) {
    const markers = named.filter(({ rank }) => rank >= OF_THE_PLAN === isOfThePlan);
    for (const own of markers) place(own, SIDES.length + COST.client);
    for (const own of markers) if (!own.isNamed && own.numGaps > 1) place(own, Infinity);
  }
}

/**
 * @param {Pen} pen
 * @param {Box[]} taken by signs, badges, gauges and what floats over the canvas
 */
export function paintLabels(pen, taken) {
  labels.length = 0;
  if (scene.has_names) placeLabels(pen, taken);
  for (const { node, text, box, pointer } of labels) {
    const [colour, opacity] = [styleOf(node).label_colour, Math.min(1, styleOf(node).opacity + 0.3)];
    write(pen, text, middleOfBox(box), colour, scene.theme.background, opacity);
    if (pointer) stroke(pen, [pointer], { colour, width: 0.8, opacity });
  }
}
