// Typing @ in a comment suggests people. Focus stays in the box; aria-activedescendant marks the option.
import { sessionHeaders } from "./requests.js";

// An @ that starts a word, and up to two words after it.
const TYPED = /(?<![\p{L}\p{N}_@/])@((?:[^\s@]+(?: [^\s@]*)?)?)$/u;
const PAUSE = 120;

const holderOf = (box) => (box.matches?.("textarea") ? box.form?.querySelector("[data-mentions]") : null);
const listOf = (box) => holderOf(box)?.firstElementChild;
const typedIn = (box) => TYPED.exec(box.value.slice(0, box.selectionStart));

let asking;

function close(box) {
  asking?.abort();
  listOf(box).hidden = true;
  for (const name of ["aria-activedescendant", "aria-controls"]) box.removeAttribute(name);
}

function activate(box, active) {
  for (const option of listOf(box).children) option.setAttribute("aria-selected", option === active);
  if (active) box.setAttribute("aria-activedescendant", active.id);
  else box.removeAttribute("aria-activedescendant");
  active?.scrollIntoView({ block: "nearest" });
}

async function suggest(box, text) {
  // The list now belongs to older text, so Enter must not pick from it.
  activate(box, undefined);
  asking?.abort();
  const { signal } = (asking = new AbortController());
  await new Promise((resolve) => setTimeout(resolve, PAUSE));
  const address = `${holderOf(box).dataset.mentions}?${new URLSearchParams({ q: text })}`;
  const response = await fetch(address, { headers: sessionHeaders(), redirect: "error", signal });
  const list = listOf(box);
  list.innerHTML = response.ok ? await response.text() : "";
  if (!list.children.length) return close(box);
  list.hidden = false;
  box.setAttribute("aria-controls", list.id);
  activate(box, list.firstElementChild);
}

function pick(box, option) {
  const typed = typedIn(box);
  if (typed) box.setRangeText(`@${option.dataset.handle} `, typed.index, box.selectionStart, "end");
  close(box);
}

document.addEventListener("input", ({ target }) => {
  if (!holderOf(target)) return;
  const typed = typedIn(target);
  // Without suggestions a name can still be typed out, so a failure needs no message.
  if (typed) suggest(target, typed[1]).catch(() => {});
  else close(target);
});

document.addEventListener("keydown", (event) => {
  const box = event.target;
  const list = listOf(box);
  if (!list || list.hidden || event.isComposing) return;
  const active = list.querySelector('[aria-selected="true"]');
  if (event.key === "ArrowDown") activate(box, active?.nextElementSibling ?? list.firstElementChild);
  else if (event.key === "ArrowUp") activate(box, active?.previousElementSibling ?? list.lastElementChild);
  else if (active && ["Enter", "Tab"].includes(event.key)) pick(box, active);
  else if (event.key === "Escape") close(box);
  else return;
  event.preventDefault();
});

document.addEventListener("click", ({ target }) => {
  const option = target.closest("[data-handle]");
  if (option) pick(option.closest("form").elements.body, option);
  else if (holderOf(target)) close(target);
});

document.addEventListener("focusout", ({ target }) => {
  if (holderOf(target)) close(target);
});
