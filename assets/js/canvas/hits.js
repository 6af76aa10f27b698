// What lies under the pointer. Cytoscape cannot say, as it does not hold a crowd's clients.
import { positionOf, scene } from "./scene.js";
import { projector } from "./viewport.js";

const REACH_PX = 6;

export const distance = (first, second) => Math.hypot(first.x - second.x, first.y - second.y);

function nearest(items, measure) {
  let [best, least] = [null, Infinity];
  for (const item of items) {
    const gap = measure(item);
    if (gap < least) [best, least] = [item, gap];
  }
  return best;
}

/** A site wins over the clients around it. `slack` is how many pixels outside its marker still count. */
export function nodeAt(point, slack = 3) {
  const project = projector();
  const measure = (node) => {
    const gap = distance(project(positionOf(node.id)), point);
    return gap <= Math.max(scene.nodeLooks[node.style].size / 2, 4) + slack ? gap : Infinity;
  };
  return nearest(scene.sites, measure) ?? nearest(scene.nodes.values(), measure);
}

/** The corners of a line on the screen. */
export function course({ source, target, offset }, project) {
  const [start, end] = [project(positionOf(source)), project(positionOf(target))];
  const [dx, dy] = [end.x - start.x, end.y - start.y];
  const aside = offset / (Math.hypot(dx, dy) || 1);
  const bends = scene.bends.map((share) => ({
    x: start.x + dx * share - dy * aside,
    y: start.y + dy * share + dx * aside,
  }));
  return [start, ...bends, end];
}

function distanceToSegment(point, start, end) {
  const [dx, dy] = [end.x - start.x, end.y - start.y];
  const along = ((point.x - start.x) * dx + (point.y - start.y) * dy) / (dx * dx + dy * dy || 1);
  const share = Math.min(1, Math.max(0, along));
  return distance(point, { x: start.x + share * dx, y: start.y + share * dy });
}

export function linkAt(point) {
  const project = projector();
  return nearest(scene.links, (line) => {
    const corners = course(line, project);
    const gap = Math.min(...corners.slice(1).map((corner, index) => distanceToSegment(point, corners[index], corner)));
    return gap <= REACH_PX ? gap : Infinity;
  });
}

/** The ids of the nodes between two corners of the plane. */
export function nodesWithin(first, second) {
  const isBetween = (node, axis) => (node[axis] - first[axis]) * (node[axis] - second[axis]) <= 0;
  return [...scene.nodes.values()]
    .filter((node) => isBetween(node, "x") && isBetween(node, "y"))
    .map((node) => node.id);
}
