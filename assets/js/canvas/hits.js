// @ts-check
// What lies under the pointer. Cytoscape cannot say, as it holds neither the lines nor a crowd's clients.
/** @import { Line, Point, SceneNode } from "./scene.js" */
import { awayFromEnds, course, distance, nearestStep } from "./course.js";
import { isShown, positionOf, scene, sizeOf, styleOf } from "./scene.js";
import { streetAt } from "./streets.js";
import { projector } from "./viewport.js";

/** @typedef {{link?: string[], street?: number[]}} Part a link or a street, as the view names it */

const REACH_PX = 6;
const ON_A_LINK_PX = 3;

/**
 * A site wins over the clients around it. `slack` is how many pixels outside its marker still count.
 * @param {Point} point
 */
export function nodeAt(point, slack = 3) {
  const project = projector();
  const nearest = (/** @type {SceneNode[]} */ nodes) => {
    let [best, least] = [/** @type {SceneNode | null} */ (null), Infinity];
    for (const node of nodes) {
      const gap = distance(project(scene.moved.size ? positionOf(node.id) : node), point);
      if (gap > 30 || gap > Math.max(sizeOf(node) / 2, 4) + slack || !isShown(node)) continue;
      // Of markers on one spot, the one on top is meant.
      const score = gap - 0.2 * styleOf(node).label_rank;
      if (score < least) [best, least] = [node, score];
    }
    return best;
  };
  return nearest(scene.sites) ?? nearest(scene.clients);
}

/** @param {Line} line */
export const nameOf = ({ source, target, id }) => (id === null ? [source, target] : [source, target, id]);

/**
 * @param {string[]} first
 * @param {string[] | null} second
 */
export function isSameLink([source, target, id], second) {
  const ends = second?.slice(0, 2) ?? [];
  return ends.includes(source) && ends.includes(target) && id === second?.[2];
}

/**
 * A click on a link means the street that the link lies in, even where a side street is nearer to the pointer.
 * @param {Point} point
 */
function streetMeant(point) {
  if (!scene.street_style) return null;
  const project = projector();
  let [aim, least] = [point, ON_A_LINK_PX];
  for (const line of scene.links.filter(({ role }) => role !== "candidate")) {
    const corners = course({ ...line, offset: 0 }, project);
    const { step, gap } = nearestStep(corners, point);
    if (gap < least) [aim, least] = [awayFromEnds(corners[step], corners[step + 1], point), gap];
  }
  return streetAt(aim) ?? streetAt(point);
}

/**
 * The street under a point, and then the links, the nearest first. The street comes first because the ones worth
 * digging up all have a link in them.
 * @param {Point} point
 * @returns {Part[]}
 */
export function partsAt(point) {
  const [project, street] = [projector(), streetMeant(point)];
  const near = scene.links
    .map((line) => ({ link: nameOf(line), gap: nearestStep(course(line, project), point).gap }))
    .filter(({ gap }) => gap <= REACH_PX)
    .sort((first, second) => first.gap - second.gap);
  // A parallel link is near too, but a click on one must never pick the other.
  const links = near.filter(
    ({ link, gap }, at) => gap < near[0].gap + 1 && at === near.findIndex((other) => isSameLink(link, other.link)),
  );
  return [...(street ? [{ street }] : []), ...links.map(({ link }) => ({ link }))];
}

/**
 * The ids of the nodes between two corners of the plane.
 * @param {Point} first
 * @param {Point} second
 */
export function nodesWithin(first, second) {
  /** @type {(node: Point, axis: keyof Point) => boolean} */
  const isBetween = (node, axis) => (node[axis] - first[axis]) * (node[axis] - second[axis]) <= 0;
  return [...scene.nodes.values()]
    .filter((node) => isBetween(node, "x") && isBetween(node, "y") && isShown(node))
    .map((node) => node.id);
}
