"""Small files as other tools write them. All of a kind hold the same F0, or the same words."""

import io
import json
import struct

import numpy as np

F0 = np.array([0, 0, 120.5, 121.25, 0, 118])
VOICED = [(0.01, 120.5), (0.015, 121.25), (0.025, 118)]
WORDS = [(0.25, 0.5, "red"), (0.5, 1.75, "boat")]
LN_F0 = np.where(F0 > 0, np.log(F0.clip(1)), -1e10)


def frames(header, row, unvoiced="0", scale=lambda hz: hz):
    """Return a table with a row every 5 ms. The last field is a tracker's guess at every frame."""
    rows = (
        row.format(
            n=n,
            t=n / 200,
            ms=5 * n,
            f0=scale(hz) if hz else unvoiced,
            flag=bool(hz),
            sure=0.9 if hz else 0.1,
            guess=hz or 700,
        )
        for n, hz in enumerate(F0.tolist())
    )
    return "\n".join([header, *rows]) + "\n"


def npy(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


def ssff(machine, order):
    header = f"SSFF -- (c) SHLRC\nMachine {machine}\nRecord_Freq 200.0\nStart_Time 0.0\n"
    header += "Column rms SHORT 2\nColumn pitch DOUBLE 1\n" + 17 * "-" + "\n"
    return header.encode() + b"".join(struct.pack(f"{order}2hd", 7, 8, hz) for hz in F0)


def semitones(reference):
    return lambda hz: 12 * np.log2(hz / reference)


UNDEFINED = "--undefined--"
F0_FILES = {
    "crepe.csv": frames("time,frequency,confidence", "{t},{guess},{sure}"),
    "pyin.csv": frames(",voiced_flag,f0,voiced_prob,time", "{n},{flag},{guess},0.2,{t}"),
    "intensity-first.csv": frames("Intensity (dB);Time (ms);Pitch (Hz)", "70;{ms};{f0}"),
    "units.tsv": frames("t\tF0\tnote\nms\tHz\t-", "{ms}\t{f0}\tx"),
    "mel.txt": frames(
        "Time_s   F0_mel", "{t}   {f0}", UNDEFINED, lambda f: 550 * np.log1p(f / 550)
    ),
    "erb.txt": frames(
        "Time_s   F0_erb",
        "{t}   {f0}",
        UNDEFINED,
        lambda hz: 11.17 * np.log((hz + 312) / (hz + 14680)) + 43,
    ),
    "log.txt": frames("Time_s   F0_logHz", "{t}   {f0}", UNDEFINED, np.log10),
    "st200.txt": frames("Time_s   F0_st__200_", "{t}   {f0}", UNDEFINED, semitones(200)),
    "st440.txt": frames("Time_s   F0_st__a_", "{t}   {f0}", UNDEFINED, semitones(440)),
    "st1.txt": frames("Time_s F0_semitones re 1 Hz", "{t} {f0}", UNDEFINED, semitones(1)),
    "st100.csv": frames("time,F0 (semitones re 100 Hz)", "{t},{f0}", "", semitones(100)),
    "smile.csv": frames(
        "name;frameTime;F0final_sma;F0final_sma_de;F0env_sma", "'unknown';{t};{f0};0.5;99"
    ),
    "gemaps.csv": frames(
        "file,start,end,Loudness_sma3,F0semitoneFrom27.5Hz_sma3nz,logRelF0-H1-H2_sma3nz",
        "a b.wav,0 days 00:00:0{t:.6f},0 days 00:00:01,0.3,{f0},4",
        scale=semitones(27.5),
    ),
    "sauce.txt": frames(
        "Filename\tLabel\tseg_Start\tseg_End\tt_ms\tH1c\tstrF0\tsF0\t",
        "a.mat\t#\t0.000\t25.000\t{ms}.000\t12\t{f0}\t99\t",
    ),
    "a.samplef0": frames("rowLabel\tSampleTime\tF0", "the boat\t{t}\t{f0}"),
    "position.csv": frames("position_ms,f0", "{ms},{f0}"),
    "smile-log.csv": frames("frameTime;F0finalLog_sma", "{t};{f0}", scale=semitones(27.5)),
    "frames.csv": frames("frame,f0", "{n},{f0}"),
    "column.txt": frames("F0_mel", "{f0}", "0", lambda hz: 550 * np.log1p(hz / 550)),
    "intel.f0": ssff("IBM-PC", "<"),
    "sparc.pit": ssff("SPARC", ">"),
    "double.f0": F0.astype("<f8").tobytes(),
    "single.f0": F0.astype("<f4").tobytes(),
    "header.f0": struct.pack("<8si4sd", b"F0  NOF ", 6, b"FP  ", 5) + F0.astype("<f8").tobytes(),
    "single.lf0": LN_F0.astype("<f4").tobytes(),
    "double.lf0": LN_F0.astype("<f8").tobytes(),
    "hz.npy": npy(np.where(F0 > 0, F0, np.nan)),
    "ln.npy": npy(LN_F0.astype("f4")[:, None]),
    "timed.npy": npy(np.array([np.arange(6) / 200, F0]).T),
    "a.Manipulation": '"ooTextFile" "Manipulation 5" 0 1 <exists> 0 1 2 0.0005 0 1 1 1 1 1\n'
    "0.1 0.2 <absent> <exists> 0 1 3 0.01 120.5 0.015 121.25 0.025 118",
}


def words(header, row):
    rows = (
        row.format(a=a, b=b, d=b - a, text=text, n=n, ms=int(1000 * a), end=int(1000 * b))
        for n, (a, b, text) in enumerate(WORDS, 1)
    )
    return header + "\n".join(rows) + "\n"


def emu_item(number, name, text, **times):
    return {"id": number, "labels": [{"name": name, "value": text}], **times}


EMU = {
    "sampleRate": 1_000_000,
    "levels": [
        {"name": "words", "items": [emu_item(1, "words", "red"), emu_item(2, "words", "boat")]},
        {
            "name": "phones",
            "items": [
                emu_item(3, "phones", "r", sampleStart=250_000, sampleDur=249_999),
                emu_item(4, "phones", "b", sampleStart=500_000, sampleDur=499_999),
                emu_item(5, "phones", "o", sampleStart=1_000_000, sampleDur=749_999),
            ],
        },
        {"name": "tones", "items": [emu_item(6, "tones", "H*", samplePoint=1_900_000)]},
    ],
    "links": [{"fromID": a, "toID": b} for a, b in ((1, 3), (2, 4), (2, 5), (2, 6))],
}
SPOKEN = [{"word": f" {text}", "start": a, "end": b} for a, b, text in WORDS]
IN_MILLISECONDS = [{"offsets": {"from": a * 1e3, "to": b * 1e3}, "text": t} for a, b, t in WORDS]
LABEL_FILES = {
    "mfa.csv": words("Begin,End,Label,Type,Speaker\n0.25,1,R,phones,s\n", "{a},{b},{text},words,s"),
    "order.csv": words("text;duration (ms);tier;onset (s)\n", "{text};{d:.3f}e3;words;{a}"),
    "whisper.words": words("start\tend\ttext\n", "{ms}\t{end}\t{text}"),
    "elan.txt": words('"#file:///a.wav -- offset: 0"\n\n', "words\tAnna\t{a}\t{b}\t{d}\t{text}"),
    "elan-all.txt": words(
        "",
        "words\t\t00:00:0{a:.3f}\t{a}\t{ms}\t00:00:0{b:.3f}\t{b}\t{end}\t{text}\ta.eaf",
    ),
    "elan-clock.txt": words("", "words\t00:00:0{a:.3f}\t00:00:0{b:.3f}\t00:00:0{d:.3f}\t{text}"),
    "elan-ms.csv": words("", '"words","",{ms},{end},"{text}"'),
    "elan-columns.txt": words(
        "Begin Time - ss.msec\tEnd Time - ss.msec\twords\tnotes\n", "{a}\t{b}\t{text}\t"
    ),
    "a.srt": words("", "{n}\n00:00:0{a:.3f} --> 00:00:0{b:.3f}\n<i>{text}</i>\n").replace(".", ","),
    "a.vtt": words("WEBVTT\n\n", "NOTE x\n\n00:0{a:.3f} --> 00:0{b:.3f} line:0\n<v Al>{text}\n"),
    "u2.ctm": words(";; made by Kaldi\nu1 1 0 1 other\n", "u2 A {a} {d} {text} 0.9"),
    "a.words": words("separator ;\nnfields 3\n#\n0.25\n", "  {b} 122 {text}; r eh; r; NN"),
    "mfa.json": json.dumps({"end": 2, "tiers": {"words": {"type": "interval", "entries": WORDS}}}),
    "praatio.json": json.dumps({"xmax": 2, "tiers": [{"name": "words", "entries": WORDS}]}),
    "whisper.json": json.dumps({"segments": [{"start": 0, "end": 2, "text": "", "words": SPOKEN}]}),
    "cpp.json": json.dumps({"transcription": IN_MILLISECONDS}),
    "vosk.json": json.dumps([{"result": [word], "text": word["word"]} for word in SPOKEN]),
    "hub.json": json.dumps({"chunks": [{"text": t, "timestamp": [a, b]} for a, b, t in WORDS]}),
    "a_annot.json": json.dumps(EMU),
}
TOOLS_FILES = F0_FILES | LABEL_FILES
