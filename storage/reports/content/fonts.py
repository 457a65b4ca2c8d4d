"""Font files, read with HarfBuzz.

fpdf takes most of a second to load and cut down a Chinese font. HarfBuzz needs milliseconds, so
fpdf is only ever given a font with the few hundred characters of one document.
"""

from collections.abc import Container, Iterable
from functools import cache
from pathlib import Path

import uharfbuzz as hb


class Font:
    def __init__(self, path: Path) -> None:
        """One that cannot be read has no characters."""
        self.path = path
        try:
            data = path.read_bytes()
        except (OSError, ValueError):
            data = b""
        self._face = hb.Face(data)
        self._font = hb.Font(self._face)

    @property
    def readable(self) -> bool:
        return len(self._face.unicodes) > 0

    def has(self, character: str) -> bool:
        return bool(self._font.get_nominal_glyph(ord(character)))

    def advance(self, character: str) -> int:
        """In thousandths of an em, rounded as a PDF stores it."""
        glyph = self._font.get_nominal_glyph(ord(character)) or 0
        return int(self._font.get_glyph_h_advance(glyph) * 1000 / self._face.upem + 0.501)

    def cut_to(self, characters: Iterable[str]) -> bytes:
        """A font file with just these. Plain outlines are the quickest for fpdf to embed."""
        wanted = hb.SubsetInput()
        wanted.unicode_set.update(map(ord, characters))
        wanted.layout_feature_tag_set.clear()
        # Nothing is set vertically, and fpdf would measure every glyph again for these.
        wanted.drop_table_tag_set.update(
            int.from_bytes(tag) for tag in (b"vhea", b"vmtx", b"VORG", b"BASE")
        )
        wanted.flags = hb.SubsetFlags.DESUBROUTINIZE | hb.SubsetFlags.NOTDEF_OUTLINE
        return bytes(hb.subset(self._face, wanted).blob.data)


@cache
def repertoire(path: Path) -> Container[int]:
    """The characters of a font file."""
    return frozenset(Font(path)._face.unicodes)
