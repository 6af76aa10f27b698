// @ts-check
// The canvas. Cytoscape holds the view and draws the markers, between two painted layers under it and two over it.
/** @import { Reply } from "../exchange.js" */
/** @import { Pen } from "./pen.js" */
/** @import { Cytoscape } from "./viewport.js" */
import { defineCommands } from "../commands.js";
import { on } from "../exchange.js";
import { onView } from "../view.js";
import { paintAnnotations, updateCredit } from "./annotations.js";
import { syncElements, syncPositions } from "./elements.js";
import { feedback, isFeedbackBlank, paintFeedback } from "./feedback.js";
import { listenForGestures } from "./gestures.js";
import { paintGround } from "./ground.js";
import { listenForCanvasKeys } from "./keys.js";
import { Layer } from "./layer.js";
import { restoreLayers, setLayer, watchLayers } from "./layers.js";
import { paintLines } from "./lines.js";
import { notePlace, returnToPlace, revealSelection, selectedPoints } from "./navigation.js";
import { placeNameField, renameInPlace, startRenaming } from "./renaming.js";
import { scene, showMoves, updateScene } from "./scene.js";
import { applyStylesheet, updateShrink } from "./stylesheet.js";
import { keepInView, resetFrame, startViewport } from "./viewport.js";

const MARGIN_PX = 120;
const MOST_LIVE_RESTYLED = 500; // More elements than this keep their size until the zoom pauses.
const ZOOM_PAUSE_MS = 120;
const GROUND_PARTS = "theme has_positions has_basemap tiles graticule backdrop streets street_style street_groups";

function makeLayers() {
  /** @param {Pen} pen */
  function paintMap(pen) {
    const marks = paintGround(pen, () => layers.ground.repaint());
    updateCredit();
    return marks;
  }
  const layers = {
    ground: new Layer("ground", paintMap, MARGIN_PX),
    lines: new Layer("lines", paintLines, MARGIN_PX),
    annotations: new Layer("labels", paintAnnotations, MARGIN_PX),
    feedback: new Layer("feedback", paintFeedback, 0, isFeedbackBlank),
  };
  return layers;
}

/** @param {Cytoscape} cy */
function takeOverCytoscape(cy) {
  // dash-cytoscape would copy every change back into its props, and then redraw from those.
  cy.off("add remove dragfree viewport resize");
  // Filling Cytoscape's caches of textures after each new plan takes far longer than drawing such plain shapes.
  Object.assign(cy.renderer().data.lyrTxrCache, { getLayers: () => null });
  Object.assign(cy.renderer().data.eleTxrCache, { getElement: () => null });
}

/** @param {Cytoscape} cy */
export function startCanvas(cy) {
  const layers = makeLayers();
  const repaintNetwork = () => [layers.lines, layers.annotations, layers.feedback].forEach((layer) => layer.repaint());
  const repaintFeedback = () => layers.feedback.repaint();
  let [dragged, restyling] = [{}, 0];

  /** @param {Record<string, number[]>} positions */
  function showDrag(positions) {
    const ids = showMoves((dragged = positions));
    syncPositions(cy, ids);
    (ids.size ? repaintNetwork : repaintFeedback)();
  }

  /** @param {Reply} reply */
  function onReply(reply) {
    notePlace();
    const change = updateScene(reply);
    if (!change) return;
    if (change.isNewOwner) restoreLayers();
    if (change.isNewFrame) {
      cy.elements().remove();
      resetFrame();
      returnToPlace();
      clearTimeout(restyling);
    }
    const shrink = scene.shrink;
    updateShrink();
    if (change.isNewFrame || change.parts.has("node_styles") || shrink !== scene.shrink) applyStylesheet(cy);
    syncElements(cy, change);
    if (change.isNewFrame || GROUND_PARTS.split(" ").some((part) => change.parts.has(part))) layers.ground.repaint();
    repaintNetwork();
  }

  takeOverCytoscape(cy);
  cy.on("viewport", () => {
    for (const layer of Object.values(layers)) layer.follow();
    placeNameField();
  });
  cy.on("resize", () => Object.values(layers).forEach((layer) => layer.repaint()));
  cy.on("zoom", () => {
    clearTimeout(restyling);
    if (!scene.isReady) return;
    updateShrink();
    restyling = setTimeout(() => applyStylesheet(cy), cy.elements().length > MOST_LIVE_RESTYLED ? ZOOM_PAUSE_MS : 0);
  });
  startViewport(cy);

  on("reply", onReply);
  on("pending", () => showDrag(dragged));
  onView((changes) => {
    if ("tool" in changes) feedback.linkFrom = feedback.cursor = null;
    // What was clicked is in view, even if it is a line whose ends are not.
    if (changes.selection && !feedback.isClicking) keepInView(selectedPoints());
    repaintFeedback();
  });
  watchLayers();
  startRenaming(() => layers.annotations.repaint());
  defineCommands({ rename_in_place: renameInPlace, reveal: revealSelection, layer: setLayer });

  const surface = /** @type {HTMLElement} */ (document.getElementById("surface"));
  listenForGestures(cy, surface, { showDrag, repaint: repaintFeedback });
  listenForCanvasKeys(surface, repaintFeedback);
}
