// @ts-check
// The layer over the markers, and what stands round the canvas's edge: links, signs, badges, gauges, names, degrees,
// the scale bar, the caption and the credits.
/** @import { Box, Point } from "./scene.js" */
/** @import { Pen } from "./pen.js" */
import { isBasemapShown } from "./basemap.js";
import { course, lengthOf, middleOf, onScreen } from "./course.js";
import { isRuled } from "./ground.js";
import { boxRound, paintLabels } from "./labels.js";
import { updateLegend } from "./legend.js";
import { nodesIn, paintLinks } from "./lines.js";
import { holds, write } from "./pen.js";
import { lengthPerUnit } from "./projection.js";
import { scene, sizeOf, styleOf } from "./scene.js";
import { BADGE_PX, GAUGE_PX, TAG_PX, badgeSpots, paintBadge, paintGauge, paintSign } from "./symbols.js";
import { haveTilesFailed, tileSource } from "./tiles.js";
import { centre, pixelsPerUnit, projector, roundLength, screenBox, toPlane } from "./viewport.js";

const LEAST_SCALE_BAR_PX = 60;
const MOST_GAUGES = 400;
const LEGEND_ROOM_PX = 80; // along the bottom

/**
 * Returns the boxes that they take.
 * @param {Pen} pen
 */
function paintSigns(pen) {
  const [project, taken] = [projector(), /** @type {Box[]} */ ([])];
  const hasSign = (/** @type {{style: string}} */ { style }) =>
    scene.line_styles[style].is_crossed || scene.line_styles[style].tag;
  const signed = [
    ...scene.links.filter(hasSign).map((line) => ({ corners: course(line, project), name: line.style })),
    ...scene.stretches
      .filter(hasSign)
      .map(({ points, style }) => ({ corners: onScreen(points, project), name: style })),
  ];
  for (const { corners, name } of signed) {
    const [style, middle] = [scene.line_styles[name], middleOf(corners)];
    // A number must not hide a short path.
    if (!holds(pen.box, middle) || (style.tag && lengthOf(corners) < 3 * TAG_PX)) continue;
    paintSign(pen, middle, style);
    taken.push(boxRound(middle, TAG_PX / 2));
  }
  return taken;
}

/**
 * Badges and gauges. Returns the boxes that they take.
 * @param {Pen} pen
 */
function paintAttachments(pen) {
  const [taken, sites] = [/** @type {Box[]} */ ([]), nodesIn(pen.box, scene.sites)];
  const badged = scene.clients.filter((node) => styleOf(node).badges.length);
  for (const { node, spot } of [...nodesIn(pen.box, badged), ...(sites.length > MOST_GAUGES ? [] : sites)]) {
    const style = styleOf(node);
    for (const badge of badgeSpots(spot, style, sizeOf(node))) {
      paintBadge(pen, badge, style.opacity);
      taken.push(boxRound(badge, BADGE_PX / 2 - 1));
    }
    if (!(node.id in scene.gauges)) continue;
    const middle = { x: spot.x, y: spot.y + sizeOf(node) / 2 + GAUGE_PX.gap };
    paintGauge(pen, middle, scene.gauges[node.id].share, style.opacity);
    taken.push(boxRound(middle, GAUGE_PX.width / 2, 2));
  }
  return taken;
}

/**
 * Where a line first comes past `edge` on one axis, or null.
 * @param {Point[]} points
 * @param {keyof Point} axis
 * @param {number} edge
 */
function crossing(points, axis, edge) {
  const index = points.findIndex((point, at) => at && (point[axis] - edge) * (points[at - 1][axis] - edge) <= 0);
  if (index < 0) return null;
  const [start, end] = [points[index - 1], points[index]];
  const share = (edge - start[axis]) / (end[axis] - start[axis] || 1);
  return { x: start.x + share * (end.x - start.x), y: start.y + share * (end.y - start.y) };
}

/**
 * The graticule's degrees, along the top and the left. Returns the boxes that they take.
 * @param {Pen} pen
 */
function paintDegrees(pen) {
  const [font, { right, bottom }, taken] = [pen.font, screenBox(), /** @type {Box[]} */ ([])];
  pen.font = `11px ${pen.family}`;
  for (const { label, is_meridian, points } of isRuled() ? scene.graticule : []) {
    const [corners, reach] = [onScreen(points, projector()), pen.measureText(label).width / 2 + 6];
    const spot = is_meridian ? crossing(corners, "y", 11) : crossing(corners, "x", reach);
    if (!spot || !holds({ left: reach - 1e-6, top: 10, right: right - 60, bottom: bottom - LEGEND_ROOM_PX }, spot))
      continue;
    if (taken.some((box) => holds(boxRound(spot, 2 * reach, 16), { x: (box.left + box.right) / 2, y: box.top + 7 })))
      continue;
    write(pen, label, spot, scene.theme.muted, "transparent", 0.8);
    taken.push(boxRound(spot, reach, 7));
  }
  pen.font = font;
  return taken;
}

/**
 * @param {string} id
 * @param {string} text empty to hide it
 */
function showText(id, text) {
  const element = /** @type {HTMLElement} */ (document.getElementById(id));
  if (element.textContent !== text) element.textContent = text;
  return element;
}

function updateScaleBar() {
  const pixelsEach = pixelsPerUnit() / lengthPerUnit(scene.projection, toPlane(centre()));
  const length = roundLength(LEAST_SCALE_BAR_PX, pixelsEach);
  const [value, unit] = scene.length_unit === "km" && length < 1 ? [length * 1000, "m"] : [length, scene.length_unit];
  const text = `${value.toLocaleString("en", { maximumSignificantDigits: 3 })} ${unit}`;
  const bar = showText("scale-bar", unit ? `${scene.projection.kind === "world" ? "about " : ""}${text}` : "");
  bar.style.width = `${length * pixelsEach}px`;
}

export function updateCredit() {
  const coasts = isBasemapShown() ? scene.basemap.credit : "";
  const failure = `The tiles did not load. Check the address and the connection. ${coasts}`;
  showText("credit", haveTilesFailed() ? failure : (tileSource()?.attribution ?? coasts));
}

/**
 * The boxes that the legend and the zoom buttons cover, in the two lower corners.
 * @param {{width: number, height: number}} legend
 */
function coveredBoxes(legend) {
  const screen = screenBox();
  return [
    { ...screen, right: legend.width + 10, top: screen.bottom - legend.height - 20 },
    { ...screen, left: screen.right - 110, top: screen.bottom - LEGEND_ROOM_PX },
  ];
}

/** @param {Pen} pen */
export function paintAnnotations(pen) {
  const covered = coveredBoxes(updateLegend(screenBox()));
  paintLinks(pen);
  paintLabels(pen, [...covered, ...paintDegrees(pen), ...paintSigns(pen), ...paintAttachments(pen)]);
  updateScaleBar();
  updateCredit();
  showText("caption", scene.caption);
  return scene.clients.length / 2 + 10 * scene.sites.length;
}
