"""`analyze` for ECG, beat intervals and body sounds: on real people's recordings, and on what has no heartbeat."""

import gzip
import json
import subprocess

import numpy as np
import pytest
from astropy.timeseries import LombScargle
from lab import BAD_INPUT, COMPLETED, PROGRAM, read_csv
from scipy import signal
from test_analyze import attempt, data_set, pair_up
from test_speech import write_wav


def analyze(*words):
    result = attempt(*words, "--json")
    assert result.returncode == COMPLETED, result.stderr
    return json.loads(result.stdout)


def column_file(lab, title, values):
    return lab.write("signal", ".csv", title + "\n" + "\n".join(map(str, values)) + "\n")


def mitdb_100(seconds):
    return np.array(gzip.open(data_set("mitdb") / "100_ecg.csv.gz").read().split()[1 : 360 * seconds + 1], float)


def test_beats_agree_with_the_cardiologists():
    matched = found = labelled = 0
    for file in sorted(data_set("mitdb").glob("*_ecg.csv.gz")):
        beats = analyze("ecg", file, "--rate", 360)["beats_s"]
        rows = read_csv(file.with_name(file.name.replace("ecg.csv.gz", "labels.csv")))
        labels = [int(row["sample"]) / 360 for row in rows if row["is_beat"] == "1"]
        matched, found, labelled = matched + len(pair_up(beats, labels, 0.15)), found + len(beats), labelled + len(labels)
    print(f"\nmitdb: F1 {2 * matched / (found + labelled):.4f}; {matched} of {labelled} found, {found - matched} extra")
    assert 2 * matched / (found + labelled) >= 0.998


def test_beats_of_a_set_that_nothing_was_fitted_to():
    matched = total = 0
    for file in sorted(data_set("capnobase").glob("*_signal.csv.gz")):
        beats = analyze("ecg", file, "--rate", 300)["beats_s"]
        rows = read_csv(file.with_name(file.name.replace("signal.csv.gz", "labels.csv")))
        labels = sorted(int(row["sample"]) / 300 for row in rows if row["label"] == "r_peak")
        matched, total = matched + len(pair_up(beats, labels, 0.15)), total + len(beats) + len(labels)
    print(f"\ncapnobase: F1 {2 * matched / total:.4f}")
    assert 2 * matched / total >= 0.995


@pytest.mark.parametrize("gain, offset, rate", [(-1, 0, 360), (1e-6, 3, 360), (1, 0, 120), (1e3, 0, 2000)])
def test_gain_polarity_and_rate_change_no_beat(lab, gain, offset, rate):
    ecg = mitdb_100(60)
    usual = analyze("ecg", column_file(lab, "ecg", ecg), "--rate", 360)["beats_s"]
    changed = gain * signal.resample_poly(ecg - ecg[0], rate, 360) + offset
    assert analyze("ecg", column_file(lab, "ecg", changed), "--rate", rate)["beats_s"] == pytest.approx(usual, abs=0.012)


def no_heartbeat(rate):
    dice, time = np.random.default_rng(1), np.arange(40 * rate) / rate
    white = dice.normal(size=len(time))
    pops = (dice.random(len(time)) < 1.2 / rate) * dice.normal(size=len(time))
    return {
        "flat": (0 * time + 0.25, "flat line"),
        "white": (white / 10, "no heartbeat"),
        "wander": (white.cumsum() / 1000, "no heartbeat"),
        "pops": (pops / 10 + white / 1000, "no heartbeat"),
        "fading pops": (signal.lfilter([1], [1, -np.exp(-12 / rate)], np.sign(pops)) + white / 1000, "no heartbeat"),
        "hum": (np.sin(2 * np.pi * 60 * time) / 2 + white / 100, "a lead may be off"),
    }


@pytest.mark.parametrize("case", no_heartbeat(1))
def test_what_is_no_ecg_gives_no_heart_rate_and_says_why(lab, case):
    samples, reason = no_heartbeat(250)[case]
    result = analyze("ecg", column_file(lab, "ecg_mv", samples), "--rate", 250)
    assert result["heart_rate_bpm"] is None and reason in result["reason"]
    assert all(second["heart_rate_bpm"] is None and second["reason"] for second in result["seconds"])
    assert "pops" in case or result["beats_s"] == []


