// The composer: Enter sends, and what was typed stays until the question is stored.

document.addEventListener("keydown", (event) => {
  const form = event.target.matches("textarea") && event.target.closest("[data-composer]");
  if (!form || event.key !== "Enter" || event.shiftKey) return;
  event.preventDefault();
  form.requestSubmit();
});

document.addEventListener("htmx:afterSettle", ({ target, detail }) => {
  if (target.id !== "messages") return;
  const { elt: form, parameters } = detail.requestConfig;
  const latest = target.lastElementChild;
  if (!form.matches("[data-composer]")) {
    // A retry, whose button has just been replaced.
    document.getElementById(`message-${parameters.retry}`).focus();
    return;
  }
  // They may have begun the next question meanwhile.
  if (form.elements.content.value === parameters.content) {
    form.reset();
    form.removeAttribute("data-dirty");
  }
  form.querySelector("[data-answered]").textContent = latest.innerText;
  latest.scrollIntoView();
});

// A guest with no account has somewhere to go only if they came from another page in this tab.
const back = document.querySelector("[data-back]");
if (back && document.referrer && !document.referrer.startsWith(location.origin) && history.length > 1) {
  back.hidden = false;
  back.addEventListener("click", (event) => {
    event.preventDefault();
    history.back();
  });
}
