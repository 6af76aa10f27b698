// Files on their way in (chosen, dropped or pasted) and on their way out.
import { pageId, send, settled } from "./exchange.js";
import { isTyping } from "./keyboard.js";
import { say } from "./messages.js";
import { view } from "./view.js";

let copiedText = "";

/** The response, or null after telling the user what went wrong. */
async function request(route, options) {
  const response = await fetch(`api/${route}`, { method: "POST", ...options }).catch(() => null);
  if (response?.ok && !response.headers.has("X-Refusal")) return response;
  const cause = response?.status === 413 ? "That is too large to open." : await response?.text();
  say(cause || "That did not reach the planner's server. Is it still running?", { isLasting: true });
  return null;
}

async function whileBusy(work) {
  say("");
  document.body.classList.add("busy");
  await work().finally(() => document.body.classList.remove("busy"));
}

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

export function chooseFiles(purpose) {
  const input = document.getElementById("file-input");
  input.dataset.purpose = purpose;
  input.click();
}

export function download(name) {
  return whileBusy(async () => {
    await settled();
    const body = JSON.stringify({ page: pageId, view, name });
    const response = await request("download", { body, headers: { "Content-Type": "application/json" } });
    if (!response) return;
    const link = document.createElement("a");
    link.href = URL.createObjectURL(await response.blob());
    link.download = decodeURIComponent(response.headers.get("X-File-Name"));
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  });
}

function addFileInput() {
  const input = Object.assign(document.createElement("input"), {
    id: "file-input",
    type: "file",
    multiple: true,
    hidden: true,
  });
  input.addEventListener("change", () => {
    if (input.files.length) upload([...input.files], input.dataset.purpose ?? "open_files");
    input.value = "";
  });
  document.body.append(input);
}

function listenForDrops() {
  const { classList } = document.body;
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    classList.add("dropping");
  });
  addEventListener("dragleave", (event) => event.relatedTarget || classList.remove("dropping"));
  addEventListener("drop", (event) => {
    classList.remove("dropping");
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    droppedFiles(event.dataTransfer).then((files) => upload(files, "open_files"));
  });
}

/** A dropped folder, such as that of a Shapefile, stands for the files in it. */
async function droppedFiles({ items, files }) {
  const dropped = [...files];
  const entries = [...items].filter((item) => item.kind === "file").map((item) => item.webkitGetAsEntry());
  const found = dropped.map((file, index) => (entries[index]?.isDirectory ? filesIn(entries[index]) : file));
  return (await Promise.all(found)).flat();
}

async function filesIn(folder) {
  const reader = folder.createReader();
  const entries = [];
  for (;;) {
    const more = await new Promise((done, fail) => reader.readEntries(done, fail));
    if (!more.length) break;
    entries.push(...more.filter((entry) => entry.isFile && !entry.name.startsWith(".")));
  }
  return Promise.all(entries.map((entry) => new Promise((done, fail) => entry.file(done, fail))));
}

function onCopy(event) {
  if (isTyping(event) || !getSelection().isCollapsed || !view.selection.length) return;
  event.preventDefault();
  copiedText = view.selection.slice(0, 20).join(", ");
  event.clipboardData.setData("text/plain", copiedText);
  send({ do: "copy_to_clipboard", ids: "selection" });
  if (event.type === "cut") send({ do: "delete_selection", ids: "selection" });
}

function onPaste(event) {
  if (isTyping(event)) return;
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
