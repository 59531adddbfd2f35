// What can be chosen in the palette. A choice is made from a link or a button, and does what that does.
import { UNREACHABLE, whyItFailed } from "../failures.js";
import { sessionHeaders } from "../requests.js";

// Only what leads to a page or a dialog, so that a hasty Enter changes nothing.
const PAGE_ACTIONS = `main .page-head :is(a[href], [aria-haspopup="dialog"], [data-open], [data-move]), main .toolbar [data-open]`;

export async function fetchFragment(url, signal) {
  const headers = { ...sessionHeaders(), "HX-Request": "true" };
  const response = await fetch(url, { headers, signal }).catch(() => Promise.reject(new Error(UNREACHABLE)));
  const text = await response.text();
  if (!response.ok) throw new Error(whyItFailed({ status: response.status, responseText: text }));
  return Object.assign(document.createElement("template"), { innerHTML: text }).content;
}

export function linksIn(holder) {
  const links = [...holder.querySelectorAll("a")];
  return links.filter((link) => link === links.find((each) => addressOf(each) === addressOf(link))).map(choiceOf);
}

export function actionsOfPage(offeredAlready) {
  const known = offeredAlready.map((choice) => choice.address);
  const sources = [...document.querySelectorAll(PAGE_ACTIONS)].filter((each) => !known.includes(addressOf(each) ?? ""));
  return sources.map((source) => {
    // An entry such as "Deal" means little without its menu's name, "New record".
    const menu = source.closest(".menu")?.previousElementSibling.textContent.trim();
    const name = source.textContent.trim() || source.getAttribute("aria-label");
    const label = Object.assign(document.createElement("span"), { textContent: menu ? `${menu}: ${name}` : name });
    return { icon: source.querySelector(".icon"), label, source };
  });
}

export function choiceOf(link) {
  const label = link.querySelector("span") ?? Object.assign(document.createElement("span"), { textContent: link.text });
  return { icon: link.querySelector(".icon"), label, address: addressOf(link) };
}

// As in search: each typed word must start a word, whatever the case and accents.
export function matches(choice, typed) {
  const words = wordsOf(choice.label.textContent);
  return wordsOf(typed).every((start) => words.some((word) => word.startsWith(start)));
}

const addressOf = (element) => element.getAttribute("href");
const wordsOf = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().split(/[\s/(),:“”"-]+/);
