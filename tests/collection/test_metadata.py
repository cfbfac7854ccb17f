from pathlib import Path

import pytest

from fujiedit.collection.entry import Entry
from fujiedit.collection.metadata import find_metadata, with_listed_texts, with_metadata
from fujiedit.collection.rules import keys_of, known_speakers
from fujiedit.errors import FileError, FujieditError


def entries_of(*names):
    return [Entry(Path("/corpus", f"{name}.wav"), name) for name in names]


@pytest.fixture
def read(tmp_path):
    def read(text, names=("a1", "b1"), encoding="utf-8", file="meta.csv"):
        (tmp_path / file).write_bytes(text.encode(encoding))
        return with_metadata(tmp_path / file, entries_of(*names))

    return read


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("file,speaker,mood\na1.wav,Zoë,very glad\nb1.WAV,Ben,\n", "utf-8"),
        ("file;speaker;mood\r\na1;Zoë;very glad\r\nb1;Ben;\r\n;;\r\n", "utf-8-sig"),
        ("file\tspeaker\tmood\r\na1\tZoë\tvery glad\r\nb1\tBen\r\n", "utf-16"),
        ("sep=;\nspeaker;id;mood\nZoë;A1;very glad\nBen;b1;NA\n", "utf-8"),
        (
            "Our study,,\nfile,speaker,mood\nC:\\data\\a1.wav,Zoë,very glad\nx/b1.flac,Ben,\n",
            "utf-8",
        ),
        ('"","f","speaker","mood"\n"1","a1","Zoë","very glad"\n"2","b1","Ben",NA\n', "utf-8"),
        ('"f" "speaker" "mood"\n"1" "a1" "Zoë" "very glad"\n"2" "b1" "Ben" NA\n', "utf-8"),
        ("file|speaker|mood\na1|Zoë|very glad\nb1|Ben|\n", "utf-8"),
    ],
)
def test_a_spreadsheet_is_read_however_it_was_saved(read, text, encoding):
    (a, b), warnings = read(text, encoding=encoding)
    assert a.conditions == (("speaker", "Zoë"), ("mood", "very glad"))
    assert (b.conditions, warnings) == ((("speaker", "Ben"), ("mood", "")), [])


@pytest.mark.parametrize(
    ("file", "text"),
    [
        ("metadata.csv", 'x0|"Oh|"Oh\na1|"It is 2, yes|"It is two, yes\nb1|No, 3.|No, three.\n'),
        ("text", 'x0 "Oh\na1 "It is two, yes\nb1\tNo, three.\n'),
        ("prompts.txt", 'x0 Oh, well\na1 "It is two, yes\nb1 No, three.\n'),
        ("prompts.tsv", 'x0\t"Oh\na1\t"It is two, yes\nb1\tNo, three.\n'),
        ("prompts.txt", 'x0 The speaker said\na1 "It is two, yes\nb1 No, three.\n'),
        ("all.txt", 'x0:Oh\na1:"It is two, yes\nb1:No, three.\n'),
        ("p.data", '( x0 "Oh" )\n( a1 "\\"It is two, yes" )\n( b1 "No, three." )\n'),
        ("p.trn", 'Oh (x0)\n<s> "It is two, yes </s> (a1)\nNo, three. (b1)\n'),
        (
            "manifest.json",
            '{"audio": "x0", "text": "Oh"}\n{"audio": "d/a1.wav", "text": "\\"It is two, yes"}\n'
            '{"audio": "d/b1.wav", "text": "No, three."}\n',
        ),
        ("sheet.csv", 'id,Transcript\nx0,Oh\na1,"""It is two, yes"\nb1,"No, three."\n'),
    ],
)
def test_transcripts(read, file, text):
    entries, warnings = read(text, file=file)
    assert [entry.text for entry in entries] == ['"It is two, yes', "No, three."]
    assert entries[0].conditions == ()
    assert [w.rpartition(": ")[2] for w in warnings] == ["x0"]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("w/a1.wav|Go on.|12\nw/b1.wav|Stop it.|12\n", ["Go on.", "Stop it."]),
        ("a1|speaker_twelve|EN|Go on.\nb1|speaker_twelve|EN|Stop it.\n", ["Go on.", "Stop it."]),
        ("a1|yes|3\nb1|no|4\n", ["yes", "no"]),
        ("name,text\na1,go | on\nb1,stop | it\n", ["go | on", "stop | it"]),
        ('name,text\na1,"go; on, now"\nb1,stop; it\n', ["go; on, now", "stop; it"]),
        ("a1 go; on | now\nb1 stop; it | now\n", ["go; on | now", "stop; it | now"]),
        (
            "a1\t你好吗\n\tni2 hao3 ma5\nb1\t再见了\n\tzai4 jian4 le5\n",
            ["你好吗\nni2 hao3 ma5", "再见了\nzai4 jian4 le5"],
        ),
        (
            "path\tsentence\na1.mp3\t今日は晴れです\nb1.mp3\t明日は雨です\n",
            ["今日は晴れです", "明日は雨です"],
        ),
    ],
)
def test_the_text_is_found_among_other_columns_and_signs(read, text, said):
    entries, warnings = read(text)
    assert ([entry.text for entry in entries], warnings) == (said, [])


