#include "drivers/files/blocks.hpp"

#include <fmt/core.h>

#include <utility>

#include "core/error.hpp"
#include "drivers/files/formats.hpp"

namespace capnolab::files {

TimedValues& Blocks::channel(std::size_t position, std::string_view title, std::string_view unit,
                             double interval_s) {
  const auto [entry, fresh] =
      positions_.emplace(fmt::format("{}\n{}\n{}\n{}", position, title, unit, interval_s), channels_.size());
  if (fresh)
    channels_.push_back(
        {channel_titled(title.empty() ? std::to_string(position + 1) : cell_text(title), cell_text(unit))});
  return *channels_[entry->second].samples;
}

void Blocks::comment(double time, std::string_view text) {
  if (std::exchange(last_comment_, text) != text && !text.empty())
    marks_.push_back({Seconds(time), cell_text(text)});
}

DataFile Blocks::finish(const std::string& format, const std::shared_ptr<const TextFile>& file,
                        const ReadOptions& options) {
  std::erase_if(channels_, [](const Gathered& channel) { return channel.samples->values.empty(); });
  if (channels_.empty()) throw InputError(file->name() + " holds no rows of numbers");
  double origin = channels_.front().samples->seconds.front();
  for (const auto& channel : channels_) origin = std::min(origin, channel.samples->seconds.front());
  DataFile result{format, {}, std::move(marks_)};
  for (auto& mark : result.marks) mark.time -= Seconds(origin);
  for (auto& [heading, samples] : channels_) {
    for (double& time : samples->seconds) time -= origin;
    heading.read = [samples = samples, file, options] { return signal_from(*samples, *file, options); };
    result.channels.push_back(std::move(heading));
  }
  return result;
}

}  // namespace capnolab::files
