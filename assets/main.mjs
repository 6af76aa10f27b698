// @ts-check
// Starts the page: registers the widgets that Python's layout names, has Dash draw it, and wires the rest.
import { startCanvas } from "./js/canvas/index.js";
import { fit, zoomBy } from "./js/canvas/viewport.js";
import { defineCommands, listenForCommands, run } from "./js/commands.js";
import { on, startExchange } from "./js/exchange.js";
import { chooseFiles, download, listenForFiles } from "./js/files.js";
import { listenForKeys } from "./js/keyboard.js";
import { startMessages } from "./js/messages.js";
import { startPictures } from "./js/picture.js";
import { startTables } from "./js/tables.js";
import { DrawerHandle } from "./js/widgets/drawer_handle.js";
import { Choice, Field, Stepper, Toggle } from "./js/widgets/fields.js";
import { Icon } from "./js/widgets/icon.js";
import { Dialog, Menu } from "./js/widgets/overlays.js";
import { HopsPicture, PathsPicture } from "./js/widgets/pictures.js";
import { PopupMenu } from "./js/widgets/popup_menu.js";
import { Region } from "./js/widgets/region.js";
import { Search } from "./js/widgets/search.js";
import { Swatch } from "./js/widgets/swatch.js";
import { Tool } from "./js/widgets/tool.js";

const INPUTS = { Choice, Field, Stepper, Toggle, Tool };
const OVERLAYS = { Dialog, Menu, PopupMenu, Search };
const PICTURES = { HopsPicture, Icon, PathsPicture, Swatch };
window.hopplan = { run, DrawerHandle, Region, ...INPUTS, ...OVERLAYS, ...PICTURES };
new DashRenderer();

/** @param {import("./js/exchange.js").Reply} reply */
function applyReply(reply) {
  for (const [id, prop, value] of reply.props) dash_clientside.set_props(id, { [prop]: value });
  document.title = reply.title;
}

async function drawnCytoscape() {
  for (;;) {
    // dash-cytoscape has no public way to reach its instance, which is why its version is pinned.
    const cy = /** @type {any} */ (document.getElementById("canvas"))?._cyreg?.cy;
    if (cy) return cy;
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}

const cy = await drawnCytoscape();
on("reply", applyReply);
defineCommands({
  fit,
  zoom: ({ factor }) => zoomBy(factor),
  choose_files: ({ purpose }) => chooseFiles(purpose),
  download: ({ name }) => download(name),
});
startCanvas(cy);
startTables();
startMessages();
startPictures();
listenForCommands();
listenForFiles();
listenForKeys();
startExchange();
