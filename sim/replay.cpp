#include "sim/replay.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/error.hpp"
#include "core/text.hpp"

namespace capnolab {
namespace {

struct Signal {
  std::string_view name;
  std::string_view unit;
  bool can_be_missing = true;  // whether its instrument has a way to say so
};

constexpr auto signals = std::to_array<Signal>({{"co2", "%"},
                                                {"flow", "L/min", false},
                                                {"tcpco2", "mmHg"},
                                                {"spo2", "%"},
                                                {"heart_rate", "bpm"},
                                                {"ecg", "mV"},
                                                {"mask_audio", "", false}});

const Signal& find_signal(std::string_view name) {
  std::vector<std::string> names;
  for (const auto& signal : signals) {
    if (signal.name == name) return signal;
    names.emplace_back(signal.name);
  }
  throw InputError(fmt::format("'{}' cannot be replayed; the signals are {}", name, join(names, ", ")));
}

}  // namespace

Unit replay_unit(std::string_view signal) { return find_unit(find_signal(signal).unit).value_or(Unit{}); }

namespace sim {

void check_replays(const std::vector<Replay>& replays) {
  for (const auto& replay : replays) {
    const Signal& signal = find_signal(replay.signal);
    const auto refuse = [&](std::string_view why) {
      return InputError(fmt::format("the replay of {} {}", replay.signal, why));
    };
    const auto same_signal = [&](const Replay& other) { return other.signal == replay.signal; };
    if (std::count_if(replays.begin(), replays.end(), same_signal) > 1) throw refuse("is given twice");
    if (!std::isfinite(replay.rate.value) || replay.rate.value <= 0) throw refuse("needs a rate above zero");
    if (replay.samples.empty()) throw refuse("has no samples");
    for (std::size_t i = 0; i < replay.samples.size(); ++i) {
      if (std::isinf(replay.samples[i])) throw refuse(fmt::format("is infinite at sample {}", i + 1));
      if (std::isnan(replay.samples[i]) && !signal.can_be_missing) {
        throw refuse(fmt::format("lacks sample {}, and its instrument cannot send a gap; fill it", i + 1));
      }
    }
  }
}

Playback::Playback(const std::vector<Replay>& replays, std::string_view signal) {
  for (const auto& replay : replays) {
    if (replay.signal == signal) replay_ = &replay;
  }
}

void Playback::start(Seconds time) {
  if (!start_) start_ = time;
}

std::optional<double> Playback::position(Seconds time) const {
  if (replay_ == nullptr || !start_) return std::nullopt;
  const double exact = std::max(0.0, (time - *start_).count() * replay_->rate.value);
  // Rounding in the clock must not pick the sample before, or blend in a missing neighbour.
  const double nearest = std::round(exact);
  return std::abs(exact - nearest) < 1e-3 ? nearest : exact;
}

std::optional<double> Playback::interpolated(Seconds time) const {
  const auto at = position(time);
  if (!at) return std::nullopt;
  const auto& samples = replay_->samples;
  if (*at >= static_cast<double>(samples.size() - 1)) return samples.back();
  const auto index = static_cast<std::size_t>(*at);
  const double part = *at - static_cast<double>(index);
  return part == 0 ? samples[index] : samples[index] + part * (samples[index + 1] - samples[index]);
}

std::optional<double> Playback::held(Seconds time) const {
  const auto at = position(time);
  if (!at || *at >= static_cast<double>(replay_->samples.size())) return std::nullopt;
  return replay_->samples[static_cast<std::size_t>(*at)];
}

}  // namespace sim
}  // namespace capnolab
