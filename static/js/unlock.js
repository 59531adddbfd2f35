// A link's unlocked hour can end while someone types. They unlock it again over the page, which keeps their text.

const LOCKED = ["passcode_required", "email_required"];

export const isLocked = (error) => LOCKED.includes(error?.code);

// `refused` is the form or button whose request met the lock.
export function unlockAndRepeat(refused) {
  if (document.getElementById("unlock")) return;
  const dialog = Object.assign(document.createElement("dialog"), { id: "unlock", className: "dialog narrow" });
  dialog.setAttribute("aria-labelledby", "unlock-title");
  dialog.addEventListener("close", () => dialog.remove());
  dialog.addEventListener("htmx:afterSwap", () => dialog.open || dialog.showModal());
  dialog.addEventListener("unlocked", () => {
    dialog.close();
    if (refused.matches("form")) refused.requestSubmit();
    else refused.click();
  });
  document.body.append(dialog);
  // The prompt may never come: the link was unlocked in another tab, or has ended.
  const removeIfUnused = () => dialog.open || dialog.remove();
  const linkPath = location.pathname.split("/", 3).join("/");
  htmx.ajax("GET", linkPath, { source: dialog, target: dialog }).then(removeIfUnused, removeIfUnused);
}
