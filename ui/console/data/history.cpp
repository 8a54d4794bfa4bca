#include "ui/console/data/history.hpp"

#include "orchestrator/client/wording.hpp"

namespace capnolab {

namespace {

constexpr Duration bulky_span = 35s;

/// An electrode's offset can be a thousand times its EEG. Each is followed with a lag of a second.
void remove_offsets(Track& track, std::vector<double>& values) {
  track.offsets.resize(track.channels.size(), missing);
  for (std::size_t i = 0; i < values.size(); ++i) {
    double& offset = track.offsets[i % track.offsets.size()];
    offset = std::isnan(offset) ? values[i] : offset + (values[i] - offset) / track.stream.info.rate.value;
    values[i] -= offset;
  }
}

}  // namespace

RunHistory::RunHistory(const std::vector<RecordedStream>& streams, Pace pace) : pace_(pace) {
  for (const auto& stream : streams) {
    tracks_.push_back(
        {stream, std::vector<Series>(stream.info.kind == StreamKind::audio ? 0 : stream.info.channels)});
  }
}

const Track* RunHistory::track(std::string_view name) const {
  const auto found = std::find_if(tracks_.begin(), tracks_.end(),
                                  [&](const Track& each) { return each.stream.info.name == name; });
  return found == tracks_.end() ? nullptr : &*found;
}

Duration RunHistory::life(const Track& track) const {
  const Hertz rate = track.stream.info.rate;
  return pace_.at_least(rate.value > 0 ? from_seconds(2 + 2 / rate.value) : 30s, 2s);
}

void RunHistory::take(const Message& message) {
  if (message.holds<Event>()) take_event(message);
  if (message.kind() != data_kind) return;
  for (auto& track : tracks_) {
    const StreamInfo& info = track.stream.info;
    if (info.name == message.subject() && info.channels == message.header.channels)
      take_samples(track, message);
  }
}

void RunHistory::take_samples(Track& track, const Message& block) {
  const StreamInfo& info = track.stream.info;
  const std::size_t frames = block.frames();
  const RunTime last = block.time_of(frames - 1);
  if (track.last_time && last <= *track.last_time) return;

  bool gap = false;
  if (track.last_time) {
    const Duration silence = block.time() - *track.last_time;
    const Duration period = from_seconds(info.rate.value > 0 ? 1 / info.rate.value : 0);
    gap = info.kind != StreamKind::readings ? silence > period * 3 / 2
          : info.rate.value > 0             ? is_overdue(info, pace_, silence - period)
                                            : silence > life(track);
    track.gaps += gap && info.rate.value > 0 ? 1 : 0;
    track.counted += static_cast<double>(frames);
  } else {
    track.counted_from = last;
  }
  if (last - track.counted_from >= pace_.at_least(10s, 2s) ||
      (std::isnan(track.measured_rate.value) && last - track.counted_from >= 3s)) {
    track.measured_rate = {std::exchange(track.counted, 0) / to_seconds(last - track.counted_from)};
    track.counted_from = last;
  }
  track.last_time = last;
  end_ = std::max(end_, last);
  if (track.channels.empty()) return;

  auto values = block.values();
  if (info.is_bulky()) remove_offsets(track, values);
  for (std::size_t i = 0; i < values.size(); ++i) {
    const std::size_t frame = i / info.channels;
    track.channels[i % info.channels].append(block.time_of(frame), values[i], gap && frame == 0);
  }
  if (info.is_bulky()) {
    for (Series& series : track.channels) series.keep_only(bulky_span);
  }
  track.last_value = values[values.size() - info.channels];
}

void RunHistory::take_event(const Message& message) {
  const RunTime time = message.time();
  if (!known_events_.emplace(time, message.topic + message.payload).second) return;
  Happening happening{time, message.as<Event>()};
  Event& event = happening.event;
  end_ = std::max(end_, time);
  if (event.type == "gas_commanded") {
    if (!exposures_.empty()) exposures_.back().to = std::min(exposures_.back().to, time);
    if (event.details["co2_pct"] > 0)
      exposures_.push_back({time, RunTime::max(), {event.details["co2_pct"]}});
  }
  static const std::set<std::string> marked{"note", "symptom", "baseline", "paused", "stop", "pain_report"};
  happening.marked =
      marked.contains(event.type) || (event.type == "alarm_raised" && event.details["priority"] > 1);
  happening.words = describe(event).value_or("");
  const auto later =
      std::upper_bound(happenings_.begin(), happenings_.end(), time,
                       [](RunTime moment, const Happening& other) { return moment < other.time; });
  happenings_.insert(later, std::move(happening));
}

}  // namespace capnolab
