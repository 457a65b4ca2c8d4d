from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from tui.toolkit.canvas import Canvas

TEXT = st.text(alphabet="ab 1.温度，（）[/]\x1b\u0301\u202e", max_size=30)


def line(canvas):
    return "".join(text for text, _ in next(canvas.rows()))


@given(st.lists(st.tuples(st.integers(0, 22), TEXT, st.none() | st.integers(0, 12)), max_size=5))
def test_a_line_keeps_its_width_whatever_overlaps_on_it(writes):
    canvas = Canvas(20, 1, "zh")
    for x, text, width in writes:
        canvas.put(x, 0, text, width=width)
    assert cell_len(line(canvas)) == 20
    assert line(canvas).isprintable()


@given(TEXT, st.integers(4, 20))
def test_wrapping_fits_and_loses_nothing(text, width):
    canvas = Canvas(width, 1, "zh")
    lines = canvas.wrap(text, width)
    assert all(canvas.measure(part) <= width for part in lines)
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")


def test_a_cut_is_visible():
    canvas = Canvas(6, 1, "en")
    canvas.put(0, 0, "1100.255")
    assert line(canvas) == "1100.…"


def test_a_line_starts_with_no_comma_and_a_number_keeps_its_unit():
    canvas = Canvas(20, 1, "zh")
    assert canvas.wrap("稳定以后，读数", 8) == ["稳定以", "后，读数"]
    assert canvas.wrap("raise it 10 mm", 12) == ["raise it", "10 mm"]
