#include "sim/emulators/dataq.hpp"

#include <fmt/core.h>

#include <chrono>

#include "core/text.hpp"

namespace capnolab::sim {
namespace {

constexpr double clock_hz = 60e6;
constexpr Volts full_scale{10};

std::optional<std::string_view> info(int item) {
  constexpr auto items = std::to_array<std::pair<int, std::string_view>>(
      {{0, "DATAQ"}, {1, "2108"}, {2, "87"}, {6, "00000001"}, {9, "60000000"}});
  for (const auto& [number, text] : items) {
    if (number == item) return text;
  }
  return std::nullopt;
}

}  // namespace

Dataq::Dataq(const Bench& bench, Instrument instrument, std::string_view signal)
    : Emulator(instrument, open_pty(bench.port(instrument)), bench.options.seed),
      playback_(bench.options.replays, signal) {}

void Dataq::measure(const Body& body) {
  sense(body);
  while (scans_ && scans_->take(clock())) {
    const Seconds time = scans_->time();
    scan(time);
  }
}

void Dataq::scan(Seconds time) {
  playback_.start(time);
  Volts signal = unless_frozen(last_, output(playback_, time));
  signal = std::isnan(signal.value) ? full_scale * -1 : std::clamp(signal, full_scale * -1, full_scale);
  for (const int input : settings_.inputs) {
    const Volts level = input == 0 ? signal : other_input(input);
    if (settings_.ascii) {
      packet_ += fmt::format("{:.4f},", level.value);
    } else {
      append_int16(packet_, 32768 * (level / full_scale));
    }
  }
  if (settings_.ascii) packet_.back() = '\r';
  const auto whole =
      settings_.ascii ? packet_.size() : packet_.size() - packet_.size() % settings_.packet_bytes;
  send(std::string_view(packet_).substr(0, whole));
  packet_.erase(0, whole);
}

void Dataq::obey(std::string_view command) {
  auto words = split(command, ' ');
  std::erase(words, "");
  if (words.empty()) return;
  if (words[0] == "stop") {
    scans_.reset();
    packet_.clear();
    send("stop\r");
    return;
  }
  if (scans_) return;
  if (words[0] == "start") {
    scans_.emplace(clock(), Seconds(settings_.srate / clock_hz * settings_.decimation));
    return;
  }
  std::vector<int> numbers;
  for (std::size_t i = 1; i < words.size(); ++i) numbers.push_back(parse_digits(words[i]).value_or(-1));
  if (const auto text = words[0] == "info" && numbers.size() == 1 ? info(numbers[0]) : std::nullopt) {
    send(fmt::format("{} {}\r", command, *text));
  } else {
    send(fmt::format("{}{}\r", command, configure(words[0], numbers) ? "" : " command not found"));
  }
}

bool Dataq::configure(std::string_view verb, const std::vector<int>& numbers) {
  const auto within = [&](std::size_t i, int least, int most) {
    return numbers[i] >= least && numbers[i] <= most;
  };
  if (verb == "slist" && numbers.size() == 2) {
    auto& inputs = settings_.inputs;
    if (!within(0, 0, std::min(7, static_cast<int>(inputs.size()))) || !within(1, 0, 7)) return false;
    inputs.resize(numbers[0]);
    inputs.push_back(numbers[1]);
    return true;
  }
  if (verb == "filter") return numbers.size() == 2;  // accepted, but every mode gives the last point
  if (numbers.size() != 1) return false;
  if (verb == "encode" && within(0, 0, 1)) {
    settings_.ascii = numbers[0] == 1;
  } else if (verb == "ps" && within(0, 0, 7)) {
    settings_.packet_bytes = std::size_t{16} << numbers[0];
  } else if (verb == "dec" && within(0, 1, 512)) {
    settings_.decimation = numbers[0];
  } else if (verb == "srate" && within(0, 375, 65535)) {
    settings_.srate = numbers[0];
  } else {
    return false;
  }
  return true;
}

void Dataq::lose_power() {
  settings_ = {};
  scans_.reset();
  packet_.clear();
}

std::string daq_entry(const Path& port, std::string_view rate) {
  return fmt::format("driver: dataq\nmodel: DI-2108\nport: {}\nrate: {}\nchannels:", yaml_path(port), rate);
}

std::string channel_entry(int input, std::string_view stream, std::string_view points) {
  const auto made = format_utc(std::chrono::system_clock::now());
  return fmt::format(
      "\n  - input: {}\n"
      "    stream: {}\n"
      "    calibration:\n"
      "      made: {}Z\n"
      "      technician: the simulator\n"
      "      certificate: simulated\n"
      "      points: [{}]",
      input, stream, made.substr(0, made.find('.')), points);
}

}  // namespace capnolab::sim
