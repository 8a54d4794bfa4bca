#pragma once

#include <vector>

#include "sim/emulators/bench.hpp"
#include "sim/replay.hpp"

namespace capnolab::sim {

/// A DATAQ DI-2108 with one instrument's analog output on input 0.
class Dataq : public Emulator {
 public:
  /// `signal` names the replay that stands in for that instrument.
  Dataq(const Bench& bench, Instrument instrument, std::string_view signal);

 protected:
  /// Called at every tick, scanning or not.
  virtual void sense(const Body& body) = 0;
  /// The voltage for the scan at `time`. NaN drives the input to its negative rail.
  virtual Volts output(const Playback& playback, Seconds time) = 0;
  /// The other inputs are grounded by default.
  virtual Volts other_input(int /*input*/) { return {}; }

 private:
  void measure(const Body& body) final;
  void obey(std::string_view command) final;
  void lose_power() final;

  bool configure(std::string_view verb, const std::vector<int>& numbers);
  void scan(Seconds time);

  struct Settings {
    std::vector<int> inputs{0};
    int srate = 60000;
    int decimation = 1;
    bool ascii = false;
    std::size_t packet_bytes = 16;
  };

  Playback playback_;
  Settings settings_;
  std::optional<Metronome> scans_;
  std::optional<Volts> last_;
  std::string packet_;
};

/// The start of a DAQ's entry in the rig, and one of the channels that follow it.
std::string daq_entry(const Path& port, std::string_view rate);
std::string channel_entry(int input, std::string_view stream, std::string_view points);

}  // namespace capnolab::sim
