import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if "WINDIR" in os.environ:
    # Off the screen, Qt does not find the fonts of Windows by itself.
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["WINDIR"], "Fonts")))
# A shell's background jobs inherit an ignored Ctrl+C, and some tests send one.
signal.signal(signal.SIGINT, signal.default_int_handler)

pytest_plugins = ["tests.audio_rigs", "tests.file_rigs"]

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def own_home(tmp_path_factory, monkeypatch):
    """Keep tests away from the user's settings, presets and recovery files."""
    monkeypatch.setenv("FUJIEDIT_HOME", str(tmp_path_factory.mktemp("home")))


@pytest.fixture(scope="session")
def outside_data():
    """The folder of corpora and sample files that are not part of the project."""
    folder = os.environ.get("FUJIEDIT_TEST_DATA")
    if not folder:
        pytest.skip("FUJIEDIT_TEST_DATA is not set")
    return Path(folder).resolve()
