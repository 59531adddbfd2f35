// Starts whatever a document's page has: the viewer, the wait for a file to be ready, and the reading clock.
import { Controls } from "./controls.js";
import { startClock } from "./reading-time.js";
import { ask, pause } from "./requests.js";

function startViewers() {
  const root = document.querySelector("[data-viewer]:not(.is-live)");
  return root ? new Controls(root).sheets : undefined;
}

async function reloadWhenReady(address) {
  for (let wait = 1000; (await ask(address)).isComing; wait = Math.min(wait * 1.3, 15000)) await pause(wait);
  location.reload();
}

const sheets = startViewers();
document.addEventListener("htmx:afterSettle", startViewers);

const waiting = document.querySelector("[data-reload-when-ready] [data-waiting]");
const recorded = document.querySelector("[data-ticket]");
if (waiting) reloadWhenReady(waiting.dataset.waiting).catch((error) => (waiting.textContent = error.message));
else if (recorded) startClock(recorded.dataset, sheets);
