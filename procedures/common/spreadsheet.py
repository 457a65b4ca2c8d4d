"""Reading a workbook or delimited text as rows of strings. Its content tells which it is."""

import csv
import io
import re
import struct
import zipfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache
from itertools import chain
from math import isclose
from typing import Any

from python_calamine import CalamineWorkbook

from procedures.common.decoding import decode
from procedures.common.errors import BadInput
from procedures.common.numbers import plain
from procedures.common.text import Text

MAX_BYTES = 50_000_000
MAX_UNPACKED = 250_000_000
MAX_CELLS = 6_000_000
MAX_LINES = 500_000
_DISTINCT = 200_000

Record = tuple[int, list[str]]
"""A row's line number, as an editor or Excel shows it, and its trimmed cells."""


@dataclass(frozen=True)
class Sheet:
    name: str
    """Empty for text."""
    rows: list[Record]
    """Without the blank ones. Rows of text may differ in length."""
    delimiter: str = ""
    """A space stands for runs of spaces. Empty for a workbook or a single column."""
    unfinished: bool = False
    """The text ends without a line break, so its last cell may have been cut short."""
    merged: Sequence[tuple[int, int, int]] = ()
    """For each cell that is merged downwards: its column from 0, its first line and its last."""


class _Texts(dict[object, str]):
    """Each distinct cell's text, made once. A look-up costs a third less than in `lru_cache`."""

    def __init__(self, make: Callable[[Any], str]) -> None:
        self._make = make

    def __missing__(self, cell: object) -> str:
        text = self[cell] = self._make(cell)
        return text


def read_sheets(data: bytes, encoding: str = "") -> list[Sheet]:
    """The sheets that hold anything. Dates come as ISO text, and numbers as plain decimals."""
    if len(data) > MAX_BYTES:
        raise _over(Text("{n} MB", "{n} MB"), MAX_BYTES // 10**6)
    packed = data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))
    sheets = _workbook(data) if packed else [_delimited(data, encoding)]
    return [sheet for sheet in sheets if sheet.rows]


def _as_text(rows: Iterable[tuple[int, list[Any]]], make: Callable[[Any], str]) -> Iterator[Record]:
    """Equal cells share one string, which speeds every later pass, unless few of them recur."""
    shared = _Texts(make)
    for line, cells in rows:
        recurring = len(shared) < _DISTINCT + line  # Each row brings its own time.
        yield line, list(map(shared.__getitem__ if recurring else make, cells))


def _over(limit: Text, n: int) -> BadInput:
    return BadInput(
        Text(
            "文件超过{limit}的上限。请只导出需要的部分。",
            "The file is over the size limit of {limit}. Export only the part that is needed.",
        ).format(limit=limit.format(n=n))
    )


def _limit_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise _over(Text(" {n} 个单元格", "{n} cells"), MAX_CELLS)


def _foreign() -> BadInput:
    return BadInput(
        Text(
            "文件已损坏、已加密，或不是 CSV、TXT、xls、xlsx 格式。请重新导出或另存为 xlsx。",
            "The file is damaged, encrypted, or not CSV, TXT, xls or xlsx. "
            "Export it again, or save it as xlsx.",
        )
    )


_DELIMITERS = "\t;|,，"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)
# Quoted text, a tab that only keeps Excel from reformatting a cell, and a decimal comma.
_NO_DELIMITER = re.compile(
    r'"[^"]*"|\t(?=[,;])|(?<=[,;])\t|(?<![^\s;|])[+-]?[\d.]+,\d+(?![^\s;|°℃%Ee])'
)
# Between spaces, these still belong together: a date and its time, a name or value and its unit.
_WORD = re.compile(
    r'"[^"]*"|(?:(?:date|日期) +(?=time|时间)|\S+[-/.月]\d+日? +(?=[上下]午|\d+[:时]))?'
    r"(?:[上下]午 +)?\S+(?:(?<=\d) (?:[AP]M\b|[°℃℉%]\S*)| [(\[（]\S+)?",
    re.IGNORECASE,
)