@pytest.mark.parametrize("fault", ["flat", "white", "hum"])
def test_a_lead_that_comes_off_stops_the_heart_rate_until_it_is_back(lab, fault):
    ecg = mitdb_100(120)
    ecg[360 * 40 : 360 * 80] = 400 * no_heartbeat(360)[fault][0]
    file = column_file(lab, "ecg", ecg)
    rates = {second["time_s"]: second["heart_rate_bpm"] for second in analyze("ecg", file, "--rate", 360)["seconds"]}
    assert [second for second in range(45, 81) if rates[second] is not None] == []
    assert all(65 < rates[second] < 85 for second in [*range(8, 40), *range(92, 120)])
    assert all(epoch["features"]["rr_max_ms"] < 1200 for epoch in analyze("hrv", file, "--rate", 360)["epochs"])


@pytest.mark.parametrize("hears", ["heart-sounds", "pulse"])
@pytest.mark.parametrize("case", ["flat", "white", "wander", "hum"])
def test_what_is_no_body_sound_gives_no_rate_and_says_why(lab, case, hears):
    file = write_wav(lab.new_path("sound", ".wav"), 4000, no_heartbeat(4000)[case][0])
    result = analyze("body-sounds", file, "--hears", hears)
    assert all(window["heart_rate_bpm"] is None and window["reason"] for window in result["heart"]["windows"])
    assert ("flat line" if case == "flat" else "noise") in result["heart"]["reason"]
    assert result["breath"]["breath_rate_per_min"] is None and result["breath"]["reason"]


def astropy_power(times, values, frequencies):
    return LombScargle(times, values, fit_mean=False, normalization="psd").power(frequencies, method="cython")


def test_lomb_scargle_agrees_with_astropy_to_six_digits():
    worst = 0
    for file in sorted(data_set("rr_nsrdb").glob("*.csv")):
        ms = np.loadtxt(file, skiprows=1)
        pairs = "".join(f"{time!r} {value!r}\n" for time, value in zip(ms.cumsum() / 1000, ms))
        ours = subprocess.run([PROGRAM.parent / "periodogram_dump", "0.003", "0.001", "3000"], input=pairs, capture_output=True, text=True, check=True)
        theirs = astropy_power(ms.cumsum() / 1000, ms, 0.003 + 0.001 * np.arange(3000))
        worst = max(worst, np.abs(np.array(ours.stdout.split(), float) / theirs - 1).max())
    print(f"\nLomb-Scargle: the greatest relative difference is {worst:.1e}")
    assert worst < 1e-6


BREATH_BAND = np.vstack([signal.butter(2, 0.2, "high", fs=4, output="sos"), signal.butter(2, 0.8, fs=4, output="sos")])


def direct_features(times, rr):
    """The benchmark times this too, so it should waste nothing."""
    change, rate = np.diff(rr), 60000 / rr
    even = np.interp(np.arange(times[0], times[-1], 0.25), times, rr)
    swing = signal.sosfilt(BREATH_BAND, signal.sosfilt(BREATH_BAND, even - even.mean())[::-1])[::-1]
    margin = swing.std(ddof=1) / 2
    low = swing < -margin
    dips = [0, *(1 + np.flatnonzero(low[1:] & ~low[:-1]))]
    peaks = [start + swing[start:end].argmax() for start, end in zip(dips, dips[1:])]
    breaths = 240 / np.diff([peak for peak in peaks if peak > 0 and swing[peak] > margin])
    sd1, sd2 = np.std(change / 2**0.5, ddof=1), np.std((rr[1:] + rr[:-1]) / 2**0.5, ddof=1)
    features = {
        "rr_count": len(rr),
        "hr_sd_bpm": rate.std(ddof=1),
        "sdrr_ms": rr.std(ddof=1),
        "rmssd_ms": np.sqrt(np.mean(change**2)),
        "sdsd_ms": change.std(ddof=1),
        "sd1_ms": sd1,
        "sd2_ms": sd2,
        "sd2_sd1_ratio": sd2 / sd1,
        "ellipse_area_ms2": np.pi * sd1 * sd2,
        "breath_rate_sd_per_min": breaths.std(ddof=1),
    }
    for name, unit, values in [("rr", "ms", rr), ("drr", "ms", abs(change)), ("hr", "bpm", rate), ("breath_rate", "per_min", breaths)]:
        features |= {f"{name}_{kind}_{unit}": getattr(values, kind)() for kind in ["mean", "min", "max"]}
    for limit in [50, 20]:
        features |= {f"rr{limit}": np.sum(abs(change) > limit), f"prr{limit}_pct": 100 * np.sum(abs(change) > limit) / len(rr)}

    spacing = rr.mean() / 1000
    hertz = 0.0025 * (0.5 + np.arange(int(0.5 / spacing / 0.0025)))
    power = 2 * spacing * 0.0025 * signal.lombscargle(times, rr - rr.mean(), 2 * np.pi * hertz)
    for name, low, high in [("vlf", 0, 0.04), ("lf", 0.04, 0.15), ("hf", 0.15, 0.4), ("vhf", 0.4, 3)]:
        part = power * ((hertz > low) & (hertz <= high))
        features |= {f"{name}_power_ms2": part.sum(), f"{name}_relative_pct": 100 * part.sum() / power.sum()}
        features |= {f"{name}_log_power": np.log(part.sum()), f"{name}_peak_hz": hertz[part.argmax()]}
    lf, hf = features["lf_power_ms2"], features["hf_power_ms2"]
    shares = {"lf_normalized_pct": 100 * lf / (lf + hf), "hf_normalized_pct": 100 * hf / (lf + hf), "lf_hf_ratio": lf / hf}
    return features | shares | {"total_power_ms2": power.sum()}


