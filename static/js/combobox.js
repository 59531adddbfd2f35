// A text input with a list of suggestions. Focus stays in the input; aria-activedescendant marks the option.

const listOf = (input) => document.getElementById(input.getAttribute("aria-controls"));
const optionsOf = (input) => [...listOf(input).querySelectorAll("[data-value]")];
const inputOf = (element) => element.closest(".combobox")?.querySelector('[role="combobox"]');

function setOpen(input, isOpen) {
  listOf(input).hidden = !isOpen;
  input.setAttribute("aria-expanded", isOpen);
  activate(input, isOpen ? optionsOf(input)[0] : undefined);
}

function activate(input, active) {
  for (const option of optionsOf(input)) option.setAttribute("aria-selected", option === active);
  if (active) input.setAttribute("aria-activedescendant", active.id);
  else input.removeAttribute("aria-activedescendant");
  active?.scrollIntoView({ block: "nearest" });
}

function setPicked(input, option) {
  for (const field of input.form.querySelectorAll("[data-picked]")) {
    field.value = option?.dataset.name === field.name ? option.dataset.value : "";
  }
}

function pick(input, option) {
  setOpen(input, false);
  if (!input.dispatchEvent(new CustomEvent("pick", { detail: option, bubbles: true, cancelable: true }))) return;
  input.value = option.dataset.label;
  setPicked(input, option);
}

document.addEventListener("input", ({ target }) => {
  if (!target.matches('[role="combobox"]')) return;
  setPicked(target, undefined);
  // The list now belongs to older text, so Enter must not pick from it.
  activate(target, undefined);
});

document.addEventListener("htmx:afterSettle", ({ target }) => {
  if (!target.matches('[role="listbox"]')) return;
  const input = inputOf(target);
  setOpen(input, input === document.activeElement && target.children.length > 0);
});

document.addEventListener("keydown", (event) => {
  const input = event.target;
  if (!input.matches('[role="combobox"]')) return;
  const isOpen = !listOf(input).hidden;
  const options = optionsOf(input);
  const here = options.findIndex((option) => option.id === input.getAttribute("aria-activedescendant"));
  if (event.key === "ArrowDown" && !isOpen && options.length) setOpen(input, true);
  else if (event.key === "ArrowDown" && isOpen) activate(input, options[(here + 1) % options.length]);
  else if (event.key === "ArrowUp" && isOpen) activate(input, options.at(Math.max(here, 0) - 1));
  else if (event.key === "Enter" && here >= 0) pick(input, options[here]);
  else if (event.key === "Escape" && isOpen) setOpen(input, false);
  else return;
  event.preventDefault();
});

document.addEventListener("mousedown", (event) => {
  if (!event.target.closest('[role="listbox"]')) return;
  event.preventDefault();
});

document.addEventListener("click", ({ target }) => {
  const option = target.closest('[role="option"][data-value]');
  if (option) pick(inputOf(option), option);
});

document.addEventListener("focusout", ({ target }) => {
  if (target.matches('[role="combobox"]') && listOf(target)) setOpen(target, false);
});
