"""What other tools write is read rightly, or refused for what it is."""

import gzip
import json
from itertools import permutations

import numpy as np
import parselmouth
import pytest
import soundfile
from parselmouth.praat import call

from fujiedit.errors import AmbiguousFileError, FileError
from fujiedit.formats.audio import read_recording
from fujiedit.formats.opening import open_utterance
from fujiedit.formats.options import ASK, ReadOptions
from fujiedit.formats.reading import read_file
from fujiedit.formats.saving import save_utterance
from tests.formats.tools_files import F0_FILES, LABEL_FILES, VOICED, WORDS, frames, npy, semitones

TONE = 0.3 * np.sin(2 * np.pi * 150 * np.arange(8000) / 8000)


def voiced(path, **options):
    track = read_file(path, ReadOptions(**options)).contents.track
    return np.column_stack([track.voiced_times, track.voiced_f0])


def labels(path, **options):
    tiers = read_file(path, ReadOptions(**options)).contents.tiers
    return {
        tier.name: [(round(x.start, 5), round(x.end, 5), x.text) for x in tier.labels if x.text]
        for tier in tiers
    }


def question(path, **options):
    with pytest.raises(AmbiguousFileError) as caught:
        read_file(path, ReadOptions(**options))
    return caught.value.option, [value for value, _ in caught.value.choices]


@pytest.mark.parametrize("name", F0_FILES)
def test_f0(file_of, name):
    assert np.allclose(voiced(file_of(name, F0_FILES[name]), frame_step=0.005), VOICED)


@pytest.mark.parametrize("name", LABEL_FILES)
def test_labels(file_of, name):
    assert labels(file_of(name, LABEL_FILES[name]))["words"] == WORDS


def test_an_export_from_elan_is_read_whatever_the_order_of_its_columns(file_of):
    rows = [*WORDS, (1.75, 2.125, "sails")]
    cells = [("words", "Anna", a, b, b - a, text) for a, b, text in rows]
    for order in list(permutations(range(6)))[::5]:
        text = "".join("\t".join(str(row[at]) for at in order) + "\n" for row in cells)
        assert labels(file_of("x.txt", text)) == {"words": rows}, order


def test_recognisers_give_phrases_phones_and_words_without_times(file_of):
    chunks = [{"text": " It is red.", "timestamp": [0, 1]}, {"text": "Yes.", "timestamp": [1, 2]}]
    path = file_of("a.json", json.dumps({"text": "It is red. Yes.", "chunks": chunks}))
    assert labels(path) == {"segments": [(0, 1, "It is red."), (1, 2, "Yes.")]}
    path = file_of("a.srt", "1\n00:00:00,000 --> 00:00:02,000\n今日は晴れていますね。\n")
    assert list(labels(path)) == ["subtitles"]
    phones = [{"duration": 0.25, "phone": "n_B"}, {"duration": 0.5, "phone": "ow_E"}]
    words = [{"word": "oh"}, {"word": "no", "start": 1, "end": 1.75, "phones": phones}]
    path = file_of("b.json", json.dumps({"transcript": "oh no", "words": words}))
    assert labels(path)["phones"] == [(1, 1.25, "n"), (1.25, 1.75, "ow")]
    assert "1 word without times" in read_file(path).warnings[0]


def test_words_that_share_a_phone_meet_in_its_middle(file_of):
    document = json.loads(LABEL_FILES["a_annot.json"])
    document["links"].append({"fromID": 1, "toID": 4})
    found = labels(file_of("a_annot.json", json.dumps(document)))
    assert found["words"] == [(0.25, 0.75, "red"), (0.75, 1.75, "boat")]


def test_a_matrix_made_from_a_pitch_is_f0(tmp_path):
    pitch = parselmouth.Sound(TONE, 8000).to_pitch()
    call(pitch, "To Matrix").save_as_text_file(str(tmp_path / "a.Matrix"))
    expected = np.column_stack([pitch.xs(), pitch.selected_array["frequency"]])
    assert np.allclose(voiced(tmp_path / "a.Matrix"), expected)


@pytest.mark.parametrize("name", ["double.f0", "single.lf0", "hz.npy", "frames.csv"])
def test_frames_without_times_need_a_step(file_of, name):
    assert question(file_of(name, F0_FILES[name]))[0] == "frame_step"


