// @ts-check
// Which layers are hidden or locked, and which tiles are on. The browser keeps this for each network.
/** @import { SceneNode } from "./scene.js" */
import { onView, setView, view } from "../view.js";
import { scene } from "./scene.js";
import { retryTiles } from "./tiles.js";

const USUAL = { hidden: [], locked: [], tiles: null, tile_credit: "" };
/** @type {Record<string, string>} the layer that each tool draws in */
const DRAWS_IN = {
  root: "sites",
  core: "sites",
  facility: "sites",
  client: "clients",
  scatter: "clients",
  link: "candidates",
};

/** @type {Record<string, any>} */
const parts = view;
const storageKey = () => `hopplan-layers-${scene.owner}`;
const current = () => JSON.stringify(Object.fromEntries(Object.keys(USUAL).map((name) => [name, parts[name]])));

/** @param {SceneNode} node */
export const isLocked = (node) => parts.locked.includes(node.kind === "client" ? "clients" : "sites");

/** @param {{name: string, part: "shown" | "locked", value: boolean}} command */
export function setLayer({ name, part, value }) {
  const [list, isListed] = part === "shown" ? ["hidden", !value] : ["locked", value];
  const others = parts[list].filter((/** @type {string} */ other) => other !== name);
  setView({ [list]: isListed ? [...others, name] : others });
}

/** Takes up the layers of the network that has just come on show. */
export function restoreLayers() {
  const kept = { ...USUAL, ...JSON.parse(localStorage.getItem(storageKey()) ?? "{}") };
  if (JSON.stringify(kept) !== current()) setView(kept);
}

export function watchLayers() {
  onView((/** @type {Record<string, any>} */ changes) => {
    if ("tiles" in changes) retryTiles();
    // Nobody means to draw what they cannot see.
    const name = DRAWS_IN[changes.tool];
    if (parts.hidden.includes(name)) setLayer({ name, part: "shown", value: true });
    if (!Object.keys(USUAL).some((part) => part in changes)) return;
    if (current() === JSON.stringify(USUAL)) localStorage.removeItem(storageKey());
    else localStorage.setItem(storageKey(), current());
  });
}
