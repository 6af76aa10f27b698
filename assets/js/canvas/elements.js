// Mirrors the scene in Cytoscape, touching only what changed. Its own `elements` prop would refit the view.
import { positionOf, scene } from "./scene.js";
import { toModel } from "./viewport.js";

const LINE_DEPTH = { assignment: 0, candidate: 1, link: 2, lane: 3 };

// Prefixed, because Cytoscape never draws an id such as "constructor".
const nodeId = (id) => `node:${id}`;
const lineId = (key) => `line:${key}`;

function nodeElement(id) {
  const { kind, label, level, style } = scene.nodes.get(id);
  if (scene.isCrowded && kind === "client") return null;
  return {
    group: "nodes",
    data: { id: nodeId(id), kind, label, level },
    position: toModel(positionOf(id)),
    classes: style,
  };
}

function lineElement(key) {
  const { role, source, target, level, offset, style } = scene.lines.get(key);
  if (scene.isCrowded && role === "assignment") return null;
  const data = { id: lineId(key), source: nodeId(source), target: nodeId(target), role, level, offset };
  return { group: "edges", data: { ...data, depth: LINE_DEPTH[role] }, classes: style };
}

function put(cy, id, element) {
  const existing = cy.$id(id);
  if (!element) return existing.remove();
  if (existing.nonempty()) {
    const { id: _, source, target, ...data } = element.data;
    existing.data(data).classes(element.classes);
    return element.position && existing.position(element.position);
  }
  const { source, target } = element.data;
  // One edge to a missing node would stop all later drawing.
  if (source === undefined || (cy.hasElementWithId(source) && cy.hasElementWithId(target))) cy.add(element);
}

export function syncElements(cy, { nodes, lines, isWhole }) {
  cy.batch(() => {
    if (isWhole) cy.elements().remove();
    for (const key of lines.dropped) cy.$id(lineId(key)).remove();
    for (const id of nodes.dropped) cy.$id(nodeId(id)).remove();
    for (const id of isWhole ? scene.nodes.keys() : [...nodes.added, ...nodes.changed])
      put(cy, nodeId(id), nodeElement(id));
    for (const key of isWhole ? scene.lines.keys() : [...lines.added, ...lines.changed])
      put(cy, lineId(key), lineElement(key));
  });
}

export function syncPositions(cy, ids) {
  cy.batch(() => {
    for (const id of ids) {
      if (scene.nodes.has(id) && cy.hasElementWithId(nodeId(id))) cy.$id(nodeId(id)).position(toModel(positionOf(id)));
    }
  });
}
