#pragma once

#include <memory>

#include "drivers/files/data_file.hpp"
#include "drivers/files/text_file.hpp"

// The readers behind open_data_file.
namespace capnolab::files {

DataFile read_delimited(const std::shared_ptr<const TextFile>& file, const ReadOptions& options);
DataFile read_labview(const std::shared_ptr<const TextFile>& file, const ReadOptions& options);
DataFile read_labchart(const std::shared_ptr<const TextFile>& file, const ReadOptions& options);
DataFile read_polar(const std::shared_ptr<const TextFile>& file, const ReadOptions& options);
DataFile read_edf(const Path& path, const ReadOptions& options);
DataFile read_sound(const Path& path, const ReadOptions& options);

/// Splits "CO2 (kPa)", "co2 [%]" or "flow_l_min" into a name and a unit. A stated `unit` comes first.
FileChannel channel_titled(std::string_view title, std::string_view unit = {});

/// The channels `rr` and `heart_rate`, with each value at the beat that ends its interval.
std::vector<FileChannel> beat_channels(const std::vector<double>& intervals_ms);

/// In an EDF signal's prefilter field, this says that its lowest digital value is no measurement.
inline constexpr const char* edf_missing_note = "digital minimum means missing";

}  // namespace capnolab::files
