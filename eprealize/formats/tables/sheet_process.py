"""A script that prints the sheets of the workbook on its standard input, as lines of JSON.

Calamine reserves memory for every cell up to the farthest, and may abort the process.
So it runs in a process of its own, which imports nothing else and may take `argv[1]` bytes.
"""

import datetime
import io
import json
import os
import sys
from contextlib import suppress
from typing import Any

_BYTES_PER_CELL = 80


def main() -> None:
    """Print each sheet's name and then its rows, so that a failure shows where it happened."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    memory = int(sys.argv[1])
    _limit_memory(memory)
    # With no memory left, printing a backtrace hangs.
    os.environ["RUST_BACKTRACE"] = "0"
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    for sheet in book.sheets_metadata:
        if sheet.typ == SheetTypeEnum.WorkSheet:
            print(json.dumps([sheet.name, sheet.visible == SheetVisibleEnum.Visible]), flush=True)
            cells = book.get_sheet_by_name(sheet.name)
            if cells.height * (cells.width + 2) * _BYTES_PER_CELL > memory:
                raise MemoryError
            print(json.dumps(_rows(cells)), flush=True)


def _limit_memory(size: int) -> None:
    if sys.platform != "win32":
        import resource

        for kind, limit in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, size)):
            with suppress(ValueError, OSError):
                resource.setrlimit(kind, (limit, limit))


def _rows(sheet: Any) -> list[tuple[int, list[str]]]:
    if sheet.start is None:
        return []
    top, left = sheet.start
    grid = sheet.to_python()
    # A name merged down a column is seen in each of its rows.
    for (first, column), (last, last_column) in sheet.merged_cell_ranges or ():
        if column == last_column and first >= top and 0 <= column - left < sheet.width:
            for row in grid[first - top + 1 : last - top + 1]:
                row[column - left] = grid[first - top][column - left]
    rows = []
    for line, values in enumerate(grid, top + 1):
        if values.count("") < len(values):
            while values[-1] == "":
                values.pop()
            rows.append((line, list(map(_shown, values))))
    return rows


def _shown(value: object) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 2**53 else f"{value:.15G}"
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return str(value.date())
    return str(value).upper() if isinstance(value, bool) else str(value)


if __name__ == "__main__":
    main()
