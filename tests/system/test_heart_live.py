"""ECG, straps and acoustic sensors in a run, against their emulators."""

import json
import signal
import statistics
import subprocess
import sys

import pytest
from lab import BAD_INPUT, COMPLETED, ROOT, SANITIZED, STOPPED, Truth, wait_for
from mishaps import pid_of, send

SPEED = 5 if SANITIZED else 12
UNTIL_CONFIRMED = "{name: hold, confirm: Done.}"


def worn(lab, *sensors, options=(), speed=SPEED):
    return lab.sim("--lab", "bare", "--speed", speed, *(f"--with={sensor}" for sensor in sensors), *options)


def values(run, stream, start=0, end=1e9):
    return [value for time, value in run.readings(stream) if start <= time < end]


def wait_for_values(run, stream, count, holds=lambda value: value is not None):
    """Until its last so many are as wanted."""
    run.wait_until(lambda: len(last := values(run, stream)[-count:]) == count and all(map(holds, last)), f"{stream} was as wanted")


def assert_true_intervals(measured, truth, tolerance_ms):
    """They are a run of the virtual heart's own."""
    column = [row["last_rr_ms"] for row in truth.rows()]
    close = [any(abs(value - true) < tolerance_ms for true in set(column)) for value in measured]
    assert len(measured) > 20 and all(close)
    assert statistics.stdev(measured) == pytest.approx(statistics.stdev(column), rel=0.5)


def test_every_sensor_hears_the_same_heart(lab):
    sim = worn(lab, "cyton", "strap", "body-audio")
    run = lab.run(lab.protocol("{name: rest, duration: 130 s}", rules=[]), sim.rig).expect(COMPLETED)
    ecg, strap, sound = (values(run, stream) for stream in ["rr", "strap_rr", "acoustic_rr"])
    assert_true_intervals(ecg, sim.truth, 3)
    for other, tolerance in [(strap, 3), (sound, 12)]:
        stretch = other[15:45]
        assert any(ecg[shift : shift + 30] == pytest.approx(stretch, abs=tolerance) for shift in range(len(ecg) - 30))
    for stream in ["heart_rate", "strap_heart_rate", "acoustic_heart_rate"]:
        assert statistics.mean(values(run, stream, 60)) == pytest.approx(60000 / statistics.mean(ecg), abs=2)
    assert statistics.median(filter(None, values(run, "acoustic_breath_rate"))) == pytest.approx(13, abs=2.5)
    assert statistics.median(filter(None, values(run, "transit_time"))) == pytest.approx(85, abs=1)
    assert run.sql("SELECT * FROM gaps") == [] and run.events("alarm_raised") == []

    offline = json.loads(lab.start("analyze", "ecg", run.export() / "ecg.csv", "--json").expect(COMPLETED).stdout)["beats_s"]
    assert [1000 * (b - a) for a, b in zip(offline, offline[1:])][:60] == pytest.approx(ecg[:60], abs=1)
    (epoch,) = (event for event in run.events("hrv_epoch") if event["time_s"] == 60)
    assert epoch["details"]["rmssd_ms"] == values(run, "rmssd")[1] > 10
    assert values(run, "rr_breath_rate")[1] == pytest.approx(13, abs=3.5)
    assert "Poincaré plot" in (run.folder / "report.html").read_text()


@pytest.mark.parametrize(
    "sensor, fault, reason",
    [
        ("cyton", "ecg:sensor-off", "a lead may be off"),
        ("daq-ecg", "ecg:sensor-off", "mains hum"),
        ("cyton", "ecg:frozen", "flat line"),
        ("strap", "strap:sensor-off", "off the skin"),
        ("strap", "strap:unplug", "disconnected"),
    ],
)
def test_a_fault_gives_no_heart_rate_and_says_why(lab, sensor, fault, reason):
    sim = worn(lab, sensor)
    run = lab.run(lab.protocol(UNTIL_CONFIRMED, rules=[]), sim.rig)
    run.wait_for_event("protocol_started")
    wait_for_values(run, "heart_rate", 5)
    sim.inject(f"{fault}+25s")
    told = run.wait_until(lambda: run.sql("SELECT time_s FROM events WHERE text LIKE ? ORDER BY time_s", f"%{reason}%"), "it said why")[0]["time_s"]
    run.wait_until(lambda: len([value for value in values(run, "heart_rate", told + 10) if value]) > 5, "the rate came back")
    run.command("confirm")
    run.expect(COMPLETED)
    assert not any(values(run, "heart_rate", told + 1, told + 10))
    assert all(500 < value < 1100 for value in values(run, "nn") if value)


@pytest.mark.parametrize("sensors", ["body-audio", "body-daq"])
def test_the_shipped_protocol_alarms_on_a_motionless_worker(lab, sensors):
    run = lab.run(ROOT / "protocols/motionless.yaml", "sim-heart", "--speed", SPEED / 2, "--with", sensors).expect(COMPLETED)
    down, up = (event["time_s"] for event in run.events("step_started")[1:])
    (raised,), (cleared,) = ([event for event in run.events(kind) if event["name"] == "motionless"] for kind in ["alarm_raised", "alarm_cleared"])
    assert 30 < raised["time_s"] - down < 38 and up < cleared["time_s"] < up + 8
    for stream in ["acoustic_heart_rate", "acoustic_breath_rate", "transit_time"]:
        assert not any(values(run, stream, down - 10, down)) and not any(values(run, stream, up + 8, up + 20))
        assert all(values(run, stream, up - 20, up))
    assert "movement" in run.events("signal_withheld")[0]["text"]
    truth = Truth(run.folder / "simulator/truth.csv").rows()
    assert statistics.mean(values(run, "acoustic_heart_rate", up - 40, up)) == pytest.approx(statistics.mean(row["heart_rate_bpm"] for row in truth), abs=3)


