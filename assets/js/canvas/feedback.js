// @ts-check
// The top layer, which follows the hand: the selection, the hovered node, a gesture, nodes on their way.
/** @import { Projector } from "./course.js" */
/** @import { Pen } from "./pen.js" */
/** @import { Point, SceneNode } from "./scene.js" */
import { pending } from "../exchange.js";
import { view } from "../view.js";
import { course, unpacked } from "./course.js";
import { isSameLink, nameOf } from "./hits.js";
import { isLocked } from "./layers.js";
import { disc, holds, ring, stroke, write } from "./pen.js";
import { nodeOf, positionOf, scene, sizeOf } from "./scene.js";
import { centre, projector } from "./viewport.js";

export const feedback = {
  /** @type {string | null} a node's id */ hovered: null,
  /** @type {Point[] | null} two corners in the plane */ box: null,
  /** @type {string | null} a node's id */ linkFrom: null,
  /** @type {Point | null} in the plane */ cursor: null,
  isClicking: false,
};

const MOST_RINGS = 1000;
const TINT_PX = 6;
/** @param {string} id */
const radiusOf = (id) => sizeOf(nodeOf(id)) * 0.6 + 4;

/**
 * What a ring is to a selected node. A band would look like an existing link.
 * @param {Pen} pen
 * @param {Point[]} corners
 * @param {string} colour
 */
function outline(pen, corners, colour) {
  stroke(pen, [corners], { colour, width: 15 });
  pen.globalCompositeOperation = "destination-out";
  stroke(pen, [corners], { colour, width: 12 });
  pen.globalCompositeOperation = "source-over";
}

/**
 * @param {Pen} pen
 * @param {Projector} project
 * @param {string} colour
 */
function paintSelection(pen, project, colour) {
  const ids = view.selection.filter((id) => scene.nodes.has(id));
  const isMany = ids.length > MOST_RINGS;
  /** @type {Set<number>} cells of the screen, so that a crowd is tinted once and stays see-through */
  const tinted = new Set();
  Object.assign(pen, { fillStyle: colour, globalAlpha: 0.3 });
  for (const id of ids) {
    const spot = project(positionOf(id));
    if (!holds(pen.box, spot)) continue;
    if (isMany) tinted.add(Math.floor(spot.y / TINT_PX) * pen.box.right + Math.floor(spot.x / TINT_PX));
    else ring(pen, spot, radiusOf(id), { colour, width: 1.5 });
  }
  for (const cell of tinted) {
    pen.fillRect((cell % pen.box.right) * TINT_PX, Math.floor(cell / pen.box.right) * TINT_PX, TINT_PX, TINT_PX);
  }
  const [source, target] = view.link ?? [];
  if (scene.nodes.has(source) && scene.nodes.has(target)) {
    const drawn = scene.links.find((line) => isSameLink(nameOf(line), view.link));
    outline(pen, course(drawn ?? { source, target, route: [], offset: 0 }, project), colour);
  }
  const street = view.street && scene.streets[view.street[0]];
  if (street && view.tab !== "failures") outline(pen, unpacked(street, project), colour);
}

/**
 * @param {Pen} pen
 * @param {Point[]} opposites
 * @param {string} colour
 */
function paintBox(pen, [first, second], colour) {
  const corners = [first, { x: second.x, y: first.y }, second, { x: first.x, y: second.y }, first];
  stroke(pen, [corners], { colour });
  Object.assign(pen, { fillStyle: colour, globalAlpha: 0.08 });
  pen.fill();
}

/**
 * @param {Pen} pen
 * @param {SceneNode} node
 * @param {Projector} project
 * @param {string} colour
 */
function paintHovered(pen, node, project, colour) {
  const { x, y } = project(positionOf(node.id));
  ring(pen, { x, y }, radiusOf(node.id), { colour, width: 1.5, opacity: 0.5 });
  const remarks = [node.detail, !node.is_placed && "position made up", isLocked(node) && "layer locked"];
  const text = [node.label.slice(0, 80), ...remarks.filter(Boolean)].join(" · ");
  const reach = pen.measureText(text).width / 2 + 7;
  const middle = {
    x: Math.min(Math.max(x, reach), pen.box.right - reach),
    y: Math.max(y - radiusOf(node.id) - 14, 12),
  };
  Object.assign(pen, { fillStyle: scene.theme.ink, globalAlpha: 1 });
  pen.beginPath();
  pen.roundRect(middle.x - reach, middle.y - 11, 2 * reach, 22, 5);
  pen.fill();
  write(pen, text, middle, scene.theme.background, scene.theme.ink);
}

const hasKeyboardFocus = () => document.querySelector("#surface:focus-visible") !== null;

export function isFeedbackBlank() {
  const { hovered, box, linkFrom, cursor } = feedback;
  const parts = [hovered, box, linkFrom, cursor, view.link, view.street];
  return parts.every((part) => part === null) && !view.selection.length && !pending().length && !hasKeyboardFocus();
}

/** @param {Pen} pen */
export function paintFeedback(pen) {
  const [project, colour] = [projector(), getComputedStyle(pen.canvas).color];
  const { hovered, box, linkFrom, cursor } = feedback;
  if (!scene.is_read_only) paintSelection(pen, project, colour);
  for (const command of pending()) {
    if (command.do === "place_at")
      disc(pen, project({ x: command.x, y: command.y }), command.kind === "client" ? 3 : 7, scene.theme.muted, 0.6);
  }
  if (box) paintBox(pen, box.map(project), colour);
  if (linkFrom !== null && scene.nodes.has(linkFrom)) {
    const start = project(positionOf(linkFrom));
    ring(pen, start, radiusOf(linkFrom), { colour, width: 2 });
    if (cursor) stroke(pen, [[start, project(cursor)]], { colour, width: 2, opacity: 0.6 });
  } else if (cursor) {
    ring(pen, project(cursor), view.tool === "client" ? 4 : 8, { colour, width: 1.5, opacity: 0.6 });
  }
  const isAiming = view.tool === "select" && !view.selection.length && !view.link && !view.street;
  if (isAiming && hasKeyboardFocus()) ring(pen, centre(), 5, { colour, width: 1.5 });
  // The inspector tells of the selected node, and a tip would cover its paths.
  const isInspected = view.selection.length === 1 && view.selection[0] === hovered;
  if (hovered !== null && scene.nodes.has(hovered) && !isInspected) paintHovered(pen, nodeOf(hovered), project, colour);
}
