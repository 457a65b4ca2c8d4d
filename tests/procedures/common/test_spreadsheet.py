"""The shortcuts for long files give the same cells and the same refusals."""

import io
import zipfile

import pytest

from procedures.common.errors import BadInput
from procedures.common.spreadsheet import read_sheets
from tests.devices.logs.series import xls, xlsx


def test_text_reads_the_same_with_and_without_a_quoted_cell():
    text = "A, B ,C\n\n1,,\t3\r\n , ,\n4,5\x0c6,7,\n8"
    assert read_sheets(text.encode()) == read_sheets(text.replace("A", '"A"').encode())


def test_an_overlong_cell_is_refused():
    with pytest.raises(BadInput, match="Line 2 has an unclosed quotation mark or an overlong cell"):
        read_sheets(b"A,B\n1," + b"2" * 200_000)


def test_cells_that_never_recur_are_trimmed_to_the_last():
    rows = [[f"{n}.{m}" for m in range(24)] for n in range(10_000)]
    [sheet] = read_sheets("\n".join(" , ".join(row) for row in rows).encode())
    assert [cells for _, cells in sheet.rows] == rows


@pytest.mark.parametrize("book", [xlsx, xls])
def test_true_and_false_are_not_one_and_zero(book):
    first, second = read_sheets(book(a=[[1.0, 0.0]], b=[[True, False, 1.0, 0.0]]))
    assert first.rows + second.rows == [(1, ["1", "0"]), (1, ["True", "False", "1", "0"])]


@pytest.mark.parametrize("cell", [b"Z400000", b"AA400000"])
def test_an_undeclared_column_far_down_counts_towards_the_limit(cell):
    far = b'<row r="400000"><c r="%b"><v>1</v></c></row></sheetData>' % cell
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(xlsx(a=[[1.5]] * 500))) as source,
        zipfile.ZipFile(file, "w") as target,
    ):
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"</sheetData>", far))
    with pytest.raises(BadInput, match="limit of 6000000 cells"):
        read_sheets(file.getvalue())
