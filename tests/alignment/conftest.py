from dataclasses import replace

import pytest

from fujiedit.alignment.aligning import align_utterance
from fujiedit.formats.opening import open_utterance
from fujiedit.paths import resource_folder


@pytest.fixture(scope="session")
def unlabelled():
    """The example “He was not an ill-disposed young man”, with its text and no labels."""
    opened = open_utterance(resource_folder() / "examples/austen-0880.flac")
    return replace(opened.utterance, tiers=(), labels_path=None)


@pytest.fixture(scope="session")
def aligned(unlabelled):
    return align_utterance(unlabelled, unlabelled.text, "en")
