#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "drivers/alicat/frame.hpp"
#include "drivers/driver.hpp"
#include "drivers/line_buffer.hpp"

namespace capnolab::alicat {

struct Request {
  enum class Kind { poll, order, firmware, full_scale, watchdog };

  Supply supply = air;
  Kind kind = Kind::poll;
  std::string command;  ///< less the unit letter
  int silences_allowed = 0;
  int doubts_allowed = 3;
  bool abandoned = false;
};

struct Answer {
  Request request;
  std::optional<std::string> text;  ///< absent if it was refused or never came
  std::optional<Frame> frame;       ///< for a poll
};

/// Pairs requests with answers on a port that several controllers share. The frames have no checksum, so one
/// that is laid out differently from the last is believed only when a second poll agrees.
class Bus {
 public:
  Bus(const Bank& bank, Pace pace);

  void send(RunTime now, Request request, DriverOutput& out);
  /// Answers to what has been sent so far are out of date, and will not be passed on.
  void abandon_requests();
  std::vector<Answer> receive(RunTime now, std::string_view bytes, DriverOutput& out);
  /// The requests that have waited too long.
  std::vector<Answer> expire(RunTime now, DriverOutput& out);

  bool busy() const { return !unanswered_.empty(); }
  RunTime deadline() const { return deadline_; }

 private:
  struct Station {
    char id;
    Model model;
    std::string layout;
    std::string new_layout;
    std::string doubted_line;
  };

  std::optional<Answer> read_line(RunTime now, const std::string& line, DriverOutput& out);
  static bool believe(Station& station, const Frame& frame, const std::string& line, DriverOutput& out);

  std::vector<Station> stations_;
  Duration patience_;
  LineBuffer lines_;
  std::deque<Request> unanswered_;
  RunTime deadline_;
};

}  // namespace capnolab::alicat
