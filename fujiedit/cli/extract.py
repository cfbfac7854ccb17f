"""fujiedit extract: fit commands to recordings, F0 tracks or folders."""

import argparse
from collections import Counter
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from fujiedit.cli.messages import ProgressBar, print_warnings, report
from fujiedit.cli.options import (
    add_layout_options,
    add_pitch_options,
    add_read_options,
    add_speaker_option,
    find_entries,
    pitch_range,
    read_options,
)
from fujiedit.cli.outputs import check_out_folder
from fujiedit.cli.parsing import ManyPaths, add_set_option, assigned, number
from fujiedit.corpus.base_policy import SpeakerBase, chosen_policy
from fujiedit.corpus.batch import run_batch, tally
from fujiedit.corpus.fitting import FitOptions, Outcome
from fujiedit.errors import FileError, FujieditError
from fujiedit.extraction.presets import load_preset, with_changes
from fujiedit.extraction.settings import METHOD_NAMES, Settings
from fujiedit.model.origins import TrackOrigin


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "inputs",
        nargs="+",
        action=ManyPaths,
        metavar="INPUT",
        help="recordings, F0 tracks or folders",
    )
    parser.add_argument(
        "--out",
        required=True,
        type=Path,
        metavar="DIR",
        help="the folder for NAME.PAC and NAME.fuji.json; it may be the input folder",
    )
    add = parser.add_argument_group("the fit; each option takes precedence over the preset")
    add.add_argument("--preset", default="default", help="a preset's name, or a TOML file")
    add.add_argument("--method", metavar="NAME", help=", ".join(METHOD_NAMES))
    add.add_argument("--detail", type=number, metavar="0..1", help="more gives more commands")
    add.add_argument("--alpha", type=number, help="the phrase time constant, in 1/s")
    add.add_argument("--beta", type=number, help="the accent time constant, in 1/s")
    add.add_argument(
        "--estimate-alpha-beta", action="store_true", help="fit both to each utterance"
    )
    add.add_argument(
        "--fb",
        metavar="HZ|RULE",
        help="'speaker' holds Fb under all of each speaker's speech. It is the default if --speaker"
        " or a column of the metadata names them; else the default is 'estimate', for each"
        " utterance. Also Hz, Hz by speaker as in anna=170,ben=85, or 'hirose' for the mean F0 less"
        " three standard deviations",
    )
    add_speaker_option(add, "hold Fb for each speaker")
    add.add_argument("--style", metavar="RULE", help="hold Fb for each style of each speaker")
    add.add_argument(
        "--tier",
        help='a tier that says where accents may lie, or "" to use no labels (default: all labels'
        " but those made from the melody; with --labels-ext, that file's only tier)",
    )
    add.add_argument("--to-stage", metavar="STAGE", help="stop after this stage: name or number")
    add_set_option(add, "any setting of a preset, such as mixdorff.split_frequency=0.4")
    add = parser.add_argument_group("the run")
    add.add_argument("--jobs", type=int, metavar="N", help="processes (default: one per core)")
    add.add_argument("--redo", action="store_true", help="measure and fit again what is up to date")
    add.add_argument(
        "--overwrite",
        action="store_true",
        help="also fit what was edited, checked or flagged by hand, or has another tool's PAC file",
    )
    add_layout_options(parser)
    add_pitch_options(parser)
    add_read_options(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.jobs is not None and arguments.jobs < 1:
        raise FujieditError(f"--jobs must be at least 1, not {arguments.jobs}")
    check_out_folder(arguments.out)
    settings, policy = chosen_policy(
        _settings(arguments), arguments.fb, arguments.speaker or "", arguments.style or ""
    )
    options = FitOptions(
        settings,
        arguments.out,
        arguments.to_stage,
        read_options(arguments),
        guide_by_only_tier=arguments.tier is None and arguments.labels_ext is not None,
        overwrite=arguments.overwrite,
        redo=arguments.redo,
        pitch_range=pitch_range(arguments),
    )
    entries = find_entries(arguments, arguments.inputs, leave_out=arguments.out)
    counts: Counter[str] = Counter()
    f0_origins: list[TrackOrigin] = []
    warnings: list[str] = []
    with closing(ProgressBar(len(entries))) as bar:
        events = run_batch(
            entries,
            options,
            policy=policy,
            jobs=arguments.jobs,
            progress=lambda fraction: bar.show(fraction, "Finding Fb"),
        )
        try:
            with closing(events):
                for event in events:
                    with bar.hidden():
                        _tell(event)
                    if not isinstance(event, SpeakerBase):
                        counts[event.state] += 1
                        warnings += event.warnings
                        f0_origins += filter(None, [event.f0_origin])
                        bar.show(counts.total() / len(entries), "Fitting")
        except KeyboardInterrupt:
            with bar.hidden():
                print(f"stopped with {tally(counts)}; the same command goes on from here")
            raise
        finally:
            with bar.hidden():
                print_warnings(warnings)
    if f0_origins:
        print(_f0_sources(f0_origins))
    print(tally(counts) + ("; --overwrite would fit those too" if counts["kept"] else ""))
    if counts["without F0"] == len(entries):
        raise FileError(arguments.inputs[0], "there is no recording or F0 track to fit")
    return 1 if counts["failed"] else 0


def _f0_sources(f0_origins: list[TrackOrigin]) -> str:
    """Say where F0 came from: by the file's name for one utterance, else by its extension."""
    kinds: Counter[str] = Counter()
    for origin in f0_origins:
        file = origin.file if len(f0_origins) == 1 else f"*{Path(origin.file).suffix}"
        read = f"read from {replace(origin, file=file)}"
        kinds[read if origin.file else origin.how_measured] += 1
    counted = (f"{kind} ({count})" for kind, count in sorted(kinds.items()))
    return "F0 " + "; ".join(kinds if len(f0_origins) == 1 else counted)


def _tell(event: Outcome | SpeakerBase) -> None:
    if isinstance(event, SpeakerBase):
        print(event)
    elif event.error:
        report(event.error)
    elif event.reason:
        print(f"kept {event.entry.name}: {event.reason}")


def _settings(arguments: argparse.Namespace) -> Settings:
    settings = load_preset(arguments.preset)
    for assignment in arguments.set:
        settings = with_changes(settings, assigned(assignment))
    given = {
        name: getattr(arguments, name) for name in ("method", "detail", "alpha", "beta", "tier")
    }
    changes = {name: value for name, value in given.items() if value is not None}
    if arguments.estimate_alpha_beta:
        changes["estimate_time_constants"] = True
    return with_changes(settings, changes)
