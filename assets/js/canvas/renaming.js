// @ts-check
// Renaming a node in place: a field on the canvas, in place of its label.
import { send } from "../exchange.js";
import { view } from "../view.js";
import { positionOf, scene, sizeOf } from "./scene.js";
import { keepInView, projector, screenBox } from "./viewport.js";

const WIDTH_PX = 170;
const HEIGHT_PX = 28;

/** @type {{id: string, input: HTMLInputElement} | null} */
let open = null;
let repaintLabels = () => {};

export const isBeingRenamed = (/** @type {string} */ id) => open?.id === id;

/** Keeps the field by its node as the view moves. */
export function placeNameField() {
  const node = open && scene.nodes.get(open.id);
  if (!open || !node) return;
  const [{ x, y }, { right, bottom }] = [projector()(positionOf(node.id)), screenBox()];
  const left = Math.min(Math.max(x - WIDTH_PX / 2, 4), right - WIDTH_PX - 4);
  const top = Math.min(y + sizeOf(node) / 2 + 8, bottom - HEIGHT_PX - 4);
  const size = { width: `${WIDTH_PX}px`, height: `${HEIGHT_PX}px` };
  Object.assign(open.input.style, { left: `${left}px`, top: `${top}px`, ...size });
}

/** @param {() => void} repaint called as the field opens and closes, as it stands in for the label */
export function startRenaming(repaint) {
  repaintLabels = repaint;
  addEventListener("keydown", ({ key, target }) => {
    const isElsewhere =
      target instanceof Element && target.closest("input, select, textarea, dialog, .ag-root-wrapper");
    if (key === "F2" && !isElsewhere) renameInPlace();
  });
}

/** Opens the field on the one selected node. It takes the keys at once, so Backspace edits the name. */
export function renameInPlace() {
  const node = view.selection.length === 1 && !scene.is_read_only && scene.nodes.get(view.selection[0]);
  if (!node || open) return;
  const settings = { id: "name-field", type: "text", value: node.label, ariaLabel: "New name", spellcheck: false };
  const input = Object.assign(document.createElement("input"), settings);
  const owner = scene.owner;
  input.addEventListener("blur", () => {
    const value = input.value.trim();
    if (open?.input !== input) return;
    open = null;
    repaintLabels();
    queueMicrotask(() => input.remove());
    const isChanged = value && value !== node.label && owner === scene.owner;
    if (isChanged) send({ do: "edit_node", ids: [node.id], field: "name", value });
  });
  input.addEventListener("keydown", (event) => {
    if (event.isComposing || !["Enter", "Escape"].includes(event.key)) return;
    if (event.key === "Escape") input.value = node.label;
    event.preventDefault();
    event.stopPropagation();
    document.getElementById("surface")?.focus();
  });
  open = { id: node.id, input };
  repaintLabels();
  keepInView([positionOf(node.id)]);
  document.getElementById("stage")?.append(input);
  placeNameField();
  input.focus({ preventScroll: true });
  input.select();
}
