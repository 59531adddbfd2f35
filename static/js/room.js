// A visitor's uploads into a room.
import { acceptFiles, formOf, post, Transfer } from "./transfers.js";

const form = document.querySelector("[data-upload]");

function send(file, prepare) {
  const name = form.elements.name;
  if (name && !name.reportValidity()) throw new Error("Type your name above, then try again.");
  // That header brings errors as JSON, and not as a page.
  return post(form.dataset.upload, { "HX-Request": "true" }, formOf(file, name ? { name: name.value } : {}), prepare);
}

if (form) {
  acceptFiles(form, (dropped) => dropped.forEach(({ file, entry }) => new Transfer(form, file, entry?.isDirectory ? undefined : send)));
  form.addEventListener("submit", (event) => event.preventDefault());
}
