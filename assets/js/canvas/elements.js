// @ts-check
// Mirrors the scene's nodes in Cytoscape, touching only what changed. Its own `elements` prop would refit the view.
/** @import { Cytoscape } from "./viewport.js" */
import { nodeOf, positionOf, scene } from "./scene.js";
import { toModel } from "./viewport.js";

// Prefixed, because Cytoscape never draws an id such as "constructor".
/** @param {string} id */
const nodeId = (id) => `node:${id}`;

/**
 * @param {Cytoscape} cy
 * @param {string} id
 */
function put(cy, id) {
  const { kind, label, level, style, scale } = nodeOf(id);
  const existing = cy.getElementById(nodeId(id));
  if (kind === "client" ? scene.isBulk.clients : scene.isBulk.sites) return existing.length && existing.remove();
  const [data, position] = [{ kind, label, level, scale }, toModel(positionOf(id))];
  if (existing.length) existing.data(data).classes(style).position(position);
  else cy.add({ group: "nodes", data: { id: nodeId(id), ...data }, position, classes: style });
}

/**
 * @param {Cytoscape} cy
 * @param {{nodes: {added: string[], changed: string[], dropped: string[]}, isWhole: boolean}} change
 */
export function syncElements(cy, { nodes, isWhole }) {
  const { clients, sites } = scene.isBulk;
  const all = [...(clients ? [] : scene.clients), ...(sites ? [] : scene.sites)].map((node) => node.id);
  cy.batch(() => {
    if (isWhole) cy.elements().remove();
    for (const id of nodes.dropped) cy.$id(nodeId(id)).remove();
    for (const id of isWhole ? all : [...nodes.added, ...nodes.changed]) put(cy, id);
  });
}

/**
 * @param {Cytoscape} cy
 * @param {Iterable<string>} ids
 */
export function syncPositions(cy, ids) {
  cy.batch(() => {
    for (const id of ids) {
      if (scene.nodes.has(id) && cy.hasElementWithId(nodeId(id))) cy.$id(nodeId(id)).position(toModel(positionOf(id)));
    }
  });
}