@pytest.mark.parametrize("fault", ["frozen", "garbage"])
def test_dead_sensors_are_not_taken_for_stillness_or_for_movement(lab, fault):
    sim = worn(lab, "body-audio")
    run = lab.run(lab.protocol(UNTIL_CONFIRMED, rules=["{name: down, signal: motionless, above: 60 min}"]), sim.rig)
    run.wait_for_event("protocol_started")
    sim.inject(f"body-sounds:{fault}")
    assert "motionless: no valid reading" in run.expect(STOPPED).info()["reason"]


def test_a_cuff_turns_transit_time_into_a_trend_that_outlives_a_restart(lab):
    sim = worn(lab, "body-audio")
    run = lab.run(lab.protocol(UNTIL_CONFIRMED, rules=[]), sim.rig)
    run.wait_for_event("protocol_started")
    wait_for_values(run, "transit_time", 30)
    assert not any(values(run, "systolic_trend"))
    run.command("enter", "cuff_systolic", "118 mmHg")
    run.wait_for_event("cuff_calibrated")
    send(pid_of(run, "acoustic"), signal.SIGKILL)
    with open(sim.folder / "cues.txt", "a") as cues:
        cues.write("pain on\n")
    wait_for_values(run, "systolic_trend", 8, lambda value: value and abs(value - 140) < 3)
    assert sim.truth.rows()[-1]["systolic_mmhg"] > 134


def test_a_strap_through_a_real_bus_and_another_projects_bluez(lab):
    dbus = pytest.importorskip("dbus")
    socket, address = lab.system_bus, "A0:9E:1A:12:34:56"
    rig = lab.write("rig", ".yaml", f"version: 1\ninstruments:\n  strap: {{driver: heart-strap, address: '{address}', bus: {socket}}}\n")
    protocol = lab.protocol(UNTIL_CONFIRMED, rules=[])
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    bus = dbus.bus.BusConnection(lab.start_system_bus())
    assert "systemctl start bluetooth" in lab.run(protocol, rig).expect(BAD_INPUT).stderr

    lab.started.append(subprocess.Popen([sys.executable, "-m", "dbusmock", "--system", "--template", "bluez5"], env=lab.environment, **quiet))
    wait_for(lambda: bus.name_has_owner("org.bluez"), "BlueZ")

    def mock(path, interface="org.freedesktop.DBus.Mock"):
        return dbus.Interface(bus.get_object("org.bluez", path), interface)

    mock("/", "org.bluez.Mock").AddAdapter("hci0", "host")
    assert "bluetoothctl scan on" in lab.run(protocol, rig).expect(BAD_INPUT).stderr
    device = mock("/", "org.bluez.Mock").AddDevice("hci0", address, "strap")
    measurement, gatt = f"{device}/service000e/char000f", "org.bluez.GattCharacteristic1"
    properties = {"UUID": "00002a37-0000-1000-8000-00805f9b34fb", "Value": dbus.Array([], "y")}
    mock("/").AddObject(measurement, gatt, properties, [("StartNotify", "", "", "")])
    mock(device).AddMethod("org.bluez.Device1", "Connect", "", "", "self.Set('org.bluez.Device1', 'ServicesResolved', True)")

    run = lab.run(protocol, rig)
    run.wait_until(lambda: mock(measurement).GetMethodCalls("StartNotify"), "it asked to be notified")

    def notify(packet):
        mock(measurement, dbus.PROPERTIES_IFACE).Set(gatt, "Value", dbus.Array(bytes.fromhex(packet), "y"))

    # No beat can be put before the start of the run.
    run.wait_until(lambda: notify("0049") or any(time > 2 for time, _ in run.readings("heart_rate")), "it had run for 2 s")
    notify("10495E039603")
    run.wait_until(lambda: len(values(run, "rr")) == 2, "the intervals were recorded")
    (first, _), (second, _) = run.readings("rr")
    assert values(run, "rr") == pytest.approx([842, 896], abs=0.6) and second - first == pytest.approx(0.896, abs=0.01)
    assert set(values(run, "heart_rate")) == {73}


@pytest.mark.parametrize(
    "old, new, complaint",
    [
        ("neck_sound: {hears", "nek_sound: {hears", "did you mean 'neck_sound'"),
        (", motion_above: -20 dBFS}\n    wrist", "}\n    wrist", "motion_above"),
        ("-20 dBFS", "0.4 V", "dBFS"),
        ("to: wrist_sound", "to: neck_sound", "two different sensors"),
        ("  transit:", "  heart_rates: {from: 10 bpm, to: 100 bpm}\n  transit:", "30 to 240 bpm"),
    ],
)
def test_a_bad_acoustic_section_is_named(lab, old, new, complaint):
    example = ROOT / "config/heart-example.yaml"
    lab.start("check", "motionless", "--rig", example).expect(COMPLETED)
    rig = lab.write("rig", ".yaml", example.read_text().replace(old, new))
    assert complaint in lab.start("check", "motionless", "--rig", rig).expect(BAD_INPUT).stderr
