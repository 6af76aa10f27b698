// @ts-check
// The canvas from the keyboard. planner/views/canvas.py lists these keys for the help sheet.
/** @import { SceneNode } from "./scene.js" */
import { select, view } from "../view.js";
import { isPlacing, move, openMenu, pickLinkEnd, place, selectedPositions, shifted } from "./actions.js";
import { feedback } from "./feedback.js";
import { isSameLink, nameOf, nodeAt, partsAt } from "./hits.js";
import { selectedPoints } from "./navigation.js";
import { renameInPlace } from "./renaming.js";
import { isShown, nodeOf, scene } from "./scene.js";
import { centre, gridStep, keepInView, panBy, projector, snap, toPlane } from "./viewport.js";

/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const PAN_PX = 40;
/** @type {Record<string, string>} */
const KINDS = { root: "root", core: "core node", facility: "facility", client: "client" };

/** @type {string | undefined} the site whose links are being gone through */
let linksOf;

const selectedNode = () => (view.selection.length === 1 ? scene.nodes.get(view.selection[0]) : undefined);
const announce = (/** @type {string} */ text) => document.getElementById("announcer")?.replaceChildren(text);

/** @param {number[]} steps */
function onArrow([right, up]) {
  const [dx, dy] = [right * gridStep(), up * gridStep()];
  if (isPlacing()) {
    const { x, y } = feedback.cursor ?? toPlane(centre());
    feedback.cursor = snap({ x: x + dx, y: y + dy });
    return keepInView([feedback.cursor]);
  }
  const selected = scene.is_read_only ? [] : selectedPositions();
  if (selected.length) move(shifted(selected, dx, dy));
  else panBy(-right * PAN_PX, up * PAN_PX);
}

/** @param {SceneNode | null} [node] */
function goTo(node) {
  if (!node) return;
  select([node.id]);
  announce([node.label, KINDS[node.kind], node.detail].filter(Boolean).join(", "));
}

/**
 * The next or the previous node: sites by name, and then clients.
 * @param {number} by
 */
function stepNode(by) {
  const byName = new Intl.Collator(undefined, { numeric: true }).compare;
  const sites = scene.sites.toSorted((first, second) => byName(first.label, second.label));
  const nodes = [...sites, ...scene.clients].filter(isShown);
  const at = nodes.findIndex((node) => node === selectedNode());
  goTo(nodes.at(at < 0 ? Math.min(by, 0) : (at + by) % nodes.length));
}

/**
 * The nearest node that lies that way: a site, or from a client any node.
 * @param {number[]} direction
 */
function stepTowards([right, up]) {
  const node = selectedNode();
  const from = node ?? toPlane(centre());
  let [best, least] = [/** @type {SceneNode | null} */ (null), Infinity];
  for (const other of (node?.kind === "client" ? [...scene.nodes.values()] : scene.sites).filter(isShown)) {
    const [dx, dy] = [other.x - from.x, other.y - from.y];
    const [ahead, aside] = [dx * right + dy * up, Math.abs(dx * up - dy * right)];
    if (ahead > 0 && ahead + 2 * aside < least) [best, least] = [other, ahead + 2 * aside];
  }
  goTo(best);
}

/**
 * The next or the previous link of the selected site.
 * @param {number} by
 */
function stepLink(by) {
  linksOf = selectedNode()?.id ?? view.link?.find((end) => end === linksOf) ?? view.link?.[0];
  const names = scene.links.filter(({ source, target }) => source === linksOf || target === linksOf).map(nameOf);
  const keyOf = (/** @type {string[]} */ [source, target, id]) =>
    JSON.stringify([source === linksOf ? target : source, id]);
  const links = [...new Map(names.map((name) => [keyOf(name), name]))].sort().map(([, name]) => name);
  const at = links.findIndex((name) => isSameLink(name, view.link));
  const link = links.at(at < 0 ? Math.min(by, 0) : (at + by) % links.length);
  if (!link) return;
  select([], link);
  announce(`Link from ${nodeOf(link[0]).label} to ${nodeOf(link[1]).label} ${link[2] ?? ""}`);
}

function onEnter() {
  if (isPlacing()) return place(feedback.cursor ?? toPlane(centre()));
  if (view.tool === "link") return pickLinkEnd(selectedNode());
  if (selectedNode()) return renameInPlace();
  // With nothing selected the arrows pan, and so aim the middle of the canvas.
  const [node, [part]] = [nodeAt(centre(), 12), partsAt(centre())];
  if (node) goTo(node);
  else if (part) select([], part.link ?? null, { street: part.street });
}

function onMenuKey() {
  const points = selectedPoints().map(projector());
  openMenu(points.length ? points[Math.floor((points.length - 1) / 2)] : centre());
}

/** @type {Record<string, () => void>} */
const KEYS = {
  Enter: onEnter,
  ContextMenu: onMenuKey,
  PageDown: () => stepNode(1),
  PageUp: () => stepNode(-1),
  ".": () => stepLink(1),
  ",": () => stepLink(-1),
};

/**
 * @param {HTMLElement} surface
 * @param {() => void} repaint
 */
export function listenForCanvasKeys(surface, repaint) {
  surface.addEventListener("keydown", (event) => {
    const { key, altKey, shiftKey } = event;
    if (!scene.isReady || event.ctrlKey || event.metaKey) return;
    if (Object.hasOwn(ARROWS, key) && altKey) stepTowards(ARROWS[key]);
    else if (Object.hasOwn(ARROWS, key)) onArrow(ARROWS[key].map((step) => step * (shiftKey ? 5 : 1)));
    else if (Object.hasOwn(KEYS, key) && !altKey) KEYS[key]();
    else if (key === "F10" && shiftKey) onMenuKey();
    else return;
    event.preventDefault();
    repaint();
  });
  for (const type of ["focus", "blur"]) surface.addEventListener(type, repaint);
}
