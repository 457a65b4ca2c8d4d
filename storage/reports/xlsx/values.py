"""The values of a spreadsheet's cells. All but a `Figure` and a date are written as text."""

import csv
import io
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from procedures.common.text import Words
from storage.reports.content.wording import bilingual


@dataclass(frozen=True)
class Figure:
    """A number with its digits, such as -0.50, and what is printed around it."""

    digits: str
    prefix: str = ""
    unit: str = ""

    def __str__(self) -> str:
        return f"{self.prefix}{self.digits} {self.unit}".rstrip()


Value = Figure | date | Words


def figure(digits: str, prefix: str = "", unit: str = "") -> Value:
    return Figure(digits, prefix, unit) if digits else ""


def shown(value: Value, between: str = " ") -> str:
    return str(value) if isinstance(value, Figure | date) else bilingual(value, between)


def csv_bytes(rows: Iterable[Sequence[Value]]) -> bytes:
    """Without the byte order mark, Chinese Excel and WPS would read UTF-8 as GBK."""
    out = io.StringIO()
    csv.writer(out).writerows(map(_field, row) for row in rows)
    return out.getvalue().encode("utf-8-sig")


def _field(value: Value) -> str:
    if isinstance(value, Figure):
        return value.digits
    text = shown(value)
    # Quotes do not stop a spreadsheet from running a formula. An apostrophe does.
    first = unicodedata.normalize("NFKC", text.lstrip()[:1])
    return f"'{text}" if first in ("=", "+", "-", "@") or text.startswith(("\t", "\r")) else text
