"""Decoding files that were saved by Notepad, Excel and Chinese instruments."""

import codecs

from procedures.common.errors import BadInput
from procedures.common.text import Text

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _candidates(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    # Unmarked UTF-16 shows itself by the zero half of each ASCII character.
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 8:
        return ("utf-16-be" if even > odd else "utf-16-le",)
    return ("utf-8", "gb18030")


def decode(data: bytes) -> str:
    """Read UTF-8, UTF-16, UTF-32 or GB18030 (which includes GBK), with or without a mark."""
    reached = 0
    for encoding in _candidates(data):
        try:
            return data.decode(encoding).lstrip("\ufeff")
        except UnicodeDecodeError as error:
            reached = max(reached, error.start)
    raise BadInput(
        Text(
            "第 {line} 行不是 UTF-8、UTF-16 或 GB18030 编码的文本。请另存为 UTF-8。",
            "Line {line} is not UTF-8, UTF-16 or GB18030 text. Save the file as UTF-8.",
        ).format(line=data.count(b"\n", 0, reached) + 1)
    )
