#include "agents/import/stream_importer.hpp"

#include <cmath>

#include "core/bus/message.hpp"

namespace capnolab {
namespace {

constexpr std::size_t longest_block = 2048;
constexpr std::size_t samples_between_commits = 1U << 22U;

RunTime run_time(Seconds time) { return RunTime(from_seconds(time.count())); }

}  // namespace

void StreamImporter::add(const StreamInfo& info, const FileSignal& signal, const FeatureKind* feature,
                         const Progress& progress) {
  due_.reset();
  signal.play([&](Seconds start, std::span<const double> values) {
    const auto time_of = [&](std::size_t i) {
      return start + Seconds(i == 0 ? 0 : static_cast<double>(i) / info.rate.value);
    };
    if (info.kind == StreamKind::readings) {
      send(info, start, values, false);
      progress(start / (signal.length + 1ms));
      return;
    }
    for (std::size_t from = 0, to = 0; from < values.size(); from = std::max(to, from + 1)) {
      for (to = from; to < std::min(values.size(), from + longest_block) && !std::isnan(values[to]);) ++to;
      if (to > from) add_waveform(info, time_of(from), values.subspan(from, to - from), feature);
      progress(time_of(from) / (signal.length + 1ms));
    }
    end_ = std::max(end_, run_time(time_of(values.size())));
  });
  if (feature_) add_features(*feature, std::exchange(feature_, nullptr)->finish());
}

void StreamImporter::add_waveform(const StreamInfo& info, Seconds start, std::span<const double> values,
                                  const FeatureKind* kind) {
  const bool broken = due_ && (start - *due_).count() * info.rate.value > 0.25;
  if (feature_ && broken) add_features(*kind, feature_->finish());
  if (kind != nullptr && (broken || !feature_)) {
    feature_ = kind->make(info);
    feature_start_ = start;
  }
  send(info, start, values, broken);
  due_ = start + Seconds(static_cast<double>(values.size()) / info.rate.value);
  if (feature_) add_features(*kind, feature_->push(values, {standard_pressure}));
}

void StreamImporter::add_features(const FeatureKind& kind, const std::vector<FeatureValue>& values) {
  for (const auto& [output, time, value] : values)
    send(kind.outputs.at(output), feature_start_ + time, {&value, 1}, false);
}

void StreamImporter::send(const StreamInfo& info, Seconds start, std::span<const double> values,
                          bool after_break) {
  const Header header{.encoding = Encoding::float64,
                      .epoch = 1,
                      .sequence = ++sequence_,
                      .index = std::exchange(counts_[info.name], counts_[info.name] + values.size()),
                      .time_ns = run_time(start).time_since_epoch().count(),
                      .period_ns = info.kind == StreamKind::readings ? 0 : 1e9 / info.rate.value,
                      .flags = after_break ? Header::after_break : 0};
  writer_.offer(
      {topic_prefix(data_kind, info.name) + import_source, header, encode_samples(values, header.encoding)});
  // A reading stands for the time until the next, and an export would otherwise end just before the last.
  if (info.kind == StreamKind::readings)
    end_ = std::max(end_, run_time(start + Seconds(info.rate.value > 0 ? 1 / info.rate.value : 0.5)));
  has_values_ = has_values_ || !std::isnan(values[0]);
  if ((uncommitted_ += values.size() + 20) < samples_between_commits) return;
  writer_.commit();
  uncommitted_ = 0;
}

}  // namespace capnolab
