"""The manual's pages, taken apart."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
NAMES = sorted({path.name for folder in ("en", "zh") for path in (DOCS / folder).glob("*.md")})
PAIRS = {name: (DOCS / "en" / name, DOCS / "zh" / name) for name in NAMES}
PAIRS["README.md"] = (ROOT / "README.md", ROOT / "README.zh.md")

_FENCED = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.M | re.S)


def blocks(page):
    """Each fenced block's language and text."""
    return _FENCED.findall(page.read_text(encoding="utf-8"))


def prose(page):
    return _FENCED.sub("", page.read_text(encoding="utf-8"))


def headings(page):
    return [(len(marks), title) for marks, title in re.findall(r"^(#+) (.+)$", prose(page), re.M)]


def sections(page):
    """Each section's level, with how many table rows and list items it has."""
    parts = re.split(r"^(#+) .+$", prose(page), flags=re.M)[1:]
    return [
        (len(marks), len(re.findall(r"^(?:\||- |\d+\. )", text, re.M)))
        for marks, text in zip(parts[::2], parts[1::2], strict=True)
    ]


def anchors(page):
    """As GitHub makes them."""
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for _, title in headings(page)}


def examples(page):
    """Each command of the `console` blocks, with the prompt's word, such as `laptop`."""
    text = "".join(text for language, text in blocks(page) if language == "console")
    return re.findall(r"^ *(\w*)\$ +(.+)$", text, re.M)


def mentions(page):
    """The commands that stand in running text, which may be incomplete."""
    return [" ".join(found.split()) for found in re.findall(r"`(fieldcal [^`]+)`", prose(page))]
