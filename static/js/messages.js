const toast = document.getElementById("toast");
let timer = setTimeout(clearToast, 4000);

function clearToast() {
  toast.replaceChildren();
}

// An open dialog makes the page behind it inert, so the message then goes inside the dialog.
export function say(text, { isError = false } = {}) {
  const dialog = [...document.querySelectorAll("dialog[open]")].at(-1);
  const status = dialog?.querySelector(".dialog-status");
  if (status) {
    status.textContent = text;
    status.classList.toggle("error", isError);
    announce(dialog, text);
    return;
  }
  toast.replaceChildren(Object.assign(document.createElement("p"), { textContent: text }));
  clearTimeout(timer);
  timer = setTimeout(clearToast, isError ? 12000 : 4000);
}

export function announce(dialog, text) {
  const announcer = dialog.querySelector("[data-announcer]");
  if (announcer) announcer.textContent = text;
}
