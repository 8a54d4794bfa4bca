#include "drivers/dataq/scanner.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "drivers/dataq/scans.hpp"
#include "drivers/line_buffer.hpp"

namespace capnolab::dataq {
namespace {

constexpr std::string_view ask_model = "info 1";

class Scanner : public Driver {
 public:
  explicit Scanner(const Setup& setup) : setup_(setup), scans_(setup) {
    commands_ = {"encode 0", std::string(ask_model), "ps 0"};
    for (std::size_t i = 0; i < setup.channels.size(); ++i) {
      commands_.push_back(fmt::format("slist {} {}", i, setup.channels[i].input));
    }
    if (setup.model.decimates) commands_.push_back(fmt::format("dec {}", setup.decimation));
    commands_.push_back(fmt::format("srate {}", setup.srate));
  }

  void start(RunTime now, DriverOutput& out) override { halt(now, out); }

  void receive(RunTime now, std::string_view bytes, DriverOutput& out) override {
    if (bytes.empty()) return;
    if (phase_ == Phase::scanning) {
      expect_scans(now);
      if (const auto problem = scans_.add(bytes, out); !problem.empty()) {
        out.garbage(bytes);
        out.interrupted(problem);
        halt(now, out);
      }
    } else if (phase_ == Phase::configuring) {
      for (auto& line : lines_.add(bytes, out)) {
        std::erase(line, '\0');
        if (phase_ == Phase::configuring) read_echo(now, line, out);
      }
    }
  }

  RunTime tick(RunTime now, DriverOutput& out) override {
    if (now < deadline_) return deadline_;
    if (phase_ == Phase::stopping) {
      phase_ = Phase::configuring;
      lines_ = {};
      sent_ = 0;
      send_command(now, out);
    } else if (phase_ == Phase::configuring && commands_[sent_] == ask_model) {
      next_command(now, out);  // the query is not in the vendor's examples, so an answer is not insisted on
    } else if (phase_ == Phase::configuring) {
      out.condition("the DAQ does not answer; it must be in CDC mode, blinking yellow");
      halt(now, out);
    } else if (phase_ == Phase::ready) {
      phase_ = Phase::scanning;
      scans_ = ScanReader(setup_);
      out.condition("");
      out.send("start\r");
      expect_scans(now);
    } else {
      if (phase_ == Phase::scanning) out.interrupted("the DAQ stopped sending");
      halt(now, out);
    }
    return deadline_;
  }

  void stop(DriverOutput& out) override { out.send("stop\r"); }

 private:
  enum class Phase { stopping, configuring, ready, scanning, wrong_model };

  /// The pause only spares us most of the old scans. It is the first echo that proves they have ended.
  void halt(RunTime now, DriverOutput& out) {
    out.send("stop\r");
    pause(now, Phase::stopping, 100ms);
  }

  void pause(RunTime now, Phase phase, Duration wall) {
    phase_ = phase;
    deadline_ = now + setup_.pace.at_least(wall, wall);
  }

  void send_command(RunTime now, DriverOutput& out) {
    out.send(commands_[sent_] + '\r');
    pause(now, Phase::configuring, 1s);
  }

  void next_command(RunTime now, DriverOutput& out) {
    if (++sent_ < commands_.size()) {
      send_command(now, out);
    } else {
      pause(now, Phase::ready, 30ms);  // a stray NUL after the last echo would shift every sample
    }
  }

  void read_echo(RunTime now, std::string_view line, DriverOutput& out) {
    const std::string& command = commands_[sent_];
    if (command == ask_model && line.starts_with(ask_model)) {
      const std::string model = escape_bytes(trim(line.substr(ask_model.size())));
      if (!model.empty() && model.find(setup_.model.number) == std::string::npos) {
        out.condition(fmt::format("the DAQ is a DI-{}, but the rig says DI-{}", model, setup_.model.number));
        pause(now, Phase::wrong_model, 2s);
        return;
      }
      if (!model.empty()) out.identity("DATAQ DI-" + setup_.model.number);
      next_command(now, out);
    } else if (trim(line).ends_with(command)) {
      next_command(now, out);
    } else if (sent_ > 0) {
      out.garbage(line);
    }
  }

  void expect_scans(RunTime now) {
    const double scans_in_packet =
        static_cast<double>(Setup::packet_bytes) / static_cast<double>(setup_.scan_bytes());
    const Duration packet = from_seconds(scans_in_packet / setup_.scans_per_sample() / setup_.rate().value);
    deadline_ = now + setup_.pace.at_least(packet + 1s, 1500ms);
  }

  Setup setup_;
  std::vector<std::string> commands_;
  std::size_t sent_ = 0;
  Phase phase_ = Phase::stopping;
  RunTime deadline_;
  LineBuffer lines_;
  ScanReader scans_;
};

}  // namespace

std::unique_ptr<Driver> make_scanner(const Setup& setup) { return std::make_unique<Scanner>(setup); }

}  // namespace capnolab::dataq
