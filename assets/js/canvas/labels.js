// The layer over Cytoscape that changes only with the scene: labels that never pile up, marks, the scale bar.
import { course } from "./hits.js";
import { isVisible, prepare, stroke, write } from "./pen.js";
import { isMap, positionOf, scene } from "./scene.js";
import { isZoomedIn, pixelsPerUnit, projector, roundLength } from "./viewport.js";

const LINE_PX = 14;
const MOST_LETTERS = 26;
const MOST_CANDIDATES = 400;
const ROOMY_PX = 70; // between sites, on average
const SIDES = [
  [0, 1],
  [0, -1],
  [1, 0],
  [-1, 0],
  [0.7, 0.7],
  [-0.7, 0.7],
  [0.7, -0.7],
  [-0.7, -0.7],
];

const lookOf = (node) => scene.nodeLooks[node.style];
const overlap = (a, b) => Math.abs(a.x - b.x) < a.reachX + b.reachX && Math.abs(a.y - b.y) < a.reachY + b.reachY;

function shortened(label) {
  const letters = [...label];
  return letters.length > MOST_LETTERS ? `${letters.slice(0, MOST_LETTERS - 1).join("")}…` : label;
}

/** For each site, the directions in which its links leave it on the screen. */
function linkDirections() {
  const directions = new Map(scene.sites.map(({ id }) => [id, []]));
  for (const { source, target } of scene.links) {
    const [start, end] = [positionOf(source), positionOf(target)];
    const angle = Math.atan2(start.y - end.y, end.x - start.x);
    directions.get(source)?.push(angle);
    directions.get(target)?.push(angle + Math.PI);
  }
  return directions;
}

function sidesByRoom(angles = []) {
  const crowding = ([x, y]) => Math.max(0.3, ...angles.map((angle) => x * Math.cos(angle) + y * Math.sin(angle)));
  return SIDES.toSorted((first, second) => crowding(first) - crowding(second));
}

function isPacked(spots) {
  const span = (axis) => Math.max(...spots.map((spot) => spot[axis])) - Math.min(...spots.map((spot) => spot[axis]));
  return (
    spots.length > MOST_CANDIDATES || (spots.length > 25 && (span("x") * span("y")) / spots.length < ROOMY_PX ** 2)
  );
}

function paintNames(pen, project) {
  const shown = (nodes) =>
    nodes.map((node) => ({ node, ...project(positionOf(node.id)) })).filter((spot) => isVisible(pen, spot));
  let spots = shown(scene.sites);
  const taken = spots.map(({ node, x, y }) => ({ x, y, reachX: lookOf(node).size / 2, reachY: lookOf(node).size / 2 }));
  const clients = [...scene.nodes.values()].filter((node) => node.kind === "client");
  const near = isZoomedIn() ? shown(clients) : [];
  spots.push(...(near.length && near.length <= 150 ? near : shown(clients.filter((node) => lookOf(node).label_rank))));
  // Among many sites, those that the plan passes over go unnamed until there is room.
  if (isPacked(spots) && scene.links.some((line) => line.role === "link")) {
    spots = spots.filter(({ node }) => node.level !== null || node.kind === "client" || lookOf(node).label_rank > 2);
  }
  spots.sort((first, second) => lookOf(second.node).label_rank - lookOf(first.node).label_rank);
  const directions = linkDirections();
  pen.textAlign = "center";
  for (const { node, x, y } of spots.slice(0, MOST_CANDIDATES)) {
    const [look, text] = [lookOf(node), shortened(node.label)];
    const [reachX, reachY, gap] = [pen.measureText(text).width / 2 + 2, LINE_PX / 2, look.size * 0.6 + 4];
    const place = sidesByRoom(directions.get(node.id))
      .map(([dx, dy]) => ({
        x: x + dx * gap + Math.sign(dx) * reachX,
        y: y + dy * gap + Math.sign(dy) * reachY,
        reachX,
        reachY,
      }))
      .find((box) => box.x > reachX && box.x < pen.width - reachX && !taken.some((other) => overlap(box, other)));
    if (!place) continue;
    taken.push(place);
    write(pen, text, place, look.label_colour, scene.theme.background, Math.min(1, look.opacity + 0.3));
  }
}

function paintMarks(pen, project) {
  for (const line of scene.links) {
    const { is_crossed, colour, opacity } = scene.lineLooks[line.style];
    if (!is_crossed) continue;
    const [, first, second] = course(line, project);
    const [x, y] = [(first.x + second.x) / 2, (first.y + second.y) / 2];
    const arms = [5, -5].map((rise) => [
      { x: x - 5, y: y - rise },
      { x: x + 5, y: y + rise },
    ]);
    stroke(pen, arms, { colour: scene.theme.background, width: 6, opacity });
    stroke(pen, arms, { colour, width: 2.5, opacity });
  }
  // Cytoscape's own dashed borders would grow with the zoom.
  for (const site of scene.sites.filter((node) => lookOf(node).is_border_dashed)) {
    const [{ x, y }, { size, border, border_width, opacity }] = [project(positionOf(site.id)), lookOf(site)];
    const corners = [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
      [-1, -1],
    ].map(([dx, dy]) => ({ x: x + (dx * size) / 2, y: y + (dy * size) / 2 }));
    stroke(pen, [corners], { colour: border, width: border_width, dash: [3, 2], opacity });
  }
}

function updateScaleBar() {
  const bar = document.getElementById("scale-bar");
  bar.hidden = !isMap();
  const km = roundLength(60);
  const length = km >= 1 ? `${km.toLocaleString("en")} km` : `${(km * 1000).toLocaleString("en")} m`;
  bar.textContent = scene.projection.kind === "world" ? `≈ ${length}` : length;
  bar.style.width = `${km * pixelsPerUnit()}px`;
}

export function paintLabels(canvas) {
  const [pen, project] = [prepare(canvas), projector()];
  paintMarks(pen, project);
  paintNames(pen, project);
  updateScaleBar();
}
