import pytest

from fujiedit.errors import FileError, FujieditError
from fujiedit.extraction.methods import METHODS
from fujiedit.extraction.presets import load_preset, preset_names, save_preset, with_changes
from fujiedit.extraction.settings import METHOD_NAMES, Settings

SHIPPED = ["default", "basque", "german", "japanese", "mandarin", "portuguese"]


def test_shipped_presets_suit_any_speaker():
    assert preset_names() == SHIPPED
    presets = {name: load_preset(name) for name in SHIPPED}
    assert {(p.method, p.base_frequency) for p in presets.values()} == {("search", None)}
    assert [name for name, preset in presets.items() if preset.signed] == ["mandarin"]
    assert presets["default"] == Settings()
    assert presets["japanese"].alpha == 3.0
    assert presets["mandarin"].group(METHODS["narusawa"].options).piece_duration == 0.1


def test_a_saved_preset_comes_back_by_name_and_by_path():
    own = {"major_pause": 0.3, "momel": {"dip": 0.1}, "extremes": {"remove": True}}
    changes = {"method": "mixdorff", "tier": '声调 "a"\\', "base_frequency": 88, "mixdorff": own}
    settings = with_changes(Settings(), changes)
    path = save_preset("Müller v1.2", settings)
    assert preset_names() == [*SHIPPED, "Müller v1.2"]
    assert load_preset("Müller v1.2") == load_preset(path) == settings != Settings()


@pytest.mark.parametrize("name", ["", "../up", "a/b", "what?", "Default"])
def test_unusable_names_are_refused(name):
    with pytest.raises(FujieditError):
        save_preset(name, Settings())
    assert preset_names() == SHIPPED


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("alpha = ", "Invalid value"),
        ("alfa = 2", "no setting 'alfa'"),
        ("alpha = nan", "alpha must be a number"),
        ('method = "mine"', "one of search, mixdorff"),
        ("mixdorff = 1", "a group of settings"),
        ("[mixdorff]\nmajor_pause = 'long'", "major_pause must be a number"),
    ],
)
def test_a_broken_preset_is_named_with_its_cause(text, cause, tmp_path):
    (tmp_path / "mine.toml").write_text(text)
    with pytest.raises(FileError, match=f"mine.toml.*{cause}"):
        load_preset(tmp_path / "mine.toml")


def test_an_unknown_preset_lists_the_known_ones():
    with pytest.raises(FujieditError, match="no preset 'dutch'; there are default, basque"):
        load_preset("dutch")


def test_the_settings_offer_exactly_the_methods():
    assert tuple(METHODS) == METHOD_NAMES
