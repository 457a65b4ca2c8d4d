"""A CID-keyed CFF font's glyphs, made cheap to embed.

To subset a font, fontTools interprets each outline twice and then encodes it again, all to
renumber its subroutines. That was most of the cost of a document. An outline with its
subroutines spliced in needs none of it. The format is in Adobe's Technical Note 5177.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from fontTools.misc.psCharStrings import T2CharString

_CALL_LOCAL, _RETURN, _ESCAPE, _END, _SHORT, _CALL_GLOBAL = 10, 11, 12, 14, 28, 29
_STEMS, _MASKS, _FLEXES = (1, 3, 18, 23), (19, 20), range(34, 38)


class _Computed(Exception):
    """The outline does arithmetic, so only an interpreter can tell which subroutines it calls."""


class _Sealed(T2CharString):  # type: ignore[misc]
    """Finished bytes, in which the subsetter finds nothing to follow."""

    def needsDecompilation(self) -> bool:
        return False

    def getToken(self, index: int) -> tuple[None, int, int]:
        return None, 0, 0


def seal(font: Any, names: Iterable[str]) -> None:
    """Prepare these glyphs of a fontTools font. Any other kind of font is left as it is."""
    if "CFF " not in font or not hasattr(top := font["CFF "].cff.topDictIndex[0], "ROS"):
        return
    try:
        sealed = {name: _Splicer(top.CharStrings[name]).sealed() for name in names}
    except _Computed:
        return
    for name, outline in sealed.items():
        top.CharStrings[name] = outline


class _Splicer:
    def __init__(self, glyph: Any) -> None:
        self._glyph, self._out = glyph, bytearray()
        self._operands: list[int] = []
        """Where each number on the stack begins in the output."""
        self._stems = 0

    def sealed(self) -> _Sealed:
        glyph = self._glyph
        self._copy(glyph.bytecode)
        return _Sealed(bytes(self._out), private=glyph.private, globalSubrs=glyph.globalSubrs)

    def _copy(self, code: bytes) -> bool:
        """True once the glyph has ended, which it may do inside a subroutine."""
        out, operands, at = self._out, self._operands, 0
        while at < len(code) and (byte := code[at]) != _RETURN:
            size = 1
            if byte >= 32 or byte == _SHORT:
                size = 3 if byte == _SHORT else 1 if byte < 247 else 2 if byte < 255 else 5
                operands.append(len(out))
            elif byte in (_CALL_LOCAL, _CALL_GLOBAL):
                glyph = self._glyph
                if self._call(glyph.private.Subrs if byte == _CALL_LOCAL else glyph.globalSubrs):
                    return True
                at += 1
                continue
            else:
                if byte in _STEMS or byte in _MASKS:
                    self._stems += len(operands) // 2
                if byte in _MASKS:
                    size += (self._stems + 7) // 8
                elif byte == _ESCAPE:
                    if code[at + 1] not in _FLEXES:
                        raise _Computed
                    size = 2
                operands.clear()
            out += code[at : at + size]
            at += size
            if byte == _END:
                return True
        return False

    def _call(self, subroutines: Sequence[Any]) -> bool:
        start, count = self._operands.pop(), len(subroutines)
        number = _integer(self._out[start:])
        del self._out[start:]
        bias = 107 if count < 1240 else 1131 if count < 33900 else 32768
        return self._copy(subroutines[number + bias].bytecode)


def _integer(code: bytearray) -> int:
    first = code[0]
    if first in (_SHORT, 255):
        return int.from_bytes(code[1:3], signed=True)
    if first < 247:
        return first - 139
    if first < 251:
        return (first - 247) * 256 + code[1] + 108
    return -(first - 251) * 256 - code[1] - 108
