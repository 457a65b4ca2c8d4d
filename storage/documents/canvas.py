"""Ink on paper in one typeface, in millimetres from the top left. Only this knows fpdf.

Text goes through `FPDF.text` alone, which reads no markup and replaces no `{nb}`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from io import BytesIO
from itertools import groupby
from pathlib import Path
from typing import Literal, cast
from xml.sax.saxutils import escape

from fpdf import FPDF
from fpdf.enums import DocumentCompliance, TextMode
from fpdf.fonts import TTFFont
from PIL import Image

from procedures.errors import Refused
from procedures.text import Text, excerpt
from procedures.version import VERSION
from storage.documents.outlines import seal

Colour = tuple[int, int, int]
Point = tuple[float, float]

BLACK: Colour = (0, 0, 0)
WHITE: Colour = (255, 255, 255)
GREY: Colour = (80, 80, 80)
RED: Colour = (170, 20, 20)
_FAINT: Colour = (236, 236, 236)

A4 = PAGE_WIDTH, PAGE_HEIGHT = 210, 297
POINT = 25.4 / 72
HAIRLINE, RULE = 0.15, 0.4

_IMAGE_SIGNATURES = (b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff")

# fpdf's own would hold the time of writing, and the same job must give the same bytes.
_XMP = """<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="" xmlns:dc="http://purl.org/dc/elements/1.1/"
 xmlns:xmp="http://ns.adobe.com/xap/1.0/" xmlns:pdfaid="http://www.aiim.org/pdfa/ns/id/">
