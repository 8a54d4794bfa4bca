#include "orchestrator/client/wording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "agents/rig.hpp"
#include "core/bus/pain_report.hpp"
#include "core/bus/task_messages.hpp"
#include "core/text.hpp"
#include "core/time.hpp"

namespace capnolab {

namespace {

std::string describe_pain(Event report) {
  std::replace(report.name.begin(), report.name.end(), '-', ' ');
  std::string line = report.name == "none" ? "no pain"
                                           : fmt::format("pain in the {}, {:g} of {}", report.name,
                                                         report.details["intensity"], worst_pain);
  for (const char* quality : pain_qualities) {
    if (report.details.contains(quality)) line += fmt::format(", {}", quality);
  }
  return fmt::format("{}{}{} ({})", line, report.text.empty() ? "" : ": ", report.text, report.who);
}

}  // namespace

std::string describe(const GasMix& mix) {
  std::vector<std::string> parts;
  if (mix.has_co2()) parts.push_back(with_unit(mix.co2.value, "% CO2"));
  if (mix.o2) parts.push_back(with_unit(mix.o2->value, "% O2"));
  return fmt::format("{} at {}", parts.empty() ? "air" : join(parts, " and "),
                     with_unit(mix.flow.value, "L/min"));
}

std::optional<std::string> describe(const Event& event) {
  static const std::set<std::string> unshown{"run_started", "process_started", "instrument_identity",
                                             "step_ended",  "task_ended",      "gas_commanded",
                                             "abort",       "stimulus",        "response",
                                             "marker",      "hrv_epoch",       "process_priority"};
  if (unshown.contains(event.type)) return std::nullopt;
  const auto detail = [&](const char* key) {
    const auto found = event.details.find(key);
    return found == event.details.end() ? missing : found->second;
  };
  if (event.type == "gas_read_back") {
    GasMix mix{{detail("co2_pct")}, std::nullopt, {detail("flow_l_min")}};
    if (event.details.contains("o2_pct")) mix.o2 = Percent{detail("o2_pct")};
    return "gas: " + describe(mix);
  }
  if (event.type == "score") {
    if (event.name.ends_with("_reaction_s")) return std::nullopt;
    return printable(fmt::format("  {} score, {}: {:.4g}", event.text, event.name, detail("value")));
  }
  if (event.type == "difficulty_set")
    return printable(fmt::format("  next level of {}: {:g}", event.name, detail("level")));
  if (event.type == "multitask_set") {
    std::vector<std::string> levels;
    for (const char* part : enum_names(TaskPart{})) {
      if (event.details.contains(part)) levels.push_back(fmt::format("{} {:g}", part, detail(part)));
    }
    return printable("  levels: " + join(levels, ", ") + (event.text.empty() ? "" : "; " + event.text));
  }
  if (event.type == "pain_report") return printable(describe_pain(event));
  if (event.type == "signal_withheld") return printable(event.text);
  if (event.type == "signal_found")
    return printable(event.text.empty() ? event.name + " has its signal again" : event.text);
  if (event.type == "stop") return printable("STOPPED: " + event.text);
  if (event.type == "run_ended" && event.text.starts_with(event.name))
    return printable("run ended: " + event.text);
  if (event.type == "task_started") return printable("  task " + event.name);
  std::string line = event.type;
  std::replace(line.begin(), line.end(), '_', ' ');
  if (event.type == "alarm_raised") {
    line = detail("priority") == 3 ? "HIGH ALARM" : detail("priority") == 2 ? "ALARM" : "advisory";
    return printable(fmt::format("{}: {} [{}]", line, event.text, event.name));
  }
  if (!event.name.empty()) line += " " + event.name;
  if (event.details.contains("by_s")) line += " by " + format_duration(from_seconds(detail("by_s")));
  if (event.details.contains("after_s")) line += " after " + format_duration(from_seconds(detail("after_s")));
  if (!event.text.empty()) line += ": " + event.text;
  if (!event.who.empty()) line += " (" + event.who + ")";
  return printable(line);
}

std::string title_of(std::string_view stream) {
  static const std::map<std::string, std::string, std::less<>> spellings{
      {"tcpco2", "tcPCO2"}, {"tcpo2", "tcPO2"}, {"etco2", "EtCO2"}, {"spo2", "SpO2"}, {"co2", "CO2"},
      {"o2", "O2"},         {"ecg", "ECG"},     {"rr", "RR"},       {"nn", "NN"},     {"rmssd", "RMSSD"},
      {"sdrr", "SDRR"},     {"eeg", "EEG"},     {"lf", "LF"},       {"hf", "HF"}};
  std::string title;
  for (std::size_t start = 0; start <= stream.size();) {
    const std::size_t end = std::min(stream.find('_', start), stream.size());
    std::string word(stream.substr(start, end - start));
    if (const auto known = spellings.find(word); known != spellings.end()) {
      word = known->second;
    } else if (start == 0 && !word.empty()) {
      word[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(word[0])));
    }
    title += (start == 0 ? "" : " ") + word;
    start = end + 1;
  }
  return is_advice(stream) ? title + " (advice)" : title;
}

}  // namespace capnolab