def test_all_46_features_agree_with_numpy_and_scipy():
    compared = 0
    for file in sorted(data_set("rr_nsrdb").glob("*.csv")):
        result, rr = analyze("hrv", file), np.loadtxt(file, skiprows=1)
        assert result["flagged"] == []
        times = np.cumsum(rr / 1000)
        for epoch in result["epochs"]:
            inside = (times >= epoch["start_s"]) & (times < epoch["start_s"] + 60)
            assert len(epoch["features"]) == 46
            assert epoch["features"] == pytest.approx(direct_features(times[inside], rr[inside]), rel=1e-6, abs=1e-9)
            compared += 1
    print(f"\n{compared} epochs agree")
    assert compared >= 100


def test_a_wrist_sensors_dropped_beats_are_gaps():
    file = data_set("stress_predict") / "S06_ibi.csv"
    times, seconds = np.loadtxt(file, delimiter=",", skiprows=1).T
    result = analyze("hrv", file)
    times -= times[0]
    normal = ~np.isin(times.round(4), [round(each["end_s"], 4) for each in result["flagged"]])
    epochs = [epoch for epoch in result["epochs"] if not epoch["reason"]]
    for epoch in epochs:
        kept = normal & (times >= epoch["start_s"]) & (times < epoch["end_s"])
        adjoining = kept[1:] & kept[:-1] & (np.diff(times) - seconds[1:] < 0.1)
        assert epoch["features"]["rmssd_ms"] == pytest.approx(1000 * np.sqrt(np.mean(np.diff(seconds)[adjoining] ** 2)))
    assert len(epochs) > 30


def test_intervals_come_the_same_from_any_table_or_are_refused(lab):
    rr = np.loadtxt(data_set("rr_nsrdb") / "series_01.csv", skiprows=1)
    plain = analyze("hrv", column_file(lab, "rr_ms", rr))["epochs"]
    numbered = column_file(lab, "beat,rr_ms", [f"{index},{ms}" for index, ms in enumerate(rr)])
    assert analyze("hrv", numbered)["epochs"] == plain
    assert "--time-column none" in attempt("hrv", numbered, "--rate", 2).stderr


def test_an_ecg_in_an_edf_file_gives_epochs():
    (epoch,) = analyze("hrv", data_set("eegmat") / "Subject00_rest.edf")["epochs"]
    assert epoch["coverage_pct"] > 95 and 50 < epoch["features"]["hr_mean_bpm"] < 110


def test_early_beats_are_flagged_and_normal_ones_are_not(lab):
    early = caught = normal = wrong = 0
    for record in read_csv(data_set("mitdb") / "records.csv"):
        rows = read_csv(data_set("mitdb") / f"{record['record']}_labels.csv")
        if any(row["note"].startswith(("(AFIB", "(SBR", "(P")) for row in rows) or record["rhythm_at_start"] != "(N":
            continue
        beats = [row for row in rows if row["is_beat"] == "1"]
        ms = np.diff([int(row["sample"]) for row in beats]) / 0.36
        flagged = [each["end_s"] for each in analyze("hrv", column_file(lab, "rr_ms", ms))["flagged"]]
        marked = np.isin(np.cumsum(ms / 1000).round(3), np.round(flagged, 3))
        plain, ectopic = (np.array([row["symbol"] in symbols for row in beats]) for symbols in ["NLR", "VAaJS"])
        premature = ectopic[2:] & plain[1:-1] & plain[:-2] & (ms[1:] < 0.8 * ms[:-1])
        early, caught = early + premature.sum(), caught + marked[1:][premature].sum()
        normal, wrong = normal + (plain[1:] & plain[:-1]).sum(), wrong + marked[plain[1:] & plain[:-1]].sum()
    print(f"\nflagged: {caught} of {early} ectopic beats that came a fifth early, and {wrong} of {normal} normal intervals")
    assert caught > 0.9 * early and wrong < 0.005 * normal


