// The scrolling pages: which one is in view, and how large they are. It sends "turn" and "zoom".

const ZOOMS = [0.5, 0.75, 1, 1.25, 1.5, 2, 3, 4];
const WIDEST_UPRIGHT = 880;

export class Sheets extends EventTarget {
  current = 1;
  zoom = 1;
  #chosenAt;

  constructor(scroller) {
    super();
    this.scroller = scroller;
    this.all = [...scroller.querySelectorAll(".sheet")];
    this.#fit();
    scroller.addEventListener("scroll", () => this.#follow(), { passive: true });
    new ResizeObserver(() => this.#fit()).observe(scroller);
  }

  goTo(number) {
    const page = Math.min(Math.max(number, 1), this.all.length);
    this.scroller.scrollTop = this.all[page - 1].offsetTop - this.all[0].offsetTop;
    this.stayOn(page);
  }

  // The last pages of a short document cannot scroll to the top, and are still the ones that were asked for.
  stayOn(page) {
    this.#chosenAt = this.scroller.scrollTop;
    this.#turnTo(page);
  }

  zoomBy(steps) {
    this.zoom = steps ? (ZOOMS[ZOOMS.indexOf(this.zoom) + steps] ?? this.zoom) : 1;
    this.#fit();
    this.dispatchEvent(new Event("zoom"));
  }

  // Upright pages get a comfortable width. A slide gets as much as still shows it whole.
  #fit() {
    const { scroller, current } = this;
    const sheet = this.all[current - 1];
    const first = this.all[0].querySelector("img");
    const shape = first.getAttribute("width") / first.getAttribute("height");
    const margins = 2 * parseFloat(getComputedStyle(scroller).paddingLeft);
    const best = shape > 1 ? (scroller.clientHeight - margins) * shape : WIDEST_UPRIGHT;
    const width = `${Math.floor(Math.min(scroller.clientWidth - margins, best) * this.zoom)}px`;
    if (width === scroller.style.getPropertyValue("--sheet")) return;
    const down = (scroller.scrollTop - sheet.offsetTop) / sheet.offsetHeight;
    const across = (scroller.scrollLeft + scroller.clientWidth / 2) / scroller.scrollWidth;
    const wasAtTop = scroller.scrollTop === 0;
    scroller.style.setProperty("--sheet", width);
    if (!wasAtTop) scroller.scrollTop = sheet.offsetTop + down * sheet.offsetHeight;
    scroller.scrollLeft = across * scroller.scrollWidth - scroller.clientWidth / 2;
    this.stayOn(current);
  }

  // The eye is taken to be mid-screen, and nearer the edge at the start and the end, so that every page has its turn.
  #follow() {
    const { scrollTop, scrollHeight, clientHeight } = this.scroller;
    if (scrollTop === this.#chosenAt) return;
    this.#chosenAt = undefined;
    const left = scrollHeight - clientHeight - scrollTop;
    const ramp = Math.min(clientHeight, scrollHeight - clientHeight) / 2 || 1;
    const eye = scrollTop + (clientHeight / 2) * (Math.min(scrollTop / ramp, 1) + Math.max(1 - left / ramp, 0));
    this.#turnTo(this.all.findLastIndex((sheet) => sheet.offsetTop <= eye) + 1 || 1);
  }

  #turnTo(page) {
    if (page === this.current) return;
    this.current = page;
    this.dispatchEvent(new Event("turn"));
  }
}
