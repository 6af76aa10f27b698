// @ts-check
// The legend, which explains what is in view and nothing else.
/** @import { Box, LegendEntry } from "./scene.js" */
import { course, meets, onScreen } from "./course.js";
import { nodesIn } from "./lines.js";
import { disc, prepare } from "./pen.js";
import { scene } from "./scene.js";
import { streetsIn } from "./streets.js";
import { badgeSpots, paintBadge, paintGauge, paintMarker, paintSign, paintTracks } from "./symbols.js";
import { projector } from "./viewport.js";

let [drawnFor, size] = ["", { width: 0, height: 0 }];

/** @param {Box} box */
function meaningsIn(box) {
  const [project, nodeStyles, lineStyles] = [projector(), new Set(), new Set()];
  for (const { node } of [...nodesIn(box, scene.sites), ...nodesIn(box, scene.clients)]) {
    nodeStyles.add(node.style);
    if (node.server !== null) lineStyles.add(scene.access_styles[node.server]);
  }
  for (const line of scene.lines.values()) {
    if (!lineStyles.has(line.style) && meets(box, course(line, project))) lineStyles.add(line.style);
  }
  for (const { points, style } of scene.stretches) if (meets(box, onScreen(points, project))) lineStyles.add(style);
  for (const { streets, style } of scene.street_groups) if (streetsIn(box, streets).length) lineStyles.add(style);
  if (scene.street_style && streetsIn(box).length) lineStyles.add(scene.street_style);
  return new Set([
    ...[...nodeStyles].flatMap((name) => scene.node_styles[name].meanings),
    ...[...lineStyles].flatMap((name) => scene.line_styles[name]?.meanings ?? []),
  ]);
}

/** @param {LegendEntry} entry */
function sampleOf({ sample, style: name }) {
  const [canvas, middle] = [document.createElement("canvas"), { x: 0, y: 0 }];
  const badges = sample === "node" ? scene.node_styles[name].badges : [];
  const reach = sample === "node" && !badges.length ? 8 : 13;
  const pen = prepare(canvas, { left: -reach, top: -9, right: reach, bottom: 9 });
  if (sample === "gauge") {
    paintGauge(pen, middle, 0.7);
  } else if (sample === "line") {
    const style = scene.line_styles[name];
    const track = [-11, 11].map((x) => ({ x, y: 0 }));
    paintTracks(pen, [track], { ...style, dash: style.dash.map((length) => 0.7 * length) }, Math.min(style.width, 8));
    paintSign(pen, middle, style, 0.75);
  } else {
    const style = scene.node_styles[name];
    const [size, spot] = [Math.min(15, 3 + style.size / 2), badges.length ? { x: -5, y: 2 } : middle];
    if (style.halo) disc(pen, spot, 8, style.halo, 0.25);
    paintMarker(pen, spot, style, size, 0.75);
    for (const badge of badgeSpots({ x: spot.x + 3, y: spot.y + 1 }, style, 8)) paintBadge(pen, badge, 1);
  }
  return canvas;
}

/**
 * A path goes by its number, as the inspector lists its sites.
 * @param {LegendEntry} entry
 */
function textOf({ sample, style, label }) {
  const tag = sample === "line" && scene.line_styles[style].tag;
  return tag ? `Path ${tag}` : label;
}

/**
 * @param {string} tag
 * @param {(Node | string)[]} children
 */
function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/**
 * Returns its size.
 * @param {Box} box
 */
export function updateLegend(box) {
  const meanings = meaningsIn(box);
  const entries = scene.legend.filter(({ label }) => meanings.has(label));
  const key = JSON.stringify([entries, scene.theme.name, devicePixelRatio, box.right]);
  if (key === drawnFor) return size;
  drawnFor = key;
  const items = entries.map((entry) => element("span", sampleOf(entry), textOf(entry)));
  const heading = entries[0]?.group === "Hop level" ? [element("strong", entries[0].group)] : [];
  const legend = /** @type {HTMLElement} */ (document.getElementById("legend"));
  legend.replaceChildren(...heading, ...items);
  // CSS evens out the rows, but leaves their box as wide as it may be.
  legend.style.width = "";
  const widest = Math.max(0, ...items.map((item) => item.offsetLeft + item.offsetWidth));
  legend.style.width = `${widest + 4}px`;
  return (size = { width: legend.offsetWidth, height: legend.offsetHeight });
}
