"""A sensor layout on screen: each layer as a box seen from above."""

from collections.abc import Sequence

from procedures.common.text import Text
from procedures.model.steps import Layer
from tui.toolkit.canvas import Canvas

HEIGHT = 8
_WIDTH = 19


def draw_layout(canvas: Canvas, layers: Sequence[Layer]) -> None:
    for n, layer in enumerate(layers):
        box = canvas.region(n * (_WIDTH + 1), 0, _WIDTH, HEIGHT - 1)
        inside = box.frame(layer.name)
        for name, (across, deep) in layer.sensors.items():
            x, y = int(across * inside.width), int(deep * inside.height)
            inside.put(min(x, inside.width - inside.measure(name)), y, name, "strong")
        front = Text("前（门）", "front (door)")
        canvas.put(n * (_WIDTH + 1), HEIGHT - 1, front, "faint", _WIDTH, "centre")
