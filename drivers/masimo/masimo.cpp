#include "drivers/masimo/masimo.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <map>

#include "core/text.hpp"
#include "drivers/line_buffer.hpp"
#include "drivers/links/serial.hpp"
#include "drivers/settings.hpp"

namespace capnolab {
namespace {

enum class Effect { none, notice, low_confidence, invalid };

struct ExceptionBit {
  std::uint32_t bit;
  Effect effect;
  std::string_view meaning;
};

constexpr auto exception_bits = std::to_array<ExceptionBit>({
    {0x1, Effect::invalid, "no sensor"},
    {0x2, Effect::invalid, "bad sensor"},
    {0x4, Effect::low_confidence, "low perfusion"},
    {0x8, Effect::invalid, "seeking pulse"},
    {0x10, Effect::low_confidence, "interference"},
    {0x20, Effect::invalid, "sensor off"},
    {0x40, Effect::invalid, "ambient light"},
    {0x80, Effect::invalid, "unknown sensor"},
    {0x100, Effect::invalid, "incompatible sensor"},
    {0x400, Effect::low_confidence, "low signal IQ"},
    {0x800, Effect::none, "full SET mode"},
    {0x1000, Effect::invalid, "no cable"},
    {0x2000, Effect::notice, "cable expired"},
    {0x4000, Effect::invalid, "incompatible cable"},
    {0x8000, Effect::invalid, "unknown cable"},
    {0x10000, Effect::invalid, "bad cable"},
    {0x20000, Effect::invalid, "calibrating"},
    {0x40000, Effect::notice, "sensor expired"},
    {0x80000, Effect::invalid, "emitter temperature"},
    {0x100000, Effect::invalid, "sensor current"},
    {0x200000, Effect::none, "low confidence in SpCO"},
    {0x400000, Effect::none, "low confidence in SpMet"},
});

/// The worst effect of an EXC field, and its meaning in words.
std::pair<Effect, std::string> explain(std::uint32_t bits) {
  Effect worst = Effect::none;
  std::vector<std::string> meanings;
  for (const auto& known : exception_bits) {
    if ((bits & known.bit) == 0) continue;
    bits &= ~known.bit;
    worst = std::max(worst, known.effect);
    if (known.effect != Effect::none) meanings.emplace_back(known.meaning);
  }
  if (bits != 0) meanings.push_back(fmt::format("unknown exception {:X}", bits));
  return {bits != 0 ? Effect::invalid : worst, join(meanings, ", ")};
}

/// There is no checksum, so the fixed widths are the only sign of a lost digit.
std::optional<double> read_value(std::string_view text, std::string_view shape, ValidRange range) {
  if (text.ends_with('%')) text.remove_suffix(1);
  if (text.starts_with("--") && text.find_first_not_of("-.") == std::string_view::npos) return missing;
  if (!has_shape(text, shape)) return std::nullopt;
  return range.or_missing(parse_number(text).value_or(missing));
}

struct Report {
  std::array<double, 3> values{};  ///< in the order of the streams
  std::uint32_t exceptions = 0;
  std::string serial_number;
};

std::optional<Report> read_report(std::string_view line) {
  const auto words = words_of(line);
  if (words.size() < 2 || !has_shape(words[0], "00/00/00") || !has_shape(words[1], "00:00:00")) return {};
  std::map<std::string_view, std::string_view> fields;
  for (const auto word : std::span(words).subspan(2)) {
    const auto parts = split(word, '=');
    // A repeated key means that two lines have run together.
    if (parts.size() != 2 || !is_printable_ascii(word) || !fields.emplace(parts[0], parts[1]).second)
      return {};
  }
  const auto spo2 = read_value(fields["SPO2"], "000", {1, 100});
  const auto pulse = read_value(fields["BPM"], "000", {1, 300});
  const auto perfusion = fields.contains("PI") ? read_value(fields["PI"], "00.00", {0.01, 100}) : missing;
  const std::string_view flags = fields["EXC"];
  if (!spo2 || !pulse || !perfusion || flags.size() < 3) return {};

  Report report{.values = {*spo2, *pulse, *perfusion}, .serial_number = std::string(fields["SN"])};
  const auto [end, error] = std::from_chars(flags.begin(), flags.end(), report.exceptions, 16);
  if (error != std::errc{} || end != flags.end()) return {};
  return report;
}

class Masimo : public Driver {
 public:
  explicit Masimo(Effect worst_usable) : worst_usable_(worst_usable) {}

  void start(RunTime /*now*/, DriverOutput& /*out*/) override {}

  void receive(RunTime /*now*/, std::string_view bytes, DriverOutput& out) override {
    for (const auto& line : lines_.add(bytes, out)) {
      if (const auto report = read_report(line)) {
        publish(*report, out);
      } else {
        out.garbage(line);
      }
    }
  }

 private:
  void publish(const Report& report, DriverOutput& out) {
    if (!identified_ && report.serial_number.find_first_not_of('-') != std::string::npos) {
      out.identity("Masimo, serial number " + report.serial_number);
      identified_ = true;
    }
    // The oximeter goes on printing numbers with the sensor off the finger.
    const auto [effect, meaning] = explain(report.exceptions);
    out.condition(meaning);
    for (std::size_t stream = 0; stream < report.values.size(); ++stream) {
      out.reading(stream, effect <= worst_usable_ ? report.values.at(stream) : missing);
    }
  }

  Effect worst_usable_;
  LineBuffer lines_;
  bool identified_ = false;
};

}  // namespace

Instrument read_masimo(const YamlNode& entry, const InstrumentContext& context) {
  entry.allow_keys({"driver", "port", "baud", "keep_low_confidence"});
  const Effect worst_usable =
      entry.flag_or("keep_low_confidence", false) ? Effect::low_confidence : Effect::notice;
  return {.attested = "observed",
          .address = read_serial_address(entry, context.folder, {.baud = 9600}),
          .streams = {{"spo2", "%", StreamKind::readings, Hertz{1}},
                      {"pulse_rate", "bpm", StreamKind::readings, Hertz{1}},
                      {"perfusion_index", "%", StreamKind::readings, Hertz{1}}},
          .make_driver = [worst_usable] { return std::make_unique<Masimo>(worst_usable); }};
}

}  // namespace capnolab
