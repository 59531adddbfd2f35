"""Makes a Word file read as it would print with every change accepted."""

import re
from collections import Counter
from dataclasses import dataclass, field

from entities.documents.engine.office.elements import (
    Element,
    every,
    find,
    has_words,
    is_true,
    name_of,
    remove,
    unwrap,
    value,
)
from entities.documents.engine.office.package import Package
from entities.documents.engine.office.word_styles import Styles

STORIES = ("document", "hdr", "ftr", "footnotes", "endnotes")
DELETED, INSERTED = ("del", "moveFrom"), ("ins", "moveTo")
CHANGE_MARKS = (
    *(f"{what}Change" for what in ("rPr", "pPr", "sectPr", "tblPr", "tblPrEx", "trPr", "tcPr", "tblGrid", "numbering")),
    *(f"move{way}Range{end}" for way in ("From", "To") for end in ("Start", "End")),
    *("cellIns", "cellDel", "cellMerge", "delText", "delInstrText"),
)
# Any other field stays as it was saved. Worked out again, it might fetch a file or show hidden words.
LIVE_FIELD = re.compile(
    r"\s*(PAGE|NUMPAGES|SECTIONPAGES|SEQ|STYLEREF|TOC|EQ|SYMBOL|MACROBUTTON|AUTONUM\w*|LISTNUM|FORM(CHECKBOX|DROPDOWN))\b",
    re.I,
)


def reduce(package: Package) -> Counter[str]:
    found: Counter[str] = Counter()
    styles = Styles(package)
    for root in package.roots("comments"):
        if "wordprocessingml" in root.tag:
            found["comments"] += len(root)
            remove(*root)
    for root in package.roots(*STORIES):
        if "wordprocessingml" not in root.tag:
            continue
        remove(*every(root, "commentRangeStart", "commentRangeEnd", "commentReference"))
        # These would fill a control again from elsewhere in the file.
        remove(*every(root, "dataBinding", "dropDownList", "comboBox", "date"))
        found["tracked_changes"] += _accept_changes(root)
        _freeze_fields(root, styles)
        found["hidden_text"] += _remove_hidden(root, styles)
    for note in ("footnote", "endnote"):
        _keep_cited_notes(package, note)
    remove(*(each for root in package.roots("settings") for each in every(root, "mailMerge", "trackRevisions")))
    return found


def _accept_changes(root: Element) -> int:
    count = len(every(root, *DELETED, *INSERTED, *CHANGE_MARKS))
    remove(*(mark.getparent().getparent() for mark in every(root, "cellDel")))
    remove(*every(root, *CHANGE_MARKS))
    joined = []
    for deletion in every(root, *DELETED):
        holder = deletion.getparent()
        if name_of(holder) == "trPr":
            _remove_row(holder.getparent())
        elif name_of(holder) == "rPr" and name_of(holder.getparent()) == "pPr":
            joined.append(holder.getparent().getparent())
        elif name_of(holder) == "ctrlPr":  # a whole fraction, root or the like
            remove(holder.getparent().getparent())
        elif name_of(holder) == "rPr":
            remove(holder.getparent())
        remove(deletion)
    for insertion in every(root, *INSERTED):
        unwrap(insertion)
    for paragraph in joined:
        _join_to_next(paragraph)
    return count


def _remove_row(row: Element) -> None:
    table = next(row.iterancestors("{*}tbl"), None)
    remove(row)
    if table is not None and next(table.iter("{*}tr"), None) is None:
        remove(table)


def _join_to_next(paragraph: Element) -> None:
    following = next(paragraph.itersiblings("{*}p", "{*}tbl", "{*}sdt"), None)
    if following is not None and name_of(following) == "p":
        start = int(find(following, "pPr") is not None)
        following[start:start] = [child for child in paragraph if name_of(child) != "pPr"]
        remove(paragraph)


@dataclass
class _Field:
    code: list[Element] = field(default_factory=list)
    has_result: bool = False


def _freeze_fields(root: Element, styles: Styles) -> None:
    for simple in every(root, "fldSimple"):
        is_hidden = any(styles.is_on(run, "vanish") for run in every(simple, "r"))
        if is_hidden or not LIVE_FIELD.match(value(simple, "instr")):
            unwrap(simple)
    opened: list[_Field] = []
    for piece in every(root, "fldChar", "instrText", "t"):
        step = value(piece, "fldCharType")
        if step == "begin":
            opened.append(_Field())
        if name_of(piece) == "t":
            if not all(each.has_result for each in opened):  # part of an instruction, such as the unused arm of an IF
                remove(piece)
        elif not opened:
            remove(piece)
        else:
            opened[-1].code.append(piece)
            opened[-1].has_result |= step == "separate"
            if step == "end":
                code = opened.pop().code
                is_live = LIVE_FIELD.match("".join(each.text or "" for each in code))
                is_hidden = any(styles.is_on(each.getparent(), "vanish") for each in code)
                if not is_live or is_hidden or not all(each.has_result for each in opened):
                    remove(*code)
    remove(*(piece for each in opened for piece in each.code))


def _remove_hidden(root: Element, styles: Styles) -> int:
    hidden = [run for run in every(root, "r") if styles.is_on(run, "vanish")]
    hidden += [each.getparent().getparent() for each in every(root, "docPr") if is_true(each.get("hidden"))]
    hidden += [each.getparent() for each in every(root, "cNvPr") if is_true(each.get("hidden")) and _is_shape(each)]
    hidden += [each for each in root.iterfind(".//*[@style]") if re.search(r"visibility: ?hidden", each.get("style"))]
    count = sum(has_words(each, "t") or bool(every(each, "pic")) for each in hidden)
    remove(*hidden)
    for row in every(root, "tr"):
        mark = find(row, "trPr/hidden")
        if mark is not None and is_true(value(mark, default="1")):
            count += has_words(row, "t")
            _remove_row(row)
    for paragraph in every(root, "p"):
        properties = find(paragraph, "pPr")
        is_bare = properties is not None and not every(paragraph, "r", "sectPr")
        if is_bare and styles.is_on(properties, "vanish"):
            _join_to_next(paragraph)
    return count


def _is_shape(properties: Element) -> bool:
    return name_of(properties.getparent()) in ("wsp", "grpSp")


def _keep_cited_notes(package: Package, name: str) -> None:
    """LibreOffice pairs notes with their marks by position, so a note that lost its mark would show at the next."""
    marks = [mark for root in package.roots("document") for mark in every(root, f"{name}Reference")]
    for root in package.roots(f"{name}s"):
        notes = {value(note, "id"): note for note in root if value(note, "type", "normal") == "normal"}
        remove(*notes.values())
        first = 1 + max((int(value(separator, "id")) for separator in root), default=0)
        key = root.tag.replace(f"{name}s", "id")
        cited = {value(mark, "id"): mark for mark in marks if value(mark, "id") in notes}
        remove(*(mark for mark in marks if cited.get(value(mark, "id")) is not mark))
        for position, (old, mark) in enumerate(cited.items(), first):
            mark.set(key, str(position))
            notes[old].set(key, str(position))
            root.append(notes[old])
