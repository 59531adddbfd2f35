// Lists on a record's page that change in place.
import "./mentions.js";

// A notification leads to its comment, which may lie in a folded section.
const linked = location.hash.startsWith("#comment-") && document.getElementById(location.hash.slice(1));
if (linked) {
  linked.closest("details")?.setAttribute("open", "");
  linked.scrollIntoView({ block: "center" });
}

// A form is emptied only once what it held is saved.
document.addEventListener("htmx:afterRequest", ({ detail }) => {
  const form = detail.requestConfig.elt;
  if (!detail.successful || !("clears" in form.dataset)) return;
  // Whoever wrote one team-only comment expects the next to be one too.
  const wasTeamOnly = form.elements.team_only?.checked;
  form.reset();
  if (wasTeamOnly) form.elements.team_only.checked = true;
  form.removeAttribute("data-dirty");
  for (const picked of form.querySelectorAll("[data-picked]")) picked.value = "";
  form.querySelector('[role="listbox"]')?.replaceChildren();
});

// A row that is replaced or removed takes the focus with it.
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  const row = detail.requestConfig.elt.closest(".entries > li");
  if (!row) return;
  const heading = document.getElementById(row.closest("section").getAttribute("aria-labelledby"));
  setTimeout(() => {
    if (document.activeElement !== document.body) return;
    (document.getElementById(row.id)?.querySelector("textarea, button") ?? heading).focus();
  });
});
