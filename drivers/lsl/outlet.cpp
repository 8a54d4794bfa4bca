#include "drivers/lsl/outlet.hpp"

#include <vector>

namespace capnolab::lsl {
namespace {

constexpr std::int32_t kept_s = 30;

/// The types that other programs look for, and otherwise our name for it.
std::string type_of(const StreamInfo& stream, Format format) {
  if (format == Format::text) return "Markers";
  if (stream.kind == StreamKind::audio) return "Audio";
  return stream.name == "eeg" ? "EEG" : stream.name == "ecg" ? "ECG" : stream.name;
}

}  // namespace

Outlet::Outlet(const StreamInfo& stream, const std::string& run_id)
    : Outlet(stream, run_id, Format::double64) {}

Outlet Outlet::of_markers(const std::string& run_id) { return {{"markers"}, run_id, Format::text}; }

Outlet::Outlet(const StreamInfo& stream, const std::string& run_id, Format format)
    : channels_(stream.channels) {
  const Library& lsl = library();
  // Readers smooth the stamps of a stream that has a rate, and readings keep theirs only roughly.
  const double rate = stream.kind == StreamKind::readings ? 0 : stream.rate.value;
  const Owned info = own(lsl.create_info((own_prefix + stream.name).c_str(), type_of(stream, format).c_str(),
                                         stream.channels, rate, format, (run_id + "/" + stream.name).c_str()),
                         lsl.destroy_info, "a stream's description");
  Handle channels = lsl.append_child(lsl.description(info.get()), "channels");
  for (int i = 0; i < stream.channels; ++i) {
    Handle channel = lsl.append_child(channels, "channel");
    lsl.append_value(channel, "label", stream.label(i).c_str());
    lsl.append_value(channel, "unit", stream.unit == "uV" ? "microvolts" : stream.unit.c_str());
  }
  outlet_ = own(lsl.create_outlet(info.get(), 0, kept_s), lsl.destroy_outlet, "an outlet");
}

void Outlet::push(std::span<const double> values, Seconds age, Seconds period) const {
  const double first = library().local_clock() - age.count();
  std::vector<double> stamps(values.size() / channels_);
  for (std::size_t i = 0; i < stamps.size(); ++i) stamps[i] = first + period.count() * static_cast<double>(i);
  library().push_numbers(outlet_.get(), values.data(), stamps.size() * channels_, stamps.data());
}

void Outlet::push(const std::string& text, Seconds age) const {
  const char* words = text.c_str();
  library().push_texts(outlet_.get(), &words, library().local_clock() - age.count());
}

}  // namespace capnolab::lsl
