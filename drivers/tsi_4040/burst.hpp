#pragma once

#include <optional>
#include <string>
#include <vector>

namespace capnolab::tsi {

/// Reads the replies to `DBFxxnnnn`: a zero, that many big-endian flows, and FF FF.
class BurstReader {
 public:
  enum class Result { more, finished, broken };

  BurstReader(int length, double counts_per_l_min) : length_(length), counts_per_l_min_(counts_per_l_min) {}

  /// Appends to `flows`, in L/min. After `finished` it expects the next burst.
  Result add(char byte, std::vector<double>& flows);
  /// Why it was `broken`.
  const std::string& problem() const { return problem_; }

 private:
  Result add_word(int word, std::vector<double>& flows);

  int length_;
  double counts_per_l_min_;
  std::optional<int> received_;  ///< absent between bursts
  std::optional<char> high_byte_;
  std::vector<double> held_;  ///< flows from an impossible one on, until the end mark vouches for them
  std::string problem_;
};

}  // namespace capnolab::tsi