def _delimited(data: bytes, encoding: str) -> Sheet:
    # A logger that loses power leaves the rest of its last block filled with zeros.
    written = data.rstrip(b"\0")
    text = decode(data if b"\0" in written else written, encoding).rstrip("\0\x1a")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text[:4096] or re.match(r"\s*<(\?xml|!doctype|html|table|meta)|%PDF", text, re.I):
        raise _foreign()
    if text.count("\n") > MAX_LINES:
        raise _over(Text(" {n} 行", "{n} lines"), MAX_LINES)
    if declared := _DECLARED.match(text):
        text = text[declared.end() - 1 :]
    lines = text.split("\n")
    delimiter = declared[1] if declared else _delimiter(lines)
    _limit_cells(len(re.findall(" +", text)) if delimiter == " " else text.count(delimiter or "\n"))
    if delimiter == " ":
        records = _spaced(lines)
    else:
        records = _as_text(_separated(text, lines, delimiter or "\t"), str.strip)
    rows = [(line, cells) for line, cells in records if any(cells)]
    return Sheet("", rows, delimiter, unfinished=bool(lines[-1].strip()))


def _delimiter(lines: list[str]) -> str:
    """Lines from all over the file vote, so that a long title block cannot decide."""
    votes: Counter[str] = Counter()
    for line in lines[:: len(lines) // 200 + 1]:
        bare = _NO_DELIMITER.sub("0", line[:2000].strip())
        commonest, words = max(_DELIMITERS, key=bare.count), bare.split()
        if commonest in bare:
            votes[commonest] += 1 + bare.count(commonest)
        elif len(words) > 1 and sum(w[0] in "+-0123456789" for w in words) > len(words) / 2:
            votes[" "] += len(words)
    if not votes and re.fullmatch(r"[+-]?[\d.]+,\d+", lines[0].strip()):
        raise BadInput(
            Text(
                "第 1 行的逗号可能是小数点，也可能是分隔符。请在第一行加上列名。",
                "The comma in line 1 may be a decimal mark or a delimiter. Add a row of headings.",
            )
        )
    return max(votes, key=votes.__getitem__, default="")


def _spaced(lines: list[str]) -> Iterator[Record]:
    for number, line in enumerate(lines, 1):
        yield number, [word.strip('"') for word in _WORD.findall(line)]


def _separated(text: str, lines: list[str], delimiter: str) -> Iterator[Record]:
    if '"' not in text and max(map(len, lines)) <= csv.field_size_limit():
        # With nothing to unquote or refuse, splitting gives the same cells in half the time.
        yield from enumerate((line.split(delimiter) for line in lines), 1)
        return
    line = 1
    try:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        for cells in reader:
            # A quotation mark that never closes would swallow every row after it.
            if reader.line_num > line and cells[-1].endswith("\n") and text.endswith(cells[-1]):
                raise csv.Error
            yield line, cells
            line = reader.line_num + 1
    except (csv.Error, ValueError):
        raise BadInput(
            Text(
                "第 {line} 行的引号没有闭合，或单元格过长。请改正该行。",
                "Line {line} has an unclosed quotation mark or an overlong cell. Correct it.",
            ).format(line=line)
        ) from None


def _workbook(data: bytes) -> list[Sheet]:
    try:
        # The library lays out the whole rectangle of a sheet, and aborts if memory runs out.
        _limit_cells(sum(_xlsx_areas(data) if data.startswith(b"PK") else _xls_areas(data)))
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            sheets = [book.get_sheet_by_name(name) for name in book.sheet_names]
            grids = [sheet.to_python(skip_empty_area=False) for sheet in sheets]
    except (BadInput, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the library's Rust is not an Exception.
        raise _foreign() from error
    return [
        Sheet(
            sheet.name,
            [(n, cells) for n, cells in _shown_rows(grid) if any(cells)],
            merged=[
                (left, top + 1, bottom + 1)
                for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()
                if bottom > top
            ],
        )
        for sheet, grid in zip(sheets, grids, strict=True)
    ]


def _shown_rows(grid: list[list[Any]]) -> Iterator[Record]:
    if {bool, int}.isdisjoint(map(type, chain.from_iterable(grid))):
        return _as_text(enumerate(grid, 1), _shown)
    shown = lru_cache(maxsize=None, typed=True)(_shown)  # A dict takes TRUE, 1 and 1.0 for one key.
    return ((line, list(map(shown, row))) for line, row in enumerate(grid, 1))


def _shown(cell: object) -> str:
    if isinstance(cell, float):
        return _decimal(cell)
    if isinstance(cell, datetime):
        return cell.isoformat(" ")
    if isinstance(cell, date | time):
        return cell.isoformat()
    if isinstance(cell, timedelta):
        hours, rest = divmod(cell, timedelta(hours=1))
        return f"{hours}{str(rest)[1:]}"
    return str(cell).strip()


def _decimal(value: float) -> str:
    """Excel's 15 digits, or the 20.04 that an instrument's 32-bit 20.0400009155273 stands for."""
    text = f"{value:.15g}"
    if len(text) > 13 and 1e-9 < abs(value) < 1e9 and isclose(_single(value), value, rel_tol=1e-14):
        shorter = (f"{value:.{digits}g}" for digits in range(1, 10))
        text = next((s for s in shorter if _single(float(s)) == _single(value)), text)
    return plain(Decimal(text)) if "e" in text or text == "-0" else text


def _single(value: float) -> float:
    return float(struct.unpack("f", struct.pack("f", value))[0])


def _xlsx_areas(data: bytes) -> Iterator[int]:
    """For each sheet, the cells from A1 to the furthest that it declares or fills."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED:
            raise _over(Text("解压后 {n} MB ", "{n} MB unpacked"), MAX_UNPACKED // 10**6)
        archive.getinfo("xl/workbook.xml")  # Other zipped formats would go unmeasured.
        for part in archive.infolist():
            xml = archive.read(part)
            if b"sheetData" not in xml:
                continue
            # The first rows name nearly every column, so the rest is searched only for others.
            columns = set(re.findall(rb' r="([A-Z]+)', xml[:4096]))
            known = b"".join(name for name in columns if len(name) == 1) or b"0"
            columns.update(re.findall(rb' r="(?![%b]\d)([A-Z]+)' % known, xml))
            rows = re.findall(rb'row [^>]*?\br="(\d+)"[^>]*(?<!/)>', xml)
            if corner := re.search(rb'dimension ref="\w+:([A-Z]+)(\d+)', xml[:4096]):
                columns.add(corner[1])
                rows.append(corner[2])
            yield max(map(_column, columns), default=0) * max(map(int, rows), default=0)


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters[:9])))


_BIFF_BEGIN, _BIFF_DIMENSIONS = 0x809, 0x200
_BIFF_CELLS = frozenset({0x006, 0x0BD, 0x0D6, 0x0FD, 0x203, 0x204, 0x205, 0x27E})


def _xls_areas(data: bytes) -> Iterator[int]:
    """The same from the records of an old workbook ([MS-XLS] 2.3)."""
    stream, at, height, width = _xls_stream(data), 0, 0, 0
    while at + 8 <= len(stream):
        kind, size, row, column = struct.unpack_from("<4H", stream, at)
        if kind in _BIFF_CELLS:
            height, width = max(height, row + 1), max(width, column + 1)
        elif kind == _BIFF_DIMENSIONS:
            top, rows, left, columns = struct.unpack_from(
                "<2I2H" if size == 14 else "<4H", stream, at + 4
            )
            if top > max(rows - 1, 0) or left > max(columns - 1, 0):
                raise _foreign()
            height, width = max(height, rows), max(width, columns)
        elif kind == _BIFF_BEGIN:
            yield height * width
            height = width = 0
        at += 4 + size
    yield height * width


def _xls_stream(data: bytes) -> bytes:
    """The workbook inside a compound file ([MS-CFB] 2.2 to 2.6)."""
    size, last = 1 << data[30], 0xFFFFFFFA

    def numbers(raw: bytes) -> list[int]:
        return [number for (number,) in struct.iter_unpack("<I", raw)]

    def linked(source: bytes, unit: int, table: list[int], sector: int) -> bytes:
        parts: list[bytes] = []
        while sector < last:
            if len(parts) * unit > len(data):
                raise _foreign()
            parts.append(source[sector * unit : (sector + 1) * unit])
            sector = table[sector]
        return b"".join(parts)

    body, sectors = data[size:], numbers(data[76:512])
    directory, _, _, small_table, _, more = numbers(data[48:72])
    while more < last:
        *listed, more = numbers(body[more * size : (more + 1) * size])
        sectors += listed
        if len(sectors) * size > len(data):
            raise _foreign()
    table = numbers(b"".join(body[n * size : (n + 1) * size] for n in sectors))
    entries = list(struct.iter_unpack("<64s52x2I4x", linked(body, size, table, directory)))
    small = linked(body, size, table, entries[0][1])
    small_links = numbers(linked(body, size, table, small_table))
    for name, start, length in entries:
        if name.decode("utf-16-le", "replace").partition("\0")[0] in ("Workbook", "Book"):
            if length < 4096:
                return linked(small, 64, small_links, start)[:length]
            return linked(body, size, table, start)[:length]
    raise _foreign()
