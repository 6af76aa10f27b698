// @ts-check
// Where the canvas looks: back where it was after a reload or a change of projection, or at what is selected.
/** @import { Point } from "./scene.js" */
import { settled } from "../exchange.js";
import { view } from "../view.js";
import { distance, unpacked } from "./course.js";
import { isSameLink, nameOf } from "./hits.js";
import { isMap, positionOf, scene } from "./scene.js";
import { fit, pixelsPerUnit, placeInView, showPlace, showPoints } from "./viewport.js";

const PLACE_KEY = "hopplan-place";
const ROOM_PX = 40; // round a node that has been gone to
const MOST_ZOOM = 40; // in one step

/** @type {{owner: string, isMap: boolean, place: ReturnType<typeof placeInView>} | null} */
let last = JSON.parse(sessionStorage.getItem(PLACE_KEY) ?? "null");

export function notePlace() {
  if (scene.isReady) last = { owner: scene.owner, isMap: isMap(), place: placeInView() };
}

addEventListener("pagehide", () => {
  notePlace();
  sessionStorage.setItem(PLACE_KEY, JSON.stringify(last));
});

/** Shows the noted place if it belongs to the network on show, and else the whole network. */
export function returnToPlace() {
  if (last?.owner === scene.owner && last.isMap === isMap()) showPlace(last.place);
  else fit();
}

/**
 * The points of the plane that the selection covers.
 * @returns {Point[]}
 */
export function selectedPoints() {
  const { selection, link, street, risk } = view;
  const lines = scene.links.filter((line) =>
    risk === null ? isSameLink(nameOf(line), link) : scene.line_styles[line.style].colour === scene.theme.risk,
  );
  const ids = [...selection, ...(link?.slice(0, 2) ?? []), ...lines.flatMap((line) => [line.source, line.target])];
  return [
    ...ids.filter((id) => scene.nodes.has(id)).map(positionOf),
    ...lines.flatMap((line) => line.route.map(([x, y]) => ({ x, y }))),
    ...unpacked((street && scene.streets[street[0]]) ?? [], (point) => point),
  ];
}

/** Puts the selection in the middle, and zooms in until a single node stands clear of its neighbours. */
export async function revealSelection() {
  if (view.risk !== null) await settled(); // Python knows its links.
  const [points, now] = [selectedPoints(), pixelsPerUnit()];
  if (!points.length) return;
  const isClient = scene.nodes.get(view.selection[0])?.kind === "client";
  const others = points.length > 1 ? points : [...scene.sites, ...(isClient ? scene.clients : [])];
  const gaps = others.map((other) => distance(other, points[0])).filter((gap) => gap > 0);
  const gap = gaps.reduce((best, each) => (points.length > 1 ? Math.max : Math.min)(best, each), gaps[0] ?? Infinity);
  showPoints(points, Math.min(Math.max(now, ROOM_PX / gap), MOST_ZOOM * now));
}
