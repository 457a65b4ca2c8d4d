"""Reading a list of standards, either completely or not at all."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from procedures.common.errors import BadInput
from procedures.common.spreadsheet import Sheet, read_sheets
from procedures.common.text import COLON, COMMA, Text, excerpt
from storage.disk.errors import too_large
from storage.lab.standards import Registered
from storage.lab.standards_list.layout import REQUIRED, layout
from storage.lab.standards_list.row import StandardRow
from storage.lab.standards_list.template import GUIDE
from storage.lab.standards_list.vocabulary import labels
from storage.records import Details

MAX_BYTES = 5_000_000
_MOST_NAMED = 20

_ROW = Text("第 {n} 行", "Row {n}")
_THEN, _NEW_LINE = Text("，", ", "), Text("\n", "\n")


def read_standards(data: bytes) -> tuple[list[Registered], list[Text]]:
    """The standards in a CSV file or a workbook, and notes on how it was understood."""
    if len(data) > MAX_BYTES:
        raise BadInput(too_large(MAX_BYTES))
    sheets = [sheet for sheet in read_sheets(data) if sheet.name != GUIDE]
    listed = _List()
    for sheet in sheets:
        listed.read(sheet, f"[{excerpt(sheet.name)}] " if len(sheets) > 1 else "")
    if listed.faults:
        raise _refusal(listed.faults)
    if not listed.standards:
        empty = Text(
            "没有找到标准器。表头须有{columns}各列，其下每行一件；可从模板填起。",
            "No standards were found. The headings must include {columns}, with one standard in "
            "each row below. The template has them.",
        )
        raise BadInput(empty.format(columns=COMMA.join(labels()[name] for name in REQUIRED)))
    return list(listed.standards.values()), listed.notes


@dataclass
class _List:
    standards: dict[str, Registered] = field(default_factory=dict)
    faults: list[Text] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)

    def read(self, sheet: Sheet, where: str) -> None:
        try:
            found = layout(sheet)
        except BadInput as error:
            self.faults.append(where + error.text)
            return
        if found is None:
            self.notes.append(where + Text("没有表头，未导入。", "No headings; not imported."))
            return
        self.notes += [where + note for note in found.notes]
        noted: dict[Text, list[str]] = defaultdict(list)
        # Some programs end every row with a delimiter, but the headings with none.
        width = max(found.width, min((len(cells) for _, cells in found.rows), default=0))
        for line, cells in found.rows:
            place = where + _ROW.format(n=line)
            if len(cells) > width or any(cells[found.width :]):
                shifted = Text(
                    "单元格比表头多。含逗号的内容须加引号，数字中不要写逗号。",
                    "It has more cells than headings. "
                    "Quote text that holds a comma, and write numbers without one.",
                )
                self.faults.append(place + COLON + shifted)
                continue
            row = StandardRow(found.columns, cells, workbook=bool(sheet.name))
            faults = row.faults or self._add(Registered.of(row.kind, row.details))
            self.faults += [place + _THEN + fault for fault in faults]
            for note in row.notes:
                noted[note].append(str(line))
        for note, lines in noted.items():
            lead = _ROW if len(lines) == 1 else Text("第 {n} 行", "Rows {n}")
            self.notes.append(where + lead.format(n=COMMA.join(lines)) + COLON + note)

    def _add(self, new: Registered) -> list[Text]:
        """Another row for a known standard is another of its certificates."""
        known = self.standards.setdefault(new.key, new)
        (certificate,) = new.certificates
        if conflicts := list(_conflicts(known, new)):
            return conflicts
        others = [one for one in known.certificates if one != certificate]
        self.standards[new.key] = replace(
            known,
            lasting={**known.lasting, **new.lasting},
            certificates=sorted([*others, certificate], key=_age),
        )
        return []


def _age(certificate: Details) -> tuple[str, str]:
    return certificate["valid_until"], certificate.get("valid_from", "")


def _conflicts(known: Registered, new: Registered) -> Iterator[Text]:
    (certificate,) = new.certificates
    before = dict(known.lasting)
    # Materials of one batch number are still different materials.
    before |= {n: text for n, text in known.latest.items() if n == "code"}
    for one in known.certificates:
        if one["certificate"] == certificate["certificate"]:
            before |= dict.fromkeys(certificate, "") | dict(one)
    now = dict.fromkeys(before.keys() - known.lasting.keys(), "") | dict(new.latest)
    differs = Text(
        "“{label}”列：“{now}”与同一编号前面一行的“{before}”不同。",
        "column '{label}': '{now}' differs from '{before}' in an earlier row for this serial.",
    )
    for name, text in before.items():
        if now.get(name, text) != text:
            yield differs.format(label=labels()[name], now=excerpt(now[name]), before=excerpt(text))


def _refusal(faults: Sequence[Text]) -> BadInput:
    lead = Text(
        "未导入任何内容。请改正以下各处后重试：",
        "Nothing was imported. Correct these and try again:",
    )
    lines = [lead, *faults[:_MOST_NAMED]]
    if len(faults) > _MOST_NAMED:
        lines.append(Text("另有 {n} 处。", "And {n} more.").format(n=len(faults) - _MOST_NAMED))
    return BadInput(_NEW_LINE.join(lines))
