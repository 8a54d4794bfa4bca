#include <fmt/core.h>
#include <sndfile.h>

#include <cmath>

#include "core/error.hpp"
#include "drivers/files/formats.hpp"
#include "drivers/files/timing.hpp"

namespace capnolab::files {
namespace {

constexpr sf_count_t samples_at_a_time = 1 << 16;

struct SoundFile {
  explicit SoundFile(const Path& path) : handle(sf_open(path.c_str(), SFM_READ, &info), sf_close) {
    if (!handle) throw InputError(fmt::format("cannot read {}: {}", path.string(), sf_strerror(nullptr)));
  }

  SF_INFO info{};
  std::unique_ptr<SNDFILE, int (*)(SNDFILE*)> handle;
};

void play(const Path& path, int channel, Hertz rate, const FileSignal::Take& take) {
  const SoundFile file(path);
  const int channels = file.info.channels;
  std::vector<double> frames(samples_at_a_time);
  std::vector<double> values;
  sf_count_t done = 0;
  while (const auto count = sf_readf_double(file.handle.get(), frames.data(), samples_at_a_time / channels)) {
    values.resize(count);
    for (sf_count_t i = 0; i < count; ++i) {
      const double value = frames[i * channels + channel];
      values[i] = std::isfinite(value) ? value : missing;
    }
    take(Seconds(static_cast<double>(done) / rate.value), values);
    done += count;
  }
  if (done < file.info.frames && file.info.frames != SF_COUNT_MAX) {
    throw InputError(fmt::format("{} is damaged or cut short after {:.1f} s", path.string(),
                                 static_cast<double>(done) / rate.value));
  }
}

}  // namespace

DataFile read_sound(const Path& path, const ReadOptions& options) {
  const SF_INFO info = SoundFile(path).info;
  if (info.frames == 0) throw InputError(path.string() + " holds no sound");
  const Hertz rate = agreed_rate(Hertz{static_cast<double>(info.samplerate)}, path, options);
  // Sound is stored in 16 bits, so anything finer, or too slow to hear, is kept as an ordinary waveform.
  const int encoding = info.format & SF_FORMAT_SUBMASK;
  const bool fine = encoding == SF_FORMAT_PCM_24 || encoding == SF_FORMAT_PCM_32 ||
                    encoding == SF_FORMAT_FLOAT || encoding == SF_FORMAT_DOUBLE;
  const bool audible = info.samplerate >= (fine ? 8000 : 1000);
  if (fine && audible)
    options.caution(path.string() + " has more than 16 bits a sample, and a recording keeps only 16");
  const Seconds length(info.frames == SF_COUNT_MAX ? 0 : static_cast<double>(info.frames) / rate.value);

  DataFile result{(info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_FLAC ? "FLAC" : "WAV"};
  for (int channel = 0; channel < info.channels; ++channel) {
    const FileSignal signal{
        audible ? StreamKind::audio : StreamKind::waveform, rate, length,
        [path, channel, rate](const FileSignal::Take& take) { play(path, channel, rate, take); }};
    const std::string name = info.channels == 1 ? "sound" : fmt::format("sound_{}", channel + 1);
    result.channels.push_back({name, name, "", [signal] { return FileSignal(signal); }});
  }
  return result;
}

}  // namespace capnolab::files
