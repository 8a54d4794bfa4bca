// Real PortAudio capture, from the null sink of a PulseAudio server that the test starts for itself.

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <numbers>
#include <numeric>

#include "core/error.hpp"
#include "drivers/devices.hpp"
#include "tests/drivers/bench.hpp"

namespace capnolab {
namespace {

constexpr int rate = 48000;

/// A program that runs for as long as this object, or the test, lives.
class Program {
 public:
  Program(Lines words, const Path& log) {
    std::vector<char*> arguments;
    for (auto& word : words) arguments.push_back(word.data());
    arguments.push_back(nullptr);
    pid_ = fork();
    if (pid_ < 0) throw_errno("fork");
    if (pid_ > 0) return;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    dup2(open(log.c_str(), O_WRONLY | O_CREAT | O_APPEND, 0600), STDERR_FILENO);
    execvp(arguments[0], arguments.data());
    _exit(127);
  }
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;
  ~Program() {
    kill(pid_, SIGKILL);
    waitpid(pid_, nullptr, 0);
  }

 private:
  pid_t pid_;
};

bool eventually(const std::function<bool()>& condition) {
  for (const auto deadline = HostClock::now() + 30s; HostClock::now() < deadline; poll(nullptr, 0, 20)) {
    if (condition()) return true;
  }
  return false;
}

class SoundCard : public testing::Test {
 protected:
  void SetUp() override {
    const std::string socket = folder / "socket";
    // Nothing here may reach the user's own sound system.
    for (const auto* name : {"HOME", "XDG_RUNTIME_DIR", "XDG_CONFIG_HOME", "PULSE_RUNTIME_PATH"}) {
      set(name, folder.path());
    }
    for (const auto* name : {"DBUS_SESSION_BUS_ADDRESS", "DBUS_SYSTEM_BUS_ADDRESS"}) {
      set(name, "unix:path=" + (folder / "no-bus").string());
    }
    set("JACK_DEFAULT_SERVER", folder.path().filename());
    set("DISPLAY", "");
    set("PULSE_SERVER", "unix:" + socket);
    set("ALSA_CONFIG_PATH", folder / "alsa.conf");
    write_file(folder / "alsa.conf",
               "pcm.default { type pulse device bench.monitor }\n"
               "pcm.mask_one { type pulse device bench.monitor }\n"
               "pcm.mask_two { type pulse device bench.monitor }\n");
    server.emplace(Lines{"pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no",
                         "--realtime=no", "--high-priority=no", "--disable-shm=yes", "-L",
                         "module-null-sink sink_name=bench rate=48000 channels=1 format=s16le norewinds=1",
                         "-L", "module-native-protocol-unix auth-anonymous=1 socket=" + socket},
                   folder / "log");
    ASSERT_TRUE(eventually([&] { return std::filesystem::exists(socket); }))
        << "PulseAudio did not start; ./dev test installs it. " << read_text_file(folder / "log");
  }

  void TearDown() override {
    for (const auto& [name, value] : saved)
      value ? setenv(name.c_str(), value->c_str(), 1) : unsetenv(name.c_str());
  }

  void set(const char* name, const std::string& value) {
    const char* before = std::getenv(name);
    saved[name] = before != nullptr ? std::optional<std::string>(before) : std::nullopt;
    setenv(name, value.c_str(), 1);
  }

  static std::string microphone(const std::string& device, int hertz = rate) {
    return fmt::format("{{driver: microphone, device: {}, rate: {} Hz}}", device, hertz);
  }

  ScratchFolder folder;
  std::map<std::string, std::optional<std::string>> saved;
  std::optional<Program> server;
};

TEST_F(SoundCard, RecordsAToneAtItsFrequencyAndLevel) {
  std::string tone;
  for (int i = 0; i < 40 * rate; ++i) {
    const auto sample = std::lround(8192 * std::sin(2 * std::numbers::pi * 1000 * i / rate));
    tone += {static_cast<char>(sample), static_cast<char>(sample >> 8)};
  }
  write_file(folder / "tone.raw", tone);
  const Program player({"pacat", "--device=bench", "--format=s16le", "--rate=48000", "--channels=1", "--raw",
                        folder / "tone.raw"},
                       folder / "log");

  Bench bench(microphone("default"));
  const auto link = bench.instrument.address->open();
  Values& sound = bench.values[0];
  ASSERT_TRUE(eventually([&] {
    const std::string bytes = link->read();
    // A second of sound with no declared loss, and none of the silence before the player starts.
    if (!link->take_loss().empty()) sound.clear();
    bench.feed(bytes);
    if (std::search_n(sound.begin(), sound.end(), 3, 0.0) != sound.end()) sound.clear();
    return sound.size() >= rate;
  }));
  sound.resize(rate);

  int cycles = 0;
  for (std::size_t i = 1; i < sound.size(); ++i) cycles += sound[i - 1] < 0 && sound[i] >= 0 ? 1 : 0;
  EXPECT_NEAR(cycles, 1000, 1);
  const double rms = std::sqrt(std::inner_product(sound.begin(), sound.end(), sound.begin(), 0.0) / rate);
  EXPECT_NEAR(rms, 0.25 / std::numbers::sqrt2, 0.001);
}

TEST_F(SoundCard, IsListedAndFoundByPartOfItsNameWithNoChatter) {
  testing::internal::CaptureStderr();
  const auto inputs = list_audio_inputs();
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
  const auto chosen =
      std::find_if(inputs.begin(), inputs.end(), [](const auto& input) { return input.is_default; });
  ASSERT_NE(chosen, inputs.end());
  EXPECT_EQ(chosen->name, "default");
  EXPECT_GE(chosen->channels, 1);

  const auto resolve = [](const std::string& device) {
    return instrument_from(microphone(device)).address->resolve();
  };
  EXPECT_EQ(resolve("K_TWO"), "audio input 'mask_two'");
  EXPECT_TRUE(fails_with([&] { resolve("mask_"); }, "fits several audio inputs"));
  EXPECT_TRUE(fails_with([&] { resolve("absent"); }, "there is no free audio input 'absent'"));
}

TEST_F(SoundCard, SoundThatIsNotReadInTimeIsDeclaredLostAndSoIsTheCard) {
  const auto link = instrument_from(microphone("default", 192000)).address->open();
  // The smallest pipe fills between any two of our reads.
  ASSERT_TRUE(eventually([&] {
    link->read();
    return fcntl(link->descriptor(), F_SETPIPE_SZ, 4096) > 0;
  }));
  EXPECT_TRUE(
      eventually([&] { return !link->read().empty() && link->take_loss() == "sound was not read in time"; }));
  server.reset();
  EXPECT_TRUE(eventually([&] { return fails_with([&] { link->read(); }, "it has stopped"); }));
}

}  // namespace
}  // namespace capnolab
