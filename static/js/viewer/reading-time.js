// Counts a second for the page in view while the tab is in front and the reader has stirred within the last minute.

const IDLE_AFTER = 60_000;
const REPORT_EVERY = 10;
const SIGNS_OF_LIFE = ["pointermove", "pointerdown", "keydown", "wheel", "scroll", "timeupdate"];

// Without `sheets`, the document counts as one page.
export function startClock({ ticket, reportTo }, sheets) {
  const seconds = Array(sheets?.all.length ?? 1).fill(0);
  let stirredAt = Date.now();
  let unreported = 0;

  const stir = () => (stirredAt = Date.now());
  const report = () => {
    if (unreported) navigator.sendBeacon(reportTo, new URLSearchParams({ ticket, seconds }));
    unreported = 0;
  };

  for (const name of SIGNS_OF_LIFE) addEventListener(name, stir, { capture: true, passive: true });
  document.addEventListener("visibilitychange", () => (document.hidden ? report() : stir()));
  addEventListener("pagehide", report);
  setInterval(() => {
    if (document.hidden || Date.now() - stirredAt > IDLE_AFTER) return report();
    seconds[(sheets?.current ?? 1) - 1] += 1;
    if (++unreported >= REPORT_EVERY) report();
  }, 1000);
}
