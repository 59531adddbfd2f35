// Sends each chosen or dropped file in a request of its own, so that a failure spoils no other.
import { whyItFailed } from "./failures.js";

const AT_ONCE = 3;
const waiting = [];
const sending = new Set();

// Resolves with the answer's JSON, or rejects with a sentence. `prepare` gets the request before it is sent.
export function post(address, headers, body, prepare = () => {}) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", address);
    for (const header of Object.entries(headers)) request.setRequestHeader(...header);
    request.onloadend = () => (request.status === 201 ? resolve(JSON.parse(request.responseText)) : reject(Object.assign(new Error(whyItFailed(request)), { request })));
    prepare(request);
    request.send(body);
  });
}

// `send` takes the file and a `prepare` for `post`. `holder` has the list, its template and the limit on size.
export class Transfer {
  constructor(holder, file, send, label = file.name) {
    Object.assign(this, { file, send, row: holder.querySelector("template").content.firstElementChild.cloneNode(true) });
    [this.link, this.status, this.bar, this.button] = ["a", "small", "progress", "button"].map((tag) => this.row.querySelector(tag));
    this.link.textContent = label;
    this.bar.ariaLabel = `Uploading ${label}`;
    this.button.addEventListener("click", () => (this.hasFailed ? this.#queue() : this.#cancel()));
    holder.querySelector(".transfers").append(this.row);
    const most = Number(holder.dataset.most ?? Infinity);
    if (!send) this.#end("This is a folder. Drop the files in it.");
    else if (file.size > most) this.#end(`It is larger than the limit of ${Math.floor(most / 2 ** 20)} MB.`);
    else this.#queue();
  }

  async run() {
    this.status.textContent = "Uploading";
    try {
      const made = await this.send(this.file, (request) => this.#watch(request));
      if (made.url) this.link.href = made.url;
      this.#end();
    } catch (error) {
      this.#end(error.message, { canRetry: true });
    }
  }

  #watch(request) {
    if (!this.row.isConnected) throw new Error("Cancelled.");
    this.request = request;
    request.upload.onprogress = ({ loaded, total }) => (this.bar.value = loaded / total);
    // The server has it all by now, and would keep it whatever the button said.
    request.upload.onload = () => (this.button.disabled = true);
  }

  #queue() {
    Object.assign(this.status, { textContent: "Waiting", className: "" });
    Object.assign(this.bar, { hidden: false, value: 0 });
    [this.hasFailed, this.button.textContent] = [false, "Cancel"];
    waiting.push(this);
    sendNext();
  }

  #cancel() {
    if (waiting.includes(this)) waiting.splice(waiting.indexOf(this), 1);
    this.request?.abort();
    this.row.remove();
  }

  #end(failure, { canRetry = false } = {}) {
    Object.assign(this.status, { textContent: failure ? `Not uploaded. ${failure}` : "Uploaded", className: failure ? "error" : "" });
    Object.assign(this.button, { textContent: "Try again", hidden: !canRetry, disabled: false });
    [this.hasFailed, this.bar.hidden] = [Boolean(failure), true];
  }
}

function sendNext() {
  while (sending.size < AT_ONCE && waiting.length) {
    const next = waiting.shift();
    sending.add(next);
    next.run().then(() => {
      sending.delete(next);
      sendNext();
      if (!sending.size) dispatchEvent(new Event("uploads-done"));
    });
  }
}

export function formOf(file, fields) {
  const body = new FormData();
  for (const [name, value] of Object.entries({ ...fields, file })) body.append(name, value);
  return body;
}

// `take` gets a list of files, each with the `entry` of a dropped folder if it is one.
export function acceptFiles(holder, take) {
  for (const chooser of [holder.querySelector("input[type=file]"), ...document.querySelectorAll("input[webkitdirectory]")]) {
    chooser.multiple = "drop" in holder.dataset;
    chooser.addEventListener("change", () => {
      take([...chooser.files].map((file) => ({ file })));
      chooser.value = "";
    });
  }
  if (!("drop" in holder.dataset)) return;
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
    const dropped = [...event.dataTransfer.items].filter((item) => item.kind === "file");
    take(dropped.map((item) => ({ file: item.getAsFile(), entry: item.webkitGetAsEntry() })));
  });
}

addEventListener("beforeunload", (event) => sending.size && event.preventDefault());
