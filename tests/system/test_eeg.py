"""EEG in files: real people's recordings, with SciPy and MNE as second opinions."""

import json

import mne
import numpy as np
import pytest
from lab import BAD_INPUT, COMPLETED, PUBLIC_DATA
from scipy import signal

EEGMAT = PUBLIC_DATA / "eegmat"
BANDS = {"delta": (1, 3), "theta": (4, 8), "alpha": (8, 12), "beta": (13, 30), "gamma": (30, 50), "high_gamma": (50, 100)}
RATE = 500
# Of a blink's size above the eyes. The fall from front to back is assumed.
BLINK_SHARE = {"Fp1": 1, "Fp2": 0.95, "F7": 0.4, "F8": 0.42, "F3": 0.38, "F4": 0.36, "Fz": 0.34, "C3": 0.13, "C4": 0.13, "Cz": 0.14, "T3": 0.09, "T4": 0.09, "Pz": 0.05, "P3": 0.05, "P4": 0.05}

pytestmark = pytest.mark.skipif(not EEGMAT.is_dir(), reason=f"no public recordings at {EEGMAT}")


def read(file):
    raw = mne.io.read_raw_edf(file, verbose="error")
    return {name: row * 1e6 for name, row in zip(raw.ch_names, raw.get_data()) if name.startswith("EEG") and "-" not in name}


def electrodes_of(file):
    return {name.removeprefix("EEG "): row for name, row in read(file).items()}


def band_power(samples, band):
    hertz, density = signal.welch(samples, RATE, nperseg=2 * RATE)
    inside = (hertz >= BANDS[band][0]) & (hertz <= BANDS[band][1])
    return np.trapz(density[..., inside], hertz[inside])


def save(lab, channels):
    file = lab.new_path("eeg", ".csv")
    rows = np.array(list(channels.values()))
    np.savetxt(file, np.c_[np.arange(rows.shape[1]) / RATE, rows.T], "%.3f", ",", header=",".join(["time_s", *(f"{name}_uV" for name in channels)]), comments="")
    return file


def cleaned(lab, channels):
    out = lab.new_path("cleaned", ".csv")
    result = lab.start("analyze", "eeg", save(lab, channels), "--clean", "--mains", 50, "--save-cleaned", out, "--json").expect(COMPLETED)
    return json.loads(result.stdout)["cleaning"], np.loadtxt(out, delimiter=",", skiprows=1)[:, 1:].T


def test_band_powers_agree_with_scipy(lab):
    errors = []
    for file in sorted(EEGMAT.glob("*.edf")):
        windows = json.loads(lab.start("analyze", "eeg", file, "--json").expect(COMPLETED).stdout)["windows"]
        channels = read(file)
        assert [window["start_s"] for window in windows] == [0, 10, 20, 30, 40, 50]
        for window in windows:
            assert set(window["bands"]) == set(channels)
            for name, powers in window["bands"].items():
                samples = channels[name][int(window["start_s"]) * RATE :][: 10 * RATE]
                errors += [abs(powers[band] / band_power(samples, band) - 1) for band in BANDS]
    print(f"{len(errors)} powers, worst relative error {max(errors):.1e}")
    assert len(errors) == 32 * 6 * 5 * 6 and max(errors) < 1e-3


def listed(lab, files):
    return lab.write("list", ".csv", "file,person,label\n" + "".join(f"{file},{file.stem[:-5]},{'rest' if 'rest' in file.stem else 'heavy'}\n" for file in files))


def evaluate(lab, *words):
    return json.loads(lab.start("model", "evaluate", "mental", *words, "--out", lab.new_path("results"), "--json").expect(COMPLETED, 300).stdout)


def test_rest_is_told_from_arithmetic_and_shuffled_labels_are_not(lab):
    everyone = listed(lab, sorted(EEGMAT.glob("*.edf")))
    result = evaluate(lab, everyone, "--mains", 50)
    shuffled = [evaluate(lab, everyone, "--mains", 50, "--shuffle-labels", "--seed", seed)["mean_accuracy"]["stress-3"] for seed in range(3)]
    print(result["mean_accuracy"], shuffled)
    assert len(result["people"]) == 16 and result["mean_accuracy"]["stress-3"] >= 0.9
    assert 0.4 < np.mean(shuffled) < 0.6
    sets = {each["set"]: each for each in result["people"][0]["sets"]}
    assert (sets["stress-3"]["low_windows"], sets["stress-3"]["high_windows"], sets["fatigue-2"]["high_windows"]) == (6, 6, 3)
    assert "two minutes" in sets["stress-4"]["reason"] and "wandered 0 times" in sets["attention-3"]["reason"]


def with_blinks(channels, seed, eog):
    random = np.random.default_rng(seed)
    length = len(channels["Fz"])
    onsets = np.cumsum(random.uniform(2, 6, 100) * RATE).astype(int)
    onsets = onsets[onsets < length - RATE]
    blinks = np.zeros(length)
    for onset in onsets:
        # The lid shuts faster than it opens.
        shape = np.r_[np.hanning(2 * random.integers(40, 60))[: 50], np.hanning(2 * (fall := random.integers(90, 150)))[fall:]]
        blinks[onset : onset + len(shape)] += random.uniform(150, 300) * shape
    shares = {name: BLINK_SHARE.get(name, 0.02) for name in channels}
    if eog:
        # An eye channel hears some of the brain too.
        channels = channels | {"VEOG": 0.5 * channels["Fz"] + random.normal(0, 3, length)}
        shares["VEOG"] = 1.5
    return channels, {name: row + shares[name] * blinks for name, row in channels.items()}, blinks


