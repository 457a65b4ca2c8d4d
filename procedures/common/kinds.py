"""Kinds of value. Each turns what was typed, or found in a sheet, into one canonical string."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from procedures.common.errors import BadInput
from procedures.common.numbers import narrow, plain, read_number
from procedures.common.text import COMMA, Text, Words, excerpt, is_invisible


class Kind:
    """By default a value is a JSON string, shown as it is stored."""

    unit = ""
    secret = False
    """It is never shown, as with a PIN."""

    def parse(self, text: str) -> str:
        raise NotImplementedError

    def entries(self, text: str) -> Mapping[str, str | None]:
        """What typing `text` sets: its own cell under "", and any neighbour under its name."""
        return {"": self.parse(text) or None}

    def show(self, value: str) -> Words:
        return value

    def hint(self) -> Words:
        return ""

    def from_json(self, node: object) -> str:
        if not isinstance(node, str):
            raise BadInput(Text("此处应为一个数或一段文字。", "A number or a string belongs here."))
        return self.parse(node)

    def to_json(self, value: str) -> Any:
        return value

    def schema(self) -> dict[str, Any]:
        return {"type": ["string", "null"]}


@dataclass(frozen=True)
class Line(Kind):
    """A person's own words, on one line."""

    limit: int = 500
    advice: Words = ""

    def hint(self) -> Words:
        return self.advice

    def parse(self, text: str) -> str:
        line = re.sub(r"\s*[\t\r\n\u2028\u2029]\s*", " ", text).strip()
        if len(line) > self.limit:
            raise BadInput(
                Text("文字超过 {n} 个字符。", "The text is longer than {n} characters.").format(
                    n=self.limit
                )
            )
        for character in line:
            if unicodedata.category(character) in ("Cc", "Cs") or character in "\ufffe\uffff":
                raise BadInput(
                    Text(
                        "文字中有控制字符 {code}，请删除。",
                        "The text holds the control character {code}. Remove it.",
                    ).format(code=f"U+{ord(character):04X}")
                )
        # Text of nothing but invisible marks is no text, and must fill no required field.
        return line if any(not (is_invisible(c) or c.isspace()) for c in line) else ""

    def schema(self) -> dict[str, Any]:
        return {"type": ["string", "number", "null"], "maxLength": self.limit}


@dataclass(frozen=True)
class Number(Kind):
    unit: str = ""
    positive: bool = False
    """Zero and below are impossible, as for a resolution."""
    signed: bool = True
    """False where below zero is impossible, as for a limit of error."""
    advice: Words = ""

    def hint(self) -> Words:
        return self.advice

    def parse(self, text: str) -> str:
        value = read_number(text if self.signed else text.strip().removeprefix("±"), self.unit)
        if self.positive and value <= 0:
            raise BadInput(Text("此值必须大于 0。", "This value must be above 0."))
        if not self.signed and value < 0:
            raise BadInput(Text("此值不能为负。", "This value cannot be negative."))
        return plain(value)

    def schema(self) -> dict[str, Any]:
        return {"type": ["string", "number", "null"]}


@dataclass(frozen=True)
class Count(Kind):
    least: int
    most: int

    def parse(self, text: str) -> str:
        value = read_number(text)
        if value != int(value) or not self.least <= value <= self.most:
            raise BadInput(
                Text("应为 {a} 至 {b} 的整数。", "Give a whole number from {a} to {b}.").format(
                    a=self.least, b=self.most
                )
            )
        return str(int(value))

    def to_json(self, value: str) -> int:
        return int(value)

    def schema(self) -> dict[str, Any]:
        return {"type": ["integer", "string", "null"]}


_DAY = re.compile(r"(\d{4})(?: *[-/.年] *(\d\d?) *[-/.月] *(\d\d?) *日?|(\d\d)(\d\d))", re.ASCII)


@dataclass(frozen=True)
class Day(Kind):
    """A date. Only year-first spellings are read: 01/02/2026 could be either of two days."""

    def parse(self, text: str) -> str:
        if match := _DAY.fullmatch(narrow(text).strip()):
            year, month, day = (int(part) for part in match.groups() if part)
            try:
                if 1900 <= year < 3000:
                    return date(year, month, day).isoformat()
            except ValueError:
                pass
        raise BadInput(
            Text(
                "“{text}”不是日期。请按年-月-日填写，如 2026-03-12。",
                "'{text}' is not a date. Write year-month-day, as in 2026-03-12.",
            ).format(text=excerpt(text))
        )

    def hint(self) -> Words:
        return Text("年-月-日，如 2026-03-12", "year-month-day, as in 2026-03-12")


@dataclass(frozen=True)
class Moment(Kind):
    """An ISO 8601 time with its offset from UTC."""

    def parse(self, text: str) -> str:
        try:
            moment = datetime.fromisoformat(text)
            if moment.tzinfo is not None and 1900 <= moment.year < 3000:
                return moment.isoformat()
        except ValueError:
            pass
        raise BadInput(
            Text(
                "“{text}”不是时间。应写作 2026-03-12T09:00:00+08:00。",
                "'{text}' is not a time such as 2026-03-12T09:00:00+08:00.",
            ).format(text=excerpt(text))
        )


@dataclass(frozen=True)
class Choice(Kind):
    """One of a few options, chosen by its number, its stored value or its name."""

    options: tuple[tuple[str, Words], ...]

    def parse(self, text: str) -> str:
        entry = narrow(text).strip().casefold()
        for value, label in self.options:
            names = (label.zh, label.en) if isinstance(label, Text) else (label,)
            if entry in (name.casefold() for name in (value, *names)):
                return value
        for number, (value, _) in enumerate(self.options, 1):
            if entry == str(number):
                return value
        raise BadInput(
            Text("请选择：{options}。", "Choose: {options}.").format(options=self.hint())
        )

    def show(self, value: str) -> Words:
        return dict(self.options).get(value, value)

    def hint(self) -> Words:
        return COMMA.join(f"{n} " + label for n, (_, label) in enumerate(self.options, 1))

    def from_json(self, node: object) -> str:
        # An option's number is a convenience of the keyboard; in a file it would be a guess.
        if isinstance(node, str) and node in dict(self.options):
            return node
        raise BadInput(
            Text("应为 {options} 之一。", "It must be one of {options}.").format(
                options=", ".join(dict(self.options))
            )
        )

    def schema(self) -> dict[str, Any]:
        return {"enum": [*dict(self.options), None]}


@dataclass(frozen=True)
class YesNo(Choice):
    options: tuple[tuple[str, Words], ...] = (
        ("true", Text("是", "yes")),
        ("false", Text("否", "no")),
    )

    def parse(self, text: str) -> str:
        entry = narrow(text).strip().casefold()
        return super().parse({"y": "true", "n": "false", "0": "false"}.get(entry, entry))

    def from_json(self, node: object) -> str:
        if isinstance(node, bool):
            return str(node).lower()
        raise BadInput(Text("应为 true 或 false。", "It must be true or false."))

    def to_json(self, value: str) -> bool:
        return value == "true"

    def schema(self) -> dict[str, Any]:
        return {"type": ["boolean", "null"]}


LINE = Line()