@pytest.mark.parametrize(
    ("text", "option", "choices", "answer"),
    [
        (frames("time,f0_a,f0_b", "{t},99,{f0}"), "f0_column", ["f0_a", "f0_b"], "F0_B"),
        (frames("time,dB,melody", "{t},70,{f0}"), "f0_column", ["melody"], "3"),
        (frames("t,time,f0", "9{n},{t},{f0}"), "time_column", ["t", "time"], "time"),
        (frames("time,F0 (st)", "{t},{f0}", "NA", semitones(100)), "f0_unit", ["st100"], "st100"),
        (frames("time,f0", "{t},{f0}", "0", np.log), "f0_unit", ["ln"], "ln"),
        (frames("speaker,time,f0", "a,{t},99\nb,{t},{f0}"), "rows_of", ["a", "b"], "b"),
        (frames("time,f0", "{ms},{f0}"), "time_unit", [0.001], 0.001),
    ],
)
def test_what_a_table_leaves_open_is_asked(file_of, text, option, choices, answer):
    asked, offered = question(path := file_of("x.csv", text))
    assert (asked, offered[: len(choices)]) == (option, choices)
    assert np.allclose(voiced(path, **{option: answer}), VOICED)


def test_the_usual_column_is_taken_with_a_word_about_the_others(file_of):
    path = file_of("a.txt", F0_FILES["sauce.txt"])
    assert "there is also sF0" in read_file(path).warnings[0]
    assert question(path, f0_column=ASK) == ("f0_column", ["strF0", "sF0"])
    assert voiced(path, f0_column="sF0")[0, 1] == 99


def test_the_other_formula_for_mel_can_be_chosen(file_of):
    path = file_of("a", frames("time f0_mel", "{t} {f0}", "0", lambda f: 1127 * np.log1p(f / 700)))
    assert "mel-htk" in read_file(path).warnings[0]
    assert np.allclose(voiced(path, f0_unit="mel-htk"), VOICED, rtol=1e-4)


@pytest.mark.parametrize(
    "text",
    [
        "250\t500\tred\n500\t1750\tboat\n",
        "250.0,500.0,red\n500.0,1750.0,boat\n",
        "label,start,end\nred,250,500\nboat,500,1750\n",
        "u 1 250 250 red\nu 1 500 1250 boat\n",
        "#\n250 26\n500 26 red\n1750 26 boat\n",
        '{"tiers": {"a": {"entries": [[250, 500, "red"], [500, 1750, "boat"]]}}}',
    ],
)
def test_the_time_unit_holds_for_all_labels(file_of, text):
    assert list(labels(file_of("a.txt", text), time_unit=0.001).values()) == [WORDS]


def test_a_time_unit_meant_for_another_file_leaves_seconds_alone(file_of):
    path = file_of("a.csv", F0_FILES["crepe.csv"])
    assert np.allclose(voiced(path, time_unit=1 / 16000), VOICED)


@pytest.mark.parametrize(
    "text",
    ["The pitch and the time were right.", "from here to there\nand back", "Room 1 20 30 people"],
)
def test_a_sentence_is_not_taken_for_headings(file_of, text):
    assert read_file(file_of("a.txt", text)).contents.text == text


def test_labels_with_their_mean_f0_are_labels(file_of):
    path = file_of("a.csv", "vowel,start,end,f0\na,0.1,0.4,120\ni,0.5,0.9,130\n")
    assert labels(path) == {"labels": [(0.1, 0.4, "a"), (0.5, 0.9, "i")]}


def test_speakers_get_tiers_of_their_own(file_of):
    path = file_of("a.csv", "Speaker,Type,Label,Begin,End\nA,words,ja,0,1\nB,words,no,0.5,2\n")
    assert labels(path) == {"A - words": [(0, 1, "ja")], "B - words": [(0.5, 2, "no")]}


def test_one_of_several_columns_of_labels_is_chosen(file_of):
    path = file_of("a.csv", "start,end,word,phone\n0,1,ja,j\n")
    assert question(path) == ("label_column", ["word", "phone"])
    assert labels(path, label_column="phone") == {"labels": [(0, 1, "j")]}


