"""Everything that steers training. A model keeps the settings that it was trained with."""

from dataclasses import dataclass

from fujiedit.collection.rules import RULES
from fujiedit.model.settings import setting

METHOD_NAMES = ("default", "hirose", "navas", "teixeira")
ALL = "all"
# Hirose and colleagues, 3.1. Navas and colleagues give no size, and CART prunes its trees instead.
_HIROSE_LEAF_SIZE, _LEAF_SIZE_BEFORE_PRUNING = 40, 5


@dataclass(frozen=True)
class CorpusSettings:
    """How utterances are read, and which fits are too bad to learn from."""

    style: str = setting("", "Style from", f"Empty for one style, or {RULES}")
    speaker: str = setting("", "Speaker from", f"Empty for one speaker, or {RULES}")
    group_tier: str = setting("", "Tier of accent groups", "Empty to find it by its name")
    word_tier: str = setting("", "Tier of words", "Empty to find it by its name")
    ignore: str = setting("", "Tiers to ignore", "Names, with commas between them")
    # The two rules of Hirose and colleagues, 3.3. They do not give their threshold.
    worst_rmse: float = setting(
        3.0, "Worst RMSE", "A fit with a larger error is left out", unit="st", limits=(0.01, 100)
    )
    most_accents: int = setting(
        2, "Most accents in a word", "A fit with more is left out", limits=(1, 100)
    )


@dataclass(frozen=True)
class DefaultMethodSettings:
    """Our own method chooses all else from the corpus."""

    liveliness: float = setting(
        1.0,
        "Liveliness",
        "1 gives the least error; more widens the movements of F0, towards a real speaker's",
        limits=(0.5, 3),
    )


@dataclass(frozen=True)
class HiroseSettings:
    """Hirose, Katsura and Minematsu, sections 3.1, 3.2 and 4."""

    two_step: bool = setting(
        True, "Two steps", "The accent trees see the predicted phrase commands"
    )
    word_features: bool = setting(
        True, "Durations by method 2", "The duration tree sees the word and the phone's place"
    )


@dataclass(frozen=True)
class NavasSettings:
    """Navas, Hernáez, Armenta, Etxebarria and Salaberria, sections 3.2 and 5."""

    by_sentence_type: bool = setting(
        True, "Trees for each sentence type", "Otherwise all sentences share one set of trees"
    )
    phrase_lead: float = setting(
        0.32, "Phrase lead", "From the phrase command to its sentence", unit="s", limits=(0, 2)
    )
    final_pulse_after: float = setting(
        0.6, "Final rise after", "This share of a question's last group", limits=(0, 1)
    )
    shortest_pulse: float = setting(0.08, "Shortest accent", unit="s", limits=(0.02, 0.5))
    shortest_gap: float = setting(0.01, "Shortest gap", unit="s", limits=(0.001, 0.2))


@dataclass(frozen=True)
class TeixeiraSettings:
    """Teixeira, Freitas and Fujisaki, section 3.1.2."""

    shortest_gap: float = setting(
        1.0, "Shortest gap", "A mark sooner than this gets no command", unit="s", limits=(0, 10)
    )
    longest_gap: float = setting(
        3.0, "Longest gap", "A longer one is searched for a place", unit="s", limits=(0.5, 60)
    )
    least_score: float = setting(1.0, "Least score", "Of a place without a mark", limits=(0, 10))
    own_statistics: bool = setting(
        True,
        "Statistics from the corpus",
        "They may lower the two limits above. Otherwise the paper's are used",
    )


@dataclass(frozen=True)
class TrainingSettings:
    """The method, how the corpus is read, and each method's own settings."""

    method: str = setting("default", "Method", choices=METHOD_NAMES)
    leaf_size: int | None = setting(
        None,
        "Examples a leaf",
        f"The fewest, in the published methods' trees. Hirose's trees have {_HIROSE_LEAF_SIZE},"
        " and those of Navas are pruned by cross-validation",
        limits=(1, 10_000),
        when_none="as in the paper",
        whole=True,
    )
    refit: bool = setting(
        True,
        "Fit again as the paper did",
        "A published method learns from fits with just the commands that it can predict",
    )
    corpus: CorpusSettings = setting(CorpusSettings(), "Corpus")
    default: DefaultMethodSettings = setting(DefaultMethodSettings(), "Default")
    hirose: HiroseSettings = setting(HiroseSettings(), "Hirose")
    navas: NavasSettings = setting(NavasSettings(), "Navas")
    teixeira: TeixeiraSettings = setting(TeixeiraSettings(), "Teixeira")

    @property
    def fewest_in_leaf(self) -> int:
        """The leaf size that the chosen method's trees are grown with."""
        own = _LEAF_SIZE_BEFORE_PRUNING if self.method == "navas" else _HIROSE_LEAF_SIZE
        return self.leaf_size or own


@dataclass(frozen=True)
class EvaluationSettings:
    """What is cross-validated, and how the utterances are divided."""

    method: str = setting(ALL, "Method", choices=(ALL, *METHOD_NAMES))
    folds: int = setting(10, "Folds", limits=(2, 1000))
    split: str = setting(
        "",
        "Keep together",
        f"Utterances that agree in this stay in one fold, as by text: {RULES}",
    )
    closed: bool = setting(False, "Test on the training data instead")
