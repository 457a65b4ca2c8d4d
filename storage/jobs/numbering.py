"""Job and certificate numbers: the lab's pattern, the station's code and a rising count."""

import re
import secrets
from dataclasses import dataclass
from datetime import date

from procedures.common.errors import BadInput
from procedures.common.kinds import Kind
from procedures.common.numbers import narrow
from procedures.common.text import Text, excerpt

PATTERNS = {"job": "{station}-{year}-{seq}", "certificate": "C{year}-{station}-{seq}"}

_FIELD = re.compile(r"\{(station|year|month|day|seq)(?::([1-9]))?\}")
JOB_ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,79}")


class StationCode(Kind):
    def parse(self, text: str) -> str:
        code = narrow(text).strip().upper()
        if not re.fullmatch(r"[A-Z0-9]+(?:[-_][A-Z0-9]+)*", code) or len(code) > 16:
            raise BadInput(
                Text(
                    "本机代码“{code}”不可用：请用 1 至 16 个英文字母或数字，中间可有 - 或 _。",
                    "The station code '{code}' will not do: use 1 to 16 letters or digits, "
                    "with - or _ inside if you like.",
                ).format(code=excerpt(text))
            )
        return code

    def hint(self) -> Text:
        return Text("每台电脑各不相同，如 A1", "different on each computer, such as A1")


@dataclass(frozen=True)
class Pattern(Kind):
    names_files: bool

    def parse(self, text: str) -> str:
        pattern = text.strip()
        rest = _FIELD.sub("0", pattern)
        fields = {match[1] for match in _FIELD.finditer(pattern)}
        # Station A1 with number 10001 must not meet station A11 with number 0001.
        ambiguous = re.search(r"\{station\}(?!$|[^\w{])", pattern)
        legal = JOB_ID.fullmatch(rest) if self.names_files else rest.isprintable()
        if (
            not {"station", "seq"} <= fields
            or ambiguous
            or not legal
            or re.search("[{}]", rest)
            or len(rest) > 30
        ):
            raise BadInput(
                Text(
                    "编号格式须含 {station} 和 {seq}，可含 {year}、{month}、{day}；"
                    "{station} 之后须有分隔符。任务编号只能用英文字母、数字、- 和 _。",
                    "A pattern needs {station} and {seq}, and may have {year}, {month}, {day}. "
                    "A separator follows {station}. Job numbers take letters, digits, - and _.",
                )
            )
        return pattern

    def hint(self) -> str:
        return "{station} {year} {month} {day} {seq} {seq:6}"


def number(pattern: str, station: str, day: date, count: int) -> str:
    parts = {"station": station, "year": f"{day:%Y}", "month": f"{day:%m}", "day": f"{day:%d}"}
    return _FIELD.sub(lambda m: parts.get(m[1]) or str(count).zfill(int(m[2] or 4)), pattern)


def new_suffix() -> str:
    """For a station that cannot know which numbers it has given out."""
    return "-" + "".join(secrets.choice("ABCDEFGHJKMNPQRSTUVWXYZ") for _ in range(3))
