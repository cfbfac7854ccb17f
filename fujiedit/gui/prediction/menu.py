"""The Prediction submenu of the Corpus menu."""

from fujiedit.gui.actions import Action
from fujiedit.gui.alignment.controller import Aligning
from fujiedit.gui.corpus.file_list import FileList
from fujiedit.gui.prediction.controller import Prediction
from fujiedit.gui.window import MainWindow

MENU = "Corpus/Prediction from Text"


def install(window: MainWindow, files: FileList, aligning: Aligning) -> None:
    table, needs = window.action_table, window.needs
    prediction = Prediction(window, files, aligning)
    learning, model = [files.need_shown, prediction.need_rest], [prediction.need_model]
    table.menu("Corpus").addSeparator()
    table.add(
        MENU,
        Action(
            "prediction.train",
            "Train on Folder…",
            "Learn to predict commands from the labels and text of the listed files",
            prediction.train,
            [],
            learning,
        ),
        Action(
            "prediction.predict",
            "Predict Commands",
            "Add the commands that the model expects of this text, as a version",
            prediction.predict,
            ["Ctrl+G"],
            [*model, prediction.need_labels_or_recording],
        ),
    )
    table.add_changing(f"{MENU}/Predict in Style", prediction.style_actions)
    table.add(
        MENU,
        Action(
            "prediction.show",
            "Trees and Importances…",
            "Show what the model has learnt",
            prediction.show_model,
            [],
            model,
        ),
        Action(
            "prediction.evaluate",
            "Evaluate…",
            "Cross-validate the methods on the listed files, beside two baselines",
            prediction.evaluate,
            [],
            learning,
        ),
    )
    table.add(
        MENU,
        Action("prediction.load", "Load Model…", "Use a saved model", prediction.load),
        Action(
            "prediction.save",
            "Save Model…",
            "Keep the model for another day, or for the command line",
            prediction.save,
            [],
            model,
        ),
        Action(
            "prediction.durations",
            "Export Sound with Predicted Durations…",
            "Write the recording with this version's F0 and the model's phone durations",
            prediction.export_retimed,
            [],
            [*model, prediction.need_durations, needs.recording, needs.f0, needs.labels],
        ),
    )