def judge_blink_removal(lab, channels, seed, eog):
    plain, spoiled, blinks = with_blinks(channels, seed, eog)
    _, after = cleaned(lab, spoiled)

    def prepared(source):
        """Referenced and freed of drift, with nothing else taken out."""
        rows = np.array([source[name] for name in channels])
        rows = signal.sosfilt(signal.butter(2, 0.1, "high", fs=RATE, output="sos"), rows - rows[:, :1])
        rows -= signal.oaconvolve(rows, np.ones((1, 2 * RATE)) / (2 * RATE), axes=1)[:, : rows.shape[1]]
        return (rows - rows.mean(axis=0))[:, : after.shape[1]]

    truth = prepared(plain)
    added = prepared(spoiled) - truth
    worst = np.argmax(added.std(axis=1))
    # What still follows the blinks' course, on the electrode where they were largest.
    left = abs((after - truth)[worst] @ added[worst]) / (added[worst] @ added[worst])
    return 1 - left, band_power(after, "alpha") / band_power(truth, "alpha") - 1


@pytest.mark.parametrize("eog", [True, False])
def test_blinks_go_and_alpha_stays_on_19_electrodes(lab, eog):
    for number in [1, 2]:
        removed, alpha = judge_blink_removal(lab, electrodes_of(EEGMAT / f"original/Subject00_{number}.edf"), number, eog)
        print(f"removed {removed:.3f}, alpha mean {np.mean(abs(alpha)):.3f}, worst {max(abs(alpha)):.3f}")
        assert removed >= 0.8 and np.mean(abs(alpha)) < 0.1
        # With no eye channel, Fp1 and Fp2 serve as that, and give up some of their own alpha (docs/eeg.md).
        assert max(abs(alpha if eog else alpha[2:])) < 0.1


def test_blinks_go_and_alpha_stays_on_five_electrodes_with_an_eye_channel(lab):
    found = [judge_blink_removal(lab, electrodes_of(file), seed, True) for seed, file in enumerate(sorted(EEGMAT.glob("*_rest.edf")))]
    print([f"{removed:.2f} {max(abs(alpha)):.2f}" for removed, alpha in found])
    assert len(found) == 16 and all(removed >= 0.8 and max(abs(alpha)) < 0.1 for removed, alpha in found)


def test_bad_channels_are_rejected_and_filled_in_as_mne_does(lab):
    channels = electrodes_of(EEGMAT / "original/Subject00_2.edf")
    _, sound = cleaned(lab, channels)
    noise = np.random.default_rng(1).normal(0, 1, len(channels["Fz"]))
    hum = 300 * np.sin(2 * np.pi * 50 * np.arange(len(noise)) / RATE)
    cleaning, mended = cleaned(lab, channels | {"C3": channels["C3"] + 60 * noise, "P4": 0 * noise + 7, "O1": channels["O1"] + hum + 20000})
    assert [each["name"] for each in cleaning["rejected"]] == ["C3", "P4"]

    raw = mne.io.RawArray(sound, mne.create_info(list(channels), RATE, "eeg"), verbose="error").set_montage("standard_1020")
    raw.info["bads"] = ["C3", "P4"]
    theirs = raw.interpolate_bads(verbose="error").get_data()
    for name, reference in [("C3", theirs), ("P4", theirs), ("O1", sound)]:
        row = list(channels).index(name)
        likeness = np.corrcoef((mended - mended.mean(axis=0))[row, RATE:], (reference - reference.mean(axis=0))[row, RATE:])[0, 1]
        print(name, likeness)
        assert likeness > 0.95


def test_a_model_from_files_scores_only_the_same_electrodes(lab):
    rest, task, model = EEGMAT / "Subject00_rest.edf", EEGMAT / "Subject00_task.edf", lab.new_path("model", ".json")
    assert "stress-3" in lab.start("model", "train", "mental", listed(lab, [rest, task]), "--out", model).expect(COMPLETED).stdout

    def stress(file):
        windows = json.loads(lab.start("model", "apply", model, file, "--json").expect(COMPLETED).stdout)["windows"]
        assert [window["time_s"] for window in windows] == pytest.approx(range(2, 61))
        assert [window["stress_pct"] is None for window in windows] == [True] * 8 + [False] * 51
        return np.mean([window["stress_pct"] for window in windows[8:]])

    assert stress(rest) < 50 < stress(task)
    assert "needs the channels F3 F4 Fz Pz O1" in lab.start("model", "apply", model, EEGMAT / "original/Subject00_2.edf").expect(BAD_INPUT).stderr
    for words, message in [
        ([listed(lab, sorted(EEGMAT.glob("*.edf")))], "personal"),
        ([listed(lab, [rest])], "too little data"),
        ([listed(lab, [rest, task]), "--sets", "stress-4"], "two minutes"),
        ([rest], "has no label"),
    ]:
        assert message in lab.start("model", "train", "mental", *words, "--out", lab.folder / "never.json").expect(BAD_INPUT).stderr
    assert not list(lab.folder.glob("never*"))
