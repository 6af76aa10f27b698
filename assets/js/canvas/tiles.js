// @ts-check
// Street or aerial tiles from an XYZ address. Nothing is fetched until the user has chosen one.
/** @import { Pen } from "./pen.js" */
import { view } from "../view.js";
import { mercatorRadius } from "./projection.js";
import { scene } from "./scene.js";
import { pixelsPerUnit, projector, visibleBounds } from "./viewport.js";

const TILE_PX = 256;
const MOST_KEPT = 400;
const MOST_STAND_IN_LEVELS = 5; // While a tile is on its way, part of a coarser one stands in.
const WASH = { light: 0.3, dark: 0.55 }; // of the background over the tiles, so that the plan stands out

/** @type {Map<string, HTMLImageElement>} by address, the least recently used first */
const images = new Map();
let hasFailed = false;

export const tileSource = () => (view.tiles && scene.projection.kind === "mercator" ? scene.tiles : null);

/** Whether every tile in view was asked for in vain. */
export const haveTilesFailed = () => hasFailed;

export const areTilesLoading = () => Boolean(tileSource()) && [...images.values()].some((image) => !image.complete);

/** Forgets the tiles that did not come, so that they are asked for again. */
export function retryTiles() {
  for (const [address, image] of images) if (image.complete && !image.naturalWidth) images.delete(address);
}

/**
 * @param {string} template
 * @param {number} z
 * @param {number} column
 * @param {number} y
 */
function addressOf(template, z, column, y) {
  /** @type {Record<string, number>} */
  const values = { z, x: column - 2 ** z * Math.floor(column / 2 ** z), y, "-y": 2 ** z - 1 - y };
  return template.replace(/\{(z|x|y|-y)\}/g, (_, name) => `${values[name]}`);
}

/**
 * @param {string} address
 * @param {() => void} repaint
 */
function fetched(address, repaint) {
  // Providers ask to be told which site uses their tiles. They learn its host and port, and no more.
  const settings = { referrerPolicy: "origin", onload: repaint, onerror: repaint, src: address };
  const image = images.get(address) ?? Object.assign(new Image(), settings);
  images.delete(address);
  images.set(address, image);
  for (const oldest of images.keys()) if (images.size > MOST_KEPT) images.delete(oldest);
  return image;
}

/**
 * Returns whether tiles are on.
 * @param {Pen} pen
 * @param {() => void} repaint called when a tile has arrived
 */
export function paintTiles(pen, repaint) {
  const source = tileSource();
  if (!source) return (hasFailed = false);
  const [world, project] = [2 * Math.PI * mercatorRadius(scene.projection), projector()];
  const z = Math.min(Math.max(Math.round(Math.log2((world * pixelsPerUnit()) / TILE_PX)), 0), source.max_zoom);
  const [side, west, north] = [world / 2 ** z, -world * (0.5 + scene.projection.longitude / 360), world / 2];
  const [left, bottom, right, top] = visibleBounds(pen.box);
  const columns = [Math.max(left, -world / 2), Math.min(right, world / 2)].map((x) => Math.floor((x - west) / side));
  const rows = [top, bottom].map((y) => Math.floor((north - y) / side));
  const wanted = [];
  pen.globalAlpha = 1;
  for (let y = Math.max(rows[0], 0); y <= Math.min(rows[1], 2 ** z - 1); y++) {
    for (let x = columns[0]; x <= columns[1]; x++) {
      wanted.push(fetched(addressOf(source.url, z, x, y), repaint));
      // Whole pixels leave no seams between tiles.
      const [from, to] = [0, 1].map((by) => project({ x: west + (x + by) * side, y: north - (y + by) * side }));
      const [fromX, fromY, toX, toY] = [from.x, from.y, to.x, to.y].map(Math.round);
      for (let up = 0; up <= Math.min(z, MOST_STAND_IN_LEVELS); up++) {
        const image = images.get(addressOf(source.url, z - up, x >> up, y >> up));
        if (!image?.complete || !image.naturalWidth) continue;
        const [part, mask] = [image.naturalWidth / 2 ** up, 2 ** up - 1];
        pen.drawImage(image, (x & mask) * part, (y & mask) * part, part, part, fromX, fromY, toX - fromX, toY - fromY);
        break;
      }
    }
  }
  hasFailed = wanted.length > 0 && wanted.every((image) => image.complete && !image.naturalWidth);
  const wash = scene.theme.name === "dark" ? WASH.dark : WASH.light;
  Object.assign(pen, { fillStyle: scene.theme.background, globalAlpha: hasFailed ? 0 : wash });
  pen.fillRect(pen.box.left, pen.box.top, pen.box.right - pen.box.left, pen.box.bottom - pen.box.top);
  return true;
}
