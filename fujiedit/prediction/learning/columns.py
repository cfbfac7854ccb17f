"""From rows of named features to a matrix of numbers."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from fujiedit.model.arrays import Floats, Integers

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
    coded = {name: _coded(rows, name) for name in {column.feature for column in columns}}
    for index, column in enumerate(columns):
        distinct, codes = coded[column.feature]
        if column.among:
            among = frozenset(column.among)
            table[:, index] = np.array([value in among for value in distinct])[codes]
        else:
            table[:, index] = np.array([0 if isinstance(v, str) else v for v in distinct])[codes]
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
    for name in dict.fromkeys(chain.from_iterable(rows)):
        values = [row.get(name) for row in rows]
        seen = Counter(values)
        counts = Counter({value: count for value, count in seen.items() if isinstance(value, str)})
        if len(counts) + (None in seen) < len(seen):
            columns.append(Column(name))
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


def _coded(rows: Sequence[Row], name: str) -> tuple[list[Value], Integers]:
    """Return a feature's distinct values, and which of them each row has."""
    numbers: dict[Value, int] = {}
    codes = [numbers.setdefault(row.get(name, 0.0), len(numbers)) for row in rows]
    return list(numbers), np.array(codes, dtype=np.intp)
