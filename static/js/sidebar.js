// A group stays open or folded as it was left in this browser, and opens when the current page is in it.

for (const group of document.querySelectorAll(".sidebar details")) {
  const key = `sidebar.${group.dataset.group}`;
  const wasLeftOpen = remembered(key) ? remembered(key) === "true" : group.open;
  group.open = wasLeftOpen || group.querySelector("[aria-current]") !== null;
  group.firstElementChild.addEventListener("click", () => localStorage.setItem(key, !group.open));
}

// Not scrollIntoView, which would make the first Tab start from there.
const current = document.querySelector(".nav-scroll [aria-current]");
const list = current?.closest(".nav-scroll");
if (list && current.offsetTop + current.offsetHeight > list.clientHeight) list.scrollTop = current.offsetTop;

function remembered(key) {
  try {
    return localStorage.getItem(key);
  } catch {
    return null; // the browser is set to store nothing
  }
}