@pytest.mark.parametrize("periodogram", ["lomb-scargle", "stft"])
def test_heart_rate_from_stethoscope_recordings(periodogram):
    hits = []
    for file in sorted(data_set("heart_sounds").glob("*.wav")):
        rows = read_csv(file.with_name(file.stem + "_states.csv"))[1:]
        times = {state: np.array([int(row["start_sample"]) / 2000 for row in rows if row["state"] == state]) for state in ["S1", "(N", "N)"]}
        for window in analyze("heart-sounds", file, "--periodogram", periodogram)["windows"]:
            start, end = window["start_s"], window["end_s"]
            beats = times["S1"][(times["S1"] >= start) & (times["S1"] < end)]
            noisy = any(first < end and last > start for first, last in zip(times["(N"], [*times["N)"], np.inf]))
            if len(beats) > 2 and not noisy:
                hits.append(abs((window["heart_rate_bpm"] or 0) - 60 / np.diff(beats).mean()) <= 5)
    print(f"\n{periodogram}: {sum(hits)} of {len(hits)} windows are within 5 bpm")
    assert len(hits) > 1000 and np.mean(hits) >= 0.9


def test_breath_rate_from_stethoscope_recordings():
    errors = []
    for file in sorted(data_set("breath_sounds").glob("*.flac")):
        whole_cycles = read_csv(file.with_name(file.stem + "_cycles.csv"))[1:-1]
        labelled = 60 / np.mean([float(row["end_s"]) - float(row["start_s"]) for row in whole_cycles])
        errors.append((analyze("breath-sounds", file)["breath_rate_per_min"] or np.nan) - labelled)
    print("\nerrors in breaths a minute:", np.round(errors, 1))
    assert np.sum(np.abs(errors) <= 2) >= 9


def test_transit_time_and_systolic_trend_from_a_file(lab):
    time = np.arange(40_000) / 1000
    neck, wrist = (np.exp(-((((time - delay) % 0.8 - 0.4) / 0.05) ** 2)) for delay in [0, np.where(time < 20, 0.1, 0.08)])
    file = lab.write("sensors", ".csv", "time_s,neck_v,wrist_v\n" + "".join(f"{t},{a:.5f},{b:.5f}\n" for t, a, b in zip(time, neck, wrist)))
    assert all(window["systolic_trend_mmhg"] is None for window in analyze("body-sounds", file)["heart"]["windows"])
    result = analyze("body-sounds", file, "--cuff", "120 mmHg@15 s", "--motion-above", "1 V")["heart"]
    assert result["windows"][-1]["transit_ms"] == pytest.approx(80, abs=0.5)
    assert result["windows"][-1]["systolic_trend_mmhg"] == pytest.approx(150, abs=1.5)
    assert [each["rr_ms"] for each in result["intervals"]] == pytest.approx([800] * len(result["intervals"]), abs=21)
    assert len(result["intervals"]) > 44


@pytest.mark.parametrize(
    "kind, title, values, options, complaint",
    [
        ("ecg", "ecg", [0, 1] * 50, ["--rate", 20], "100 Hz"),
        ("hrv", "co2_mmhg", [40, 41] * 50, ["--rate", 1], "neither beat intervals nor an ECG"),
        ("hrv", "rr_s", [800, 810] * 50, [], "check the unit"),
        ("heart-sounds", "sound", [0, 1] * 50, ["--rate", 100], "500 Hz"),
        ("heart-sounds", "sound", [0, 1] * 50, ["--rate", 1000, "--heart-rates", "40,180"], "no unit"),
        ("ecg", "ecg", [0, 1] * 50, ["--rate", 250, "--hears", "pulse"], "go with heart-sounds"),
    ],
)
def test_bad_input_is_named(lab, kind, title, values, options, complaint):
    result = attempt(kind, column_file(lab, title, values), *options)
    assert result.returncode == BAD_INPUT and complaint in result.stderr
