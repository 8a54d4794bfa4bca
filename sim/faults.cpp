#include "sim/faults.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <string>

#include "core/error.hpp"
#include "core/text.hpp"

namespace capnolab::sim {
namespace {

template <class Enum>
Enum parse_name(std::string_view word, std::string_view what) {
  const auto names = enum_names(Enum{});
  const auto found = std::find(names.begin(), names.end(), lower_case(trim(word)));
  if (found != names.end()) return static_cast<Enum>(found - names.begin());
  throw InputError(fmt::format("'{}' is not {}; {}", word, what,
                               suggest(word, std::vector<std::string>(names.begin(), names.end()))));
}

/// Takes what follows `mark` off the end of `text`.
std::optional<std::string_view> cut(std::string_view& text, char mark) {
  const auto at = text.find(mark);
  if (at == std::string_view::npos) return std::nullopt;
  const auto tail = trim(text.substr(at + 1));
  text = text.substr(0, at);
  return tail;
}

Seconds parse_time(std::string_view text) {
  const Seconds time(parse_measure(text, Dimension::time).base());
  if (time.count() < 0) throw InputError(fmt::format("'{}' is negative", text));
  return time;
}

bool has(const LabOptions& lab, Instrument instrument) {
  if (instrument == Instrument::ecg) return lab.wears("cyton") || lab.wears("daq-ecg");
  if (instrument == Instrument::eeg) return lab.wears("nic") || lab.wears("cyton-eeg");
  if (instrument == Instrument::strap) return lab.wears("strap");
  if (instrument == Instrument::body_sounds) return lab.wears("body-audio") || lab.wears("body-daq");
  return lab.has_suit() ? instrument == Instrument::analyzer || instrument == Instrument::oximeter
                        : lab.has_gas();
}

Fault read_fault(std::string_view spec, const LabOptions& lab) {
  auto duration = cut(spec, '+');
  auto when = cut(spec, '@');
  const auto kind = cut(spec, ':');
  if (!kind) throw InputError("write INSTRUMENT:KIND@WHEN+DURATION, as in tcm:silence@30s+10s");

  Fault fault{parse_name<Instrument>(spec, "an instrument"), parse_name<FaultKind>(*kind, "a kind of fault")};
  if (!can_happen(fault.instrument, FaultKind::silence, lab))
    throw InputError("this lab has no " + name_of(fault.instrument));
  if (!can_happen(fault.instrument, fault.kind, lab)) {
    std::vector<std::string> possible;
    for (std::size_t i = 0; i < enum_names(fault.kind).size(); ++i) {
      const auto other = static_cast<FaultKind>(i);
      if (can_happen(fault.instrument, other, lab)) possible.push_back(name_of(other));
    }
    throw InputError(fmt::format("this {} cannot have '{}'; it can have {}", name_of(fault.instrument),
                                 name_of(fault.kind), join(possible, ", ")));
  }
  if (when) {
    constexpr std::string_view anchor = "-after-co2";
    fault.after_co2 = lower_case(*when).ends_with(anchor);
    if (fault.after_co2) when->remove_suffix(anchor.size());
    if (lower_case(*when).find("co2") != std::string::npos) {
      throw InputError("write a delay from the first CO2 as @5s-after-co2; '+' gives the duration");
    }
    fault.start = parse_time(*when);
  }
  if (duration) {
    fault.duration = parse_time(*duration);
    if (fault.duration->count() == 0) throw InputError("the duration is zero; leave it out to mean for good");
  }
  return fault;
}

}  // namespace

bool can_happen(Instrument instrument, FaultKind kind, const LabOptions& lab) {
  if (!has(lab, instrument)) return false;
  const bool worn = instrument >= Instrument::ecg;
  switch (kind) {
    case FaultKind::garbage:
      return instrument != Instrument::strap;  // the radio checks every packet
    case FaultKind::partial:
      return instrument != Instrument::microphone && instrument != Instrument::strap &&
             instrument != Instrument::body_sounds;
    case FaultKind::wrong_unit:
      return instrument != Instrument::microphone && instrument != Instrument::oximeter && !worn;
    case FaultKind::clock_jump:
      return instrument != Instrument::blender;
    case FaultKind::ignore_setpoint:
    case FaultKind::stuck_valve:
    case FaultKind::empty_co2:
    case FaultKind::empty_air:
      return instrument == Instrument::blender;
    case FaultKind::recovery_switch:
      return instrument == Instrument::blender && lab.blender == "line";
    default:
      return true;
  }
}

Fault parse_fault(std::string_view spec, const LabOptions& lab) {
  try {
    return read_fault(trim(spec), lab);
  } catch (const InputError& error) {
    throw InputError(printable(fmt::format("fault '{}': {}", spec, error.what())));
  }
}

std::vector<FaultSchedule::Change> FaultSchedule::step(Seconds now, bool co2_commanded) {
  if (co2_commanded && !first_co2_) first_co2_ = now;
  std::vector<Change> changes;
  for (auto entry = entries_.begin(); entry != entries_.end();) {
    const Fault fault = entry->fault;
    std::optional<Seconds>& started = entry->started;
    const auto origin = fault.after_co2 ? first_co2_ : Seconds(0);
    if (!started && origin && now >= *origin + fault.start) {
      started = now;
      changes.push_back({fault, true});
    }
    const bool over = started && fault.duration && now >= *started + *fault.duration;
    if (over) changes.push_back({fault, false});
    entry = over ? entries_.erase(entry) : entry + 1;
  }
  return changes;
}

FaultSet FaultSchedule::active(Instrument instrument) const {
  FaultSet set;
  for (const auto& [fault, started] : entries_) {
    if (started && fault.instrument == instrument) set.add(fault.kind);
  }
  return set;
}

int FaultSchedule::active_count() const {
  return static_cast<int>(
      std::count_if(entries_.begin(), entries_.end(), [](const Entry& e) { return e.started.has_value(); }));
}

}  // namespace capnolab::sim
