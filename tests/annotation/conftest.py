import pytest

from fujiedit.model.labels import Label, Tier


@pytest.fixture(scope="session")
def tier():
    """Make labels of equal length from a line of texts; `_` is a pause."""

    def tier(name, texts, step=0.25, *, points=False, role=""):
        spans = ((k * step, (k + 1) * step, text) for k, text in enumerate(texts.split()))
        labels = (Label(end if points else start, end, text) for start, end, text in spans)
        return Tier(name, tuple(labels), points, role)

    return tier
