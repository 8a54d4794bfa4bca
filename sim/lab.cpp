#include "sim/lab.hpp"

#include <fmt/core.h>
#include <poll.h>

#include <cstdio>

#include "core/error.hpp"
#include "core/text.hpp"
#include "sim/lab_folder.hpp"
#include "sim/replay.hpp"

namespace capnolab {
namespace sim {
namespace {

constexpr double slowest = 0.1;
constexpr double fastest = 200;
constexpr Duration truth_interval = 8ms;
/// A longer turn of the loop means that the simulator was held up.
constexpr Duration longest_turn = 20ms;
/// Catching up goes in slices of this much wall time, so that clients are served in between.
constexpr Duration longest_slice = 100ms;

class Lab {
 public:
  explicit Lab(const LabOptions& options)
      : options_(options),
        folder_(options.dir),
        body_(load_participant(options.participant), options.seed),
        instruments_(install_all({options, supply_, sample_point_, folder_.path()})) {
    if (options.has_suit()) sample_point_.suit.emplace(options.kind == "poor-suit", options.seed);
    for (const auto& spec : options.faults) faults_.add(parse_fault(spec, options));
    step_faults();
    log_truth(started_);
    folder_.write_rig(options, instruments_);
  }

  void turn() {
    const HostTime now = HostClock::now();
    const Seconds due = Seconds(now - started_) * options_.pace.speed;
    const Seconds until = std::min(due, body_.time() + Seconds(longest_slice) * options_.pace.speed);
    while (body_.time() + Body::tick <= until) tick();

    const Flows commanded = supply_.commanded;
    const Duration waited = std::min(now - std::exchange(last_turn_, now), longest_turn);
    for (const auto& instrument : instruments_) instrument.emulator->serve(waited);
    if (supply_.commanded != commanded || now >= last_truth_ + truth_interval) {
      take_injected_faults();
      take_cues();
      log_truth(now);
    }
    if (until == due) await_clients();
  }

 private:
  void tick() {
    step_faults();
    supply_.step(Body::tick);
    std::optional<Suit>& suit = sample_point_.suit;
    body_.step(suit ? suit->inspired() : supply_.inspired(body_.vitals().ventilation));
    if (suit) suit->step(body_);
    for (const auto& instrument : instruments_) instrument.emulator->tick(body_);
  }

  void step_faults() {
    for (const auto& change : faults_.step(body_.time(), supply_.commanded.co2.value > 0)) {
      const Instrument struck = change.fault.instrument;
      if (struck == Instrument::blender) supply_.set_faults(faults_.active(struck));
      for (const auto& instrument : instruments_) {
        if (instrument.emulator->instrument() == struck)
          instrument.emulator->set_faults(faults_.active(struck));
      }
      folder_.log_fault(body_.time(), change);
    }
  }

  void take_injected_faults() {
    for (const auto& line : folder_.new_lines("inject.txt")) {
      try {
        faults_.add(parse_fault(line, options_));
      } catch (const InputError& error) {
        fmt::print(stderr, "inject.txt: {}\n", error.what());
        folder_.log_rejected_fault(body_.time());
      }
    }
  }

  void take_cues() {
    for (const auto& line : folder_.new_lines("cues.txt")) {
      const std::string value = line.substr(line.find(' ') + 1);
      try {
        if (line.starts_with("work ")) {
          body_.set_work(value == "rest" ? Watts{} : parse_quantity<Watts>(value));
        } else if (line == "voice on" || line == "voice off") {
          body_.set_reading(value == "on");
        } else if (line == "pain on" || line == "pain off") {
          body_.set_in_pain(value == "on");
        } else if (line == "moving on" || line == "moving off") {
          body_.set_moving(value == "on");
        } else if (line.starts_with("load ")) {
          body_.mind().set_load(parse_quantity<Percent>(value));
        } else if (line == "wandering on" || line == "wandering off") {
          body_.mind().set_wandering(value == "on");
        } else if (line == "sample mouth") {
          sample_point_.reference_gas.reset();
        } else if (line.starts_with("sample ")) {
          sample_point_.reference_gas = parse_quantity<Percent>(value);
        } else {
          throw InputError(
              "a cue starts with 'work', 'voice', 'pain', 'moving', 'load', 'wandering' or 'sample'");
        }
      } catch (const InputError& error) {
        fmt::print(stderr, "cues.txt: {}\n", printable(error.what()));
      }
    }
  }

  void log_truth(HostTime now) {
    folder_.log_truth(body_, supply_, faults_.active_count());
    last_truth_ = now;
  }

  void await_clients() const {
    std::vector<pollfd> ports;
    ports.reserve(instruments_.size());
    for (const auto& instrument : instruments_)
      ports.push_back({instrument.emulator->descriptor(), POLLIN, 0});
    poll(ports.data(), ports.size(), options_.pace.speed > 2 ? 2 : 4);
  }

  const LabOptions& options_;
  LabFolder folder_;
  Body body_;
  GasSupply supply_;
  SamplePoint sample_point_;
  FaultSchedule faults_;
  std::vector<Installed> instruments_;
  HostTime started_ = HostClock::now();
  HostTime last_turn_ = started_;
  HostTime last_truth_;
};

void check_choice(std::string_view what, const std::string& value, const std::vector<std::string>& choices) {
  if (std::find(choices.begin(), choices.end(), value) != choices.end()) return;
  throw InputError(fmt::format("the simulator has no {} '{}'; {}", what, value, suggest(value, choices)));
}

}  // namespace
}  // namespace sim

void check_lab_options(const LabOptions& options) {
  if (std::isnan(options.pace.speed) || options.pace.speed < sim::slowest ||
      options.pace.speed > sim::fastest) {
    throw InputError(fmt::format("the speed must be from {} to {}, not {}", sim::slowest, sim::fastest,
                                 options.pace.speed));
  }
  sim::check_choice("lab", options.kind, {"exposure", "suit", "poor-suit", "bare"});
  for (const auto& name : options.worn)
    sim::check_choice("sensor", name,
                      {"cyton", "daq-ecg", "strap", "body-audio", "body-daq", "nic", "cyton-eeg"});
  if (options.ecg_sources() > 1 || (options.wears("body-audio") && options.wears("body-daq")))
    throw InputError(
        "the simulator takes one of cyton, daq-ecg, nic and cyton-eeg, and one of body-audio and body-daq");
  if (options.kind == "bare" && options.worn.empty())
    throw InputError("a bare lab has only what --with names, such as --with cyton");
  sim::check_choice("blender", options.blender, {"line", "alicat", "alicat-basis2"});
  sim::check_choice("TCM output", options.tcm, {"serial", "analog"});
  sim::check_choice("cart output", options.cart, {"serial", "csv"});
  sim::load_participant(options.participant);
  for (const auto& spec : options.faults) sim::parse_fault(spec, options);
  sim::check_replays(options.replays);
}

void run_lab(const LabOptions& options, const std::function<bool()>& keep_going) {
  check_lab_options(options);
  sim::Lab lab(options);
  while (keep_going()) lab.turn();
}

}  // namespace capnolab
