// The layer under Cytoscape: the grid or the map, a crowd of clients, and halos.
import { disc, isVisible, prepare, setStroke, stroke, trace, write } from "./pen.js";
import { isMap, positionOf, scene } from "./scene.js";
import { gridStep, projector, toPlane } from "./viewport.js";

const MOST_CROWD_LINES = 4000; // More are a wash of colour, and only slow the painting down.

function paintGrid(pen, project) {
  const [low, high] = [toPlane({ x: 0, y: pen.height }), toPlane({ x: pen.width, y: 0 })];
  for (const [step, opacity] of [
    [gridStep(), 0.4],
    [5 * gridStep(), 0.9],
  ]) {
    const marks = (axis) => {
      const first = Math.ceil(low[axis] / step);
      const values = Array.from({ length: (high[axis] - low[axis]) / step + 1 }, (_, count) => (first + count) * step);
      return values.map((value) => Math.floor(project({ x: value, y: value })[axis]));
    };
    Object.assign(pen, { fillStyle: scene.theme.grid, globalAlpha: opacity });
    for (const x of marks("x")) pen.fillRect(x, 0, 1, pen.height);
    for (const y of marks("y")) pen.fillRect(0, y, pen.width, 1);
  }
}

const onScreen = (points, project) => points.map(([x, y]) => project({ x, y }));

function paintBackdrop(pen, project) {
  const outlines = scene.backdrop.map(({ points }) => onScreen(points, project));
  pen.beginPath();
  outlines.forEach((points, index) => scene.backdrop[index].is_closed && trace(pen, points));
  Object.assign(pen, { fillStyle: scene.theme.land, globalAlpha: 1 });
  pen.fill("evenodd");
  stroke(pen, outlines, { colour: scene.theme.faint });
}

/** Where a line first comes past `edge` on one axis, or null. */
function crossing(points, axis, edge) {
  const index = points.findIndex((point, at) => at && (point[axis] - edge) * (points[at - 1][axis] - edge) <= 0);
  if (index < 0) return null;
  const [start, end] = [points[index - 1], points[index]];
  const share = (edge - start[axis]) / (end[axis] - start[axis] || 1);
  return { x: start.x + share * (end.x - start.x), y: start.y + share * (end.y - start.y) };
}

function paintGraticule(pen, project) {
  const { theme, graticule } = scene;
  const lines = graticule.map(({ points }) => onScreen(points, project));
  stroke(pen, lines, { colour: theme.faint, opacity: 0.4 });
  pen.font = pen.font.replace("12px", "11px");
  let last = null;
  graticule.forEach(({ label, is_meridian }, index) => {
    const spot = is_meridian ? crossing(lines[index], "y", 11) : crossing(lines[index], "x", 22);
    if (!spot || spot.x < 22 - 1e-6 || (last && Math.abs(last.x - spot.x) < 44 && Math.abs(last.y - spot.y) < 16))
      return;
    pen.textAlign = "center";
    write(pen, label, (last = spot), theme.muted, theme.background);
  });
}

function paintCrowd(pen, project) {
  const spots = new Map();
  for (const node of scene.nodes.values()) {
    const spot = node.kind === "client" && project(positionOf(node.id));
    if (spot && isVisible(pen, spot)) spots.set(node.id, spot);
  }
  const every = Math.ceil(spots.size / MOST_CROWD_LINES);
  let [count, style] = [0, null];
  for (const line of scene.lines.values()) {
    if (line.role !== "assignment" || !spots.has(line.source) || count++ % every) continue;
    if (line.style !== style) setStroke(pen, scene.lineLooks[(style = line.style)]);
    pen.beginPath();
    trace(pen, [spots.get(line.source), project(positionOf(line.target))]);
    pen.stroke();
  }
  for (const [id, spot] of spots) {
    const { size, fill, opacity } = scene.nodeLooks[scene.nodes.get(id).style];
    if (spots.size <= MOST_CROWD_LINES) {
      disc(pen, spot, Math.max(size, spots.size < 500 ? 5 : spots.size < 1500 ? 3.5 : 0) / 2, fill, opacity);
    } else {
      if (pen.fillStyle !== fill || pen.globalAlpha !== opacity)
        Object.assign(pen, { fillStyle: fill, globalAlpha: opacity });
      pen.fillRect(spot.x - size / 2, spot.y - size / 2, size, size);
    }
  }
}

export function paintGround(canvas) {
  const [pen, project] = [prepare(canvas), projector()];
  canvas.style.background = scene.theme.background;
  paintBackdrop(pen, project);
  (isMap() ? paintGraticule : paintGrid)(pen, project);
  if (scene.isCrowded) paintCrowd(pen, project);
  for (const { id, style } of scene.nodes.values()) {
    const { halo, size } = scene.nodeLooks[style];
    if (halo) disc(pen, project(positionOf(id)), (Math.max(size, 8) * scene.halo) / 2, halo, 0.25);
  }
}
