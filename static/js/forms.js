// Unsaved work, and rows that can be added.

document.addEventListener("input", ({ target }) => {
  target.closest("form[data-guard]")?.setAttribute("data-dirty", "");
});

let isLeavingAfterSave = false;

document.addEventListener("htmx:beforeOnLoad", ({ detail }) => {
  if (detail.xhr.getResponseHeader("HX-Redirect")) isLeavingAfterSave = true;
});

addEventListener("beforeunload", (event) => {
  if (!isLeavingAfterSave && document.querySelector("form[data-dirty]")) event.preventDefault();
});

document.addEventListener("htmx:afterSettle", ({ target }) => {
  if (target.id === "form") target.querySelector('[role="alert"], [aria-invalid="true"]')?.focus();
});

// A workspace may have its own default visibility. It holds until the person chooses one themselves.
document.addEventListener("change", ({ target }) => {
  const { form, name, dataset } = target;
  if (name === "visibility" && form) form.dataset.visibilityChosen = "";
  if (!dataset.defaultVisibilities) return;
  const level = JSON.parse(dataset.defaultVisibilities)[target.value];
  // A form that came back with an error may hold an earlier choice, so that one is only ever narrowed.
  const isFresh = !form.querySelector('[role="alert"], [aria-invalid="true"]');
  if (!("visibilityChosen" in form.dataset) && (isFresh || level === "private")) form.elements.visibility.value = level;
});

// Enter in a text field must not decide a request.
document.addEventListener("submit", (event) => {
  if ("buttonsOnly" in event.target.dataset) event.preventDefault();
});

document.addEventListener("click", ({ target }) => {
  const prefix = target.closest("[data-add-row]")?.dataset.addRow;
  if (!prefix) return;
  const total = document.getElementById(`id_${prefix}-TOTAL_FORMS`);
  const rows = document.getElementById(`${prefix}-rows`);
  const template = document.getElementById(`${prefix}-template`).innerHTML;
  rows.insertAdjacentHTML("beforeend", template.replaceAll("__prefix__", total.value++));
  rows.lastElementChild.querySelector("input[type=text]").focus();
});

// Ticked items go as one value: a long list would pass the server's limit on the number of fields.
document.addEventListener("htmx:configRequest", ({ detail }) => {
  const ticked = detail.elt.closest("form")?.querySelectorAll("[data-kept] input:checked");
  if (ticked?.length) detail.parameters.kept = [...ticked].map((box) => box.value).join(" ");
});

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-move-earlier]");
  button?.parentElement.previousElementSibling?.before(button.parentElement);
  button?.focus();
});