@pytest.mark.parametrize("heading", ["wav16k", "path2", "mic_1"])
def test_a_heading_may_have_a_number_and_a_speaker_may_be_na(read, heading):
    (a, b), warnings = read(f"{heading},speaker,age\na1,NA,NA\nb1,ben,31\n")
    assert (a.conditions, warnings) == ((("speaker", "NA"), ("age", "")), [])
    assert b.conditions == (("speaker", "ben"), ("age", "31"))


def test_a_corpus_list_gives_texts_to_recordings_that_have_none(tmp_path):
    for name, text in {"etc/p.data": '( a1 "Go." )\n( b1 "No." )', "wav/b1.txt": "Own."}.items():
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text(text)
    entries = [Entry(tmp_path / f"wav/{name}.wav", name) for name in ("a1", "b1")]
    found, [note] = with_listed_texts(entries)
    assert [entry.text for entry in found] == ["Go.", ""] and "1 text taken" in note


def test_rows_and_files_without_a_partner_are_reported(read):
    entries, warnings = read("file,n\na1,1\nb1,2\nb1,3\nz,4\n", ["a1", "b1", "c1"])
    assert [entry.conditions[0][1] for entry in entries] == ["1", "", ""]
    assert [warning.split(": ", 1)[1] for warning in warnings] == [
        "there is no row for 1 utterance: c1",
        "there are rows that disagree for 1 utterance: b1",
        "there is no utterance for 1 row: z",
    ]


@pytest.mark.parametrize(
    "text", ["file,who,n\n7,ben,2\n7,anna,1\n", "file,who,n\nben/007.wav,x,2\nanna/007,y,1\n"]
)
def test_namesakes_are_told_apart_by_their_folders(read, text):
    entries, warnings = read(text, ["anna/007", "ben/007"])
    assert ([dict(entry.conditions)["n"] for entry in entries], warnings) == (["1", "2"], [])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("file,n\nx,1\n", "no column holds the names of the utterances, such as a1"),
        ("file,n\na1,1\nb1,2\nc1,3,4\n", "line 4: the row has 3 cells"),
        ("PK\x03\x04", "workbook"),
    ],
)
def test_a_useless_file_is_refused(read, text, cause):
    with pytest.raises(FileError, match=cause):
        read(text)


def test_columns_serve_as_speakers(read):
    entries, _ = read("file,Subject,mood\na1,anna,glad\nb1,ben,sad\n")
    assert keys_of(entries, "column:mood") == keys_of(entries, "Mood") == ["glad", "sad"]
    assert known_speakers(entries) == "column:Subject"
    with pytest.raises(FujieditError, match="the columns are: 'Subject', 'mood'"):
        keys_of(entries, "column:age")


@pytest.mark.parametrize(
    ("names", "rule"),
    [
        (["anna/a", "ben/a"], "folder"),
        (["a", "wav/b"], ""),
        (["a", "old/b"], ""),
        (["train/a", "test/b"], ""),
    ],
)
def test_folders_tell_speakers_unless_they_are_named_for_something_else(names, rule):
    assert known_speakers(entries_of(*names)) == rule


def test_only_a_sheet_of_these_utterances_is_offered(tmp_path):
    (tmp_path / "wavs").mkdir()
    (tmp_path / "a-table.csv").write_text("utterance,version,status\na1,mine,new\nb1,mine,new\n")
    (tmp_path / "README.txt").write_text("About these files.\nSee a1 and b1.\n")
    assert find_metadata(tmp_path, entries_of("a1", "b1")) is None
    (tmp_path / "design.csv").write_text("file,mood\na1,glad\nb1,sad\n")
    assert find_metadata(tmp_path / "wavs", entries_of("a1", "b1")) == tmp_path / "design.csv"


def test_columns_come_along_into_tables_and_hold_fb(speak, command, table, tmp_path):
    for name, base in {"a": 100, "b": 104, "c": 200, "unlisted": 150}.items():
        speak(f"in/{name}.f0_ascii", base)
    rows = ["file;speaker;fb;shift;text", "a;x;low;-1,5;Yes.", "b;x;low;2;No.", "c;y;high;0;Oh."]
    (tmp_path / "in/m.csv").write_text("\n".join(rows))
    assert command("extract in --out out --jobs 1 --metadata in/m.csv --speaker speaker")[0] == 0
    a, b, c, unlisted = table(
        "out --per utterance --metadata in/m.csv --speaker speaker --style column:fb"
    )
    assert list(a)[:7] == [
        "utterance",
        "speaker",
        "style",
        "version",
        "status",
        "metadata_fb",
        "shift",
    ]
    assert [a[name] for name in ("speaker", "style", "shift", "text")] == [
        "x",
        "low",
        "-1.5",
        "Yes.",
    ]
    assert a["fb"] == b["fb"] != c["fb"]
    assert (unlisted["speaker"], float(unlisted["fb"])) == ("", pytest.approx(150, rel=0.05))
