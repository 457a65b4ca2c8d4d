"""Ink on paper, in millimetres from the top left. Only this knows fpdf.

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

from procedures.common.errors import Refused
from procedures.common.text import Text
from procedures.version import VERSION
from storage.reports.content import glyphs
from storage.reports.content.glyphs import Piece
from storage.reports.pdf.outlines import seal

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
        self, fonts: Sequence[Path], attachments: Sequence[Attachment] = (), page: Point = A4
    ) -> None:
        """Later `fonts` serve where the first has no glyph. With attachments, it is PDF/A-3B."""
        compliance = DocumentCompliance.PDFA_3B if attachments else None
        self._pdf = FPDF(format=page, enforce_compliance=compliance)
        self._attachments = attachments
        self._pdf.set_auto_page_break(False)
        self._paths = fonts
        self._fonts: dict[int, TTFFont] = {}
        self._cmap = self._font(0).cmap
        self._pieces: dict[str, tuple[list[tuple[Piece, float]], float]] = {}

    def _font(self, number: int) -> TTFFont:
        """Loaded on first use, so that a fallback costs nothing until it is needed."""
        if number not in self._fonts:
            try:
                self._pdf.add_font(f"face{number}", fname=self._paths[number])
            except Exception as error:  # fontTools raises whatever its parsers run into.
                raise _unreadable([self._paths[number]]) from error
            self._fonts[number] = font = cast(TTFFont, self._pdf.fonts[f"face{number}"])
            # The font's own bounds hold for any subset, and finding them again draws every glyph.
            font.ttfont.recalcBBoxes = False
            # The subsetter would parse these for all 30,000 glyphs, and nothing is set vertically.
            for unused in {"vhea", "vmtx", "VORG", "BASE"}.intersection(font.ttfont.keys()):
                del font.ttfont[unused]
        return self._fonts[number]

    def _font_of(self, character: str) -> int | None:
        if ord(character) in self._cmap:
            return 0
        later = glyphs.first_with(self._paths[1:], character)
        return None if later is None else later + 1

    def _measured(self, text: str) -> tuple[list[tuple[Piece, float]], float]:
        """Its pieces and their sum, in ems. fpdf would drop a missing glyph in silence."""
        if (known := self._pieces.get(text)) is None:
            usual = text.isascii() and text.isprintable()
            pieces = [
                (p, p.scale * sum(self._font(p.font).cw[ord(c)] for c in p.text) / 1000)
                for p in ([Piece(text)] if usual else glyphs.pieces(text, self._font_of))
            ]
            known = self._pieces[text] = pieces, sum(ems for _, ems in pieces)
        return known

    def width(self, text: str, size: float) -> float:
        return self._measured(text)[1] * size * POINT

    def new_page(self) -> None:
        self._pdf.add_page()

    def write(self, run: Run, x: float, baseline: float) -> None:
        pdf, em, left = self._pdf, run.size * POINT, x
        pdf.set_text_color(*run.colour)
        baseline -= run.rise * em
        for piece, ems in self._measured(run.text)[0]:
            pdf.set_font(f"face{piece.font}", size=run.size * piece.scale)
            if run.bold:
                # The bundled faces have one weight, so a bold letter is a stroked one.
                stroke = {"line_width": em / 45, "draw_color": run.colour}
                with pdf.local_context(text_mode=TextMode.FILL_STROKE, **stroke):
                    pdf.text(x, baseline - piece.rise * em, piece.text)
            else:
                pdf.text(x, baseline - piece.rise * em, piece.text)
            x += ems * em
        if run.struck:
            self.line([(left - 0.3, baseline - 0.35 * em), (x + 0.3, baseline - 0.35 * em)])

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
            for font in self._fonts.values():
                seal(font.ttfont, font.subset.get_all_glyph_names())
            return bytes(pdf.output())
        except Exception as error:  # A font's outlines are first read here.
            raise _unreadable([self._paths[number] for number in self._fonts]) from error


def _unreadable(paths: Sequence[Path]) -> Refused:
    return Refused(
        Text(
            "无法读取字体文件 {path}。请指定一个 TTF 或 OTF 字体，或改用自带字体。",
            "The font file {path} cannot be read. Name a TTF or OTF font, "
            "or go back to the bundled one.",
        ).format(path=Text(" 或 ", " or ").join(map(str, paths)))
    )
