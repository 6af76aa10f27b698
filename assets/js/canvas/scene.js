// The page's copy of the Scene that Python built, kept up to date by patches. Positions are in its plane.
import { pending } from "../exchange.js";
import { patchRows } from "../rows.js";

// With more clients than this, they and their lines are painted in bulk and Cytoscape keeps only the sites.
const MOST_CLIENT_ELEMENTS = 300;

export const scene = {
  nodes: new Map(),
  lines: new Map(),
  /** Where the nodes are whose move Python has yet to confirm, or that are being dragged. */
  moved: new Map(),
  isCrowded: false,
  theme: null,
};

/** Returns what changed, or null if nothing did. */
export function updateScene({ rows }) {
  if (!rows.nodes && !rows.lines && !rows.scene) return null;
  const wasCrowded = scene.isCrowded;
  const parts = Object.fromEntries(rows.scene?.put ?? []);
  const isNewFrame = "frame" in parts && parts.frame !== scene.frame;
  Object.assign(scene, parts);
  const [nodes, lines] = [patchRows(scene.nodes, rows.nodes), patchRows(scene.lines, rows.lines)];
  scene.sites = [...scene.nodes.values()].filter((node) => node.kind !== "client");
  scene.links = [...scene.lines.values()].filter((line) => line.role !== "assignment");
  scene.isCrowded = scene.nodes.size - scene.sites.length > MOST_CLIENT_ELEMENTS;
  const hasNewStyles = "node_styles" in parts || "line_styles" in parts;
  return { nodes, lines, isNewFrame, hasNewStyles, isWhole: isNewFrame || wasCrowded !== scene.isCrowded };
}

export function positionOf(id) {
  return scene.moved.get(id) ?? scene.nodes.get(id);
}

/** Shows the moves that are on their way, and a drag's. Returns the ids whose position may have changed. */
export function showMoves(dragged = {}) {
  const before = [...scene.moved.keys()];
  const moves = pending().filter((command) => command.do === "move_to");
  const entries = [...moves.map((move) => move.positions), dragged].flatMap(Object.entries);
  scene.moved = new Map(entries.map(([id, [x, y]]) => [id, { x, y }]));
  return new Set([...before, ...scene.moved.keys()]);
}

export function isMap() {
  return scene.projection.kind !== "grid";
}
