#pragma once

#include <memory>
#include <string>

#include "drivers/instrument.hpp"

namespace capnolab {

/// Joins a driver to its link, and opens both afresh when the link fails or the instrument falls silent.
/// Every device error is caught here.
class Connection {
 public:
  class Listener : public DriverOutput {
   public:
    virtual void opened() {}
    virtual void closed(const std::string& /*why*/) {}
    /// Raw bytes, before the driver sees them.
    virtual void arrived(std::string_view /*bytes*/) {}
  };

  Connection(const Instrument& instrument, Pace pace, Listener& listener);

  /// Returns when it next needs to run.
  RunTime step(RunTime now);
  /// For the listener's send().
  void write(std::string_view bytes);
  /// For the listener's start_again(). The driver is in mid-call, so it is dropped only at the end of the
  /// step.
  void fail(std::string_view why) { failure_ = why; }
  /// For the listener to call when the driver has produced something.
  void note_data(RunTime now) { last_data_ = quiet_since_ = now; }
  void command(RunTime now, const GasMix& mix);
  /// Lets the driver say its last words, and stays shut until the next step().
  void close();

  int descriptor() const { return link_ ? link_->descriptor() : -1; }
  bool is_open() const { return link_ != nullptr; }
  bool is_delivering(RunTime now) const { return link_ && last_data_ && now - *last_data_ < silence_limit_; }
  /// Why there is no data; empty while there is, or while there may yet be.
  const std::string& problem() const { return problem_; }

 private:
  void open(RunTime now);
  RunTime exchange(RunTime now);
  void drop(RunTime now, const std::string& why);

  const Instrument& instrument_;
  Pace pace_;
  Listener& listener_;
  Duration silence_limit_;
  std::unique_ptr<Link> link_;
  std::unique_ptr<Driver> driver_;
  std::string failure_;
  std::string problem_;
  RunTime retry_at_ = RunTime::min();
  RunTime quiet_since_;
  std::optional<RunTime> last_data_;
};

}  // namespace capnolab
