#include "sim/body/heart_signals.hpp"

#include <cmath>
#include <numbers>

namespace capnolab::sim {
namespace {

/// Times are in seconds from the R wave.
double bump(double time, double centre, double width) {
  const double distance = (time - centre) / width;
  return std::abs(distance) > 5 ? 0 : std::exp(-distance * distance / 2);
}

/// A wave's sum over the last two beats and the coming one.
double over_beats(const Heart& heart, Seconds ago, const auto& wave) {
  const Seconds since = heart.since_beat() - ago;
  return wave(since.count()) + wave((since + heart.last_interval()).count()) +
         wave(-(heart.until_beat() + ago).count());
}

/// The QT interval and systole both shorten as the heart speeds up.
double systole_scale(const Heart& heart) { return std::sqrt(1 / heart.rate().value); }

}  // namespace

Volts ecg_of(const Body& body, Seconds ago) {
  const double scale = systole_scale(body.heart());
  const double millivolts = over_beats(body.heart(), ago, [&](double time) {
    return 0.12 * bump(time, -0.17 * scale, 0.022) - 0.1 * bump(time, -0.025, 0.008) +
           1.1 * bump(time, 0, 0.01) - 0.25 * bump(time, 0.028, 0.009) +
           0.3 * bump(time, 0.28 * scale, 0.045 * scale);
  });
  // Breathing turns the heart a little, and moves the electrodes.
  const double volume = body.lungs().volume().value;
  return {1e-3 * (millivolts * (1 - 0.08 * std::tanh(volume)) + 0.15 * volume)};
}

SkinSound::SkinSound(Site site, std::uint64_t seed)
    : site_(site), random_(seed + static_cast<std::uint64_t>(site), "skin sound") {}

double SkinSound::heart(const Body& body, Seconds ago) const {
  const double systole = 0.33 * systole_scale(body.heart());
  if (site_ == Site::chest) {
    return over_beats(body.heart(), ago, [&](double time) {
      const auto tone = [&](double centre, double width, double hertz) {
        return bump(time, centre, width) * std::sin(2 * std::numbers::pi * hertz * (time - centre));
      };
      return 0.12 * tone(0.05, 0.022, 55) + 0.1 * tone(0.05 + systole, 0.016, 80);
    });
  }
  const double arrival = 0.13 + (site_ == Site::wrist ? body.pulse_transit().count() : 0);
  return over_beats(body.heart(), ago, [&](double time) {
    return 0.09 * bump(time, arrival, 0.035) - 0.035 * bump(time, arrival + 0.1, 0.05) +
           0.02 * bump(time, arrival + 0.8 * systole, 0.03);
  });
}

double SkinSound::next(const Body& body, Seconds ago, bool on_skin) {
  const double noise = random_.normal();
  const double hiss = noise - std::exchange(last_noise_, noise);
  if (!on_skin) return 0.0005 * noise;
  const double flow = body.lungs().flow().value / 30;
  const double carried = site_ == Site::neck ? 0.008 : site_ == Site::chest ? 0.002 : 0;
  double sound = heart(body, ago) + 0.0005 * noise + carried * std::abs(flow) * (flow > 0 ? 1 : 0.35) * hiss;
  if (body.is_moving()) {
    rubbing_ = 0.97 * rubbing_ + 0.24 * random_.normal();
    sound += 0.22 * rubbing_ * (1 + 0.5 * std::sin(2 * std::numbers::pi * 1.7 * body.time().count()));
  }
  return sound;
}

}  // namespace capnolab::sim
