// @ts-check
// The scene's node styles as Cytoscape rules. Sizes are divided by the zoom, so that zooming in makes room.
/** @import { NodeStyle } from "./scene.js" */
/** @import { Cytoscape } from "./viewport.js" */
import { scene } from "./scene.js";
import { pixelsPerUnit } from "./viewport.js";

const FEWEST_CROWDING_SITES = 14;
const ROOMY_PX = 60; // between sites

/** Markers and lines shrink where many sites share a small part of the screen, and grow back on zooming in. */
export function updateShrink() {
  const [left, bottom, right, top] = scene.bounds;
  const spacing = (Math.max(right - left, top - bottom) * pixelsPerUnit()) / Math.sqrt(scene.sites.length);
  scene.shrink = scene.sites.length < FEWEST_CROWDING_SITES ? 1 : Math.min(1, Math.max(0.5, spacing / ROOMY_PX));
}

/**
 * A dimmed marker is pale but solid. If it were see-through, the client and the lines under it would show.
 * @param {string} colour
 * @param {number} opacity
 */
function faded(colour, opacity) {
  const channels = (/** @type {string} */ hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
  const behind = channels(scene.theme.background);
  return `rgb(${channels(colour).map((value, at) => Math.round(behind[at] + opacity * (value - behind[at])))})`;
}

/**
 * @param {NodeStyle} style
 * @param {number} pixel
 */
function nodeRule(style, pixel) {
  const size = (/** @type {{data: (name: string) => any}} */ node) =>
    style.size * node.data("scale") * pixel * (node.data("kind") === "client" ? 1 : scene.shrink);
  return {
    ...(style.polygon ? { shape: "polygon", "shape-polygon-points": style.polygon } : { shape: "ellipse" }),
    width: size,
    height: size,
    "background-color": faded(style.fill, style.opacity),
    "border-color": faded(style.border, style.opacity),
    "border-width": style.border_width * scene.shrink * pixel,
    opacity: style.opacity ? 1 : 0,
    "z-index": style.label_rank + (style.polygon ? 1 : 0), // Sites lie on clients.
  };
}

/** @param {Cytoscape} cy */
export function applyStylesheet(cy) {
  const rules = [
    ["core", { "active-bg-opacity": 0 }],
    ["node", { events: "no" }],
    ...Object.entries(scene.node_styles).map(([name, style]) => [`.${name}`, nodeRule(style, 1 / cy.zoom())]),
  ];
  cy.style(rules.map(([selector, style]) => ({ selector, style })));
}
