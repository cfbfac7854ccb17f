import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fujiedit.model.arrays import percentiles


@given(st.lists(st.floats(-1000, 1000), min_size=1), st.floats(0, 100))
def test_percentiles_are_those_of_numpy(values, percent):
    found = percentiles(np.array(values), (percent, 50))
    assert found == pytest.approx(np.percentile(values, (percent, 50)).tolist(), abs=1e-6)
