// `analyze eeg`.

#include <fmt/core.h>

#include "agents/mental/calibration.hpp"
#include "analysis/signal/describe.hpp"
#include "core/error.hpp"
#include "core/json.hpp"
#include "core/text.hpp"
#include "drivers/export/output_file.hpp"
#include "ui/cli/analyses/analysis.hpp"
#include "ui/report/html.hpp"
#include "ui/report/model/mental_report.hpp"

namespace capnolab {
namespace {

struct NamedPowers {
  BandPowers powers = no_powers;

  static void fields(auto& self, auto&& field) {
    for (std::size_t band = 0; band < eeg_bands.size(); ++band)
      field(eeg_bands.at(band).name, self.powers.at(band));
  }
};

struct BandWindow {
  Seconds start{};
  std::map<std::string, NamedPowers> bands;

  static void fields(auto& self, auto&& field) {
    field("start_s", self.start);
    field("end_s", self.start + Seconds(long_window_s));
    field("bands", self.bands);
  }
};

struct EegResult {
  std::vector<std::string> channels;
  std::vector<BandWindow> windows;
  std::optional<Cleaning> cleaning;

  static void fields(auto& self, auto&& field) {
    field("unit", std::string("uV^2"));
    field("channels", self.channels);
    field("windows", self.windows);
    field("cleaning", self.cleaning);
  }
};

EegResult measure_as_it_is(const AnalysisOrder& order) {
  EegResult result;
  for (const Trace& trace : read_eeg_traces(order.file, order.options)) {
    if (std::ranges::count(result.channels, trace.column) > 0)
      throw InputError(fmt::format("{} has two channels named '{}'", order.file.string(), trace.column));
    result.channels.push_back(trace.column);
    BandMeter meter(trace.rate);
    const std::size_t size = long_window_s * hop_at(trace.rate);
    for (std::size_t i = 0; (i + 1) * size <= trace.samples.size(); ++i) {
      if (i == result.windows.size())
        result.windows.push_back({Seconds(static_cast<double>(i * size) / trace.rate.value)});
      result.windows[i].bands[trace.column] = {meter(std::span(trace.samples).subspan(i * size, size))};
    }
  }
  return result;
}

void save_cleaned(const EegSitting& sitting, const Cleaning& cleaning, const Path& path) {
  OutputFile file(path);
  file.write("time_s," + join(cleaning.electrodes(), "_uv,") + "_uv\n");
  Cleaner cleaner(cleaning);
  const Hertz rate = cleaning.layout.rate;
  const std::size_t size = 2 * hop_at(rate);
  sitting.play([&](const EegSegment& segment) {
    const ChannelRows rows = cleaner.clean(segment);
    std::string text;
    for (std::size_t i = segment.follows ? size / 2 : 0; i < size; ++i) {
      text +=
          fmt::format("{:.6f}", std::abs(segment.end.count() - static_cast<double>(size - i) / rate.value));
      for (std::size_t row = 0; row < cleaning.mixing.size(); ++row)
        text += rows.empty() ? "," : fmt::format(",{:.3f}", rows[row][i]);
      text += '\n';
    }
    file.write(text);
  });
  file.close();
}

EegResult measure_cleaned(const AnalysisOrder& order) {
  if (!order.options.column.empty())
    throw InputError("--clean needs every electrode, so it takes no --column");
  const std::vector sittings{read_eeg_file(order.file, order.options, given_mains(order.eeg.mains))};
  Cleaning cleaning;
  try {
    cleaning = fit_cleaning(sittings, [](double /*share*/) {});
  } catch (const UnfitData& error) {
    throw InputError(order.file.string() + ": " + error.what());
  }
  if (!order.eeg.save.empty())
    make_new_file(order.eeg.save, [&](const Path& path) { save_cleaned(sittings[0], cleaning, path); });
  EegResult result{cleaning.electrodes(), {}, cleaning};
  const auto windows = measure_sitting(sittings[0], cleaning);
  const Seconds length(static_cast<double>(long_window_s * hop_at(cleaning.layout.rate)) /
                       cleaning.layout.rate.value);
  // The first of them ends after two seconds.
  for (std::size_t i = long_window_s - 2; i < windows.size(); i += long_window_s) {
    BandWindow& window =
        result.windows.emplace_back(BandWindow{length * static_cast<double>(result.windows.size())});
    for (std::size_t row = 0; row < result.channels.size(); ++row)
      window.bands[result.channels[row]] = {windows[i].over_long[row]};
  }
  return result;
}

std::string summary_of(const EegResult& result) {
  std::string text = fmt::format("{:<16}", "channel");
  for (const auto& band : eeg_bands) text += fmt::format("{:>11}", band.name);
  for (const auto& channel : result.channels) {
    text += fmt::format("\n{:<16}", printable(channel));
    for (std::size_t band = 0; band < eeg_bands.size(); ++band) {
      std::vector<double> powers;
      for (const BandWindow& window : result.windows) {
        const auto found = window.bands.find(channel);
        if (found != window.bands.end() && !std::isnan(found->second.powers.at(band)))
          powers.push_back(found->second.powers.at(band));
      }
      text += fmt::format("{:>11}", decimal(quantile_of(powers, 0.5), 3));
    }
  }
  text +=
      fmt::format("\nMedians in uV^2, over {} windows of 10 s; --json gives each\n", result.windows.size());
  if (!result.cleaning) return text;
  for (const auto& [label, words] : describe_cleaning(*result.cleaning))
    text += fmt::format("{}: {}\n", label, printable(words));
  return text;
}

}  // namespace

void EegArguments::declare(Arguments& arguments) {
  arguments.flag("--clean", clean, "For EEG: take out mains, drift, bad channels and blinks first");
  arguments.optional("--mains", mains, "HZ", "With --clean: 50 or 60 (default: both are taken out)");
  arguments.optional("--save-cleaned", save, "FILE",
                     "With --clean: also write the cleaned EEG to a new CSV file");
}

std::optional<Hertz> given_mains(const std::string& text) {
  if (text.empty()) return std::nullopt;
  const Hertz mains = parse_number(text) ? Hertz{parse_measure(text).value} : parse_quantity<Hertz>(text);
  if (mains != Hertz{50} && mains != Hertz{60}) throw InputError("--mains must be 50 or 60");
  return mains;
}

std::string analyze_eeg(const AnalysisOrder& order) {
  if (order.eeg.any() && !order.eeg.clean) throw InputError("--mains and --save-cleaned go with --clean");
  const EegResult result = order.eeg.clean ? measure_cleaned(order) : measure_as_it_is(order);
  if (result.windows.empty())
    order.options.caution(order.file.string() + " is shorter than one window of 10 s");
  return order.json ? to_json(result, 2) + "\n" : summary_of(result);
}

}  // namespace capnolab
