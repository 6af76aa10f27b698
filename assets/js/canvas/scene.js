// @ts-check
// The page's copy of the Scene that Python built, kept up to date by patches. planner/drawing/elements.py describes
// its parts. Positions are in its plane.
import { pending } from "../exchange.js";
import { patchRows } from "../rows.js";

/**
 * @typedef {{x: number, y: number}} Point
 * @typedef {{left: number, top: number, right: number, bottom: number}} Box a part of the screen
 * @typedef {{kind: string, longitude: number, latitude: number}} Projection
 * @typedef {Point & {id: string, kind: string, label: string, level: number | null, is_placed: boolean,
 *   style: string, scale: number, detail: string, server: string | null}} SceneNode
 * @typedef {{gap: number, clearance: number}} Curve
 * @typedef {{source: string, target: string, route: number[][], offset: number, curve?: Curve | null}} Way
 * @typedef {Way & {role: string, id: string | null, level: number | null, style: string}} Line
 * @typedef {{polygon: number[] | null, size: number, fill: string, border: string, border_width: number,
 *   halo: string | null, badges: string[], opacity: number, label_colour: string, label_rank: number,
 *   meanings: string[]}} NodeStyle
 * @typedef {{colour: string, width: number, dash: number[], opacity: number, is_crossed: boolean, is_hollow: boolean,
 *   is_cased: boolean, tag: string, meanings: string[]}} LineStyle
 * @typedef {{group: string, label: string, sample: string, style: string}} LegendEntry
 * @typedef {{url: string, attribution: string, max_zoom: number}} TileSource
 */

// Beyond these numbers, nodes are painted in bulk: Cytoscape takes too long over each for a smooth pan.
const MOST_CLIENT_ELEMENTS = 150;
const MOST_SITE_ELEMENTS = 100;

export const scene = {
  /** @type {Map<string, SceneNode>} */ nodes: new Map(),
  /** @type {Map<string, Line>} */ lines: new Map(),
  /** @type {SceneNode[]} */ sites: [],
  /** @type {SceneNode[]} */ clients: [],
  /** @type {Line[]} all but the lines to clients */ links: [],
  /** @type {Map<string, Point>} nodes that are being dragged, or whose move Python has yet to confirm */
  moved: new Map(),
  isBulk: { clients: false, sites: false },
  /** How much of their size markers and lines keep at this zoom. */
  shrink: 1,
  isReady: false,
  /** The id of the network on show. */
  owner: "",
  is_read_only: false,
  has_positions: true,
  has_basemap: false,
  has_names: true,
  caption: "",
  length_unit: "",
  bounds: [0, 0, 1, 1],
  measures: { halo: 0, casing: 0, taper: 0, clear: 0, clearance: 0 },
  basemap: { credit: "", least_km_per_pixel: 0 },
  /** @type {TileSource | null} */ tiles: null,
  /** @type {Record<string, string>} */ theme: {},
  /** @type {Projection} */ projection: { kind: "grid", longitude: 0, latitude: 0 },
  /** @type {Record<string, NodeStyle>} */ node_styles: {},
  /** @type {Record<string, LineStyle>} */ line_styles: {},
  /** @type {Record<string, string>} */ access_styles: {},
  /** @type {Record<string, {share: number, text: string}>} */ gauges: {},
  /** @type {number[][]} */ streets: [],
  /** @type {string | null} */ street_style: null,
  /** @type {{streets: number[], style: string}[]} */ street_groups: [],
  /** @type {{points: number[][], style: string}[]} */ stretches: [],
  /** @type {LegendEntry[]} */ legend: [],
  /** @type {{label: string, is_meridian: boolean, points: number[][]}[]} */ graticule: [],
  /** @type {{is_closed: boolean, points: number[][]}[]} */ backdrop: [],
};

/**
 * Returns what changed, or null if nothing did.
 * @param {{rows: Record<string, any>}} reply
 */
export function updateScene({ rows }) {
  if (!rows.nodes && !rows.lines && !rows.scene) return null;
  const before = { owner: scene.owner, projection: JSON.stringify(scene.projection), bulk: scene.isBulk };
  /** @type {Record<string, any>} */
  const parts = Object.fromEntries(rows.scene?.put ?? []);
  // Without a prototype, a site called "constructor" finds nothing that was not sent.
  for (const name of ["gauges", "access_styles"]) if (parts[name]) Object.setPrototypeOf(parts[name], null);
  Object.assign(scene, parts, { isReady: true });
  const nodes = patchRows(scene.nodes, rows.nodes);
  patchRows(scene.lines, rows.lines);
  [scene.sites, scene.clients] = [[], []];
  for (const node of scene.nodes.values()) (node.kind === "client" ? scene.clients : scene.sites).push(node);
  scene.links = [...scene.lines.values()].filter((line) => line.role !== "assignment");
  scene.isBulk = {
    clients: scene.clients.length > MOST_CLIENT_ELEMENTS || scene.sites.length > MOST_SITE_ELEMENTS,
    sites: scene.sites.length > MOST_SITE_ELEMENTS,
  };
  const isNewFrame = before.owner !== scene.owner || before.projection !== JSON.stringify(scene.projection);
  const isWhole = isNewFrame || JSON.stringify(before.bulk) !== JSON.stringify(scene.isBulk);
  return { nodes, parts: new Set(Object.keys(parts)), isNewOwner: before.owner !== scene.owner, isNewFrame, isWhole };
}

/**
 * The node with an id that the scene is known to have.
 * @param {string} id
 */
export const nodeOf = (id) => /** @type {SceneNode} */ (scene.nodes.get(id));

/**
 * @param {string} id
 * @returns {Point}
 */
export function positionOf(id) {
  return scene.moved.get(id) ?? nodeOf(id);
}

/** @param {SceneNode} node */
export const styleOf = (node) => scene.node_styles[node.style];

/** @param {SceneNode} node */
export const isShown = (node) => styleOf(node).opacity > 0;

/**
 * The width of a node's marker on the screen.
 * @param {SceneNode} node
 */
export const sizeOf = (node) => styleOf(node).size * node.scale * (node.kind === "client" ? 1 : scene.shrink);

/**
 * Shows the moves that are on their way, and a drag's. Returns the ids whose position may have changed.
 * @param {Record<string, number[]>} dragged
 */
export function showMoves(dragged) {
  const before = [...scene.moved.keys()];
  const moves = pending().filter((/** @type {any} */ command) => command.do === "move_to");
  /** @type {[string, number[]][]} */
  const entries = [...moves.map((/** @type {any} */ move) => move.positions), dragged].flatMap(Object.entries);
  scene.moved = new Map(entries.map(([id, [x, y]]) => [id, { x, y }]));
  // The client that stands for a place's own demand goes where the place goes.
  for (const [id, position] of [...scene.moved]) {
    const [place, demand] = [scene.nodes.get(id), scene.nodes.get(`${id} (demand)`)];
    if (place && demand && place.x === demand.x && place.y === demand.y) scene.moved.set(demand.id, position);
  }
  return new Set([...before, ...scene.moved.keys()]);
}

export function isMap() {
  return scene.projection.kind !== "grid";
}
