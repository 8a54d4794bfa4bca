#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/files.hpp"
#include "core/stream.hpp"

struct sf_private_tag;

namespace capnolab {

/// A 16-bit WAV file. Throws StoreError.
class WavFile {
 public:
  static WavFile create(const Path& path, const StreamInfo& stream);
  /// Opens a file to go on from `frames`. Anything after that was never confirmed, and is cut off.
  static WavFile resume(const Path& path, std::int64_t frames);
  static WavFile open(const Path& path);

  Hertz rate() const { return rate_; }
  void append(std::span<const std::int16_t> samples);
  /// Brings the header up to date and waits for the disk, so that the file plays after a crash.
  void sync();
  std::vector<std::int16_t> read(std::int64_t first_frame, std::int64_t frames);

 private:
  WavFile(const Path& path, int mode, int rate, int channels);
  [[noreturn]] void fail(std::string_view why) const;

  Path path_;
  Descriptor descriptor_;
  std::shared_ptr<sf_private_tag> file_;
  int channels_ = 1;
  Hertz rate_;
  std::int64_t frames_ = 0;
};

std::vector<std::int16_t> to_pcm(std::span<const double> values);
std::vector<double> from_pcm(std::span<const std::int16_t> samples);

}  // namespace capnolab
