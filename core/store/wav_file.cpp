#include "core/store/wav_file.hpp"

#include <fcntl.h>
#include <sndfile.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "core/store/database.hpp"

namespace capnolab {
namespace {

constexpr double full_scale = 32768;

}  // namespace

WavFile::WavFile(const Path& path, int mode, int rate, int channels) : path_(path) {
  const int flags = mode == SFM_READ ? O_RDONLY : mode == SFM_RDWR ? O_RDWR : O_RDWR | O_CREAT | O_TRUNC;
  descriptor_ = Descriptor(::open(path.c_str(), flags | O_CLOEXEC, 0666));
  if (!descriptor_) fail(std::strerror(errno));
  SF_INFO info{0, rate, channels, mode == SFM_WRITE ? SF_FORMAT_WAV | SF_FORMAT_PCM_16 : 0};
  // libsndfile closes the descriptor when it cannot open the file, whatever it is told, so it gets its own.
  SNDFILE* opened = sf_open_fd(fcntl(descriptor_.get(), F_DUPFD_CLOEXEC, 0), mode, &info, SF_TRUE);
  if (opened == nullptr) fail(sf_strerror(nullptr));
  file_.reset(opened, sf_close);
  channels_ = info.channels;
  rate_.value = info.samplerate;
  frames_ = info.frames;
}

WavFile WavFile::create(const Path& path, const StreamInfo& stream) {
  return {path, SFM_WRITE, static_cast<int>(std::lround(stream.rate.value)), stream.channels};
}

WavFile WavFile::resume(const Path& path, std::int64_t frames) {
  WavFile wav(path, SFM_RDWR, 0, 0);
  if (wav.frames_ < frames) wav.fail("it is shorter than what was written to it");
  sf_count_t keep = frames;
  if (sf_command(wav.file_.get(), SFC_FILE_TRUNCATE, &keep, sizeof keep) != 0 ||
      sf_seek(wav.file_.get(), frames, SEEK_SET | SFM_WRITE) != frames) {
    wav.fail(sf_strerror(wav.file_.get()));
  }
  return wav;
}

WavFile WavFile::open(const Path& path) { return {path, SFM_READ, 0, 0}; }

void WavFile::append(std::span<const std::int16_t> samples) {
  const auto count = static_cast<sf_count_t>(samples.size());
  if (sf_write_short(file_.get(), samples.data(), count) != count) fail(sf_strerror(file_.get()));
}

void WavFile::sync() {
  sf_command(file_.get(), SFC_UPDATE_HEADER_NOW, nullptr, 0);
  if (fdatasync(descriptor_.get()) != 0) fail(std::strerror(errno));
}

std::vector<std::int16_t> WavFile::read(std::int64_t first_frame, std::int64_t frames) {
  if (first_frame < 0 || frames < 0 || frames > frames_ - first_frame)
    fail("it is shorter than it should be");
  std::vector<std::int16_t> samples(frames * channels_);
  if (sf_seek(file_.get(), first_frame, SEEK_SET) != first_frame ||
      sf_readf_short(file_.get(), samples.data(), frames) != frames) {
    fail(sf_strerror(file_.get()));
  }
  return samples;
}

void WavFile::fail(std::string_view why) const {
  throw StoreError(path_.filename().string() + ": " + std::string(why));
}

std::vector<std::int16_t> to_pcm(std::span<const double> values) {
  std::vector<std::int16_t> samples(values.size());
  std::transform(values.begin(), values.end(), samples.begin(), [](double value) {
    const double scaled = std::isnan(value) ? 0 : std::clamp(value * full_scale, -full_scale, full_scale - 1);
    return static_cast<std::int16_t>(scaled + std::copysign(0.5, scaled));
  });
  return samples;
}

std::vector<double> from_pcm(std::span<const std::int16_t> samples) {
  std::vector<double> values(samples.size());
  std::transform(samples.begin(), samples.end(), values.begin(),
                 [](double sample) { return sample / full_scale; });
  return values;
}

}  // namespace capnolab
