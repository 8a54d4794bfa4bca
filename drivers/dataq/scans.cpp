#include "drivers/dataq/scans.hpp"

#include <numeric>

#include "drivers/words.hpp"

namespace capnolab::dataq {
namespace {

constexpr int enough_evidence = 6;
constexpr int scans_in_doubt = 8;
constexpr std::size_t most_scans_held = 24;
constexpr int startling_jump = 4096;  // 1.25 V from one scan to the next
constexpr int enough_reads = 32;

int word_at(std::string_view bytes, std::size_t at) { return signed_word(bytes[at], bytes[at + 1]); }

double value_of(const AnalogChannel& channel, double count) {
  return channel.value_of(Volts{count * 10 / 32768});
}

}  // namespace

ScanReader::ScanReader(const Setup& setup) : setup_(setup), sums_(setup.channels.size()) {}

std::string ScanReader::add(std::string_view bytes, DriverOutput& out) {
  unread_ += bytes;
  std::size_t fresh = bytes.size();
  if (!begun_) {
    // The vendor's code expects no echo of `start`, but one must not be taken for three samples.
    constexpr std::string_view echo = "start\r";
    if (echo.starts_with(unread_)) return "";
    if (unread_.starts_with(echo)) unread_.erase(0, echo.size());
    begun_ = true;
    fresh = unread_.size();
  }
  if ((held_ + unread_).find("stop 01") != std::string::npos) return "the DAQ's buffer overflowed";
  if (reads_end_out_of_step(fresh)) return "bytes were lost, so the last samples were wrong";

  const std::size_t size = setup_.scan_bytes();
  std::size_t at = 0;
  for (; at + size <= unread_.size(); at += size) {
    const std::string scan = (recent_.empty() ? '\0' : recent_.back()) + unread_.substr(at, size);
    if (!recent_.empty()) judge(recent_, scan);
    if (evidence_ >= enough_evidence) return "a byte was lost, so the last samples may be wrong";
    recent_ = scan;
    held_.append(scan, 1);
  }
  unread_.erase(0, at);
  if (held_.size() > most_scans_held * size && holds_noise()) return "what the DAQ sends is only noise";
  if (doubt_ == 0 || held_.size() > most_scans_held * size) release(out);
  return "";
}

/// After a lost byte the noisy low byte is read as the high one. The signal then leaps about, while the same
/// bytes paired the other way are smooth. A true signal all but never does that several times running.
void ScanReader::judge(std::string_view previous, std::string_view scan) {
  doubt_ = std::max(doubt_ - 1, 0);
  for (std::size_t at = 1; at < scan.size(); at += 2) {
    const int change = std::abs(word_at(scan, at) - word_at(previous, at));
    const int shifted_change = std::abs(word_at(scan, at - 1) - word_at(previous, at - 1));
    const bool looks_shifted = change >= 255 && change > 64 * shifted_change;
    if (looks_shifted) ++evidence_;
    if (change != 0 && change < shifted_change) evidence_ = 0;
    if (looks_shifted || change >= startling_jump) doubt_ = scans_in_doubt;
  }
}

/// Reads end between packets or between scans. Ending at one other place every time shows a loss, even in a
/// signal with no noise.
bool ScanReader::reads_end_out_of_step(std::size_t count) {
  const std::size_t remainder = (remainder_ + count) % std::gcd(setup_.scan_bytes(), Setup::packet_bytes);
  reads_with_remainder_ = remainder != 0 && remainder == remainder_ ? reads_with_remainder_ + 1 : 0;
  remainder_ = remainder;
  return reads_with_remainder_ >= enough_reads;
}

/// Random bytes land in a channel's range now and then, and each such value would keep a dead signal fresh.
bool ScanReader::holds_noise() const {
  const std::size_t size = setup_.scan_bytes();
  for (std::size_t i = 0; i < setup_.channels.size(); ++i) {
    std::size_t wild = 0;
    for (std::size_t at = size + 2 * i; at < held_.size(); at += size) {
      const int count = word_at(held_, at);
      const bool leaps = std::abs(count - word_at(held_, at - size)) >= startling_jump;
      if (leaps && std::isnan(value_of(setup_.channels[i], count))) ++wild;
    }
    if (2 * wild > held_.size() / size) return true;
  }
  return false;
}

void ScanReader::release(DriverOutput& out) {
  const std::size_t channels = setup_.channels.size();
  std::vector<std::vector<double>> samples(channels);
  for (std::size_t at = 0; at < held_.size(); at += setup_.scan_bytes()) {
    for (std::size_t i = 0; i < channels; ++i) {
      int count = word_at(held_, at + 2 * i);
      if (i == 0 && setup_.model.step > 1) count &= ~3;  // a DI-1100 puts its digital inputs here
      const bool railed = count <= -32767 || count >= 32768 - setup_.model.step;
      sums_[i] += railed ? missing : count;
    }
    if (++summed_ < setup_.scans_per_sample()) continue;
    for (std::size_t i = 0; i < channels; ++i) {
      samples[i].push_back(value_of(setup_.channels[i], std::exchange(sums_[i], 0) / summed_));
    }
    summed_ = 0;
  }
  held_.clear();
  for (std::size_t i = 0; i < channels; ++i) {
    if (!samples[i].empty()) out.samples(i, samples[i]);
  }
}

}  // namespace capnolab::dataq
