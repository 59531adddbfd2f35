// Menus, and buttons that show and hide a region.

const openButton = () => document.querySelector('[aria-haspopup="menu"][aria-expanded="true"]');
const itemsOf = (button) => [...button.nextElementSibling.querySelectorAll('[role^="menuitem"]')];

function setOpen(button, isOpen) {
  button.setAttribute("aria-expanded", isOpen);
  button.nextElementSibling.hidden = !isOpen;
  if (isOpen) itemsOf(button)[0].focus();
}

// In the capture phase, so that a dialog opened from a menu returns focus to the menu's button.
document.addEventListener("click", ({ target }) => {
  const clicked = target.closest('[aria-haspopup="menu"]');
  const open = openButton();
  if (open) {
    setOpen(open, false);
    if (open.nextElementSibling.contains(target)) open.focus();
  }
  if (clicked && clicked !== open) setOpen(clicked, true);

  const toggle = target.closest("button[aria-controls]");
  toggle?.setAttribute("aria-expanded", toggle.getAttribute("aria-expanded") !== "true");
}, true);

document.addEventListener("keydown", (event) => {
  const button = openButton();
  if (!button) return;
  const items = itemsOf(button);
  const here = items.indexOf(document.activeElement);
  const next = { ArrowDown: (here + 1) % items.length, ArrowUp: here - 1, Home: 0, End: -1 }[event.key];
  if (next !== undefined) {
    event.preventDefault();
    items.at(next).focus();
  } else if (event.key === "Escape" || event.key === "Tab") {
    if (event.key === "Escape") event.preventDefault(); // or a dialog around it would close too
    setOpen(button, false);
    button.focus();
  }
});
