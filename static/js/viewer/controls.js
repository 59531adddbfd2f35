// The viewer's bar, its thumbnails and its keys.
import { Find } from "./find.js";
import { ask } from "./requests.js";
import { Sheets } from "./sheets.js";
import { Words } from "./words.js";

// There the thumbnails lie over the pages.
const narrow = matchMedia("(max-width: 600px)");
const WIDE_ENOUGH_FOR_THUMBNAILS = 900;
const RESUME = "viewer-page";
const KEYS = { "+": "larger", "=": "larger", "-": "smaller", 0: "fit", "/": "find", f: "full", t: "thumbnails" };
const TURNS = { ArrowRight: 1, ArrowLeft: -1, n: 1, p: -1, Home: -Infinity, End: Infinity };

export class Controls {
  constructor(root) {
    this.root = root;
    root.classList.add("is-live");
    this.rail = root.querySelector(".viewer-thumbnails");
    this.pageBox = root.querySelector("[data-page-box]");
    this.sheets = new Sheets(root.querySelector(".viewer-sheets"));
    const words = new Words(this.sheets, (page) => this.#ask(`pages/${page}/lines`));
    const search = (phrase) => this.#ask("find", `&q=${encodeURIComponent(phrase)}`);
    this.finder = new Find(root.querySelector(".viewer-find"), this.sheets, words, search);
    this.#listen();
    if (root.clientWidth >= WIDE_ENOUGH_FOR_THUMBNAILS && this.sheets.all.length > 1) this.actions.thumbnails();
    const wanted = Number(sessionStorage.getItem(RESUME) ?? new URLSearchParams(location.search).get("page"));
    sessionStorage.removeItem(RESUME);
    if (wanted > 1) {
      this.sheets.goTo(Math.floor(wanted));
      root.scrollIntoView({ block: "nearest" });
    }
    if (root.closest(".desk")) this.sheets.scroller.focus({ focusVisible: false });
  }

  actions = {
    larger: () => this.sheets.zoomBy(1),
    smaller: () => this.sheets.zoomBy(-1),
    fit: () => this.sheets.zoomBy(0),
    find: () => this.#setFinding(!this.finder.isOpen),
    full: () => this.#setFull(!this.root.classList.contains("is-full")),
    thumbnails: () => {
      if (!this.rail.children.length) this.rail.append(...this.sheets.all.map(thumbnailOf));
      this.rail.hidden = !this.rail.hidden;
      this.#button("thumbnails").ariaPressed = !this.rail.hidden;
      this.#showPlace();
    },
    reload: () => {
      sessionStorage.setItem(RESUME, this.sheets.current);
      location.reload();
    },
  };

  #listen() {
    const { root, sheets, pageBox } = this;
    root.addEventListener("click", ({ target }) => {
      this.actions[target.closest("[data-do]")?.dataset.do]?.();
      const page = target.closest("[data-page]")?.dataset.page;
      if (!page) return;
      sheets.goTo(Number(page));
      if (narrow.matches) this.actions.thumbnails();
    });
    (root.closest(".desk") ?? root).addEventListener("keydown", (event) => this.#onKey(event));
    sheets.addEventListener("turn", () => this.#showPlace());
    sheets.addEventListener("zoom", () => {
      this.#button("fit").textContent = sheets.zoom === 1 ? "Fit" : `${sheets.zoom * 100}%`;
    });
    narrow.addEventListener("change", () => narrow.matches && !this.rail.hidden && this.actions.thumbnails());
    pageBox.addEventListener("focus", () => pageBox.select());
    pageBox.addEventListener("change", () => {
      sheets.goTo(parseInt(pageBox.value) || sheets.current);
      this.#showPlace();
    });
    document.addEventListener("fullscreenchange", () => document.fullscreenElement || this.#setFull(false));
    // A picture does not say why it failed, so it is asked for again.
    sheets.scroller.addEventListener("error", ({ target }) => this.#retry(target), true);
    for (const picture of sheets.scroller.querySelectorAll("img")) {
      if (picture.complete && picture.currentSrc && !picture.naturalWidth) this.#retry(picture);
    }
  }

  #onKey(event) {
    const { key, target } = event;
    const { scroller } = this.sheets;
    const isCommand = event.ctrlKey || event.metaKey;
    if (isCommand && key === "f") this.#setFinding(true);
    else if (key === "Escape" && this.finder.isOpen) this.#setFinding(false);
    else if (key === "Escape") this.#setFull(false);
    else if (isCommand || event.altKey || target.matches("input")) return;
    else if (key.startsWith("Arrow") && scroller.scrollWidth > scroller.clientWidth) return;
    else if (key in TURNS) this.sheets.goTo(this.sheets.current + TURNS[key]);
    else if (key in KEYS) this.actions[KEYS[key]]();
    else return;
    event.preventDefault();
  }

  #setFinding(isOn) {
    this.#button("find").ariaExpanded = isOn;
    if (isOn) return this.finder.open();
    this.finder.close();
    this.sheets.scroller.focus({ preventScroll: true });
  }

  // A phone may have no full screen to give, and the class alone fills its window.
  #setFull(isOn) {
    this.root.classList.toggle("is-full", isOn);
    this.#button("full").ariaPressed = isOn;
    if (isOn) this.root.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement) document.exitFullscreen();
    if (isOn) this.sheets.scroller.focus({ focusVisible: false });
  }

  #showPlace() {
    const { rail, sheets } = this;
    const hadFocus = rail.contains(document.activeElement);
    this.pageBox.value = sheets.current;
    const [before, now] = [rail.querySelector("[aria-current]"), rail.children[sheets.current - 1]];
    if (before) Object.assign(before, { ariaCurrent: null, tabIndex: -1 });
    if (!now) return;
    Object.assign(now, { ariaCurrent: "page", tabIndex: 0 });
    const lowest = now.offsetTop + now.offsetHeight - rail.clientHeight;
    rail.scrollTop = Math.min(Math.max(rail.scrollTop, lowest + 8), now.offsetTop - 8);
    if (hadFocus) now.focus({ preventScroll: true });
  }

  async #retry(picture) {
    if (picture.dataset.isRetried) return;
    picture.dataset.isRetried = true;
    if (await this.#orSay(ask(picture.src))) picture.src += "&again";
  }

  #ask(tail, more = "") {
    return this.#orSay(ask(`${this.root.dataset.viewer}/${tail}?${this.root.dataset.query}${more}`));
  }

  #orSay(request) {
    return request.catch((error) => {
      const problem = this.root.querySelector(".viewer-problem");
      problem.hidden = false;
      problem.querySelector("span").textContent = error.message;
    });
  }

  #button(action) {
    return this.root.querySelector(`[data-do="${action}"]`);
  }
}

function thumbnailOf(sheet, index) {
  const picture = sheet.querySelector("img").cloneNode();
  Object.assign(picture, { src: `${picture.src}&size=thumbnail`, alt: "" });
  const button = Object.assign(document.createElement("button"), { type: "button", tabIndex: -1, ariaLabel: `Page ${index + 1}` });
  button.dataset.page = index + 1;
  button.append(picture, index + 1);
  return button;
}
