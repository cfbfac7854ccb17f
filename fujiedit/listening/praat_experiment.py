"""Writing an experiment as an ExperimentMFC file, for Praat to run."""

from pathlib import Path

from fujiedit.errors import FileError
from fujiedit.formats.labels.textgrid import quoted
from fujiedit.formats.safe_write import write_text
from fujiedit.listening.experiment import Experiment, refuse_to_replace_experiment, relative_name

# Praat draws these signs as italics, bold, superscript and subscript unless they are so spelled.
_AS_DRAWN = str.maketrans({"\\": "\\bs", "%": "\\% ", "#": "\\# ", "^": "\\^ ", "_": "\\_ "})
_NO_BUTTON = '0 0 0 0 "" ""'


def write_praat_experiment(experiment: Experiment, path: Path | str) -> list[str]:
    """Write the same trials, texts and limits. Praat shuffles for itself, without our seed.

    Returns a note on whatever Praat cannot do.
    """
    path, design, wording = Path(path), experiment.design, experiment.wording
    refuse_to_replace_experiment(experiment, path)
    names = {
        n: relative_name(experiment.sound_path(n), path.parent) for n in experiment.sound_names
    }
    if any("," in name for name in names.values()):
        raise FileError(path, "Praat cannot play a stimulus with a comma in its name or folder")
    trials = [
        ",".join(names[name] for name in sounds)
        for item in experiment.items
        for sounds in experiment.orders(item)
    ]
    order = "PermuteBalanced" if design.allow_repeats else "PermuteBalancedNoDoublets"
    replay = (
        f'0.3 0.7 0.05 0.15 {_drawn(wording.replay_label)} " "' if design.replays else _NO_BUTTON
    )
    lines = [
        '"ooTextFile"',
        '"ExperimentMFC 7"',
        f"blankWhilePlaying? <{'no' if design.early_answers else 'yes'}>",
        "stimuliAreSounds? <yes>",
        'stimulusFileNameHead = ""',
        'stimulusFileNameTail = ""',
        'stimulusCarrierBefore = ""',
        'stimulusCarrierAfter = ""',
        f"stimulusInitialSilenceDuration = {design.gap:g} seconds",
        f"stimulusMedialSilenceDuration = {design.gap:g} seconds",
        "stimulusFinalSilenceDuration = 0.1 seconds",
        f"numberOfDifferentStimuli = {len(trials)}",
        *(f'    {quoted(trial)} ""' for trial in trials),
        f"numberOfReplicationsPerStimulus = {design.blocks}",
        f"breakAfterEvery = {design.break_every}",
        f"randomize = <{order}>",
        f"startText = {_drawn(experiment.instructions)}",
        f"runText = {_drawn(experiment.question)}",
        f"pauseText = {_drawn(wording.break_text)}",
        f"endText = {_drawn(wording.end_text)}",
        f"maximumNumberOfReplays = {design.replays}",
        f"replayButton = {replay}",
        f"okButton = {_NO_BUTTON}",
        f"oopsButton = {_NO_BUTTON}",
        'responsesAreSounds? <no> "" "" "" "" 0 0 0',
        f"numberOfDifferentResponses = {len(experiment.answer_labels)}",
        *_buttons(experiment),
        "numberOfGoodnessCategories = 0",
    ]
    write_text(path, "\n".join(lines) + "\n")
    extras = {
        "practice trials": design.practice,
        "counterbalancing": len(experiment.button_orders) > 1,
        "questions about the participant": experiment.questions,
    }
    lost = " or ".join(name for name, is_used in extras.items() if is_used)
    return [f"the experiment for Praat has no {lost}"] if lost else []


def _buttons(experiment: Experiment) -> list[str]:
    labels = experiment.answer_labels
    width = 0.9 / len(labels)
    lines = []
    for number, (label, key) in enumerate(
        zip(labels, experiment.answer_keys.lower(), strict=True), 1
    ):
        right = 0.05 + number * width
        categories = {"identification": label, "rating": f"{experiment.ratings[number - 1]:g}"}
        category = categories.get(experiment.design.task, str(number))
        box = f"{right - width + 0.005:.3f} {right - 0.005:.3f} 0.35 0.6"
        lines.append(f"    {box} {_drawn(label)} 18 {quoted(key)} {quoted(category)}")
    return lines


def _drawn(text: str) -> str:
    return quoted(text.translate(_AS_DRAWN))