<pdfaid:part>3</pdfaid:part>
<pdfaid:conformance>B</pdfaid:conformance>
<dc:title><rdf:Alt><rdf:li xml:lang="x-default">{}</rdf:li></rdf:Alt></dc:title>
<dc:creator><rdf:Seq><rdf:li>{}</rdf:li></rdf:Seq></dc:creator>
<xmp:CreatorTool>fieldcal {}</xmp:CreatorTool>
<xmp:CreateDate>{}</xmp:CreateDate>
</rdf:Description>
</rdf:RDF>
</x:xmpmeta>"""


@dataclass(frozen=True, slots=True)
class Run:
    """Text in one style."""

    text: str
    size: float
    """In points."""
    colour: Colour = BLACK
    bold: bool = False
    struck: bool = False
    rise: float = 0
    """In ems: above zero for a superscript, below for a subscript."""


@dataclass(frozen=True)
class Attachment:
    name: str
    media_type: str
    relationship: Literal["Alternative", "Source"]
    """To the pages: another form of them, or what they were made from."""
    data: bytes


class Canvas:
    def __init__(
        self, font: Path, attachments: Sequence[Attachment] = (), page: Point = A4
    ) -> None:
        """With attachments, the file is PDF/A-3B."""
        compliance = DocumentCompliance.PDFA_3B if attachments else None
        self._pdf = FPDF(format=page, enforce_compliance=compliance)
        self._attachments = attachments
        self._pdf.set_auto_page_break(False)
        self._font_path = font
        try:
            self._pdf.add_font("face", fname=font)
        except Exception as error:  # fontTools raises whatever its parsers run into.
            raise self._unreadable() from error
        self._pdf.set_font("face")
        self._font = cast(TTFFont, self._pdf.current_font)
        # The font's own bounds hold for any subset, and finding them again draws every glyph.
        self._font.ttfont.recalcBBoxes = False
        # The subsetter would parse these for all 30,000 glyphs, and nothing is set vertically.
        for unused in {"vhea", "vmtx", "VORG", "BASE"}.intersection(self._font.ttfont.keys()):
            del self._font.ttfont[unused]
        self._ems: dict[str, float] = {}

    def width(self, text: str, size: float) -> float:
        """Also the check that the font has every character: fpdf would drop one in silence."""
        if (ems := self._ems.get(text)) is None:
            ems = 0.0
            for place, character in enumerate(text):
                if ord(character) in self._font.cmap:
                    ems += self._font.cw[ord(character)] / 1000
                elif character not in "\r\n":
                    raise _no_glyph(text, place)
            self._ems[text] = ems
        return ems * size * POINT

    def new_page(self) -> None:
        self._pdf.add_page()

    def write(self, run: Run, x: float, baseline: float) -> None:
        pdf, width, em = self._pdf, self.width(run.text, run.size), run.size * POINT
        pdf.set_font_size(run.size)
        pdf.set_text_color(*run.colour)
        baseline -= run.rise * em
        if run.bold:
            # The bundled faces have one weight, so a bold letter is a stroked one.
            stroke = {"line_width": em / 45, "draw_color": run.colour}
            with pdf.local_context(text_mode=TextMode.FILL_STROKE, **stroke):
                pdf.text(x, baseline, run.text)
        else:
            pdf.text(x, baseline, run.text)
        if run.struck:
            self.line([(x - 0.3, baseline - 0.35 * em), (x + width + 0.3, baseline - 0.35 * em)])

    def watermark(self, text: str) -> None:
        """Faint words across the page. Drawn first, they lie under everything else."""
        size = min(72, 200 / self.width(text, 1))
        x, y = PAGE_WIDTH / 2, PAGE_HEIGHT / 2
        with self._pdf.rotation(50, x, y):
            self.write(
                Run(text, size, _FAINT), x - self.width(text, size) / 2, y + size * POINT / 3
            )

    def line(
        self,
        points: Sequence[Point],
        weight: float = HAIRLINE,
        dashes: tuple[float, float] = (0, 0),
        colour: Colour = BLACK,
    ) -> None:
        """`dashes` are the lengths of a dash and of a gap."""
        pdf = self._pdf
        pdf.set_line_width(weight)
        pdf.set_draw_color(*colour)
        pdf.set_dash_pattern(*dashes)
        pdf.polyline(points)
        pdf.set_dash_pattern()
        pdf.set_draw_color(*BLACK)

    def polygon(self, corners: Sequence[Point], colour: Colour, *, hollow: bool) -> None:
        pdf = self._pdf
        pdf.set_line_width(HAIRLINE)
        pdf.set_draw_color(*colour)
        pdf.set_fill_color(*(WHITE if hollow else colour))
        pdf.polygon(corners, style="DF")
        pdf.set_fill_color(*BLACK)
        pdf.set_draw_color(*BLACK)

    def box(self, x: float, y: float, width: float, height: float) -> None:
        self._pdf.set_line_width(HAIRLINE)
        self._pdf.rect(x, y, width, height)

    def bar(self, x: float, y: float, width: float, height: float) -> None:
        self._pdf.rect(x, y, width, height, style="F")

    def dot(self, x: float, y: float, radius: float) -> None:
        self._pdf.circle(x, y, radius, style="F")

    def modules(self, matrix: Sequence[Sequence[int]], x: float, y: float, side: float) -> None:
        """A square of black and white modules, such as a QR code, on a white ground."""
        step = side / len(matrix)
        self._pdf.set_fill_color(255)
        self._pdf.rect(x - 2, y - 2, side + 4, side + 4, style="F")
        self._pdf.set_fill_color(0)
        for row, line in enumerate(matrix):
            left = x
            for dark, same in groupby(line):
                width = step * len(list(same))
                if dark:
                    self.bar(left, y + row * step, width, step)
                left += width

    def image(self, data: bytes, x: float, y: float, width: float, height: float) -> None:
        """A PNG or JPEG, centred in a frame."""
        unreadable = Refused(
            Text("图片不是可读的 PNG 或 JPEG。", "The image is not a readable PNG or JPEG.")
        )
        if not data.startswith(_IMAGE_SIGNATURES):
            raise unreadable
        try:
            picture = Image.open(BytesIO(data))
            # PDF/A allows only colours that its output intent, sRGB, can account for.
            source = picture.convert("RGB") if picture.mode == "CMYK" else BytesIO(data)
            self._pdf.image(source, x, y, width, height, keep_aspect_ratio=True)
        except Exception as error:  # Pillow has no one exception for a damaged file.
            raise unreadable from error

    def finish(self, title: str, author: str, created: datetime) -> bytes:
        pdf = self._pdf
        pdf.set_title(title)
        pdf.set_author(author)
        pdf.set_creator(f"fieldcal {VERSION}")
        pdf.set_lang("zh-CN")
        pdf.set_creation_date(created)
        for file in self._attachments:
            pdf.embed_file(
                bytes=file.data,
                basename=file.name,
                modification_date=created,
                mime_type=file.media_type,
                associated_file_relationship=file.relationship,
                compress=True,
            )
        if self._attachments:
            facts = map(escape, (title, author, VERSION, created.isoformat(timespec="seconds")))
            pdf.set_xmp_metadata(_XMP.format(*facts))
        try:
            seal(self._font.ttfont, self._font.subset.get_all_glyph_names())
            return bytes(pdf.output())
        except Exception as error:  # A font's outlines are first read here.
            raise self._unreadable() from error

    def _unreadable(self) -> Refused:
        return Refused(
            Text(
                "无法读取字体文件 {path}。请指定一个 TTF 或 OTF 字体，或改用自带字体。",
                "The font file {path} cannot be read. Name a TTF or OTF font, "
                "or go back to the bundled one.",
            ).format(path=self._font_path)
        )


def _no_glyph(text: str, place: int) -> Refused:
    start = max(place - 20, 0)
    return Refused(
        Text(
            "字体中没有字符“{character}”（{code}），见“{text}”。请改写这段文字，或指定其他字体。",
            "The font lacks the character '{character}' ({code}) in '{text}'. "
            "Reword that text, or name another font.",
        ).format(
            character=excerpt(text[place]),
            code=f"U+{ord(text[place]):04X}",
            text=("..." if start else "") + excerpt(text[start:]),
        )
    )
