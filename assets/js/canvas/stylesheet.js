// The scene's styles as Cytoscape rules. Sizes are divided by the zoom, so that zooming in makes room.
import { scene } from "./scene.js";
import { pixelsPerUnit } from "./viewport.js";

const FEWEST_CROWDING_SITES = 14;
const ROOMY_PX = 60; // between sites

function nodeRule(look, pixel) {
  return {
    ...(look.polygon ? { shape: "polygon", "shape-polygon-points": look.polygon } : { shape: "ellipse" }),
    width: look.size * pixel,
    height: look.size * pixel,
    "background-color": look.fill,
    "border-color": look.border,
    "border-width": look.is_border_dashed ? 0 : look.border_width * pixel, // dashes are painted over it
    opacity: look.opacity,
    "z-index": look.label_rank,
  };
}

function lineRule(look, pixel) {
  const dash = look.dash.map((length) => length * pixel);
  return {
    ...(dash.length ? { "line-style": "dashed", "line-dash-pattern": dash } : {}),
    width: look.width * pixel,
    "line-color": look.colour,
    "line-opacity": look.opacity,
  };
}

/** Markers and lines shrink where many sites share a small part of the screen, and grow back on zooming in. */
function sizeStyles() {
  const [left, bottom, right, top] = scene.bounds;
  const spacing = (Math.max(right - left, top - bottom) * pixelsPerUnit()) / Math.sqrt(scene.sites.length);
  const share = scene.sites.length < FEWEST_CROWDING_SITES ? 1 : Math.min(1, Math.max(0.5, spacing / ROOMY_PX));
  const sized = (looks, ...measures) => {
    const shrunk = (look) => Object.fromEntries(measures.map((measure) => [measure, look[measure] * share]));
    return Object.fromEntries(Object.entries(looks).map(([name, look]) => [name, { ...look, ...shrunk(look) }]));
  };
  scene.nodeLooks = sized(scene.node_styles, "size", "border_width");
  scene.lineLooks = sized(scene.line_styles, "width");
}

export function applyStylesheet(cy) {
  sizeStyles();
  const pixel = 1 / cy.zoom();
  const rules = (looks, rule) => Object.entries(looks).map(([name, look]) => [`.${name}`, rule(look, pixel)]);
  const bend = {
    "curve-style": "segments",
    "segment-weights": scene.bends,
    "segment-distances": (edge) => scene.bends.map(() => edge.data("offset") * pixel),
    "edge-distances": "node-position",
  };
  const all = [
    ["core", { "active-bg-opacity": 0 }],
    ["node, edge", { events: "no" }],
    ["edge", { "curve-style": "haystack", "haystack-radius": 0, "z-index": "data(depth)" }],
    ["edge[offset != 0]", bend],
    ...rules(scene.nodeLooks, nodeRule),
    ...rules(scene.lineLooks, lineRule),
  ];
  cy.style(all.map(([selector, style]) => ({ selector, style })));
}
