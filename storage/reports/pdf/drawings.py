"""The drawing of a chamber's sensors."""

from collections.abc import Sequence

from procedures.common.text import Text
from procedures.model.steps import Layer
from storage.reports.pdf.canvas import RULE, PdfCanvas, Position
from storage.reports.pdf.document import LEFT, WIDTH, Document, Strip
from storage.reports.pdf.rich_text import SMALL, TABLE, beside, typeset

_DEPTH, _GAP, _WIDEST = 29.0, 10.0, 42.0
_DASHES = (0.8, 0.8)
_NAME, _FRONT = 6.0, 5.0
"""The heights of the captions above and below a layer."""


def sensor_layout(document: Document, layers: Sequence[Layer]) -> None:
    """Each layer of a chamber from above, side by side, with its sensors."""
    width = min(_WIDEST, (WIDTH + _GAP) / len(layers) - _GAP)
    left = LEFT + (WIDTH + _GAP - len(layers) * (width + _GAP)) / 2

    def draw(top: float) -> None:
        for n, layer in enumerate(layers):
            _layer(document.canvas, layer, left + n * (width + _GAP), top, width)

    document.add(Strip(_NAME + _DEPTH + _FRONT, draw, space=4, keep=True))
    caption = Text("测温点布置图（俯视）", "Sensor layout, seen from above")
    document.text(beside(caption, TABLE), align="centre", space=1)


def _layer(canvas: PdfCanvas, layer: Layer, left: float, top: float, width: float) -> None:
    typeset(canvas, beside(layer.name, TABLE), width, "centre").draw(left, top)
    back, front, right = top + _NAME, top + _NAME + _DEPTH, left + width
    canvas.line([(left, back), (right, back), (right, front), (left, front), (left, back)], RULE)
    middle: Position = (left + width / 2, back + _DEPTH / 2)
    canvas.line([(left, middle[1]), (right, middle[1])], dashes=_DASHES)
    canvas.line([(middle[0], back), (middle[0], front)], dashes=_DASHES)
    for name, (across, down) in layer.sensors.items():
        x, y = left + across * width, back + down * _DEPTH
        canvas.dot(x, y, 0.9)
        # A name stands on the side of its sensor that is away from the walls.
        label = typeset(canvas, beside(name, TABLE), 12, "right" if across > 0.5 else "left")
        label.draw(x - 13.4 if across > 0.5 else x + 1.4, y - label.height if down > 0.5 else y)
    side = beside(Text("前", "Front"), SMALL)
    typeset(canvas, side, width, "centre").draw(left, front + 0.6)
