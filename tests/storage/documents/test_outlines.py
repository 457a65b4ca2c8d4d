from io import BytesIO

import pytest
from fontTools.cffLib import CFFFontSet
from fontTools.pens.recordingPen import RecordingPen
from fontTools.subset import Subsetter
from fontTools.ttLib import TTFont
from pylopdf_fonts_zh_cn import sans_path, serif_path

from storage.reports.pdf.outlines import seal


def drawn(fonts, names):
    pen = RecordingPen()
    outlines = [fonts.topDictIndex[0].CharStrings[name] for name in names]
    for outline in outlines:
        outline.draw(pen)
    return pen.value, [outline.width for outline in outlines]


@pytest.mark.parametrize("path", [sans_path(), serif_path()], ids=["sans", "serif"])
def test_sealed_glyphs_keep_their_shapes_through_a_subset(path):
    with TTFont(path, recalcBBoxes=False) as font, TTFont(path) as original:
        names = font.getGlyphOrder()[::211]
        seal(font, names)
        for tag in set(font.keys()) - {"CFF ", "maxp", "GlyphOrder"}:
            del font[tag]
        subsetter = Subsetter()
        subsetter.options.notdef_outline = True
        subsetter.populate(glyphs=names)
        subsetter.subset(font)
        embedded = CFFFontSet()
        embedded.decompile(BytesIO(font["CFF "].compile(font)), None)

        assert len(embedded.GlobalSubrs) == 0
        assert drawn(embedded, names) == drawn(original["CFF "].cff, names)
