// The palette's list. Focus stays in the input; aria-activedescendant marks the option.

export const input = document.getElementById("palette-input");
export const list = document.getElementById("palette-options");

export const options = () => [...list.querySelectorAll('[role="option"]')];
export const activeOption = () => list.querySelector('[aria-selected="true"]');

let drawn = 0;

export function draw(groups) {
  list.replaceChildren(...groups.filter(([, choices]) => choices.length).map(groupOf));
  list.scrollTop = 0;
  input.removeAttribute("aria-activedescendant");
}

export function activate(option) {
  if (!option) return;
  for (const each of options()) each.setAttribute("aria-selected", each === option);
  input.setAttribute("aria-activedescendant", option.id);
}

export function move(step) {
  const all = options();
  activate(all.at((all.indexOf(activeOption()) + step) % all.length));
  activeOption()?.scrollIntoView({ block: "nearest" });
}

function groupOf([name, choices]) {
  const group = document.createElement("div");
  group.setAttribute("role", "group");
  if (name) group.setAttribute("aria-label", name);
  group.append(...choices.map(optionOf));
  return group;
}

function optionOf(choice) {
  // A new id each time, since a screen reader speaks only when the active id changes.
  const option = Object.assign(document.createElement("a"), { id: `palette-option-${drawn++}`, choice });
  option.setAttribute("role", "option");
  option.setAttribute("aria-selected", false);
  if (choice.address) Object.assign(option, { href: choice.address, tabIndex: -1 });
  option.append(...[choice.icon, choice.label].filter(Boolean).map((part) => part.cloneNode(true)));
  return option;
}