@pytest.mark.parametrize("text", ["7", ""])
def test_audacity_labels_may_be_numbers_and_overlap(file_of, text):
    rows = "".join(f"{a:.6f}\t{b:.6f}\t{text}\n" for a, b in ((1, 5), (2, 3), (6, 7)))
    tiers = read_file(file_of("a.txt", rows)).contents.tiers
    assert [tier.starts.tolist() for tier in tiers] == [[1, 6], [2]]


def test_elan_labels_are_placed_in_the_recording(file_of):
    text = """<ANNOTATION_DOCUMENT><HEADER>
    <MEDIA_DESCRIPTOR MEDIA_URL="file:///a.mp4" MIME_TYPE="video/mp4" TIME_ORIGIN="40"/>
    <MEDIA_DESCRIPTOR MEDIA_URL="file:///a.wav" MIME_TYPE="audio/x-wav" TIME_ORIGIN="2500"/>
    </HEADER>
    <TIME_SLOT TIME_SLOT_ID="1" TIME_VALUE="0"/><TIME_SLOT TIME_SLOT_ID="2" TIME_VALUE="500"/>
    <TIER TIER_ID="t"><ANNOTATION>
    <ALIGNABLE_ANNOTATION ANNOTATION_ID="a" TIME_SLOT_REF1="1" TIME_SLOT_REF2="2">
    <ANNOTATION_VALUE>ja</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION></TIER>
    </ANNOTATION_DOCUMENT>"""
    assert labels(path := file_of("a.eaf", text)) == {"t": [(2.5, 3, "ja")]}
    assert "placed for 'a.wav'" in read_file(path).warnings[0]


def test_hts_contexts_may_be_timed_in_seconds(file_of):
    read = labels(file_of("a.lab", "0 0.25 x^x-pau+e=t/A:0\n0.25 1 x^pau-e+t=x/A:1\n"))
    assert read["phones"] == [(0, 0.25, "pau"), (0.25, 1, "e")]
    assert len(read["contexts"]) == 2


def test_htk_quotes_and_escapes_are_undone_but_sampa_stays(file_of):
    names = {
        r"T\303\274r": "Tür",
        '"\'tis so"': "'tis so",
        r"\'em": "'em",
        '"a:': '"a:',
        "r\\": "r\\",
    }
    rows = "".join(f"{i}000000 {i + 1}000000 {name}\n" for i, name in enumerate(names))
    assert [x[2] for x in labels(file_of("a.lab", rows))["phones"]] == list(names.values())


def test_labels_beyond_a_textgrids_count_are_left_out_with_a_warning(file_of):
    text = '"ooTextFile" "TextGrid" 0 1 <exists> 1 "IntervalTier" "t" 0 1 1\n0 1 "a"\n1 2 "b"\n'
    assert labels(path := file_of("a", text)) == {"t": [(0, 1, "a")]}
    assert "line 3: there are more" in read_file(path).warnings[0]


@pytest.mark.parametrize("name", ["a_annot.json", "a.json", "a.srt"])
def test_labels_are_found_beside_their_recording(tmp_path, file_of, name):
    soundfile.write(tmp_path / "a.wav", np.tile(TONE, 2), 8000)
    path = file_of(name, LABEL_FILES.get(name, LABEL_FILES["mfa.json"]))
    assert open_utterance(tmp_path / "a.wav").utterance.labels_path.name == name
    assert open_utterance(path).utterance.recording_path.name == "a.wav"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.txt", frames("Time_s   Intensity_dB", "{t}   70.5")),
        ("a.csv", frames("time,melody", "{t},70.5")),
        ("a.json", '{"speaker": "anna"}'),
        ("a.npy", npy(np.zeros((80, 9)))),
    ],
)
def test_other_data_beside_a_recording_is_passed_over(tmp_path, file_of, name, content):
    soundfile.write(tmp_path / "a.wav", TONE, 8000)
    file_of(name, content)
    opened = open_utterance(tmp_path / "a.wav")
    assert (opened.utterance.track, opened.utterance.text, opened.warnings) == (None, "", ())


