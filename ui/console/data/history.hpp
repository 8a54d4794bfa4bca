#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/bus/message.hpp"
#include "core/store/format.hpp"
#include "ui/console/data/series.hpp"

namespace capnolab {

struct Track {
  RecordedStream stream;
  std::vector<Series> channels;  ///< none for audio
  std::optional<RunTime> last_time;
  double last_value = missing;
  int gaps = 0;
  Hertz measured_rate{missing};  ///< over the last ten seconds or more

  RunTime counted_from;
  double counted = 0;
  std::vector<double> offsets;  ///< of a bulky stream's channels, which are charted without them
};

struct Exposure {
  RunTime from;
  RunTime to = RunTime::max();
  Percent co2;
};

struct Happening {
  RunTime time;
  Event event;
  std::string words;    ///< empty for what only an audit needs
  bool marked = false;  ///< on the charts
};

/// All that the charts show of a run. It takes the same messages from the recording and from the bus,
/// and passes over those that it has had already.
class RunHistory {
 public:
  RunHistory(const std::vector<RecordedStream>& streams, Pace pace);

  void take(const Message& message);

  const std::vector<Track>& tracks() const { return tracks_; }
  const Track* track(std::string_view name) const;
  const std::vector<Happening>& happenings() const { return happenings_; }  ///< in order of time
  const std::vector<Exposure>& exposures() const { return exposures_; }
  RunTime end() const { return end_; }
  /// How old a sample of this track may be and still be called live.
  Duration life(const Track& track) const;

 private:
  void take_samples(Track& track, const Message& block);
  void take_event(const Message& message);

  Pace pace_;
  std::vector<Track> tracks_;
  std::vector<Happening> happenings_;
  std::set<std::pair<RunTime, std::string>> known_events_;
  std::vector<Exposure> exposures_;
  RunTime end_;
};

}  // namespace capnolab
