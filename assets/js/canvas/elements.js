// Mirrors the scene's nodes in Cytoscape, touching only what changed. Its own `elements` prop would refit the view.
import { positionOf, scene } from "./scene.js";
import { toModel } from "./viewport.js";

// Prefixed, because Cytoscape never draws an id such as "constructor".
const nodeId = (id) => `node:${id}`;

function put(cy, id) {
  const { kind, label, level, style, scale } = scene.nodes.get(id);
  const existing = cy.getElementById(nodeId(id));
  if (kind === "client" ? scene.isBulk.clients : scene.isBulk.sites) return existing.length && existing.remove();
  const [data, position] = [{ kind, label, level, scale }, toModel(positionOf(id))];
  if (existing.length) existing.data(data).classes(style).position(position);
  else cy.add({ group: "nodes", data: { id: nodeId(id), ...data }, position, classes: style });
}

export function syncElements(cy, { nodes, isWhole }) {
  const { clients, sites } = scene.isBulk;
  const all = [...(clients ? [] : scene.clients), ...(sites ? [] : scene.sites)].map((node) => node.id);
  cy.batch(() => {
    if (isWhole) cy.elements().remove();
    for (const id of nodes.dropped) cy.$id(nodeId(id)).remove();
    for (const id of isWhole ? all : [...nodes.added, ...nodes.changed]) put(cy, id);
  });
}

export function syncPositions(cy, ids) {
  cy.batch(() => {
    for (const id of ids) {
      if (scene.nodes.has(id) && cy.hasElementWithId(nodeId(id))) cy.$id(nodeId(id)).position(toModel(positionOf(id)));
    }
  });
}
