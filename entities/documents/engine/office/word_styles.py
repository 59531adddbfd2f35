"""Finds a property of Word's where it is set: on the text itself, or in any style above it."""

from collections.abc import Iterator

from entities.documents.engine.office.elements import Element, every, find, is_true, value
from entities.documents.engine.office.package import Package


class Styles:
    def __init__(self, package: Package) -> None:
        roots = [root for name, root in package.parts("styles").items() if "glossary/" not in name]
        # Word 2010 writes a second copy, which nothing else reads.
        roots.sort(key=lambda root: root is package.trees.get("word/styles.xml"))
        styles = [style for root in roots for style in every(root, "style")]
        self.by_id = {value(style, "styleId"): style for style in styles}
        self.usual = {value(each, "type"): value(each, "styleId") for each in styles if is_true(value(each, "default"))}
        self.defaults = find(roots[-1], "docDefaults/rPrDefault") if roots else None
        self._found: dict[tuple[str, str], Element | None] = {}

    def of_paragraph(self, paragraph: Element, path: str) -> Element | None:
        own = find(paragraph, path)
        return own if own is not None else self._in_style(self.style_of(paragraph), path)

    def style_of(self, paragraph: Element | None) -> str:
        named = value(find(paragraph, "pPr/pStyle"))
        return named if named in self.by_id else self.usual.get("paragraph", "")

    def of_run(self, run: Element, name: str) -> Iterator[Element]:
        """Nearest first. A paragraph's `pPr` stands for the run of its closing mark."""
        path = f"rPr/{name}"
        # In a formula, the first `rPr` is the formula's own.
        if (own := run.find(f"{{*}}rPr/{{*}}{name}")) is not None:
            yield own
            return
        styles = (
            value(run.find("{*}rPr/{*}rStyle")),
            self.style_of(next(run.iterancestors("{*}p"), None)),
            value(find(next(run.iterancestors("{*}tbl"), None), "tblPr/tblStyle")),
        )
        found = [*(self._in_style(style, path) for style in styles), find(self.defaults, path)]
        yield from (each for each in found if each is not None)

    def is_on(self, run: Element, name: str) -> bool:
        return any(is_true(value(each, default="1")) for each in self.of_run(run, name))

    def _in_style(self, style_id: str, path: str) -> Element | None:
        if (style_id, path) not in self._found:
            self._found[style_id, path] = None  # ends a circle of styles
            if (style := self.by_id.get(style_id)) is not None:
                own = find(style, path)
                inherited = self._in_style(value(find(style, "basedOn")), path)
                self._found[style_id, path] = inherited if own is None else own
        return self._found[style_id, path]
