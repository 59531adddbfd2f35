// Find in the document. The server searches, since most pages have not been loaded.

export class Find {
  #matches = [];
  #index = 0;
  #isWhole = true;
  #searched = "";
  #timer;

  constructor(form, sheets, words, search) {
    Object.assign(this, { form, sheets, words, search, box: form.querySelector("input") });
    this.box.addEventListener("input", () => {
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.#look(), 250);
    });
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#step(1);
    });
    form.querySelector("[data-step]").addEventListener("click", () => this.#step(-1));
    this.box.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || !event.shiftKey) return;
      event.preventDefault();
      this.#step(-1);
    });
  }

  get isOpen() {
    return !this.form.hidden;
  }

  open() {
    this.form.hidden = false;
    this.box.focus();
    this.box.select();
  }

  close() {
    this.form.hidden = true;
    this.box.value = "";
    this.#look();
  }

  async #look() {
    clearTimeout(this.#timer);
    const phrase = (this.#searched = this.box.value.trim());
    const answer = phrase ? await this.search(phrase) : undefined;
    if (phrase !== this.#searched) return;
    [this.#matches, this.#isWhole] = [answer?.matches ?? [], answer?.isWhole ?? true];
    this.#index = Math.max(this.#matches.findIndex((match) => match.page >= this.sheets.current), 0);
    this.#show();
  }

  #step(by) {
    const count = this.#matches.length;
    if (!count || this.box.value.trim() !== this.#searched) return this.#look();
    this.#index = (this.#index + by + count) % count;
    this.#show();
  }

  async #show() {
    const match = this.#matches[this.#index];
    const none = this.#isWhole ? "No matches" : "None yet";
    const place = match ? `${this.#index + 1} of ${this.#matches.length}${this.#isWhole ? "" : "+"}` : none;
    this.form.querySelector("output").value = this.#searched ? place : "";
    const mark = await this.words.mark(this.#matches, match);
    if (!mark?.isConnected) return;
    const { scroller } = this.sheets;
    const [found, view] = [mark, scroller].map((each) => each.getBoundingClientRect());
    scroller.scrollBy(found.left - view.left - view.width / 2, found.top - view.top - view.height / 3);
    this.sheets.stayOn(match.page);
  }
}
