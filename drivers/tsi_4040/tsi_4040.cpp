#include "drivers/tsi_4040/tsi_4040.hpp"

#include <fmt/core.h>

#include <array>

#include "core/text.hpp"
#include "drivers/line_buffer.hpp"
#include "drivers/links/serial.hpp"
#include "drivers/tsi_4040/burst.hpp"

namespace capnolab {
namespace {

using tsi::BurstReader;

/// Four requests of ten bytes fit the meter's 50-byte buffer, behind the one that it is answering.
constexpr int queued_requests = 4;

struct MeterSettings {
  std::chrono::milliseconds period{10};
  int gas = 0;
  bool volumetric = false;
  Pace pace;
};

struct Question {
  std::string command;
  bool wants_text = false;  ///< after an OK, which some firmware leaves out
  std::string answer;
};

class FlowMeter : public Driver {
 public:
  explicit FlowMeter(const MeterSettings& settings) : settings_(settings) {}

  void start(RunTime now, DriverOutput& /*out*/) override { drain(now); }

  void receive(RunTime now, std::string_view bytes, DriverOutput& out) override {
    if (bytes.empty()) return;
    if (phase_ == Phase::draining) {
      drain(now);
    } else if (phase_ == Phase::streaming) {
      read_bursts(now, bytes, out);
    } else {
      for (const auto& line : lines_.add(bytes, out)) {
        if (phase_ == Phase::setting_up) read_answer(now, line, out);
      }
    }
  }

  RunTime tick(RunTime now, DriverOutput& out) override {
    if (now < deadline_) return deadline_;
    if (phase_ == Phase::draining) {
      set_up(now, out);
    } else if (phase_ == Phase::setting_up) {
      out.condition("the meter does not answer");
      drain(now);
    } else {
      break_off(now, "the meter stopped sending", out);
    }
    return deadline_;
  }

 private:
  enum class Phase { draining, setting_up, streaming };

  /// A burst cannot be stopped, so one that is left over has to run out.
  void drain(RunTime now) {
    phase_ = Phase::draining;
    deadline_ = now + settings_.pace.at_least(3 * settings_.period, 100ms);
  }

  void set_up(RunTime now, DriverOutput& out) {
    phase_ = Phase::setting_up;
    lines_ = {};
    // A trigger left set would hold the data back.
    questions_ = {{"CBT"},
                  {"CET"},
                  {fmt::format("SG{}", settings_.gas)},
                  {settings_.volumetric ? "SUV" : "SUS"},
                  {fmt::format("SSR{:04}", settings_.period.count())},
                  {"RSR", true},
                  {"MN", true},
                  {"SN", true},
                  {"REV", true}};
    asked_ = 0;
    ask(now, out);
  }

  void ask(RunTime now, DriverOutput& out) {
    out.send(questions_[asked_].command + '\r');
    deadline_ = now + settings_.pace.at_least(500ms, 1s);
  }

  void read_answer(RunTime now, const std::string& line, DriverOutput& out) {
    Question& question = questions_[asked_];
    if (question.wants_text && line == "OK") return;
    const bool fits = question.command == "RSR"  ? parse_number(trim(line)) == settings_.period.count()
                      : question.command == "MN" ? has_shape(trim(line).substr(0, 4), "0000")
                      : question.wants_text      ? is_printable_ascii(line)
                                                 : line == "OK";
    if (!fits) {
      if (!line.starts_with("ERR")) out.garbage(line);
      out.condition(fmt::format("the meter answered {} with {}", question.command, escape_bytes(line)));
      drain(now);
      return;
    }
    question.answer = trim(line);
    if (++asked_ < questions_.size()) {
      ask(now, out);
    } else {
      begin_streaming(now, out);
    }
  }

  const std::string& answer_to(std::string_view command) const {
    return std::find_if(questions_.begin(), questions_.end(),
                        [&](const Question& question) { return question.command == command; })
        ->answer;
  }

  void begin_streaming(RunTime now, DriverOutput& out) {
    out.identity(fmt::format("TSI {}, serial number {}, firmware {}", answer_to("MN"), answer_to("SN"),
                             answer_to("REV")));
    out.condition(queues() ? "" : "the meter takes one request at a time, so there are gaps between bursts");
    // Short bursts drain soon after a restart. With no queue each one ends in a gap, so they are longer.
    const Duration span = settings_.pace.in_run(queues() ? 500ms : 3000ms);
    const int length = static_cast<int>(std::clamp<std::int64_t>(span / settings_.period, 1, 1000));
    request_ = fmt::format("DBFxx{:04}\r", length);
    burst_ = BurstReader(length, answer_to("MN").starts_with("41") ? 1000 : 100);
    bursts_finished_ = 0;
    phase_ = Phase::streaming;
    for (int i = 0; i <= (queues() ? queued_requests : 0); ++i) out.send(request_);
    expect_samples(now);
  }

  void expect_samples(RunTime now) { deadline_ = now + settings_.pace.at_least(1s, 1500ms); }

  void read_bursts(RunTime now, std::string_view bytes, DriverOutput& out) {
    expect_samples(now);
    std::vector<double> flows;
    for (std::size_t i = 0; i < bytes.size(); ++i) {
      const auto result = burst_.add(bytes[i], flows);
      if (result == BurstReader::Result::broken) {
        out.garbage(bytes.substr(i));
        break_off(now, burst_.problem(), out);
        return;
      }
      if (result == BurstReader::Result::more) continue;
      if (!flows.empty()) out.samples(0, std::exchange(flows, {}));
      if (!queues()) out.interrupted("the pause between two requests");
      if (++bursts_finished_ == 2 && queues()) failed_starts_ = 0;
      out.send(request_);
    }
    if (!flows.empty()) out.samples(0, flows);
  }

  void break_off(RunTime now, std::string_view cause, DriverOutput& out) {
    out.interrupted(cause);
    if (bursts_finished_ < 2) ++failed_starts_;
    drain(now);
  }

  /// The manual does not say that requests can wait. Twice failing to get a queued one answered says no.
  bool queues() const { return failed_starts_ < 2; }

  MeterSettings settings_;
  Phase phase_ = Phase::draining;
  RunTime deadline_;
  LineBuffer lines_;
  std::vector<Question> questions_;
  std::size_t asked_ = 0;
  std::string request_;
  BurstReader burst_{0, 1};
  std::int64_t bursts_finished_ = 0;
  int failed_starts_ = 0;
};

}  // namespace

Instrument read_tsi_4040(const YamlNode& entry, const InstrumentContext& context) {
  entry.allow_keys({"driver", "port", "rate", "gas", "flow"});
  MeterSettings settings{.pace = context.pace};
  if (const auto* rate = entry.find("rate")) {
    settings.period = 1ms * std::lround(1000 / rate->quantity(Hertz{10}, Hertz{1000}).value);
  }
  if (const auto* gas = entry.find("gas"))
    settings.gas = std::array{0, 1, 6}.at(gas->choice({"air", "O2", "N2"}));
  if (const auto* flow = entry.find("flow"))
    settings.volumetric = flow->choice({"standard", "volumetric"}) == 1;
  const Hertz rate{1000.0 / static_cast<double>(settings.period.count())};
  return {.attested = "vendor",
          .address = read_serial_address(entry, context.folder, {.baud = 38400}),
          .streams = {{"flow", "L/min", StreamKind::waveform, rate}},
          .make_driver = [settings] { return std::make_unique<FlowMeter>(settings); }};
}

}  // namespace capnolab
