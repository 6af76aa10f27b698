// The canvas: Cytoscape draws the network, between a painted layer under it and two over it.
import { on } from "../exchange.js";
import { onView } from "../view.js";
import { syncElements, syncPositions } from "./elements.js";
import { feedback, paintFeedback } from "./feedback.js";
import { listenForGestures } from "./gestures.js";
import { paintGround } from "./ground.js";
import { listenForCanvasKeys } from "./keys.js";
import { paintLabels } from "./labels.js";
import { positionOf, scene, showMoves, updateScene } from "./scene.js";
import { applyStylesheet } from "./stylesheet.js";
import { fit, resetFrame, reveal, startViewport } from "./viewport.js";

const PAINTERS = { ground: paintGround, labels: paintLabels, feedback: paintFeedback };
const MOST_LIVE_RESTYLED = 500; // More elements than this keep their size until the zoom pauses.
const ZOOM_PAUSE_MS = 120;

const due = new Set();

function repaint(...layers) {
  if (!scene.theme) return;
  if (!due.size) {
    requestAnimationFrame(() => {
      const names = [...due];
      due.clear();
      for (const name of names) PAINTERS[name](document.getElementById(name));
    });
  }
  for (const layer of layers) due.add(layer);
}

const repaintAll = () => repaint(...Object.keys(PAINTERS));
const repaintFeedback = () => repaint("feedback");

export function startCanvas(cy) {
  let [dragged, restyling] = [{}, null];

  function showDrag(positions) {
    const ids = showMoves((dragged = positions));
    syncPositions(cy, ids);
    (ids.size ? repaintAll : repaintFeedback)();
  }

  function restyle() {
    applyStylesheet(cy);
    repaintAll();
  }

  // dash-cytoscape would copy every change back into its props, and then redraw from those.
  cy.off("add remove dragfree viewport resize");
  // Filling Cytoscape's caches of textures after each new plan takes far longer than drawing such plain shapes.
  Object.assign(cy.renderer().data.lyrTxrCache, { getLayers: () => null });
  Object.assign(cy.renderer().data.eleTxrCache, { getElement: () => null });
  cy.on("viewport resize", repaintAll);
  cy.on("zoom", () => {
    clearTimeout(restyling);
    const pause = cy.elements().length > MOST_LIVE_RESTYLED ? ZOOM_PAUSE_MS : 0;
    if (scene.theme) restyling = setTimeout(restyle, pause);
  });
  startViewport(cy);

  on("reply", (reply) => {
    const change = updateScene(reply);
    if (!change) return;
    if (change.isNewFrame) {
      cy.elements().remove();
      resetFrame();
      fit();
      clearTimeout(restyling);
    }
    if (change.hasNewStyles || change.isNewFrame) applyStylesheet(cy);
    syncElements(cy, change);
    repaintAll();
  });
  on("pending", () => showDrag(dragged));
  onView((changes) => {
    if ("tool" in changes) feedback.linkFrom = feedback.cursor = null;
    if (changes.selection) reveal(changes.selection.map(positionOf).filter(Boolean));
    repaintFeedback();
  });

  const surface = document.getElementById("surface");
  listenForGestures(cy, surface, { showDrag, repaint: repaintFeedback });
  listenForCanvasKeys(surface, repaintFeedback);
}
