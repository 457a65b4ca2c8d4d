"""Decoding text that was saved on a Chinese, Western or Japanese computer or instrument."""

import codecs
import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from procedures.common.errors import Ambiguous, BadInput
from procedures.common.text import COLON, Text, excerpt

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_EVIDENCE = 20_000  # Characters.
_LIKELY, _MARGIN = 0.6, 0.25

_COMMON_GB = re.compile(b"[\xa1-\xa9\xb0-\xd7][\xa1-\xfe]")
_WESTERN = re.compile(
    # A sign that stands alone, or an accented letter or two within a word.
    r"(?<![^\0-\x7f\xa0])[°º±µ²³×·§©®™€£–—‘’“”„…à](?![^\0-\x7f\xa0])"
    r"|\xa0(?![^\0-\x7f°])"
    r"|(?<=[A-Za-z])(?!ß[A-Z])[ß-öø-ÿœšž]{1,2}(?![^\0-\x7f])"
    r"|(?<![^\0-\x7f])(?:[à-öø-ÿ](?=[a-z])|[À-ÖØ-Ü](?=[A-Za-z]))"
    r"|(?<=[A-Z])[À-ÖØ-Ü](?![^\0-\x7f])"
)


def _chinese(text: str) -> Iterable[str]:
    """GB 2312's symbols and 3,755 common characters. A Western `°F` gives one outside it."""
    return (c for c in text if c == "℉" or _COMMON_GB.fullmatch(c.encode("gb18030")))


def _japanese(text: str) -> Iterable[str]:
    """Symbols, kana and first-level kanji, and the `ﾟC` of a panel with narrow characters."""
    wide = re.findall(r"(?<![a-z])[^\0-\x7f]", text)
    common = (c for c in wide if b"\x81\x40" <= c.encode("cp932") <= b"\x98\x72")
    return [*common, *re.findall("ﾟ(?=[CF])", text)]


class _CodePage(NamedTuple):
    codec: str
    label: Text
    usual: Callable[[str], Iterable[str]]
    """The characters outside ASCII that such text would really hold."""

    def likelihood(self, text: str) -> float:
        lines = "\n".join(line for line in text.splitlines() if not line.isascii())[:_EVIDENCE]
        return len("".join(self.usual(lines))) / (sum(not c.isascii() for c in lines) or 1)


CODE_PAGES = {
    "gbk": _CodePage("gb18030", Text("中文", "Chinese"), _chinese),
    "western": _CodePage("cp1252", Text("西文", "Western"), _WESTERN.findall),
    "shift-jis": _CodePage("cp932", Text("日文", "Japanese"), _japanese),
}


def decode(data: bytes, encoding: str = "", *, in_doubt: str = "") -> str:
    """Read Unicode, with or without a mark, or else the code page that gives likely text.

    `encoding` names the code page. `in_doubt` names one to take where nobody can be asked.
    """
    form = _unicode_form(data)
    try:
        return data.decode(form or "utf-8").lstrip("\ufeff")
    except UnicodeDecodeError as error:
        reached = error.start
    # Rows of plain ASCII read the same in every code page, so only what is above them is tried.
    cut = data.find(b"\n", _EVIDENCE) + 1
    if 0 < cut < len(data) and not form and (rest := data[cut:]).isascii():
        return decode(data[:cut], encoding, in_doubt=in_doubt) + rest.decode("ascii")
    texts = {}
    for name, page in CODE_PAGES.items() if not (form or _is_mostly_utf8(data)) else ():
        try:
            texts[name] = data.decode(page.codec)
        except UnicodeDecodeError as error:
            reached = max(reached, error.start) if name == "gbk" else reached
    if encoding in texts:
        return texts[encoding]
    scores = {name: CODE_PAGES[name].likelihood(text) for name, text in texts.items()}
    best = max(scores.values(), default=0)
    close = [name for name in texts if scores[name] >= best - _MARGIN]
    if encoding or (best < _LIKELY and "gbk" not in texts):
        raise BadInput(
            Text(
                "第 {line} 行的文字编码无法识别，或已损坏。请另存为 UTF-8。",
                "Line {line} is damaged, or not in a known encoding. Save the file as UTF-8.",
            ).format(line=data.count(b"\n", 0, reached) + 1)
        )
    if best >= _LIKELY and len(close) == 1:
        return texts[close[0]]
    doubtful = close if best >= _LIKELY else list(texts)
    if in_doubt in doubtful:
        return texts[in_doubt]
    question = Text(
        "无法确定文字编码。哪一种显示正确？", "The encoding is in doubt. Which text is right?"
    )
    choices = [(name, CODE_PAGES[name].label + COLON + _sample(texts[name])) for name in doubtful]
    raise Ambiguous(question, "encoding", choices)


def _unicode_form(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows itself by the zero half of each ASCII character.
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return ""


def _is_mostly_utf8(data: bytes) -> bool:
    """UTF-8 with a damaged byte must not be offered as another code page."""
    text = data[:_EVIDENCE].decode("utf-8", "replace")
    return len(re.findall("[°\u2100-\u9fff]", text)) > text.count("\ufffd") > 0


def _sample(text: str) -> str:
    return excerpt(" ".join(re.findall(r"[!-~]{0,8}[^\0-\x7f]+[!-~]{0,4}", text[:_EVIDENCE])[:6]))
