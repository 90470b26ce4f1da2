"""Tables as Excel workbooks."""

import io
from collections.abc import Sequence

from slugcli.output.as_csv import Cell

_NARROWEST, _WIDEST = 10, 40  # characters of a column


def sheet_bytes(name: str, rows: Sequence[Sequence[Cell]]) -> bytes:
    """A workbook of one sheet, whose first row and column stay in view. Text stays text, and is never a formula."""
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        sheet, bold = book.add_worksheet(name), book.add_format({"bold": True})
        for column, cells in enumerate(zip(*rows)):
            width = max(len(str(cell or "")) for cell in cells) + 2
            sheet.set_column(column, column, min(max(width, _NARROWEST), _WIDEST))
            for row, cell in enumerate(cells):
                if isinstance(cell, str):
                    sheet.write_string(row, column, cell, None if row else bold)
                elif cell is not None:
                    sheet.write_number(row, column, cell)
        sheet.freeze_panes(1, 1)
    return buffer.getvalue()
