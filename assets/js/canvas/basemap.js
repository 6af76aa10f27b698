// @ts-check
// Coasts, lakes and borders. The planner's own server cuts them to a little more than what is in view.
/** @import { Pen } from "./pen.js" */
import { unpacked } from "./course.js";
import { stroke, trace } from "./pen.js";
import { scene } from "./scene.js";
import { pixelsPerUnit, projector, visibleBounds } from "./viewport.js";

/** @type {{projection: string, water: number[][], borders: number[][]} | null} */
let shown = null;
let [asked, isLoading] = ["", false];

export const isBasemapLoading = () => isLoading;
export const isBasemapShown = () => scene.has_basemap && 1 / pixelsPerUnit() >= scene.basemap.least_km_per_pixel;

/**
 * Scales go by doubling and edges by steps, so that a small move asks for nothing new.
 * @param {Pen} pen
 */
function addressFor(pen) {
  const scale = Math.max(2 ** Math.floor(Math.log2(1 / pixelsPerUnit())), scene.basemap.least_km_per_pixel);
  const step = 512 * scale;
  const edges = visibleBounds(pen.box).map((edge, index) => (index < 2 ? Math.floor : Math.ceil)(edge / step) * step);
  const { kind, longitude, latitude } = scene.projection;
  const query = { kind, longitude: `${longitude}`, latitude: `${latitude}`, window: edges.join(), scale: `${scale}` };
  return `api/basemap?${new URLSearchParams(query)}`;
}

/**
 * @param {string} address
 * @param {() => void} repaint
 */
async function load(address, repaint) {
  const projection = JSON.stringify(scene.projection);
  [asked, isLoading] = [address, true];
  try {
    const response = await fetch(address);
    if (response.ok) shown = { projection, ...(await response.json()) };
  } catch {
    // The server is away. The page says so, and the next move asks again.
  }
  isLoading = false;
  repaint();
}

/**
 * Returns the number of points painted.
 * @param {Pen} pen
 * @param {() => void} repaint called when more has arrived
 */
export function paintBasemap(pen, repaint) {
  if (!isBasemapShown()) return 0;
  const address = addressFor(pen);
  if (address !== asked && !isLoading) void load(address, repaint);
  if (shown?.projection !== JSON.stringify(scene.projection)) return 0;
  const project = projector();
  pen.beginPath();
  for (const outline of shown.water) trace(pen, unpacked(outline, project));
  Object.assign(pen, { fillStyle: scene.theme.water, globalAlpha: 1 });
  pen.fill();
  const borders = shown.borders.map((line) => unpacked(line, project));
  stroke(pen, borders, { colour: scene.theme.faint, opacity: 0.7 });
  return [...shown.water, ...shown.borders].reduce((sum, line) => sum + line.length / 2, 0);
}
