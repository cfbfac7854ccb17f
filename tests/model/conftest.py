import numpy as np
import pytest

from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand


@pytest.fixture(params=range(8))
def parameters(request):
    """A seeded, sensible set of commands over about twelve seconds."""
    random = np.random.default_rng(request.param)
    edges = np.cumsum(random.uniform(0.06, 0.6, 40)).round(3).reshape(-1, 2).tolist()
    onsets = (np.cumsum(random.uniform(0.6, 3, 6)) - 2).round(3).tolist()
    return Parameters(
        float(random.uniform(60, 250)),
        tuple(PhraseCommand(t, random.uniform(0.1, 0.8), random.uniform(1, 4)) for t in onsets),
        tuple(AccentCommand(*e, random.uniform(-0.5, 0.9), random.uniform(10, 30)) for e in edges),
        convention=("pulse", "step")[request.param % 2],
    )
