// @ts-check
// How one style of the scene is painted. The layers and the legend's samples share this.
/** @import { LineStyle, NodeStyle, Point } from "./scene.js" */
/** @import { Pen } from "./pen.js" */
import { disc, letter, ring, setStroke, stroke } from "./pen.js";
import { scene } from "./scene.js";

export const GAUGE_PX = { width: 22, gap: 5 };
export const TAG_PX = 15;
export const BADGE_PX = 11;

/**
 * @param {Pen} pen
 * @param {Point[][]} tracks
 * @param {LineStyle} style
 * @param {number} width
 */
export function paintTracks(pen, tracks, style, width) {
  stroke(pen, tracks, { ...style, width });
  if (style.is_hollow) stroke(pen, tracks, { colour: scene.theme.background, width: 0.45 * width });
}

/**
 * A line's cross or number.
 * @param {Pen} pen
 * @param {Point} middle
 * @param {LineStyle} style
 */
export function paintSign(pen, { x, y }, { is_crossed, tag, colour, ...style }, scale = 1) {
  const { background } = scene.theme;
  if (is_crossed) {
    const [width, opacity] = [Math.min(style.width, 3.5), style.opacity > 0.5 ? 1 : style.opacity];
    const reach = (3 + width) * scale;
    const arms = [reach, -reach].map((rise) => [
      { x: x - reach, y: y - rise },
      { x: x + reach, y: y + rise },
    ]);
    stroke(pen, arms, { colour: background, width: (width + 3.5) * scale, opacity });
    stroke(pen, arms, { colour, width: (0.8 + 0.7 * width) * scale, opacity });
  } else if (tag) {
    disc(pen, { x, y }, TAG_PX / 2, colour);
    letter(pen, tag, { x, y }, background, 10);
  }
}

/**
 * @param {Pen} pen
 * @param {Point} centre
 * @param {NodeStyle} style
 * @param {number} size
 */
export function paintMarker(pen, { x, y }, { polygon, fill, border, border_width, opacity }, size, borderScale = 1) {
  Object.assign(pen, { fillStyle: fill, globalAlpha: opacity });
  pen.beginPath();
  if (!polygon) pen.arc(x, y, size / 2, 0, 2 * Math.PI);
  for (let at = 0; polygon && at < polygon.length; at += 2) {
    pen.lineTo(x + (polygon[at] * size) / 2, y + (polygon[at + 1] * size) / 2);
  }
  pen.closePath();
  pen.fill();
  if (!border_width) return;
  setStroke(pen, { colour: border, width: border_width * borderScale, opacity });
  pen.stroke();
}

/**
 * Where a marker's badges sit: at its upper right corner, and then its upper left.
 * @param {Point} centre
 * @param {NodeStyle} style
 * @param {number} size
 */
export function badgeSpots({ x, y }, { badges }, size) {
  return badges.map((badge, index) => ({ badge, x: x + (size / 2 + 2) * (index ? -1 : 1), y: y - size / 2 - 2 }));
}

/**
 * @param {Pen} pen
 * @param {Point & {badge: string}} spot
 * @param {number} opacity
 */
export function paintBadge(pen, { badge, x, y }, opacity) {
  const { background, ink } = scene.theme;
  disc(pen, { x, y }, BADGE_PX / 2, background, opacity);
  ring(pen, { x, y }, BADGE_PX / 2, { colour: ink, width: 0.7, opacity });
  if (badge === "question") return letter(pen, "?", { x, y }, ink, 9);
  ring(pen, { x, y: y - 1.4 }, 1.7, { colour: ink, width: 1, opacity });
  pen.fillStyle = ink;
  pen.fillRect(x - 2.75, y - 0.8, 5.5, 3.6);
}

/**
 * @param {Pen} pen
 * @param {Point} middle
 * @param {number} share
 */
export function paintGauge(pen, { x, y }, share, opacity = 1) {
  const [left, top] = [x - GAUGE_PX.width / 2, y - 1.75];
  Object.assign(pen, { fillStyle: scene.theme.faint, globalAlpha: opacity });
  pen.fillRect(left, top, GAUGE_PX.width, 3.5);
  pen.fillStyle = scene.theme.ink;
  pen.fillRect(left, top, share * GAUGE_PX.width, 3.5);
}
