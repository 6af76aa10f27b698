// What gestures and keys do to the network. Points are in the plane, and Python turns them into coordinates.
import { pending, send } from "../exchange.js";
import { say } from "../messages.js";
import { select, view } from "../view.js";
import { feedback } from "./feedback.js";
import { distance } from "./hits.js";
import { isMap, positionOf, scene } from "./scene.js";
import { gridStep, pixelsPerUnit, snap } from "./viewport.js";

export const isPlacing = () => ["root", "core", "facility", "client"].includes(view.tool) && !scene.is_read_only;

export function place(point) {
  const cell = snap(point);
  const isSameSpot = (other) => distance(other, cell) * pixelsPerUnit() < 2;
  const occupant = [...scene.nodes.values()].find(isSameSpot);
  if (occupant) return select([occupant.id]);
  // The second click of a double click must not be refused as an error.
  if (pending().some((command) => command.do === "place_at" && isSameSpot(command))) return;
  send({ do: "place_at", kind: view.tool, ...cell, projection: scene.projection });
}

/** Where the selected nodes are, to move them from. */
export function selectedPositions() {
  return view.selection.filter((id) => scene.nodes.has(id)).map((id) => [id, positionOf(id)]);
}

export function shifted(positions, dx, dy) {
  const tidy = (value) => Number(value.toPrecision(14));
  return Object.fromEntries(positions.map(([id, { x, y }]) => [id, [tidy(x + dx), tidy(y + dy)]]));
}

export function move(positions) {
  send({ do: "move_to", positions, projection: scene.projection });
}

export function scatter(first, second) {
  const [corners, step] = [[first, second].map(({ x, y }) => [x, y]), isMap() ? 0 : gridStep()];
  send({ do: "scatter_in", corners, step, count: view.inputs.scatter_count, projection: scene.projection });
}

/** Takes one end of a link, and with the second adds it. */
export function pickLinkEnd(node) {
  const source = feedback.linkFrom;
  if (node?.kind === "client") return say("Links join sites. Clients are assigned to a facility when you solve.");
  feedback.linkFrom = node && source === null ? node.id : null;
  if (!node || source === null || source === node.id) return;
  send({ do: "set_link", source, target: node.id });
  select([], [source, node.id]);
}

export function toggleSelected(id) {
  select(view.selection.includes(id) ? view.selection.filter((other) => other !== id) : [...view.selection, id]);
}
