#pragma once

#include <map>
#include <memory>

#include "agents/features/feature.hpp"
#include "core/new_output.hpp"
#include "core/store/recording_writer.hpp"
#include "drivers/files/data_file.hpp"

namespace capnolab {

inline constexpr const char* import_source = "import";

/// Hands a file's signals to a recording, as the messages that an instrument's agent would have sent.
class StreamImporter {
 public:
  explicit StreamImporter(RecordingWriter& writer) : writer_(writer) {}

  /// A waveform's missing samples become gaps. `feature` may be null.
  void add(const StreamInfo& info, const FileSignal& signal, const FeatureKind* feature,
           const Progress& progress);

  RunTime end() const { return end_; }
  bool has_values() const { return has_values_; }

 private:
  void add_waveform(const StreamInfo& info, Seconds start, std::span<const double> values,
                    const FeatureKind* kind);
  void add_features(const FeatureKind& kind, const std::vector<FeatureValue>& values);
  void send(const StreamInfo& info, Seconds start, std::span<const double> values, bool after_break);

  RecordingWriter& writer_;
  std::uint64_t sequence_ = 0;
  std::map<std::string, std::uint64_t> counts_;
  std::size_t uncommitted_ = 0;
  std::optional<Seconds> due_;
  std::unique_ptr<Feature> feature_;
  Seconds feature_start_{};
  RunTime end_;
  bool has_values_ = false;
};

}  // namespace capnolab
