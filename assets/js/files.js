// @ts-check
// Files on their way in (chosen, dropped or pasted) and on their way out.
import { pageId, send, settled } from "./exchange.js";
import { isTyping } from "./keyboard.js";
import { say } from "./messages.js";
import { view } from "./view.js";

let copiedText = "";
const fileInput = Object.assign(document.createElement("input"), {
  id: "file-input",
  type: "file",
  multiple: true,
  hidden: true,
});

/**
 * The response, or null after telling the user what went wrong.
 * @param {string} route
 * @param {RequestInit} options
 */
async function request(route, options) {
  const response = await fetch(`api/${route}`, { method: "POST", ...options }).catch(() => null);
  if (response?.ok && !response.headers.has("X-Refusal")) return response;
  const cause = response?.status === 413 ? "That is too large to open." : await response?.text();
  say(cause || "That did not reach the planner's server. Is it still running?", { isLasting: true });
  return null;
}

/** @param {() => Promise<void>} work */
async function whileBusy(work) {
  say("");
  document.body.classList.add("busy");
  await work().finally(() => document.body.classList.remove("busy"));
}

/** @param {File[]} files @param {string} purpose the command that takes them */
function upload(files, purpose) {
  if (!files.length) return say("That folder holds no files.");
  const body = new FormData();
  body.append("page", pageId);
  for (const file of files) body.append("files", file);
  return whileBusy(async () => {
    if (!(await request("files", { body }))) return;
    send({ do: purpose });
    await settled();
  });
}

/** @param {string} purpose */
export function chooseFiles(purpose) {
  fileInput.dataset.purpose = purpose;
  fileInput.click();
}

/** @param {string} name */
export function download(name) {
  return whileBusy(async () => {
    await settled();
    const body = JSON.stringify({ page: pageId, view, name });
    const response = await request("download", { body, headers: { "Content-Type": "application/json" } });
    if (!response) return;
    const link = document.createElement("a");
    link.href = URL.createObjectURL(await response.blob());
    link.download = decodeURIComponent(response.headers.get("X-File-Name") ?? name);
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  });
}

function addFileInput() {
  fileInput.addEventListener("change", () => {
    if (fileInput.files?.length) upload([...fileInput.files], fileInput.dataset.purpose ?? "open_files");
    fileInput.value = "";
  });
  document.body.append(fileInput);
}

function listenForDrops() {
  const { classList } = document.body;
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    classList.add("dropping");
  });
  addEventListener("dragleave", (event) => event.relatedTarget || classList.remove("dropping"));
  addEventListener("drop", (event) => {
    classList.remove("dropping");
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    droppedFiles(event.dataTransfer).then((files) => upload(files, "open_files"));
  });
}

/**
 * A dropped folder, such as that of a Shapefile, stands for the files in it.
 * @param {DataTransfer} carried
 */
async function droppedFiles({ items, files }) {
  const dropped = [...files];
  const entries = [...items].filter((item) => item.kind === "file").map((item) => item.webkitGetAsEntry());
  const found = dropped.map((file, index) =>
    entries[index]?.isDirectory ? filesIn(/** @type {FileSystemDirectoryEntry} */ (entries[index])) : file,
  );
  return (await Promise.all(found)).flat();
}

/** @param {FileSystemDirectoryEntry} folder @returns {Promise<File[]>} */
async function filesIn(folder) {
  const reader = folder.createReader();
  /** @type {FileSystemFileEntry[]} */
  const entries = [];
  for (;;) {
    /** @type {any[]} */
    const more = await new Promise((done, fail) => reader.readEntries(done, fail));
    if (!more.length) break;
    entries.push(...more.filter((entry) => entry.isFile && !entry.name.startsWith(".")));
  }
  return Promise.all(entries.map((entry) => new Promise((done, fail) => entry.file(done, fail))));
}

/** @param {ClipboardEvent} event */
function onCopy(event) {
  if (isTyping(event) || !getSelection()?.isCollapsed || !view.selection.length) return;
  event.preventDefault();
  copiedText = view.selection.slice(0, 20).join(", ");
  event.clipboardData?.setData("text/plain", copiedText);
  send({ do: "copy_to_clipboard", ids: "selection" });
  if (event.type === "cut") send({ do: "delete_selection", ids: "selection" });
}

/** @param {ClipboardEvent} event */
function onPaste(event) {
  if (isTyping(event) || !event.clipboardData) return;
  event.preventDefault();
  const { files } = event.clipboardData;
  const text = event.clipboardData.getData("text/plain");
  // A spreadsheet offers its cells as text and as a picture, so the text comes first.
  if (text && text !== copiedText) upload([new File([text], "Pasted cells")], "open_files");
  else if (files.length) upload([...files], "open_files");
  else send({ do: "paste_from_clipboard" });
}

export function listenForFiles() {
  addFileInput();
  listenForDrops();
  document.addEventListener("copy", onCopy);
  document.addEventListener("cut", onCopy);
  document.addEventListener("paste", onPaste);
}
