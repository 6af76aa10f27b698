// @ts-check
// What gestures and keys do to the network. Points are in the plane, and Python turns them into coordinates.
/** @import { Part } from "./hits.js" */
/** @import { Point, SceneNode } from "./scene.js" */
import { pending, send } from "../exchange.js";
import { say } from "../messages.js";
import { select, setView, view } from "../view.js";
import { distance } from "./course.js";
import { feedback } from "./feedback.js";
import { isSameLink, partsAt } from "./hits.js";
import { isLocked } from "./layers.js";
import { isMap, nodeOf, positionOf, scene } from "./scene.js";
import { gridStep, pixelsPerUnit, snap, toPlane } from "./viewport.js";

export const isPlacing = () => ["root", "core", "facility", "client"].includes(view.tool) && !scene.is_read_only;

/** @param {Point} point */
export function place(point) {
  const cell = snap(point);
  const isSameSpot = (/** @type {Point} */ other) => distance(other, cell) * pixelsPerUnit() < 2;
  const occupant = [...scene.nodes.values()].find(isSameSpot);
  if (occupant) return select([occupant.id]);
  // The second click of a double click must not be refused as an error.
  if (pending().some((command) => command.do === "place_at" && isSameSpot({ x: command.x, y: command.y }))) return;
  send({ do: "place_at", kind: view.tool, ...cell, projection: scene.projection });
}

/**
 * Where the selected nodes are that are not locked, to move them from.
 * @returns {[string, Point][]}
 */
export function selectedPositions() {
  const isFree = (/** @type {string} */ id) => scene.nodes.has(id) && !isLocked(nodeOf(id));
  return view.selection.filter(isFree).map((id) => [id, positionOf(id)]);
}

/**
 * @param {[string, Point][]} positions
 * @param {number} dx
 * @param {number} dy
 */
export function shifted(positions, dx, dy) {
  const tidy = (/** @type {number} */ value) => Number(value.toPrecision(14));
  return Object.fromEntries(positions.map(([id, { x, y }]) => [id, [tidy(x + dx), tidy(y + dy)]]));
}

/** @param {Record<string, number[]>} positions */
export function move(positions) {
  send({ do: "move_to", positions, projection: scene.projection });
}

/**
 * @param {Point} first
 * @param {Point} second
 */
export function scatter(first, second) {
  const [corners, step] = [[first, second].map(({ x, y }) => [x, y]), isMap() ? 0 : gridStep()];
  send({ do: "scatter_in", corners, step, count: view.inputs.scatter_count, projection: scene.projection });
}

/**
 * Takes one end of a link, and with the second adds it.
 * @param {SceneNode | null} [node]
 */
export function pickLinkEnd(node) {
  const source = feedback.linkFrom;
  if (node?.kind === "client") return say("Links join sites. Clients are assigned to a facility when you solve.");
  feedback.linkFrom = node && source === null ? node.id : null;
  if (!node || source === null || source === node.id) return;
  const ends = [source, node.id];
  const listed = scene.links.find((line) => line.id !== null && isSameLink([line.source, line.target], ends));
  send({ do: "set_link", source, target: node.id });
  select([], listed?.id ? [...ends, listed.id] : ends);
}

/** @param {string} id */
export function toggleSelected(id) {
  select(view.selection.includes(id) ? view.selection.filter((other) => other !== id) : [...view.selection, id]);
}

/** @param {Part} part */
function isSelected({ link, street }) {
  return link ? isSameLink(link, view.link) : `${street}` === `${view.street}`;
}

/**
 * Selects the street or the link at a point of the screen. Where several lie on each other, each click takes the next.
 * @param {Point} point
 */
export function selectPartAt(point, { keepsSelected = false } = {}) {
  const parts = partsAt(point);
  const at = parts.findIndex(isSelected);
  const part = keepsSelected && at >= 0 ? parts[at] : parts[(at + 1) % parts.length];
  feedback.linkFrom = null;
  select([], part?.link ?? null, { street: part?.street });
}

/**
 * Opens the menu for what is selected, at a point of the screen.
 * @param {Point} point
 */
export function openMenu(point) {
  const { left, top } = /** @type {HTMLElement} */ (document.getElementById("surface")).getBoundingClientRect();
  const place = { ...snap(toPlane(point)), projection: scene.projection };
  feedback.hovered = feedback.cursor = feedback.linkFrom = null;
  setView({ menu: { x: left + point.x, y: top + point.y, place } });
}
