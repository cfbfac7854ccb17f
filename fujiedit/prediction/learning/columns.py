"""From rows of named features to a matrix of numbers."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fujiedit.model.arrays import Floats

Value = float | str
Row = dict[str, Value]

# A further tier may hold any number of different labels; only the commonest can teach anything.
_MOST_CATEGORIES = 60


@dataclass(frozen=True)
class Column:
    """A feature's number, or with `among`, whether the feature is one of those categories."""

    feature: str
    among: tuple[str, ...] = ()


def matrix(rows: Sequence[Row], columns: Sequence[Column]) -> Floats:
    """Return a row of numbers for each row. A number that is missing counts as 0."""
    table = np.zeros((len(rows), len(columns)))
    values = {name: [row.get(name) for row in rows] for name in {c.feature for c in columns}}
    for index, column in enumerate(columns):
        own, among = values[column.feature], frozenset(column.among)
        if among:
            table[:, index] = [value in among for value in own]
        else:
            table[:, index] = [0 if v is None or isinstance(v, str) else v for v in own]
    # Times that differ by rounding alone must not be told apart.
    return table.round(4)


def columns_of(
    rows: Sequence[Row], *, least: int = 2, target: Floats | None = None
) -> list[Column]:
    """Return a column for each number, and for each category that occurs `least` times or more.

    With a `target`, sets of categories are offered too. The best division of categories in two
    keeps them in the order of their mean target (Breiman and colleagues 1984).
    """
    columns = []
    for name in dict.fromkeys(name for row in rows for name in row):
        values = [row.get(name) for row in rows]
        if any(value is not None and not isinstance(value, str) for value in values):
            columns.append(Column(name))
        counts = Counter(value for value in values if isinstance(value, str))
        common = [text for text, count in counts.most_common(_MOST_CATEGORIES) if count >= least]
        columns += [Column(name, (text,)) for text in common]
        if target is not None:
            sums: defaultdict[Value | None, float] = defaultdict(float)
            for value, amount in zip(values, target, strict=True):
                sums[value] += amount
            ordered = sorted(common, key=lambda text: sums[text] / counts[text])
            # The smaller side is the one to name.
            sides = (min(ordered[:n], ordered[n:], key=len) for n in range(2, len(ordered) - 1))
            columns += [Column(name, tuple(sorted(side))) for side in sides]
    return columns
