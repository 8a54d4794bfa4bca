#include "sim/body/scalp.hpp"

#include <map>
#include <numbers>

#include "sim/body/heart_signals.hpp"

namespace capnolab::sim {
namespace {

struct RhythmShape {
  double hertz;
  double width_hertz;
  double microvolts;
  double front;  // where it is strongest
};

constexpr auto shapes = std::to_array<RhythmShape>(
    {{2, 2, 7, 0.2}, {6, 2.5, 6, 0.5}, {10, 2, 13, -0.9}, {20, 10, 4, 0}, {40, 16, 2, 0.7}});
constexpr Seconds blink_length{0.35};

/// From -1 at the back of the head to 1 at the front.
double front_of(std::string_view name) {
  static const std::map<std::string_view, double> rows{{"Fp", 1},     {"AF", 0.75},  {"F", 0.5},
                                                       {"FC", 0.25},  {"CP", -0.25}, {"P", -0.5},
                                                       {"PO", -0.75}, {"O", -1}};
  const auto row = rows.find(name.substr(0, name.size() - 1));
  return name.ends_with("EOG") ? 1.2 : row == rows.end() ? 0 : row->second;
}

/// From -1 over the left ear to 1 over the right.
double side_of(std::string_view name) {
  const int number = name.back() - '0';
  if (number < 1 || number > 9) return 0;
  return (number % 2 == 0 ? number : -1 - number) / 8.0;
}

}  // namespace

Scalp::Scalp(std::span<const std::string_view> inputs, Hertz rate, std::uint64_t seed)
    : random_(seed, "scalp"), period_(1 / rate.value), frame_(inputs.size()) {
  for (std::size_t i = 0; i < rhythm_count; ++i) {
    const double radius = std::exp(-std::numbers::pi * shapes.at(i).width_hertz / rate.value);
    const double pull = 2 * radius * std::cos(2 * std::numbers::pi * shapes.at(i).hertz / rate.value);
    const double damping = radius * radius;
    rhythms_.at(i) = {pull, damping,
                      std::sqrt((1 - damping) * (std::pow(1 + damping, 2) - pull * pull) / (1 + damping))};
  }
  for (const std::string_view name : inputs) {
    Input& input =
        inputs_.emplace_back(Input{.hum = random_.uniform(3, 12), .offset = random_.uniform(-2e4, 2e4)});
    input.heart = name == "ECG" ? 1 : 0.006 * side_of(name);
    if (name == "ECG") continue;
    input.blink = name == "HEOG" ? 40 : 170 * std::exp(2.5 * (front_of(name) - 1));
    for (std::size_t i = 0; i < rhythm_count; ++i) {
      input.rhythms.at(i) = shapes.at(i).microvolts * random_.uniform(0.7, 1.3) *
                            std::exp(-2 * std::pow(front_of(name) - shapes.at(i).front, 2));
    }
  }
}

double Scalp::blink_now() {
  const double phase = (time_ - next_blink_) / blink_length;
  if (phase > 1) next_blink_ += Seconds(random_.uniform(1.5, 7));
  return phase < 0 || phase > 1 ? 0 : std::pow(std::sin(std::numbers::pi * phase), 2);
}

const std::vector<double>& Scalp::next(const Body& body, Seconds ago) {
  time_ += period_;
  const Mind& mind = body.mind();
  std::array<double, rhythm_count> waves{
      1 + 0.6 * mind.drift(), 1 + 0.15 * mind.effort() + 0.25 * mind.tiredness() + 0.5 * mind.drift(),
      1 - 0.25 * mind.effort() - 0.2 * mind.drift(), 1 + 0.1 * mind.effort() - 0.25 * mind.drift(),
      1 + 0.1 * mind.effort() + 0.1 * mind.tiredness()};
  for (std::size_t i = 0; i < rhythm_count; ++i) {
    Rhythm& rhythm = rhythms_.at(i);
    rhythm.before = std::exchange(rhythm.now, rhythm.pull * rhythm.now - rhythm.damping * rhythm.before +
                                                  rhythm.drive * random_.normal());
    waves.at(i) *= rhythm.now;
  }
  const double blink = blink_now();
  const double heart = 1e6 * ecg_of(body, ago).value;
  const double hum = std::sin(2 * std::numbers::pi * 50 * time_.count());
  const double restlessness = body.is_moving() ? 4 : 1;
  for (std::size_t i = 0; i < inputs_.size(); ++i) {
    Input& input = inputs_[i];
    input.background = 0.97 * input.background + restlessness * random_.normal();
    frame_[i] = input.offset + input.background + input.blink * blink + input.heart * heart + input.hum * hum;
    for (std::size_t j = 0; j < rhythm_count; ++j) frame_[i] += input.rhythms[j] * waves[j];
  }
  return frame_;
}

}  // namespace capnolab::sim
