// Ctrl-K: one box for items, pages and actions. It asks the server afresh each time, since access may have ended.
import { actionsOfPage, choiceOf, fetchFragment, linksIn, matches } from "./choices.js";
import { activate, activeOption, draw, input, list, move, options } from "./options.js";

const TYPING_PAUSE = 150;
const MOST_MATCHES_OF_GROUP = 4;
const IS_APPLE = /Mac|iPhone|iPad/.test(navigator.platform);

const dialog = document.getElementById("palette");
const status = dialog.querySelector('[role="status"]');
const typed = () => input.value.trim();

let recent, actions, hits, hasMoved, timer, opening, searching;

function open() {
  [recent, actions, hits, hasMoved, input.value, status.textContent] = [[], [], { choices: [] }, false, "", ""];
  draw([]);
  dialog.showModal();
  opening?.abort();
  opening = load(list.dataset.start, (fragment) => {
    const [opened, places, fresh] = ["recent", "places", "new"].map((name) => linksIn(fragment.querySelector(`[data-${name}]`)));
    recent = opened;
    actions = [["On this page", actionsOfPage(fresh)], ["Go to", places], ["Create", fresh]];
  });
}

function search(text) {
  searching = load(`${list.dataset.hits}?${new URLSearchParams({ q: text })}`, (fragment) => {
    hits = { text, choices: linksIn(fragment) };
  });
}

function load(url, keep) {
  const request = new AbortController();
  fetchFragment(url, request.signal).then(keep).then(show).catch((error) => {
    if (!request.signal.aborted) tell(error.message, true);
  });
  return request;
}

function show() {
  const chosen = hasMoved ? activeOption()?.choice : undefined;
  const matching = actions.map(([name, all]) => [name, all.filter((each) => matches(each, typed())).slice(0, MOST_MATCHES_OF_GROUP)]);
  const isAnswered = hits.text === typed();
  draw(typed() ? [...matching, ["Items", hits.choices], ["", [allResults()]]] : [["Recently viewed", recent], ...actions]);
  // Hits for older text stay until the new ones come, but Enter must not pick one.
  const usable = options().filter(({ choice }) => isAnswered || !hits.choices.includes(choice));
  activate(usable.find(({ choice }) => choice === chosen) ?? usable[0]);
  if (!typed()) tell("Choose with ↑ and ↓, and open with Enter.");
  else if (isAnswered) tell(counted(options().length - 1));
}

function counted(count) {
  if (count === 0) return "Nothing matches. Try fewer or shorter words.";
  return count === 1 ? "1 result" : `${count} results`;
}

function allResults() {
  const choice = choiceOf(dialog.querySelector("template").content.firstElementChild.cloneNode(true));
  choice.label.textContent = `All results for “${typed()}”`;
  choice.address += `?${new URLSearchParams({ q: typed() })}`;
  return choice;
}

function tell(text, isError = false) {
  status.textContent = text;
  status.classList.toggle("error", isError);
}

function stopSearching() {
  clearTimeout(timer);
  searching?.abort();
}

input.addEventListener("input", () => {
  stopSearching();
  hasMoved = false;
  if (typed()) timer = setTimeout(search, TYPING_PAUSE, typed());
  else hits = { choices: [] };
  show();
});

input.addEventListener("keydown", (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step) {
    hasMoved = true;
    move(step);
  } else if (event.key === "Enter") activeOption()?.click();
  else return;
  event.preventDefault();
});

// The pickers' script, which listens on the document, would take this input for one of its own.
for (const name of ["input", "keydown", "focusout"]) input.addEventListener(name, (event) => event.stopPropagation());

dialog.addEventListener("click", ({ target, ctrlKey, metaKey }) => {
  const option = target.closest('[role="option"]');
  if (target === dialog || target.closest("button") || (option && !ctrlKey && !metaKey)) dialog.close();
  option?.choice.source?.click();
});

dialog.addEventListener("close", () => {
  if (dialog.open) return; // opened again before this event came
  stopSearching();
  opening.abort();
  draw([]);
});

document.addEventListener("keydown", (event) => {
  // On a keyboard with no Latin letters, the key in K's place.
  const isK = /^[a-z]$/i.test(event.key) ? event.key.toLowerCase() === "k" : event.code === "KeyK";
  // On a Mac, Control-K deletes to the end of a line.
  if (!isK || !(IS_APPLE ? event.metaKey : event.ctrlKey || event.metaKey) || event.shiftKey || event.altKey) return;
  event.preventDefault();
  if (dialog.open) dialog.close();
  else if (!document.querySelector("dialog[open]")) open();
}, true);

for (const opener of document.querySelectorAll("[data-palette]")) {
  opener.addEventListener("click", open);
  if (IS_APPLE) opener.querySelector("kbd")?.replaceChildren("⌘K");
}
