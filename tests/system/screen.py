"""Drives the real window on a display of its own, with real clicks and keys."""

import array
import contextlib
import json
import os
import subprocess

from lab import Process, wait_for


class Display:
    def __init__(self, size="1366x768"):
        self.size = size
        reader, writer = os.pipe()
        command = ["Xvfb", "-displayfd", str(writer), "-screen", "0", f"{size}x24", "-nolisten", "tcp", "-noreset"]
        self._server = subprocess.Popen(command, pass_fds=[writer], stderr=subprocess.DEVNULL)
        os.close(writer)
        with os.fdopen(reader) as answer:
            self.name = ":" + answer.readline().strip()

    def do(self, *words):
        subprocess.run(["xdotool", *map(str, words)], env=os.environ | {"DISPLAY": self.name}, check=True)

    def close(self):
        self._server.terminate()
        self._server.wait()


class Console(Process):
    """Finds things by the outline that the window writes of itself."""

    def __init__(self, lab, display, *words, command="console", environment=None):
        self.display = display
        outline = lab.new_path("outline")
        self._outline = outline.with_suffix(".participant") if "participant" in words else outline
        settings = {"DISPLAY": display.name, "CAPNOLAB_CONSOLE_OUTLINE": str(outline), "LP_NUM_THREADS": "0"}
        size = ["--size", display.size] if command == "console" else []
        super().__init__(lab, [command, *words, *size], env=lab.environment | settings | (environment or {}))
        self.wait_until(self.items, "the window was drawn")
        display.do("mousemove", 683, 760)

    def items(self):
        with contextlib.suppress(FileNotFoundError):
            return json.loads(self._outline.read_text())
        return []

    def texts(self):
        return [item["text"] for item in self.items()]

    def shows(self, words):
        return any(words in text for text in self.texts())

    def see(self, words):
        return wait_for(
            lambda: next((item for item in self.items() if words in item["text"]), None),
            lambda: f"'{words}' among {self.texts()} {self.account()}",
        )

    def control(self, name, index=0):
        """Waits until it is there and enabled."""
        return wait_for(
            lambda: [item for item in self.items() if item["control"] and item["text"] == name][index:],
            lambda: f"the control '{name}' among {self.texts()} {self.account()}",
        )[0]

    def click(self, name, index=0):
        item = self.control(name, index)
        self.display.do("mousemove", item["x"], item["y"], "click", 1)

    def type_into(self, name, text):
        self.click(name)
        self.display.do("key", "ctrl+a", "type", text.rstrip("\n"))
        if text.endswith("\n"):
            self.press("Return")

    def press(self, *keys):
        self.display.do("key", *keys)


class Loudspeaker:
    """A sound server of its own with one silent output, and an ear on that output."""

    RATE = 22050

    def __init__(self, lab):
        home = lab.new_path("sound")
        home.mkdir()
        (home / "alsa.conf").write_text("pcm.default { type pulse device room }\n")
        self.environment = {"PULSE_SERVER": f"unix:{home}/socket", "ALSA_CONFIG_PATH": str(home / "alsa.conf")}
        private = {"HOME": str(home), "XDG_RUNTIME_DIR": str(home), "DBUS_SESSION_BUS_ADDRESS": f"unix:path={home}/none"}
        options = {"env": self.environment | private | {"PATH": os.environ["PATH"]}, "stderr": subprocess.DEVNULL}
        modules = ["module-null-sink sink_name=room", f"module-native-protocol-unix auth-anonymous=1 socket={home}/socket"]
        server = ["pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no", "--realtime=no"]
        lab.started.append(subprocess.Popen([*server, "--disable-shm=yes", "-L", modules[0], "-L", modules[1]], **options))
        wait_for((home / "socket").exists, "the sound server")
        self._heard = home / "heard.raw"
        ear = ["parec", "-d", "room.monitor", f"--rate={self.RATE}", "--channels=1", "--format=s16le", "--latency-msec=50"]
        with open(self._heard, "wb") as file:
            lab.started.append(subprocess.Popen(ear, stdout=file, **options))

    def loudest(self, seconds):
        """The peak of the last so many seconds, where full scale is 1. None until that much has been heard."""
        samples = array.array("h", (heard := self._heard.read_bytes())[: len(heard) // 2 * 2])
        count = seconds * self.RATE
        return max(map(abs, samples[-count:])) / 32768 if len(samples) >= count else None
