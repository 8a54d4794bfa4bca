"""The one reader behind `analyze`, `import` and replays."""

import gzip
import math
import struct
import wave

import pytest

from lab import BAD_INPUT, COMPLETED, PUBLIC_DATA

RATE = 25
VALUES = [round(19 + 19 * math.tanh(8 * math.sin(i / RATE * math.pi / 2)), 2) for i in range(750)]


def table(*header, delimiter=",", decimal=".", ending="\n", time=lambda seconds: f"{seconds:.2f}", cell="{}", more=()):
    rows = ([time(i / RATE), f"{value:.2f}", *more] for i, value in enumerate(VALUES))
    lines = [delimiter.join(cell.format(text.replace(".", decimal)) for text in row if text is not None) for row in rows]
    return ending.join([*header, *lines, ""])


def clock(start, form="{:02.0f}:{:02.0f}:{:05.2f}"):
    return lambda seconds: form.format((start + seconds) // 3600 % 24, (start + seconds) // 60 % 60, (start + seconds) % 60)


def dated(seconds):
    return ("31/01/2026 " if seconds < 10 else "01/02/2026 ") + clock(86390)(seconds)


def one_column(*header, **options):
    return table(*header, time=lambda _: None, **options)


SAVED_FORMS = {
    "gzip": gzip.compress(table("time_s,co2_mmhg").encode()),
    "mark": table("Time (s),CO2 (mmHg)", ending="\r\n").encode("utf-8-sig"),
    "utf-16": table("Time [s]\tCO₂ [mmHg]", delimiter="\t").encode("utf-16"),
    "code page": table("Mesure à 37 °C", "Temps (s);CO2 (mm Hg)", delimiter=";", decimal=",").encode("cp1252"),
    "old mac": table(" TIME_S , Co2_MMHG ", ending="\r"),
    "double spaced": table("time_s,co2_mmhg", ending="\r\r\n"),
    "quoted": table('"time_s","co2_mmhg"', cell='"{}"'),
    "quoted commas": table("time_s,co2_mmhg", decimal=",", cell='"{}"'),
    "excel hint": table("sep=;", "time_s;co2_mmhg", delimiter=";", decimal=","),
    "title and units": table("Trial 3,", "Subject,12", ",", "Time,CO2", "s,mmHg") + ",\n,\nMean,19.0\n",
    "comments": table("# made by hand", "# time_s,co2_mmhg").replace("\n1.00,", "\n# pause\n\n1.00,"),
    "aligned": table("Time (s)   CO2 (mmHg)", delimiter="     "),
    "milliseconds": table("Time (ms),CO2 (mmHg)", time=lambda seconds: f"{1000 * seconds:.0f}"),
    "epoch": table("timestamp,co2_mmhg", time=lambda seconds: f"{1767600000 + seconds:.2f}"),
    "midnight": table("Clock;CO2 (mmHg)", delimiter=";", decimal=",", time=clock(86390)),
    "dates": table("When,co2_mmhg", time=dated),
    "month names": table("Name,Trial", "Age,30", "When,co2_mmhg", "-,-", time=clock(0, "15 Jan 2026 {:02.0f}:{:02.0f}:{:05.2f}")),
    "iso": table("utc,co2_mmhg", time=clock(3600, "2026-01-05T{:02.0f}:{:02.0f}:{:06.3f}+01:00")),
    "whole seconds": table("time,co2_mmhg", time=lambda seconds: clock(600, "{:02.0f}:{:02.0f}:{:02.0f}")(seconds // 1)),
    "remarks": table("time_s,co2_mmhg,remark", more=['"said ""ok"",\ntwice"']),
    "ragged": table("time_s,co2_mmhg,", more=[""]),
    "r row names": '"Time..ms." "co2_mmhg"\n' + "".join(f'"{i + 1}" {40 * i} {value}\n' for i, value in enumerate(VALUES)),
    "pandas": table("elapsed,co2_mmhg", time=clock(0, "0 days {:02.0f}:{:02.0f}:{:09.6f}")),
    "nanoseconds": table("timeNs,co2_mmhg", time=lambda seconds: str(round(seconds * 1e9))),
    "acqknowledge": table("trial.acq", "40 msec/sample", "1 channels", "CO2", "mmHg", "sec\tCH1", "\t750", delimiter="\t"),
    "two files in one": table("time_s,co2_mmhg").replace("\n9.00,", "\ntime_s,co2_mmhg\n9.00,"),
    "rate in the title": one_column("Sample rate: 25 Hz", "CO2 (mmHg)", decimal=","),
    "lvm segments": "LabVIEW Measurement,\nWriter_Version,2\nSeparator,Comma\nX_Columns,No\n***End_of_Header***,\n"
    + "".join(
        f",\nChannels,1,\nDate,2026/01/05,\nTime,09:00:{second:02},\nY_Unit_Label,mmHg,\nX0,0,\nDelta_X,0.04,\n"
        "***End_of_Header***,,\nX_Value,CO2,Comment\n" + "".join(f",{value}\n" for value in VALUES[second * RATE :][:250])
        for second in (0, 10, 20)
    ),
    "labchart without times": one_column("Interval=\t40 ms", "ChannelTitle=\tCO2", "UnitName=\tmmHg", decimal=","),
}


def saved(lab, content, suffix=".csv"):
    path = lab.new_path("file", suffix)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def streams(run):
    return {row["name"]: (row["unit"], row["rate_hz"], row["samples"]) for row in run.sql("SELECT * FROM streams")}


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_the_way_a_file_was_saved_changes_nothing(lab, form):
    run = lab.imported(saved(lab, SAVED_FORMS[form])).expect(COMPLETED)
    assert streams(run)["co2"] == ("mmHg", RATE, len(VALUES)) and streams(run)["etco2"][2] == 7
    times, values = zip(*run.samples("co2"))
    assert list(values) == VALUES and times == pytest.approx([i / RATE for i in range(len(VALUES))], abs=1e-6)
    assert not run.sql("SELECT * FROM gaps") and run.stderr == ""


def test_empty_cells_and_jumps_in_time_are_gaps(lab):
    lines = table("time_s,co2_mmhg").splitlines()
    lines[101:126] = [line.split(",")[0] + blank for line, blank in zip(lines[101:126], [",", ",NaN", ",n/a", ",#N/A", ""] * 5)]
    run = lab.imported(saved(lab, "\n".join(lines[:301] + lines[401:]))).expect(COMPLETED)
    assert [(gap["start_s"], gap["end_s"], gap["samples"]) for gap in run.sql("SELECT * FROM gaps")] == [(4, 5, 25), (12, 16, 100)]
    assert all(value == VALUES[round(time * RATE)] for time, value in run.samples("co2"))
    run.command("verify")


def test_an_empty_line_with_no_times_is_never_read_in_silence(lab):
    path = saved(lab, "co2_mmhg\n1\n2\n\n3\n4\n")
    passed = lab.imported(path, "--rate", 10).expect(COMPLETED)
    assert ":4: an empty line is passed over" in passed.stderr and passed.samples("co2")[2] == pytest.approx((0.2, 3))
    kept = lab.imported(path, "--rate", 10, "--empty-lines", "gap").expect(COMPLETED)
    assert kept.stderr == "" and kept.samples("co2")[2] == pytest.approx((0.3, 3))


def test_times_rounded_more_coarsely_than_half_a_period_make_no_gaps(lab):
    run = lab.imported(saved(lab, "time_s,x\n" + "".join(f"{i / 75:.2f},{i}\n" for i in range(3000)))).expect(COMPLETED)
    assert streams(run)["x"] == ("", 75, 3000) and not run.sql("SELECT * FROM gaps")


def test_each_signal_has_the_time_column_to_its_left_and_percent_cells_their_unit(lab):
    rows = "".join(f"{i / 50},5.2%," + (f"{i},70\n" if i < 10 else ",\n") for i in range(500))
    run = lab.imported(saved(lab, "Time (s),O2,Time (s),HR (bpm)\n" + rows)).expect(COMPLETED)
    assert streams(run) == {"o2": ("%", 50, 500), "hr": ("bpm", 1, 10)} and run.samples("o2")[0] == (0, 5.2)


def test_a_change_of_rate_keeps_each_samples_own_time(lab):
    times = [i / 50 for i in range(500)] + [10 + i / 40 for i in range(400)]
    run = lab.imported(saved(lab, "time_s,x\n" + "".join(f"{time:.3f},1\n" for time in times))).expect(COMPLETED)
    assert [time for time, _ in run.readings("x")] == pytest.approx(times)


@pytest.mark.parametrize(
    "text, message, option, second",
    [
        ("time_s\tx\n0\t1,200\n1\t1,300\n", ":2: '1,200' may have decimals or thousands", ["--decimal", "point"], (1, 1300)),
        ("time_s\tx\n0\t1,200\n1\t1,300\n", ":2: '1,200' may have decimals or thousands", ["--decimal", "comma"], (1, 1.3)),
        ("time,x\n10:00,1\n10:05,2\n", ":2: '10:00' may be minutes and seconds", ["--time-unit", "min"], (300, 2)),
        ("time,x\n0,1\n500,2\n1000,3\n", ":2: 'time' goes up in steps of 500", ["--time-unit", "ms"], (0.5, 2)),
        ("time,x\n45356.5,1\n45356.5005,2\n", ":2: 'time' goes up in steps of 0.0005", ["--time-unit", "days"], (43.2, 2)),
        ("time_s,x\n0,Low\n1,2\n2,2\n", ":2: 'Low' is not a number", ["--missing", "Low"], (1, 2)),
        ("time_s,x\n0,1\n0,2\n", ":3: the time does not increase", ["--time-column", "none", "--rate", "2"], (0.5, 2)),
    ],
)
def test_real_ambiguity_names_the_line_and_the_option(lab, text, message, option, second):
    path = saved(lab, text)
    refused = lab.imported(path).expect(BAD_INPUT)
    assert message in refused.stderr and option[0] in refused.stderr
    assert not list(lab.folder.glob(refused.folder.name + "*"))
    assert lab.imported(path, *option).expect(COMPLETED).readings("x")[1] == pytest.approx(second)


@pytest.mark.parametrize(
    "content, suffix, message",
    [
        (b"PK\x03\x04\x14\x00\x06\x00", ".xlsx", "save the sheet as CSV"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\x00\x00", ".xls", "an Excel workbook"),
        (b"TDSm\x0e\x00\x00\x00", ".dat", "TDMS"),
        (b"\x00\x00\x2a\x00", ".acq", "AcqKnowledge"),
        (b"0       " + b" " * 400, ".edf", "cut short"),
        (gzip.compress(table("time_s,co2_mmhg").encode())[:-99], ".gz", "cut short"),
        (b"1," * 2_000_000, ".csv", "a line of over 1 MiB"),
        (b"time_s,x\n0,oops\n1,2\n2,2\n", ".csv", ":2: 'oops' is not a number"),
        (b"time_s,x\n#DIV/0!,1\n1,2\n2,2\n", ".csv", ":2: '#DIV/0!' is not a number"),
        (b"time_s,x_pct\n0,1\n1,1\ntime_s,x_kpa\n2,1\n3,1\n", ".csv", ":4: 'time_s' is not a number"),
        (b"time_s x y\n0 1 2\n1   2\n2 1 2\n3 1 2\n", ".txt", ":3: a cell is empty"),
        (b"time_s,signal,x\n" + b"".join(b"%d,hr,70\n%d,spo2,97\n" % (i, i) for i in range(20)), ".csv", "a column of its own"),
        (b"time_s,x\n0,1,5\n1,2,5\n", ".csv", "with decimal commas"),
        (b"time_s;x\n0;1.5\n1;2,5\n", ".csv", ":3: '2,5' is not a number where the decimal mark is a point"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_named(lab, content, suffix, message):
    assert message in lab.imported(saved(lab, content, suffix)).expect(BAD_INPUT).stderr


def test_sound_is_kept_bit_for_bit(lab):
    left = [round(20000 * math.sin(i / 7)) for i in range(16000)]
    with wave.open(str(path := lab.new_path("sound", ".wav")), "wb") as file:
        file.setparams((2, 2, 8000, 0, "NONE", ""))
        file.writeframes(b"".join(struct.pack("<hh", value, -32768) for value in left))
    run = lab.imported(path).expect(COMPLETED)
    with wave.open(str(run.export("wav") / "00-whole-sound_1.wav")) as file:
        assert file.getframerate() == 8000 and list(struct.unpack("<16000h", file.readframes(16001))) == left
    assert run.readings("sound_level")[0][1] == pytest.approx(20 * math.log10(20000 / 32768 / math.sqrt(2)), abs=0.05)


def public(lab, name):
    if not (PUBLIC_DATA / name).exists():
        pytest.skip(f"no public recordings at {PUBLIC_DATA}")
    run = lab.imported(PUBLIC_DATA / name).expect(COMPLETED)
    run.command("report")
    return run


def test_labview_files(lab):
    short = public(lab, "instrument_files/lvm/short.lvm")
    assert list(streams(short).values()) == [("Newtons", 25600, 10), ("m/s^2", 25600, 10)]
    assert short.samples("excitation_trigger")[1][1] == 0.537321
    several = public(lab, "instrument_files/lvm/multi_time_column.lvm")
    assert streams(several) == {"voltage": ("V", 51200, 3), "acceleration": ("g", 51200, 3)}
    uneven = public(lab, "instrument_files/lvm/with_comments.lvm")
    assert uneven.readings("temperatura")[7] == (7.961557, 5.619287) and streams(uneven)["temperatura"][0] == "degC"
    assert [(note["time_s"], note["text"]) for note in uneven.events("note")][1:] == [(0.328878, "OK"), (7.961557, "LOST COMMUNICATION")]
    assert streams(public(lab, "instrument_files/lvm/long_single_header_multi_ch.lvm"))["f"][2] == 16384


def test_labchart_blocks_keep_their_places_and_comments(lab):
    run = public(lab, "instrument_files/labchart/labchart_file.example.txt.gz")
    assert streams(run)["pressure"][:2] == ("cmH2O", 100) and streams(run)["flow_bis"][0] == "L/min"
    gaps = run.sql("SELECT * FROM gaps WHERE stream = 'pressure'")
    assert len(gaps) == 5 and gaps[0]["end_s"] == pytest.approx(1377.435, abs=0.001)
    assert run.samples("pressure")[6000][1] == 11.28583
    assert [(note["time_s"], note["text"]) for note in run.events("note")][0] == (1.93, "INSPI")


def test_polar_files_and_rr_lists(lab):
    exercise = public(lab, "instrument_files/polar/exercise_rri.hrm")
    assert exercise.readings("rr")[-1][0] == pytest.approx(42 * 60 + 41.7, abs=3) and len(exercise.events("note")) == 4
    rest = public(lab, "instrument_files/polar/rest_rri.txt")
    assert rest.readings("rr")[:2] == [(1.114, 1114), (2.227, 1113)] and "taken for a list of RR" in rest.stderr


@pytest.mark.parametrize("title, is_ecg", [("ECG II (mV)", True), ("EKG1", True), ("MLII", True), ("EMG (mV)", False)])
def test_an_ecg_is_known_by_its_title(lab, title, is_ecg):
    rows = (f"{i / 250},{math.exp(-(((i % 200 - 100) / 2.5) ** 2) / 2) + 0.01 * math.sin(i):.4f}\n" for i in range(7500))
    run = lab.imported(saved(lab, f"time_s,{title}\n" + "".join(rows))).expect(COMPLETED)
    intervals = [value for _, value in run.readings("rr")]
    assert (len(intervals) > 25) == is_ecg and intervals == pytest.approx([800] * len(intervals), abs=4)


@pytest.mark.parametrize("name", ["eegmat/Subject00_rest.edf", "eegmat/original/Subject00_2.edf"])
def test_edf_agrees_with_mne(lab, name):
    import mne

    run = public(lab, name)
    raw = mne.io.read_raw_edf(PUBLIC_DATA / name, verbose="error")
    (stream,) = (stream for stream in streams(run) if stream.endswith("f3"))
    (label,) = (label for label in raw.ch_names if label.endswith("F3"))
    assert streams(run)[stream][:2] == ("uV", 500)
    assert [value for _, value in run.samples(stream)] == pytest.approx(1e6 * raw.get_data([label])[0], abs=1e-6)


def test_flac(lab):
    assert streams(public(lab, "speech/librispeech_198-209-0000.flac"))["sound"][1] == 16000


def test_a_protocol_is_never_misread_in_silence(lab):
    def check(limit, name="plain", encoding="utf-8"):
        text = lab.protocol("{name: rest, duration: 1 min}", rules=[f"{{name: r, signal: delivered_co2, above: {limit}}}"]).read_text()
        return lab.start("check", saved(lab, f"{text}name: {name}\n".replace("\n", "\r\n").encode(encoding), ".yaml"))

    for encoding in ("utf-8-sig", "utf-16", "cp1252"):
        assert "Étude" in (shown := check("2.5\u00a0%", "Étude", encoding).expect(COMPLETED).stdout) and "above 2.5 %" in shown
    assert "line 7 is neither UTF-8" in check("2.5 %", "Опыт", "cp1251").expect(BAD_INPUT).stderr
    assert "has a comma" in check("'2,5 %'").expect(BAD_INPUT).stderr
    assert ":4:" in check("2,5 %").expect(BAD_INPUT).stderr
