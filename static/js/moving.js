// Opens the move dialog: from a button, for the ticked rows, or by dropping rows on a folder.

const DRAGGED = "application/x-latchkey-items";
const dialog = document.getElementById("move-dialog");
const body = document.getElementById("move-body");

const ticked = () => [...document.querySelectorAll("td.tick :checked")].map((box) => box.value);

function begin(values) {
  // Shown at once, since moving a large folder takes a while.
  body.innerHTML = '<div class="stack"><h2 id="move-title">Move</h2><progress aria-label="Moving"></progress><p class="dialog-status"></p></div>';
  dialog.showModal();
  htmx.ajax("POST", dialog.dataset.url, { source: body, target: body, values });
}

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-move]");
  if (button) begin({ ids: button.dataset.move ? [button.dataset.move] : ticked() });
});

body.addEventListener("htmx:afterSettle", () => {
  if (!body.contains(document.activeElement)) body.querySelector("[data-first-focus], .destinations button, .primary")?.focus();
});

document.addEventListener("dragstart", ({ target, dataTransfer }) => {
  const id = target.closest?.("[data-item]")?.dataset.item;
  if (id) dataTransfer.setData(DRAGGED, (ticked().includes(id) ? ticked() : [id]).join(" "));
});

const folderUnder = ({ target, dataTransfer }) => dataTransfer.types.includes(DRAGGED) && target.closest?.("[data-takes]");

document.addEventListener("dragover", (event) => {
  const folder = folderUnder(event);
  if (!folder) return;
  event.preventDefault();
  folder.classList.add("is-target");
});
document.addEventListener("dragleave", (event) => folderUnder(event)?.classList?.remove("is-target"));
document.addEventListener("drop", (event) => {
  const folder = folderUnder(event);
  if (!folder) return;
  event.preventDefault();
  folder.classList.remove("is-target");
  const ids = event.dataTransfer.getData(DRAGGED).split(" ");
  if (!ids.includes(folder.dataset.takes)) begin({ ids, to: folder.dataset.takes });
});
