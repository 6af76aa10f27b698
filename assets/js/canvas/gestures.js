// @ts-check
// The pointer on the canvas. A press starts a gesture, which is a click unless the pointer travels.
/** @import { Point, SceneNode } from "./scene.js" */
/** @import { Cytoscape } from "./viewport.js" */
import { select, view } from "../view.js";
import {
  isPlacing,
  move,
  openMenu,
  pickLinkEnd,
  place,
  scatter,
  selectedPositions,
  selectPartAt,
  shifted,
  toggleSelected,
} from "./actions.js";
import { distance } from "./course.js";
import { feedback } from "./feedback.js";
import { nodeAt, nodesWithin, partsAt } from "./hits.js";
import { isLocked } from "./layers.js";
import { renameInPlace } from "./renaming.js";
import { positionOf, scene } from "./scene.js";
import { panBy, snap, toPlane } from "./viewport.js";

/**
 * @typedef {(point: Point) => void} Step given the pointer's spot on the screen
 * @typedef {{click?: Step, drag: Step, drop?: Step, isPan?: boolean, slip?: number}} Gesture
 * @typedef {(positions: Record<string, number[]>) => void} ShowDrag
 */

const SLIP_PX = 4;
const PLACING_SLIP_PX = 14; // A hand that places nodes quickly is still moving as it clicks.
const SCATTER_REACH_PX = 90;
const LONG_PRESS_MS = 550;

/** @param {PointerEvent} event */
const isMenuPress = (event) => event.button === 2 || (event.ctrlKey && navigator.platform.startsWith("Mac"));

/**
 * @param {Point} start
 * @param {PointerEvent} event
 * @param {(point: Point) => void} [click]
 * @returns {Gesture}
 */
function panning(start, event, click) {
  let last = start;
  return {
    click,
    isPan: true,
    slip: isPlacing() ? PLACING_SLIP_PX : SLIP_PX,
    drag(point) {
      // Cytoscape pans and pinches for fingers by itself.
      if (event.pointerType !== "touch") panBy(point.x - last.x, point.y - last.y);
      last = point;
    },
  };
}

/**
 * @param {Point} start
 * @param {(first: Point, second: Point) => void} finish
 * @param {() => void} click
 * @returns {Gesture}
 */
function boxing(start, finish, click) {
  const corner = toPlane(start);
  return {
    click,
    drag: (point) => (feedback.box = [corner, toPlane(point)]),
    drop: (point) => finish(corner, toPlane(point)),
  };
}

/**
 * @param {Point} start
 * @param {SceneNode} node
 * @param {ShowDrag} showDrag
 * @returns {Gesture}
 */
function moving(start, node, showDrag) {
  const [grip, home] = [toPlane(start), positionOf(node.id)];
  /** @type {[string, Point][] | null} */
  let origins = null;
  /** @param {Point} point */
  function landing(point) {
    if (!origins && !view.selection.includes(node.id)) select([node.id]);
    origins ??= selectedPositions();
    const hand = toPlane(point);
    const cell = snap({ x: home.x + hand.x - grip.x, y: home.y + hand.y - grip.y });
    return shifted(origins, cell.x - home.x, cell.y - home.y);
  }
  return {
    click: () => select([node.id]),
    drag: (point) => showDrag(landing(point)),
    drop: (point) => move(landing(point)),
  };
}

/**
 * @param {SceneNode} node
 * @returns {Gesture}
 */
function linking(node) {
  return {
    click: () => pickLinkEnd(node),
    drag: (point) =>
      Object.assign(feedback, { linkFrom: node.kind === "client" ? null : node.id, cursor: toPlane(point) }),
    drop: (point) => feedback.linkFrom !== null && pickLinkEnd(nodeAt(point)),
  };
}

/** @param {Point} point */
function menuAt(point) {
  const node = nodeAt(point);
  if (!node) selectPartAt(point, { keepsSelected: true });
  else if (!view.selection.includes(node.id)) select([node.id]);
  openMenu(point);
}

/**
 * @param {Point} start
 * @param {PointerEvent} event
 * @param {boolean} isSpaceHeld
 * @param {ShowDrag} showDrag
 */
