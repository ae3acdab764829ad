# SPDX-License-Identifier: GPL-2.0-only
"""A result file, read by column."""

import csv
import math
from dataclasses import dataclass
from pathlib import Path


class BadTable(Exception):
    """A file is not as the programs write it."""


@dataclass
class Table:
    path: Path
    rows: list[tuple[int, dict[str, str]]]  # with their line numbers

    @staticmethod
    def read(path: Path) -> "Table":
        try:
            with path.open(newline="", encoding="utf-8-sig") as file:
                reader = csv.DictReader(file)
                return Table(path, [(reader.line_num, row) for row in reader])
        except (UnicodeError, csv.Error) as error:
            raise BadTable(f"{path} is not CSV in UTF-8: {error}") from error

    def texts(self, column: str) -> list[str]:
        for number, row in self.rows:
            if row.get(column) is None or None in row:
                raise BadTable(f"{self.path}:{number}: expected a whole row with a '{column}'")
        return [row[column] for _, row in self.rows]

    def numbers(self, column: str) -> list[float]:
        """An empty cell gives NaN, which is not drawn."""
        values = []
        for (number, _), text in zip(self.rows, self.texts(column)):
            try:
                values.append(float(text) if text else math.nan)
            except ValueError as error:
                raise BadTable(f"{self.path}:{number}: {column} '{text}' is no number") from error
        return values

    def errors(self, column: str, scale: float = 1) -> list[list[float]]:
        """The distances to the ends of the column's interval; zero where it has none."""
        values = self.numbers(column)
        return [
            [
                0 if math.isnan(value - end) else abs(value - end) * scale
                for value, end in zip(values, self.numbers(column + suffix))
            ]
            for suffix in ("_low", "_high")
        ]

    def where(self, column: str, value: str) -> "Table":
        rows = [row for row, text in zip(self.rows, self.texts(column)) if text == value]
        return Table(self.path, rows)

    def groups(self, column: str) -> dict[str, "Table"]:
        return {value: self.where(column, value) for value in dict.fromkeys(self.texts(column))}
