// @ts-check
// Lines, halos, and the nodes that are too many for Cytoscape. Built links lie over its markers, and the rest under.
// Lines are painted here because Cytoscape leaves out a bent edge whose bend lies under one of its markers.
/** @import { Line, Point, SceneNode } from "./scene.js" */
/** @import { Pen } from "./pen.js" */
import { clipped, course, onScreen } from "./course.js";
import { disc, holds, stroke } from "./pen.js";
import { isShown, positionOf, scene, sizeOf, styleOf } from "./scene.js";
import { paintMarker, paintTracks } from "./symbols.js";
import { isZoomedIn, projector } from "./viewport.js";

const MOST_ACCESS_LINES = 2500; // More are a wash of colour, and only slow the painting down.
const MOST_ROUND_MARKERS = 1500; // More are painted as squares, which is several times quicker.

/** @typedef {{node: SceneNode, spot: Point}} Seen */

/**
 * @template Item
 * @param {Item[]} items
 * @param {(item: Item) => string} keyOf
 */
function grouped(items, keyOf) {
  /** @type {Map<string, Item[]>} */
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(item);
  }
  return groups;
}

/**
 * The nodes that are shown within a box, each with its spot on the screen.
 * @param {Pen["box"]} box
 * @param {SceneNode[]} nodes
 */
export function nodesIn(box, nodes) {
  const [project, seen] = [projector(), /** @type {Seen[]} */ ([])];
  for (const node of nodes) {
    const spot = project(scene.moved.size ? positionOf(node.id) : node);
    if (holds(box, spot) && isShown(node)) seen.push({ node, spot });
  }
  return seen;
}

/**
 * @param {Pen} pen
 * @param {Seen[]} clients
 */
function paintAccess(pen, clients) {
  const [every, project] = [Math.ceil(clients.length / MOST_ACCESS_LINES), projector()];
  const served = clients.filter(({ node }, at) => at % every === 0 && node.server !== null);
  for (const [server, members] of grouped(served, ({ node }) => `${node.server}`)) {
    if (!(server in scene.access_styles)) continue;
    const end = project(positionOf(server));
    const tracks = members.map(({ spot }) => [spot, end]);
    stroke(pen, tracks, scene.line_styles[scene.access_styles[server]]);
  }
}

/**
 * @param {Pen} pen
 * @param {Seen[]} seen
 */
function paintBulk(pen, seen) {
  const groups = [...grouped(seen, ({ node }) => node.style).values()];
  groups.sort((first, second) => styleOf(first[0].node).label_rank - styleOf(second[0].node).label_rank);
  for (const members of groups) {
    const style = styleOf(members[0].node);
    // Zoomed in, a crowd's clients have room to grow.
    const least = !isZoomedIn() || seen.length >= MOST_ROUND_MARKERS ? 0 : seen.length < 500 ? 5 : 3.2;
    const growth = style.polygon ? 1 : Math.max(1, least / style.size);
    const isPlain = members.length > MOST_ROUND_MARKERS;
    Object.assign(pen, { fillStyle: style.border, globalAlpha: style.opacity });
    for (const { node, spot } of members) {
      const size = isPlain ? Math.min(0.9 * sizeOf(node), 4) : sizeOf(node) * growth;
      if (isPlain) pen.fillRect(spot.x - size / 2, spot.y - size / 2, size, size);
      else paintMarker(pen, spot, style, size, scene.shrink);
    }
  }
}

/**
 * The stronger of two lines lies on top: the less pale, the one in use, the wider, and then the one nearer the root.
 * @param {Line} line
 */
function strength({ style, level }) {
  const { opacity, is_hollow, width } = scene.line_styles[style];
  return 1e6 * opacity - (is_hollow ? 1e4 : 0) + 100 * width - (level ?? 0);
}

/**
 * All the casings go under all the lines, so that lines that cross do not cut each other.
 * @param {Pen} pen
 * @param {Line[]} lines of one role
 */
function paintRole(pen, lines) {
  const project = projector();
  const bundles = [...grouped(lines, (line) => line.style).values()]
    .sort((first, second) => strength(first[0]) - strength(second[0]))
    .map((members) => {
      const style = scene.line_styles[members[0].style];
      const width = style.width * Math.max(scene.shrink, members[0].role === "path" ? 0.85 : 0.65);
      return { style, width, tracks: members.flatMap((line) => clipped(pen.box, course(line, project))) };
    });
  for (const { style, width, tracks } of bundles) {
    if (style.is_cased) stroke(pen, tracks, { colour: scene.theme.background, width: width + scene.measures.casing });
  }
  for (const { style, width, tracks } of bundles) paintTracks(pen, tracks, style, width);
}

/**
 * Built links and then highlighted paths, for a cleared layer over the markers. They are cut away at the sites where
 * they end, and so pass visibly over all others.
 * @param {Pen} pen
 */
export function paintLinks(pen) {
  for (const role of ["link", "path"]) {
    const lines = scene.links.filter((line) => line.role === role);
    const ends = new Set(lines.flatMap(({ source, target }) => [source, target]));
    paintRole(pen, lines);
    pen.globalCompositeOperation = "destination-out";
    for (const { node, spot } of nodesIn(pen.box, scene.sites)) {
      if (ends.has(node.id)) paintMarker(pen, spot, { ...styleOf(node), opacity: 1 }, sizeOf(node), scene.shrink);
    }
    pen.globalCompositeOperation = "source-over";
  }
}

/**
 * The layer under the markers. Returns about how many marks it made.
 * @param {Pen} pen
 */
export function paintLines(pen) {
  const [clients, sites] = [nodesIn(pen.box, scene.clients), nodesIn(pen.box, scene.sites)];
  for (const { points, style } of scene.stretches) {
    const look = scene.line_styles[style];
    paintTracks(pen, [onScreen(points, projector())], look, look.width * Math.max(scene.shrink, 0.8));
  }
  paintAccess(pen, clients);
  if (scene.isBulk.clients) paintBulk(pen, clients);
  for (const { node, spot } of [...clients, ...sites]) {
    const { halo } = styleOf(node);
    if (halo) disc(pen, spot, (Math.max(sizeOf(node), 8) * scene.measures.halo) / 2, halo, 0.25);
  }
  const byRole = grouped([...scene.lines.values()], (line) => line.role);
  for (const role of ["assignment", "candidate"]) paintRole(pen, byRole.get(role) ?? []);
  if (scene.isBulk.sites) paintBulk(pen, sites);
  return 2 * clients.length + sites.length + scene.lines.size;
}
