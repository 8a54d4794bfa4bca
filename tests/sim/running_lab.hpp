#pragma once

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <stdexcept>
#include <thread>

#include "core/text.hpp"
#include "sim/lab.hpp"
#include "tests/support/fixtures.hpp"

namespace capnolab {

inline void await(const std::function<bool()>& condition) {
  for (const auto deadline = HostClock::now() + 20s; !condition(); std::this_thread::sleep_for(1ms)) {
    if (HostClock::now() > deadline) throw std::runtime_error("the awaited condition never came");
  }
}

/// The far end of one of the simulator's ports.
class Client {
 public:
  explicit Client(const Path& path, int mode = O_RDWR)
      : port_(open(path.c_str(), mode | O_NOCTTY | O_NONBLOCK)) {
    if (!port_) throw std::runtime_error("cannot open " + path.string());
  }

  int descriptor() const { return port_.get(); }

  void say(std::string_view bytes) const {
    ASSERT_EQ(write(port_.get(), bytes.data(), bytes.size()), static_cast<ssize_t>(bytes.size()));
  }

  std::string take(std::size_t count) {
    while (unread_.size() < count) fill();
    std::string bytes = unread_.substr(0, count);
    unread_.erase(0, count);
    return bytes;
  }

  std::string line(std::string_view ending = "\r\n") {
    while (unread_.find(ending) == std::string::npos) fill();
    std::string text = take(unread_.find(ending));
    take(ending.size());
    return text;
  }

  std::string ask(const std::string& command, std::string_view ending = "\r\n") {
    say(command + '\r');
    return line(ending);
  }

  std::string line_with(std::string_view part) {
    std::string text;
    await([&] { return (text = line()).find(part) != std::string::npos; });
    return text;
  }

  std::vector<int> int16s(std::size_t count) {
    const std::string bytes = take(2 * count);
    std::vector<int> words(count);
    for (std::size_t i = 0; i < count; ++i) {
      words[i] = static_cast<std::int16_t>((bytes[2 * i] & 0xFF) | (bytes[2 * i + 1] & 0xFF) << 8);
    }
    return words;
  }

 private:
  void fill() {
    std::array<char, 65536> buffer;
    ssize_t count = 0;
    await([&] {
      pollfd readable{port_.get(), POLLIN, 0};
      poll(&readable, 1, 100);
      return (count = read(port_.get(), buffer.data(), buffer.size())) > 0;
    });
    unread_.append(buffer.data(), count);
  }

  Descriptor port_;
  std::string unread_;
};

/// A simulator on a thread of the test, at speed 30 unless told otherwise.
class RunningLab {
 public:
  explicit RunningLab(LabOptions options = {}, double speed = 30) : options_(std::move(options)) {
    options_.dir = folder_ / "a \"lab\": #1";
    options_.pace = {speed};
    thread_ = std::jthread([this](const std::stop_token& stop) {
      run_lab(options_, [&] {
        std::this_thread::sleep_for(stall_.exchange(0ms));
        return !stop.stop_requested();
      });
    });
    await([&] { return std::filesystem::exists(file("rig.yaml")); });
  }

  const LabOptions& options() const { return options_; }
  Path file(const Path& name) const { return options_.dir / name; }
  Client connect(const std::string& name, int mode = O_RDWR) const {
    return Client(file("ports") / name, mode);
  }
  void stall(std::chrono::milliseconds wall) { stall_ = wall; }
  void stop() { thread_ = {}; }

  /// A column of the newest whole row of truth.csv.
  double truth(std::string_view column) const {
    const std::string text = read_text_file(file("truth.csv"));
    const auto rows = split(text, '\n');
    const auto names = split(rows.front(), ',');
    const auto index = std::find(names.begin(), names.end(), column) - names.begin();
    return std::stod(std::string(split(rows.at(rows.size() - 2), ',').at(index)));
  }

  void await_truth(std::string_view column, double value) const {
    await([&] { return std::abs(truth(column) - value) < 0.002; });
  }

  /// Lets simulated time go by.
  void pass(Seconds time) const {
    const double end = truth("time_s") + time.count();
    await([&] { return truth("time_s") >= end; });
  }

  /// Returns once the fault has started or been rejected.
  void inject(const std::string& spec) const {
    const auto logged = std::filesystem::file_size(file("faults.csv"));
    Client(file("inject.txt"), O_WRONLY | O_APPEND).say(spec + '\n');
    await([&] { return std::filesystem::file_size(file("faults.csv")) > logged; });
  }

 private:
  ScratchFolder folder_;
  LabOptions options_;
  std::atomic<std::chrono::milliseconds> stall_{0ms};
  std::jthread thread_;
};

inline double number_after(const std::string& line, const std::string& key) {
  return std::stod(line.substr(line.find(key) + key.size()));
}

inline void start_daq(Client& daq, const std::string& srate, const std::string& dec) {
  daq.say("stop\r");
  daq.line("stop\r");
  for (const auto& command :
       std::vector<std::string>{"encode 0", "ps 0", "slist 0 0", "dec " + dec, "srate " + srate}) {
    EXPECT_EQ(daq.ask(command, "\r"), command);
  }
  daq.say("start\r");
}

}  // namespace capnolab
