import { announce, say } from "./messages.js";

document.addEventListener("click", ({ target }) => {
  const opener = target.closest("[data-open]");
  if (opener) document.getElementById(opener.dataset.open).showModal();
  if (target.closest("[data-close]")) target.closest("dialog").close();
  const copier = target.closest("[data-copy]");
  if (copier) copy(copier);
});

// The share dialog is redrawn whole after each change.
let thenFocus;

document.addEventListener("htmx:beforeRequest", ({ detail }) => {
  thenFocus = detail.elt.dataset.thenFocus;
});

document.addEventListener("htmx:afterSettle", ({ target, detail }) => {
  if (target.id !== "share-body") return;
  const dialog = target.closest("dialog");
  if (!dialog.open && detail.requestConfig.elt.matches('[aria-haspopup="dialog"]')) dialog.showModal();
  if (!target.contains(document.activeElement)) {
    const marked = document.getElementById(thenFocus) ?? target.querySelector("[data-first-focus]");
    (marked ?? target.querySelector('input:not([type="hidden"]), textarea, button')).focus();
  }
  // A new link may be below the fold, and copying it is the next step.
  target.querySelector("[data-copy][data-first-focus]")?.focus();
  target.querySelector('[role="alert"], [aria-invalid="true"]')?.focus();
  announce(dialog, target.querySelector("[data-announce]")?.textContent ?? "");
});

// A mail can point straight at the dialog.
addEventListener("load", () => location.hash === "#share" && document.getElementById("share-button")?.click());

async function copy(button) {
  const { copy: value, copied } = button.dataset;
  const text = value.startsWith("/") ? location.origin + value : value;
  try {
    await navigator.clipboard.writeText(text);
    say(copied);
  } catch {
    // Browsers allow the clipboard only over HTTPS and on this computer's own address.
    say(`Copy it from here: ${text}`);
  }
}
