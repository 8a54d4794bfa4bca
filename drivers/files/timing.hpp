#pragma once

#include <vector>

#include "drivers/files/data_file.hpp"
#include "drivers/files/text_file.hpp"

namespace capnolab::files {

/// One channel of a text file, sample by sample.
struct TimedValues {
  std::vector<double> seconds;  ///< from the file's first sample
  std::vector<double> values;
  std::vector<std::size_t> rows;

  void add(double time, double value, std::size_t row) {
    seconds.push_back(time);
    values.push_back(value);
    rows.push_back(row);
  }
};

/// Finds the rate and the gaps. A fast, even signal is a waveform; any other keeps each sample's own time.
/// Throws InputError if time runs backwards, or if the rate is not the one in `options`.
FileSignal signal_from(TimedValues samples, const TextFile& file, const ReadOptions& options);

/// For values with no times of their own.
FileSignal signal_at(Hertz rate, std::vector<double> values);

/// Throws InputError if a rate was given that is not within 1 % of the file's. Otherwise the given one
/// stands.
Hertz agreed_rate(Hertz stated, const std::string& file, const ReadOptions& options);

}  // namespace capnolab::files
