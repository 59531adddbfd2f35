// An item's page: values that are edited in place, and the parts that can be added.
import { say } from "./messages.js";

const inputOf = (editor) => editor.querySelector(":scope > .field > :is(input, select, textarea)");
const partsNamed = (name) => [...document.querySelectorAll(`[data-part="${name}"][hidden]`)];

function reveal(name) {
  const parts = partsNamed(name);
  for (const part of parts) part.hidden = false;
  return parts[0]?.querySelector("a, button, input:not([type=hidden])");
}

function close(editor) {
  const pencil = editor.closest("[data-value]").querySelector(".pencil");
  editor.remove();
  pencil.focus();
}

document.addEventListener("click", ({ target }) => {
  const name = target.closest("[data-reveal]")?.dataset.reveal;
  const first = name && reveal(name);
  first?.focus();
  if (name === "description") first.click();

  if (target.closest(".value-editor [data-cancel]")) close(target.closest("form"));

  // A click on a description, or one that selects text, is more likely reading.
  const shown = target.closest(".value:not(.value-description) > .value-shown");
  if (shown && !target.closest("a, button") && getSelection().isCollapsed) shown.querySelector(".pencil")?.click();
});

document.addEventListener("keydown", (event) => {
  const editor = event.target.closest(".value-editor");
  if (!editor) return;
  const savesByKey = event.ctrlKey || event.metaKey || event.target.matches("select");
  if (event.key === "Enter" && savesByKey) {
    event.preventDefault();
    editor.requestSubmit();
  } else if (event.key === "Escape") {
    // One stray key must not throw away paragraphs.
    if ("dirty" in editor.dataset && editor.querySelector("textarea")) editor.querySelector(".actions > :last-child").focus();
    else close(editor);
  }
});

// What was typed while a save is on its way would be replaced by the answer.
for (const [name, isWaiting] of [["htmx:beforeSend", true], ["htmx:afterRequest", false]]) {
  document.addEventListener(name, ({ target }) => {
    if (target.matches(".value-editor")) inputOf(target).readOnly = isWaiting;
  });
}

document.addEventListener("htmx:afterSettle", ({ target, detail }) => {
  const editor = target.matches(".value-editor") ? target : target.querySelector(":scope > .value-editor");
  if (editor) {
    (editor.querySelector('[role="alert"]') ?? inputOf(editor)).focus();
  } else if (target.matches("[data-value]")) {
    if (document.activeElement === document.body) target.querySelector(".pencil").focus();
    if (target.dataset.address) history.replaceState(null, "", target.dataset.address + location.search);
    if (detail.requestConfig.verb === "post") say("Saved.");
  }
});

// Also when another of the page's forms has been saved, and leads elsewhere.
addEventListener("beforeunload", (event) => document.querySelector(".value-editor[data-dirty]") && event.preventDefault());

addEventListener("dragover", ({ dataTransfer }) => dataTransfer.types.includes("Files") && reveal("attachments"));
