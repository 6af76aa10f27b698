// @ts-check
// The lowest layer, which edits leave alone: the grid or the map, tiles and streets.
/** @import { Point } from "./scene.js" */
/** @import { Pen } from "./pen.js" */
import { isBasemapLoading, paintBasemap } from "./basemap.js";
import { onScreen } from "./course.js";
import { stroke, trace } from "./pen.js";
import { isMap, scene } from "./scene.js";
import { paintStreets } from "./streets.js";
import { areTilesLoading, paintTiles, tileSource } from "./tiles.js";
import { gridStep, projector, visibleBounds } from "./viewport.js";

/** Streets and tiles say better where things are, and made-up positions have no coordinates to show. */
export const isRuled = () => scene.has_positions && !scene.street_style && !tileSource();

/** @param {Pen} pen */
function paintGrid(pen) {
  const [[left, bottom, right, top], { box }, project] = [visibleBounds(pen.box), pen, projector()];
  for (const [step, opacity] of [
    [gridStep(), 0.4],
    [5 * gridStep(), 0.9],
  ]) {
    /** @type {(axis: keyof Point, low: number, high: number) => number[]} */
    const marks = (axis, low, high) => {
      const values = Array.from(
        { length: (high - low) / step + 1 },
        (_, count) => (Math.ceil(low / step) + count) * step,
      );
      return values.map((value) => Math.floor(project({ x: value, y: value })[axis]));
    };
    Object.assign(pen, { fillStyle: scene.theme.grid, globalAlpha: opacity });
    for (const x of marks("x", left, right)) pen.fillRect(x, box.top, 1, box.bottom - box.top);
    for (const y of marks("y", bottom, top)) pen.fillRect(box.left, y, box.right - box.left, 1);
  }
}

/** @param {Pen} pen */
function paintGraticule(pen) {
  const lines = scene.graticule.map(({ points }) => onScreen(points, projector()));
  stroke(pen, lines, { colour: scene.theme.faint, opacity: scene.has_basemap ? 0.2 : 0.4 });
}

/** @param {Pen} pen */
function paintBackdrop(pen) {
  const outlines = scene.backdrop.map(({ points }) => onScreen(points, projector()));
  pen.beginPath();
  outlines.forEach((points, index) => scene.backdrop[index].is_closed && trace(pen, points));
  Object.assign(pen, { fillStyle: scene.theme.land, globalAlpha: tileSource() ? 0.2 : 1 });
  pen.fill("evenodd");
  stroke(pen, outlines, { colour: scene.theme.faint });
  return outlines.reduce((sum, points) => sum + points.length, 0);
}

/**
 * @param {Pen} pen
 * @param {() => void} repaint called when more of the map has arrived
 */
export function paintGround(pen, repaint) {
  const surface = /** @type {HTMLElement} */ (pen.canvas.parentElement);
  surface.style.background = scene.theme.background;
  const coasts = paintBasemap(pen, repaint);
  // Tiles wait until the view rests, so that a zoom does not fetch every level on its way.
  const tiles = paintTiles(pen, repaint) ? Infinity : 0;
  surface.ariaBusy = isBasemapLoading() || areTilesLoading() ? "true" : null;
  const outlines = paintBackdrop(pen);
  if (isRuled()) (isMap() ? paintGraticule : paintGrid)(pen);
  return coasts + tiles + outlines + 3 * paintStreets(pen);
}