@pytest.mark.parametrize("kind", ["text", "short text", "binary"])
def test_a_manipulation_gives_its_sound_and_its_pitch(tmp_path, kind):
    manipulation = call(parselmouth.Sound(TONE[:2000], 8000), "To Manipulation", 0.01, 75, 600)
    pitch = call(manipulation, "Extract pitch tier")
    call(pitch, "Multiply frequencies", 0, 1, 2)
    call([manipulation, pitch], "Replace pitch tier")
    call(manipulation, f"Save as {kind} file", str(path := tmp_path / "a.Manipulation"))
    opened = open_utterance(path)
    assert np.allclose(opened.utterance.track.f0, 300, atol=1)
    # Praat takes the mean off.
    sound = read_recording(opened.utterance.recording_path)
    assert np.allclose(sound.samples, TONE[:2000] - TONE[:2000].mean(), atol=1e-6)
    save_utterance(opened.utterance, opened.project_path, opened.stamps)
    assert open_utterance(opened.project_path).utterance == opened.utterance
    call(manipulation, f"Save as {kind.replace('short ', '')} file without Sound", str(path))
    assert np.allclose(voiced(path)[:, 1], 300, atol=1)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        (
            "a.txt",
            frames("Time_s   Intensity_dB", "{t}   70.5"),
            "table of Intensity_dB, not of F0",
        ),
        ("a.txt", frames("Time_s F1_Hz F2_Hz", "{t} 500 1500"), "table of F1_Hz, F2_Hz, not"),
        ("a.txt", frames("freq(Hz)\tpow(dB/Hz)", "5{n}\t70"), "table of freq.*, not of F0"),
        ("a.txt", frames("energy", "70.5"), "table of energy, not of F0"),
        ("a.csv", frames("time,f0_velocity", "{t},70.5"), "table of f0_velocity, not of F0"),
        ("a", frames("rowLabel\tNormalizedTime\tF0", "a\t{n}\t{f0}"), "its time is normalised"),
        ("a.fms", F0_FILES["intel.f0"].replace(b"pitch", b"fm"), "holds rms, fm, not F0"),
        ("a.f0", F0_FILES["intel.f0"][:-3], "cut off within a frame"),
        ("a.f0", np.random.default_rng(1).bytes(900), "this is a binary file"),
        ("a.txt", np.random.default_rng(2).bytes(900), "this is a binary file"),
        ("a.TextGrid", gzip.compress(b"File type", mtime=0), "a compressed file; unpack it"),
        ("a.mat", b"MATLAB 5.0 MAT-file", "a MATLAB file; write time and F0"),
        ("a.npy", npy(np.zeros((80, 9))), "NumPy array is neither"),
        ("a.npy", npy(np.array([{}, {}])), "NumPy array is neither"),
        (
            "a.npy",
            npy(np.ones(9)).replace(b"(9,), }    ", b"(99999,), }"),
            "at odds with its header",
        ),
        ("a.json", '{"jams": [1]}', "JSON, but not that of .*; have its program"),
        ("a.exb", '<?xml version="1.0"?>\n<basic-transcription>', "EXMARaLDA .*; export it"),
        ("a.srt", "1\n03:00:01,000 --> 03:00:02,000\nlate\n", "limit of 3 hours"),
        ("a.ctm", "u 1 0.5 -0.2 back\n", "before it starts"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_refused_is_named(file_of, name, content, message):
    with pytest.raises(FileError, match=message):
        open_utterance(file_of(name, content))


def test_extract_says_where_the_f0_came_from(tmp_path, file_of, command_line):
    for name in "abc":
        soundfile.write(tmp_path / f"{name}.wav", TONE, 8000)
    rows = "".join(f"{i / 100},{150 + i},{120 + i}\n" for i in range(100))
    file_of("b.csv", "time,f0,f0_b\n" + rows)
    words = ["--out", tmp_path / "out", "--jobs", 1, "--method", "narusawa"]
    said = command_line("extract", tmp_path, *words)[1][0][0]
    assert said == "F0 measured from the recording (2); read from *.csv (1)"
    said = command_line("extract", tmp_path / "b.wav", *words, "--f0-column", "f0_b")[1][0][0]
    assert said == "F0 read from b.csv, column f0_b"
