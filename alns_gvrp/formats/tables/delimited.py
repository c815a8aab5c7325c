"""CSV and its relatives."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Iterator, Sequence

from alns_gvrp.formats.tables.sheet import Sheet, enforce_rows, filled_rows
from alns_gvrp.model import limits
from alns_gvrp.model.errors import InputError
from alns_gvrp.model.limits import TABLE_CELLS

SEPARATORS = ",;\t|"
_SAMPLE_CHARACTERS = 65_536
_SAMPLE_LINES = 50
_LINE = re.compile(r".*\n|.+")
_FILLED_LINE = re.compile(r'[^\s,;|"].*')


def read_delimited(
    label: str, text: str, kind: str, score: Callable[[Sequence[str]], int]
) -> Sheet:
    """Split `text` into cells. `score` counts the known column names in a row."""
    limits.SHEET_ROWS.enforce(text.count("\n"), label)
    enforce_rows(sum(1 for _ in _FILLED_LINE.finditer(text)), kind, label)
    hint = re.match(r'"?sep=([^"\n])"?[,; ]*\n', text, re.IGNORECASE)
    if hint:  # Excel obeys this line and does not show it.
        separator, text = hint[1], text[hint.end() :]
    else:
        separator = _find_separator(text[:_SAMPLE_CHARACTERS], score)
    TABLE_CELLS.enforce(text.count(separator), label)
    rows = filled_rows(label, _split(label, text, separator))
    return Sheet(label, rows, "text", separator=separator)


def _find_separator(sample: str, score: Callable[[Sequence[str]], int]) -> str:
    """The separator under which a row looks most like a header.

    Sniffers judge by regularity, which titles and decimal commas defeat. The column names that
    must be there are better evidence.
    """
    lines = sample.split("\n")[:_SAMPLE_LINES]

    def evidence(separator: str) -> tuple[int, int]:
        rows = (next(csv.reader([line], delimiter=separator), []) for line in lines)
        return max(((score(row), len(row)) for row in rows), default=(0, 0))

    return max(SEPARATORS, key=evidence)


def _split(label: str, text: str, separator: str) -> Iterator[list[str]]:
    padding_after_quote = re.compile(rf'" +(?={re.escape(separator)}|$)')

    def lines() -> Iterator[str]:
        for number, match in enumerate(_LINE.finditer(text), 1):
            line = match[0]
            limits.SHEET_COLUMNS.enforce(line.count(separator) + 1, f"{label}, line {number}")
            yield padding_after_quote.sub('"', line) if '" ' in line else line

    # Strict, because otherwise a quote left open swallows the rows below it.
    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            yield cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{label}, line {line}: a cell is too long, or its quotation marks do not pair up "
            f"({error})."
        ) from None
