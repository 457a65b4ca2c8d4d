"""Make the README's two pictures from the real program. Needs the DejaVu Sans Mono font.

uv run python -m docs.make_pictures
"""

import tempfile
from pathlib import Path

import pypdfium2
from PIL import Image, ImageDraw, ImageFont
from pylopdf_fonts_zh_cn import sans_path
from rich.cells import cell_len

from storage.maintenance import sample
from storage.reports import export
from storage.workspace import Workspace
from tests.support import cases
from tests.support.terminal import FIELDCAL, Terminal

HERE = Path(__file__).parent
WIDTH, HEIGHT = 12, 26


def picture_of(screen):
    image = Image.new("RGB", (screen.columns * WIDTH, screen.lines * HEIGHT), "white")
    pen = ImageDraw.Draw(image)
    narrow, wide = ImageFont.truetype("DejaVuSansMono.ttf", 20), ImageFont.truetype(sans_path(), 21)
    cells = [
        (x * WIDTH, y * HEIGHT, screen.buffer[y][x])
        for y in range(screen.lines)
        for x in range(screen.columns)
    ]
    for x, y, cell in cells:
        pen.rectangle((x, y, x + WIDTH, y + HEIGHT), f"#{cell.bg}")
    for x, y, cell in cells:
        span = cell_len(cell.data)
        font = wide if span == 2 else narrow
        pen.text((x + span * WIDTH / 2, y + 20), cell.data, f"#{cell.fg}", font, "ms")
    return image


def main(home):
    workspace = sample.create(Workspace(home), "A1")
    cases.add(workspace, "cement-sieve-routine", without=("readings.pressure", "readings.timer"))
    command = (FIELDCAL, "--home", home, "--lang", "zh")
    with Terminal(*command, env={"COLORTERM": "truecolor"}) as terminal:
        terminal.expect("SN772847")
        terminal.send("\n\n-2050\n\n-4100\n\n-6100\n\n-8300\n\n-8250\n-6005\n6150\n")
        terminal.expect("负号")
        while terminal.read(0.5):
            pass
        picture_of(terminal.screen).save(HERE / "screen.png", optimize=True)

    job = cases.signed(workspace, cases.add(workspace, "curing-box-worked")).job
    with pypdfium2.PdfDocument(export.pdfs(workspace, job)["certificate"]) as document:
        pages = [document[n].render(scale=1.1).to_pil().convert("RGB") for n in (0, 2)]
    sheet = Image.new("RGB", (2 * pages[0].width + 12, pages[0].height + 8), "gray")
    for n, page in enumerate(pages):
        sheet.paste(page, (4 + n * (page.width + 4), 4))
    sheet.quantize(64).save(HERE / "certificate.png", optimize=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
