// @ts-check
// The picture of what is in view: as a file, or on the clipboard.
import { visibleBounds } from "./canvas/viewport.js";
import { defineCommands, run } from "./commands.js";
import { pageId, settled } from "./exchange.js";
import { say } from "./messages.js";
import { setView, view } from "./view.js";

const NAME = "view.png";

async function fetchPicture() {
  await settled();
  const body = JSON.stringify({ page: pageId, view, name: NAME });
  const headers = { "Content-Type": "application/json" };
  const response = await fetch("api/download", { method: "POST", headers, body });
  if (!response.ok || response.headers.has("X-Refusal")) throw new Error(await response.text());
  return new Blob([await response.arrayBuffer()], { type: "image/png" });
}

async function copyPicture() {
  document.body.classList.add("busy");
  try {
    // Browsers allow this only during the click, so the clipboard is handed a promise of the picture.
    await navigator.clipboard.write([new ClipboardItem({ "image/png": fetchPicture() })]);
    say("The picture is on the clipboard.", { isGood: true });
  } catch {
    say("The browser did not let the picture onto the clipboard. Export this view as PNG instead.");
  } finally {
    document.body.classList.remove("busy");
  }
}

export function startPictures() {
  defineCommands({
    download_view() {
      setView({ window: visibleBounds() });
      run({ do: "download", name: NAME });
    },
    copy_picture() {
      setView({ window: visibleBounds() });
      copyPicture();
    },
  });
}
