#include "analysis/heart/ecg.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <utility>

#include "analysis/signal/describe.hpp"

namespace capnolab {
namespace {

constexpr Hertz detector_rate{250};
constexpr Seconds rate_window{8};
constexpr Seconds longest_silence{3.5};
constexpr double familiar = 0.75;
constexpr const char* noise = "noise: no heartbeat stands out";

/// The share of a signal's variance that lies within a few hertz of one frequency.
double share_at(const std::vector<double>& samples, Hertz rate, Hertz frequency) {
  const auto piece = static_cast<std::size_t>(rate.value / 5);
  const double mean = mean_of(samples);
  double power = 0;
  std::complex<double> sum;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    sum += (samples[i] - mean) *
           std::polar(1.0, 2 * std::numbers::pi * (frequency / rate) * static_cast<double>(i));
    if ((i + 1) % piece == 0) power += 2 * std::norm(std::exchange(sum, {})) / static_cast<double>(piece);
  }
  return power / static_cast<double>(samples.size()) / std::pow(deviation_of(samples), 2);
}

/// With no gain known, flat means that it moves by no more than a few steps of its converter.
bool is_flat(const std::deque<double>& samples) {
  double step = HUGE_VAL;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    if (samples[i] != samples[i - 1]) step = std::min(step, std::abs(samples[i] - samples[i - 1]));
  }
  const auto [least, most] = std::ranges::minmax(samples);
  return most - least < 4.5 * step;
}

double irregularity(std::span<const double> intervals) {
  return deviation_of(intervals) / mean_of(intervals);
}

/// Even atrial fibrillation is more regular than chance. A rhythm with long pauses is not, but keeps to one
/// interval between them.
bool has_rhythm(const std::vector<double>& intervals) {
  const double usual = quantile_of(intervals, 0.4);
  const auto near = std::count_if(intervals.begin(), intervals.end(),
                                  [&](double each) { return std::abs(each / usual - 1) < 0.12; });
  if (intervals.size() < 8) return intervals.size() >= 3 && (irregularity(intervals) < 0.25 || near >= 4);
  return irregularity(intervals) < 0.38 || 5 * near >= 2 * std::ssize(intervals) + 5 ||
         irregularity(std::span(intervals).last(6)) < 0.12;
}

}  // namespace

std::vector<BeatInterval> EcgFindings::intervals() const {
  std::vector<BeatInterval> known;
  for (const Beat& beat : beats) {
    if (!std::isnan(beat.interval.count())) known.push_back({beat.time, 1000 * beat.interval.count()});
  }
  return known;
}

EcgAnalysis::EcgAnalysis(Hertz rate)
    : averaged_(std::max(1L, std::lround(rate / detector_rate))),
      rate_{rate.value / static_cast<double>(averaged_)} {}

Seconds EcgAnalysis::now() const { return Seconds(static_cast<double>(count_) / rate_.value); }

EcgFindings EcgAnalysis::push(std::span<const double> samples) {
  EcgFindings findings;
  for (const double sample : samples) {
    sum_ += sample;
    if (++summed_ < averaged_) continue;
    take(std::exchange(sum_, 0) / static_cast<double>(std::exchange(summed_, 0)), findings);
    ++count_;
    if (now() < Seconds(seconds_ + 1)) continue;
    ++seconds_;
    findings.rates.push_back(heart_rate());
    disordered_ = findings.rates.back().reason == noise;
  }
  return findings;
}

EcgFindings EcgAnalysis::finish() {
  EcgFindings findings;
  end_stretch(findings);
  return findings;
}

void EcgAnalysis::take(double sample, EcgFindings& findings) {
  if (std::isnan(sample) || std::abs(sample) > 1e30) return end_stretch(findings);
  if (!detector_) {
    detector_.emplace(rate_);
    stretch_start_ = now();
  }
  recent_.push_back(sample);
  if (static_cast<double>(recent_.size()) > 2 * rate_.value) recent_.pop_front();
  if (const auto complex = detector_->push(sample)) take(*complex, findings);
  while (!complexes_.empty() && now() - complexes_.front().time > rate_window) complexes_.pop_front();
}

void EcgAnalysis::take(QrsComplex complex, EcgFindings& findings) {
  // An average of several samples stands at their middle.
  complex.time += stretch_start_ + Seconds((0.5 - 0.5 / static_cast<double>(averaged_)) / rate_.value);
  complex.distinct = complex.distinct && !is_flat(recent_);
  // Two strangers in a row may be the start of noise.
  const bool doubtful = disordered_ || (!complexes_.empty() &&
                                        std::max(complex.likeness, complexes_.back().likeness) < familiar);
  complexes_.push_back(complex);
  const auto before =
      std::exchange(last_beat_, complex.distinct ? std::optional(complex.time) : std::nullopt);
  if (complex.distinct && before) rhythm_.push_back((complex.time - *before).count());
  if (rhythm_.size() > 24) rhythm_.erase(rhythm_.begin());
  if (complex.distinct)
    findings.beats.push_back({complex.time, before && !doubtful ? complex.time - *before : Seconds(missing)});
}

void EcgAnalysis::end_stretch(EcgFindings& findings) {
  if (!detector_) return;
  for (const QrsComplex& complex : detector_->finish()) take(complex, findings);
  detector_.reset();
  recent_.clear();
  complexes_.clear();
  last_beat_.reset();
}

std::string EcgAnalysis::lead_fault() const {
  if (is_flat(recent_)) return "a flat line: check the leads and the amplifier";
  const std::vector<double> samples(recent_.begin(), recent_.end());
  const bool hums = share_at(samples, rate_, {50}) > 0.5 || share_at(samples, rate_, {60}) > 0.5;
  return hums ? "only mains hum: a lead may be off" : "";
}

EcgRate EcgAnalysis::heart_rate() const {
  const Seconds time(seconds_);
  if (!detector_) return {time, missing, "no signal, or one at the input's limit: a lead may be off"};
  std::vector<double> intervals;
  Seconds last(-HUGE_VAL);
  std::vector<double> likenesses(complexes_.size());
  std::size_t vouched_for = 0;
  for (std::size_t i = 0; i < complexes_.size(); ++i) {
    if (!complexes_[i].distinct) continue;
    likenesses[i] = complexes_[i].likeness;
    if (i > 0 && complexes_[i - 1].distinct)
      intervals.push_back((complexes_[i].time - complexes_[i - 1].time).count());
    if (likenesses[i] < familiar) continue;
    last = complexes_[i].time;
    vouched_for = intervals.size();
  }
  intervals.resize(vouched_for);
  const bool ordered =
      intervals.size() >= 2 && quantile_of(likenesses, 0.45) > familiar && has_rhythm(rhythm_);
  if (ordered && now() - last < longest_silence && !is_flat(recent_))
    return {time, 60 / mean_of(intervals), ""};

  const Seconds age = now() - stretch_start_;
  if (const std::string fault = age > Seconds(0.9) ? lead_fault() : ""; !fault.empty())
    return {time, missing, fault};
  if (age < rate_window && (intervals.size() < 3 || rhythm_.size() < 8))
    return {time, missing, now() < rate_window ? starting : "the signal has just broken off"};
  return {time, missing,
          complexes_.size() < 4 || complexes_.back().time < now() - longest_silence ? "no heartbeat is found"
                                                                                    : noise};
}

EcgFindings analyze_whole_ecg(std::span<const double> samples, Hertz rate) {
  EcgAnalysis analysis(rate);
  EcgFindings findings = analysis.push(samples);
  for (const Beat& beat : analysis.finish().beats) findings.beats.push_back(beat);
  return findings;
}

}  // namespace capnolab
