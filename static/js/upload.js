// Sends each chosen or dropped file in a request of its own, so that a failure spoils no other.
import { sessionHeaders, whyItFailed } from "./requests.js";

const AT_ONCE = 3;
const FIELDS = { visibility: "visibility", workspace_id: "workspaceId" };

const holder = document.querySelector("[data-upload]");
const waiting = [];
const sending = new Set();

class Transfer {
  constructor(file, isFolder) {
    this.file = file;
    this.row = holder.querySelector("template").content.firstElementChild.cloneNode(true);
    [this.link, this.status, this.bar, this.button] = ["a", "small", "progress", "button"].map((tag) => this.row.querySelector(tag));
    this.link.textContent = file.name;
    this.bar.ariaLabel = `Uploading ${file.name}`;
    this.button.addEventListener("click", () => (this.hasFailed ? this.queue() : this.cancel()));
    holder.querySelector(".transfers").append(this.row);
    const most = Number(holder.dataset.most ?? Infinity);
    if (isFolder) this.end("This is a folder. Drop the files in it.");
    else if (file.size > most) this.end(`It is larger than the limit of ${Math.floor(most / 2 ** 20)} MB.`);
    else this.queue();
  }

  // With the choices as they stand now, whatever is chosen while it waits.
  queue() {
    this.body = new FormData();
    for (const [name, key] of Object.entries(FIELDS)) {
      const value = holder.elements?.[name]?.value;
      if (value) this.body.append(key, value);
    }
    this.body.append("file", this.file);
    Object.assign(this.status, { textContent: "Waiting", className: "" });
    Object.assign(this.bar, { hidden: false, value: 0 });
    [this.hasFailed, this.button.textContent] = [false, "Cancel"];
    waiting.push(this);
    sendNext();
  }

  send() {
    const request = (this.request = new XMLHttpRequest());
    request.open("POST", holder.dataset.upload);
    for (const header of Object.entries(sessionHeaders())) request.setRequestHeader(...header);
    request.upload.onprogress = ({ loaded, total }) => (this.bar.value = loaded / total);
    // The server has it all by now, and would keep it whatever the button said.
    request.upload.onload = () => (this.button.disabled = true);
    request.onloadend = () => this.finish(request);
    this.status.textContent = "Uploading";
    request.send(this.body);
  }

  cancel() {
    if (waiting.includes(this)) waiting.splice(waiting.indexOf(this), 1);
    this.request?.abort();
    this.row.remove();
  }

  finish(request) {
    sending.delete(this);
    this.button.disabled = false;
    if (request.status === 201) {
      this.link.href = JSON.parse(request.responseText).url;
      this.end();
      showResult();
    } else {
      this.end(whyItFailed(request), { canRetry: true });
    }
    sendNext();
  }

  end(failure, { canRetry = false } = {}) {
    Object.assign(this.status, { textContent: failure ? `Not uploaded. ${failure}` : "Uploaded", className: failure ? "error" : "" });
    Object.assign(this.button, { textContent: "Try again", hidden: !canRetry });
    [this.hasFailed, this.bar.hidden] = [Boolean(failure), true];
  }
}

function sendNext() {
  while (sending.size < AT_ONCE && waiting.length) {
    const next = waiting.shift();
    sending.add(next);
    next.send();
  }
}

function showResult() {
  if (holder.dataset.then === "reload") return location.reload();
  const list = document.getElementById("documents");
  htmx.ajax("GET", location.href, { source: list, target: list, select: "#documents > *" });
}

function takeDrops() {
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    holder.classList.add("is-dropping");
  });
  addEventListener("dragleave", ({ relatedTarget }) => relatedTarget || holder.classList.remove("is-dropping"));
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    holder.classList.remove("is-dropping");
    for (const item of event.dataTransfer.items) {
      if (item.kind === "file") new Transfer(item.getAsFile(), item.webkitGetAsEntry()?.isDirectory);
    }
  });
}

if (holder) {
  const chooser = holder.querySelector("input[type=file]");
  chooser.multiple = "drop" in holder.dataset;
  if (chooser.multiple) takeDrops();
  chooser.addEventListener("change", () => {
    for (const file of chooser.files) new Transfer(file);
    chooser.value = "";
  });
  addEventListener("beforeunload", (event) => sending.size && event.preventDefault());
}
