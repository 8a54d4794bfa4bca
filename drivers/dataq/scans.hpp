#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "drivers/dataq/setup.hpp"
#include "drivers/driver.hpp"

namespace capnolab::dataq {

/// Turns the bytes that follow one `start` into calibrated samples. The stream has no frame marks, so a lost
/// byte shows only in the numbers and in where reads end.
class ScanReader {
 public:
  explicit ScanReader(const Setup& setup);

  /// Returns why the stream can no longer be trusted, or "".
  std::string add(std::string_view bytes, DriverOutput& out);

 private:
  void judge(std::string_view previous, std::string_view scan);
  bool reads_end_out_of_step(std::size_t count);
  bool holds_noise() const;
  void release(DriverOutput& out);

  Setup setup_;
  std::string unread_;
  std::string recent_;  ///< the last scan, and the byte before it
  std::string held_;    ///< whole scans that have not been given out
  bool begun_ = false;
  int doubt_ = 0;     ///< scans to go until the last odd-looking one is trusted
  int evidence_ = 0;  ///< changes running that look better one byte along
  std::size_t remainder_ = 0;
  int reads_with_remainder_ = 0;
  std::vector<double> sums_;
  int summed_ = 0;
};

}  // namespace capnolab::dataq
