// A member's uploads: files, whole folders, attachments and new versions.
import { errorIn } from "./failures.js";
import { say } from "./messages.js";
import { sessionHeaders } from "./requests.js";
import { acceptFiles, formOf, post, Transfer } from "./transfers.js";

const FIELDS = { visibility: "visibility", workspace_id: "workspaceId", parent_id: "parentId", held_back: "heldBack" };
const LEFT_BY_THE_SYSTEM = [".DS_Store", "Thumbs.db", "desktop.ini"];
const RESTRICTED = ["approval_required", "external_sharing_off"];

const holder = document.querySelector("[data-upload]");
let hasChanged = false;

// Where things go, as the choices stand now, whatever is chosen while they wait.
function placeChosen() {
  if (!holder.elements) return holder.dataset.parent ? { parentId: holder.dataset.parent } : {};
  const chosen = [...new FormData(holder)].filter(([name, value]) => name in FIELDS && value);
  return Object.fromEntries(chosen.map(([name, value]) => [FIELDS[name], name === "held_back" || value]));
}

async function sendFile(file, place, prepare) {
  try {
    const made = await post(holder.dataset.upload, sessionHeaders(), formOf(file, place), prepare);
    hasChanged = true;
    return made;
  } catch (error) {
    if (place.heldBack || !place.parentId || !RESTRICTED.includes(error.request && errorIn(error.request)?.code)) throw error;
    return sendFile(file, { ...place, heldBack: true }, prepare);
  }
}

// Gives the place for a path of folder names, making each folder once.
function folderMaker(top) {
  const made = new Map();
  return function placeFor(names) {
    if (!names.length) return top;
    const key = names.join("/");
    const make = async () => {
      const body = JSON.stringify({ ...(await placeFor(names.slice(0, -1))), title: names.at(-1) });
      const folder = await post(holder.dataset.folders, { ...sessionHeaders(), "Content-Type": "application/json" }, body);
      hasChanged = true;
      return { parentId: folder.id };
    };
    if (!made.has(key)) made.set(key, make());
    made.get(key).catch(() => made.delete(key));
    return made.get(key);
  };
}

async function take(dropped) {
  const placeFor = folderMaker(placeChosen());
  const add = (file, names) => {
    if (names.length && LEFT_BY_THE_SYSTEM.includes(file.name)) return;
    const send = async (_, prepare) => sendFile(file, await placeFor(names), prepare);
    new Transfer(holder, file, send, [...names, file.name].join("/"));
  };
  const walk = async (entry, above) => {
    if (entry.isFile) return add(await new Promise((...ends) => entry.file(...ends)), above);
    const [names, reader] = [[...above, entry.name], entry.createReader()];
    await placeFor(names);
    // A reader gives a hundred at a time.
    for (let some; (some = await new Promise((...ends) => reader.readEntries(...ends))).length; ) {
      for (const each of some) await walk(each, names);
    }
  };
  for (const { file, entry } of dropped) {
    if (!entry?.isDirectory) add(file, file.webkitRelativePath.split("/").slice(0, -1));
    else if (!holder.dataset.folders) new Transfer(holder, file);
    else await walk(entry, []).then(showResult, (error) => say(`Not all of “${entry.name}” was uploaded. ${error.message}`, { isError: true }));
  }
}

function showResult() {
  if (!hasChanged) return;
  hasChanged = false;
  if (holder.dataset.then === "reload") return location.reload();
  const list = document.getElementById("documents");
  htmx.ajax("GET", location.href, { source: list, target: list, select: "#documents > *" });
}

if (holder) {
  acceptFiles(holder, take);
  addEventListener("uploads-done", showResult);
}
