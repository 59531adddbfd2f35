// What every htmx request sends, and what happens when one fails.
import { errorIn, UNREACHABLE, whyItFailed } from "./failures.js";
import { say } from "./messages.js";
import { isLocked, unlockAndRepeat } from "./unlock.js";

export function sessionHeaders() {
  // The cookie is newer than the page if the person signed in again in another tab.
  const cookie = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/);
  return { "X-CSRFToken": cookie?.[1] ?? document.body.dataset.csrf, "X-Tenant": document.body.dataset.tenant };
}

document.addEventListener("htmx:configRequest", ({ detail }) => {
  Object.assign(detail.headers, sessionHeaders());
  delete detail.parameters.csrfmiddlewaretoken;
});

document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  const isHtml = detail.xhr.getResponseHeader("Content-Type")?.startsWith("text/html");
  // These carry the form again, with what is wrong.
  if (isHtml && [400, 409].includes(detail.xhr.status)) {
    detail.shouldSwap = true;
    detail.isError = false;
  }
});

document.addEventListener("htmx:responseError", ({ detail }) => {
  if ("quiet" in detail.elt.dataset) return;
  undoUnsavedControl(detail.elt);
  if (isLocked(errorIn(detail.xhr))) unlockAndRepeat(detail.elt);
  else say(whyItFailed(detail.xhr), { isError: true });
});

document.addEventListener("htmx:sendError", ({ detail }) => {
  if ("quiet" in detail.elt.dataset) return;
  undoUnsavedControl(detail.elt);
  say(UNREACHABLE, { isError: true });
});

// A control that saves as it changes must not go on showing a value that was not saved.
function undoUnsavedControl(control) {
  if (control.matches("input[type=checkbox]")) control.checked = control.defaultChecked;
  if (control.matches("select")) for (const option of control.options) option.selected = option.defaultSelected;
}
