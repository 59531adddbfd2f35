// Each page's words, invisible over its picture: for selecting, for screen readers, and for marking what was found.
import { pause } from "./requests.js";

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = "100px sans-serif";

export class Words {
  #layers = new Map();
  #matches = [];
  #current;

  // `load` gives the lines of a page, or nothing if that failed.
  constructor(sheets, load) {
    this.sheets = sheets;
    this.load = load;
    const nearby = new IntersectionObserver(
      (entries) => entries.forEach((each) => each.isIntersecting && this.#layerOf(sheets.all.indexOf(each.target) + 1)),
      { root: sheets.scroller, rootMargin: "150% 0px" },
    );
    for (const sheet of sheets.all) nearby.observe(sheet);
  }

  // Gives the element of the current match.
  async mark(matches, current) {
    const touched = new Set([...this.#matches, ...matches].map((match) => match.page));
    [this.#matches, this.#current] = [matches, current];
    for (const page of touched) this.#layers.get(page)?.then((layer) => layer && this.#paint(page, layer));
    return current && (await this.#layerOf(current.page))?.querySelector(".is-current");
  }

  #layerOf(page) {
    if (!this.#layers.has(page)) this.#layers.set(page, this.#build(page));
    return this.#layers.get(page);
  }

  async #build(page) {
    let answer;
    while ((answer = await this.load(page))?.isComing) await pause(3000);
    if (!answer) return void this.#layers.delete(page);
    const sheet = this.sheets.all[page - 1];
    const tallness = sheet.offsetHeight / sheet.offsetWidth;
    const layer = Object.assign(document.createElement("div"), { className: "sheet-text" });
    layer.append(...answer.lines.flatMap((line) => [lineAt(line, tallness), "\n"]));
    this.#paint(page, layer);
    sheet.append(layer);
    return layer;
  }

  #paint(page, layer) {
    const here = this.#matches.filter((match) => match.page === page);
    [...layer.children].forEach((line, index) => {
      const letters = [...line.textContent];
      const pieces = [];
      let done = 0;
      for (const match of here) {
        for (const [, start, end] of match.spans.filter((span) => span[0] === index)) {
          const className = match === this.#current ? "is-current" : "";
          const textContent = letters.slice(start, end).join("");
          pieces.push(letters.slice(done, start).join(""), Object.assign(document.createElement("mark"), { className, textContent }));
          done = end;
        }
      }
      if (pieces.length || line.children.length) line.replaceChildren(...pieces, letters.slice(done).join(""));
    });
  }
}

// Sized in parts of the page's width, so that zooming needs no new layout.
function lineAt([text, left, top, width, height], tallness) {
  const line = Object.assign(document.createElement("span"), { textContent: text, dir: "auto" });
  const size = height * tallness;
  const natural = (ruler.measureText(text).width / 100) * size;
  Object.assign(line.style, { left: `${left * 100}%`, top: `${top * 100}%`, fontSize: `${size * 100}cqw` });
  if (natural) line.style.transform = `scaleX(${width / natural})`;
  return line;
}
