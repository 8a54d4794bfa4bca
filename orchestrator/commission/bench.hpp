#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "agents/device/connection.hpp"
#include "agents/rig.hpp"

namespace capnolab {

/// One instrument on the bench, with its real driver and no run round it.
class Bench final : private Connection::Listener {
 public:
  Bench(const RigInstrument& entry, Pace pace);
  Bench(const Bench&) = delete;
  Bench& operator=(const Bench&) = delete;
  ~Bench() override { connection_.close(); }

  /// Serves the instrument until `met`, which is asked at least every 20 ms. False after `timeout` on the
  /// wall.
  bool serve_until(Duration timeout, const std::function<bool()>& met);
  void command(const GasMix& mix);

  /// The bytes that have come since the last call, and what the driver last made of them.
  std::pair<std::string, std::string> take_exchange();
  /// The streams that have not yet given a valid value.
  std::vector<std::string> unseen() const;
  /// The blender's answer to the latest command, while it keeps answering.
  std::optional<GasReading> gas() const;
  std::string trouble() const { return connection_.problem().empty() ? condition_ : connection_.problem(); }
  std::int64_t garbage_count() const { return garbage_; }

  /// Sees every block of a waveform, if it is set.
  std::function<void(std::size_t stream, std::span<const double> values)> on_samples;

 private:
  RunTime now() const { return RunTime(pace_.in_run(HostClock::now() - origin_)); }
  void send(std::string_view bytes) override { connection_.write(bytes); }
  void reading(std::size_t stream, double value) override;
  void samples(std::size_t stream, std::span<const double> values) override;
  void present() override { connection_.note_data(now()); }
  void start_again(std::string_view why) override { connection_.fail(why); }
  void interrupted(std::string_view /*cause*/) override {}
  void garbage(std::string_view /*bytes*/) override { ++garbage_; }
  void condition(std::string_view text) override { condition_ = text; }
  void identity(std::string_view /*text*/) override {}
  void gas(const GasReading& reading) override;
  void closed(const std::string& /*why*/) override { gas_.reset(); }
  void arrived(std::string_view bytes) override;

  const Instrument& instrument_;
  Pace pace_;
  HostTime origin_ = HostClock::now();
  Connection connection_;
  std::string raw_;
  std::vector<double> latest_;
  std::vector<bool> seen_;
  std::optional<GasReading> gas_;
  RunTime gas_time_;
  std::string condition_;
  std::int64_t garbage_ = 0;
};

}  // namespace capnolab
