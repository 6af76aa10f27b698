// The canvas from the keyboard: arrows aim a placing tool, move the selection or pan, and Enter places.
import { isPlacing, move, place, selectedPositions, shifted } from "./actions.js";
import { feedback } from "./feedback.js";
import { scene } from "./scene.js";
import { centre, gridStep, panBy, snap, toPlane } from "./viewport.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const PAN_PX = 40;

function onArrow([right, up]) {
  const [dx, dy, selected] = [right * gridStep(), up * gridStep(), selectedPositions()];
  if (isPlacing()) {
    const { x, y } = feedback.cursor ?? toPlane(centre());
    feedback.cursor = snap({ x: x + dx, y: y + dy });
  } else if (selected.length && !scene.is_read_only) {
    move(shifted(selected, dx, dy));
  } else {
    panBy(-right * PAN_PX, up * PAN_PX);
  }
}

export function listenForCanvasKeys(surface, repaint) {
  surface.addEventListener("keydown", (event) => {
    if (!scene.theme || event.ctrlKey || event.metaKey || event.altKey) return;
    if (Object.hasOwn(ARROWS, event.key)) onArrow(ARROWS[event.key].map((step) => step * (event.shiftKey ? 5 : 1)));
    else if (event.key === "Enter" && isPlacing()) place(feedback.cursor ?? toPlane(centre()));
    else return;
    event.preventDefault();
    repaint();
  });
}