function begin(start, event, isSpaceHeld, showDrag) {
  if (isMenuPress(event) && !scene.is_read_only) return panning(start, event, menuAt);
  if (event.button !== 0 || isSpaceHeld || scene.is_read_only) return panning(start, event);
  const node = nodeAt(start, isPlacing() ? 0 : 3);
  if (view.tool === "scatter") {
    const corner = (/** @type {number} */ by) => toPlane({ x: start.x + by, y: start.y + by });
    return boxing(start, scatter, () => scatter(corner(-SCATTER_REACH_PX), corner(SCATTER_REACH_PX)));
  }
  if (event.shiftKey || event.ctrlKey || event.metaKey) {
    /** @type {(first: Point, second: Point) => void} */
    const add = (first, second) => select([...new Set([...view.selection, ...nodesWithin(first, second)])]);
    return boxing(start, add, () => node && toggleSelected(node.id));
  }
  if (view.tool === "link" && node) return linking(node);
  if (node && isLocked(node)) return panning(start, event, () => select([node.id]));
  if (node) return moving(start, node, showDrag);
  if (view.tool === "box")
    return boxing(
      start,
      (first, second) => select(nodesWithin(first, second)),
      () => selectPartAt(start),
    );
  return panning(start, event, () => (isPlacing() ? place(toPlane(start)) : selectPartAt(start)));
}

/**
 * @param {HTMLElement} surface
 * @param {Point} point
 */
function hover(surface, point) {
  const node = nodeAt(point, isPlacing() ? 0 : 3);
  const isDrawing = view.tool !== "select" && !scene.is_read_only;
  feedback.hovered = node?.id ?? null;
  feedback.cursor = feedback.linkFrom !== null ? toPlane(point) : isPlacing() && !node ? snap(toPlane(point)) : null;
  surface.style.cursor = node ? "pointer" : isDrawing ? "crosshair" : partsAt(point).length ? "pointer" : "";
}

/**
 * `showDrag` takes the positions of the dragged nodes; `repaint` redraws the feedback.
 * @param {Cytoscape} cy
 * @param {HTMLElement} surface
 * @param {{showDrag: ShowDrag, repaint: () => void}} painters
 */
export function listenForGestures(cy, surface, { showDrag, repaint }) {
  /** @type {(Gesture & {start: Point, slip: number, hasTravelled?: boolean}) | null} */
  let gesture = null;
  /** @type {(string | undefined)[]} the nodes under the last two presses */
  let pressed = [];
  let [isSpaceHeld, longPress] = [false, 0];

  /**
   * @param {string} type
   * @param {(point: Point, event: PointerEvent & KeyboardEvent) => void} listener
   */
  function listen(type, listener) {
    surface.addEventListener(type, (/** @type {any} */ event) => {
      if (!scene.isReady) return;
      const { left, top } = surface.getBoundingClientRect();
      listener({ x: event.clientX - left, y: event.clientY - top }, event);
      repaint();
    });
  }

  function end() {
    clearTimeout(longPress);
    gesture = feedback.box = null;
    cy.userPanningEnabled(true);
    showDrag({});
  }

  listen("pointerdown", (point, event) => {
    if (!event.isPrimary) return end();
    event.preventDefault(); // Keeps the mouse from Cytoscape.
    surface.focus(/** @type {FocusOptions} */ ({ focusVisible: false })); // A field that is being edited commits first.
    getSelection()?.removeAllRanges();
    surface.setPointerCapture(event.pointerId);
    gesture = { slip: SLIP_PX, ...begin(point, event, isSpaceHeld, showDrag), start: point };
    cy.userPanningEnabled(Boolean(gesture.isPan));
    pressed = [pressed.at(-1), nodeAt(point)?.id];
    if (event.pointerType === "mouse" || scene.is_read_only) return;
    longPress = setTimeout(() => {
      if (gesture?.hasTravelled) return;
      end();
      menuAt(point);
    }, LONG_PRESS_MS);
  });
  listen("pointermove", (point) => {
    if (!gesture) return hover(surface, point);
    gesture.hasTravelled ||= distance(point, gesture.start) > gesture.slip;
    if (!gesture.hasTravelled) return;
    feedback.hovered = feedback.cursor = null;
    gesture.drag(point);
  });
  listen("pointerup", (point) => {
    feedback.isClicking = true;
    if (gesture) (gesture.hasTravelled ? gesture.drop : gesture.click)?.(point);
    feedback.isClicking = false;
    end();
  });
  listen("dblclick", () => {
    // A node that the first click placed is not renamed.
    if (pressed[0] === undefined || pressed[0] !== pressed[1]) return;
    select([pressed[0]]);
    renameInPlace();
  });
  listen("contextmenu", (_, event) => event.preventDefault());
  listen("pointercancel", end);
  listen("pointerleave", () => {
    feedback.hovered = feedback.cursor = null;
    surface.style.cursor = "";
  });
  listen("keydown", (_, { key }) => key === "Escape" && end());
  addEventListener("keydown", ({ key }) => (isSpaceHeld ||= key === " "));
  addEventListener("keyup", ({ key }) => (isSpaceHeld &&= key !== " "));
  addEventListener("blur", () => (isSpaceHeld = false));
}
