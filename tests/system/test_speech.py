"""`analyze speech`, on real voices beside Praat."""

import json
import shutil
import subprocess
import wave

import numpy as np
import pytest
from lab import BAD_INPUT, COMPLETED, PUBLIC_DATA

SPEECH = PUBLIC_DATA / "speech"
PRAAT_SCRIPT = """form Pitch
  sentence file
endform
Read from file: file$
To Pitch: 0.01, 75, 600
frames = Get number of frames
for frame to frames
  time = Get time from frame number: frame
  pitch = Get value in frame: frame, "Hertz"
  if pitch = undefined
    pitch = 0
  endif
  appendInfoLine: time, " ", pitch
endfor
"""

needs_speech = pytest.mark.skipif(not SPEECH.is_dir(), reason="the public recordings of speech are absent")


def analyze(lab, file, *options):
    return json.loads(lab.start("analyze", "speech", file, "--json", *options).expect(COMPLETED).stdout)


def write_wav(path, rate, samples):
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, rate, 0, "NONE", ""))
        file.writeframes((np.clip(samples, -1, 1) * 32767).astype("<i2").tobytes())
    return path


@needs_speech
@pytest.mark.parametrize("speaker", range(5))
def test_pitch_is_within_5_percent_of_praats(lab, speaker):
    assert shutil.which("praat"), "./dev test installs it"
    voices = {}
    for file in sorted([*SPEECH.glob("*.flac"), *SPEECH.glob("digits/*.wav")]):
        voices.setdefault(file.name.split("_")[1], []).append(file.resolve())
    name, files = sorted(voices.items())[speaker]
    script = lab.write("pitch", ".praat", PRAAT_SCRIPT)
    ours, theirs = [], []
    for file in files:
        times, pitches = np.loadtxt(subprocess.check_output(["praat", "--no-pref-files", "--run", script, file], text=True).splitlines()).T
        frames = analyze(lab, file, "--per-frame")["frames"]
        ours += [frames["pitch_hz"][np.abs(np.array(frames["time_s"]) - time).argmin()] or 0 for time in times]
        theirs += list(pitches)
    ours, theirs = np.array(ours), np.array(theirs)
    both = (ours > 0) & (theirs > 0)
    close = np.abs(ours[both] / theirs[both] - 1) <= 0.05
    print(f"{name}: {close.sum()} of {both.sum()} frames are close; Praat has {(theirs > 0).sum()} voiced")
    assert close.mean() >= 0.9
    assert both.sum() >= 0.85 * (theirs > 0).sum(), "agreement must not come from calling little voiced"


@needs_speech
def test_functionals_agree_with_numpy_and_scipy(lab):
    from scipy import linalg, stats

    result = analyze(lab, sorted(SPEECH.glob("*.flac"))[0], "--per-frame", "--per-segment")
    smooth = np.convolve(np.pad(result["frames"]["mfcc_2"], 1, "edge"), np.ones(3) / 3, "valid")
    delta = np.convolve(np.pad(smooth, 2, "edge"), np.array([2, 1, 0, -1, -2]) / 10, "valid")
    for name, x in [("mfcc_2", smooth), ("mfcc_2_delta", delta)]:
        time = np.arange(len(x)) / 100
        r = np.correlate(x, x, "full")[len(x) - 1 :][:6]
        predictors = -linalg.solve_toeplitz(r[:5], r[1:])
        parabola = np.polyfit(time, x, 2)
        expected = {
            "quartile_1": np.percentile(x, 25),
            "quartile_2": np.median(x),
            "range_1_99": np.ptp(np.percentile(x, [1, 99])),
            "deviation": x.std(),
            "skewness": stats.skew(x),
            "kurtosis": stats.kurtosis(x, fisher=False),
            "linear_slope": np.polyfit(time, x, 1)[0],
            "quadratic_a": parabola[0],
            "quadratic_b": parabola[1],
            "quadratic_error": np.mean((np.polyval(parabola, time) - x) ** 2),
            "centroid": np.average(time, weights=np.abs(x)) / time[-1],
            "lp_gain": (r[0] + predictors @ r[1:]) / len(x),
        } | {f"lp_{i + 1}": value for i, value in enumerate(predictors)}
        assert {key: result["features"][f"{name}.{key}"] for key in expected} == pytest.approx(expected, rel=1e-4, abs=1e-5)

    phrases = [segment for segment in result["segments"] if segment["kind"] == "speech"]
    assert len(phrases) == result["features"]["phrase_count"] > 3
    for phrase in phrases:
        assert phrase["features"]["duration_s"] == pytest.approx(phrase["end_s"] - phrase["start_s"])


def test_what_is_no_sound_is_refused(lab):
    for file, complaint in [
        (write_wav(lab.new_path("short", ".wav"), 16000, np.zeros(100)), "too little data"),
        (lab.trace("sound", 50, [0.1, -0.1] * 100), "sample rate, 50 Hz, is too low"),
        (lab.trace("sound", 8000, [900, -900] * 800), "sound runs from -1 to 1"),
        (lab.trace("sound", 8000, [0.1] * 800 + [""] + [0.1] * 800), "gap at 0.10 s"),
    ]:
        assert complaint in lab.start("analyze", "speech", file).expect(BAD_INPUT).stderr
