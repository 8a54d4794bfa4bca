#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "drivers/instrument.hpp"
#include "drivers/line/pattern.hpp"
#include "drivers/links/serial.hpp"
#include "drivers/settings.hpp"

namespace capnolab::line {

/// A number in the reply.
struct Field {
  std::string name;
  Unit unit;
  Unit sent_in;
  std::string unit_field;  ///< the field that names the unit in each line, if there is one
  std::vector<Digits> digits;
  ValidRange range;
};

struct Status {
  bool usable = true;
  std::string meaning;  ///< empty when all is well
};

struct Reply {
  std::map<std::string, double> values;  ///< in each field's unit, or `missing`; ranges are not applied
  Status status;
  Captures text;
};

/// An instrument's line protocol, as a lab describes it.
struct Profile {
  std::string attested;
  SerialSettings serial;
  Duration interval{};
  std::string command_end;
  std::vector<std::string> start;
  std::string poll;  ///< empty if the instrument sends unprompted
  Pattern reply;
  std::vector<Field> fields;
  std::vector<std::string> missing_words;
  std::map<std::string, Unit> unit_words;
  std::map<std::string, Status> statuses;
  std::vector<Pattern> ignored;
  std::vector<Pattern> errors;

  const Field* find_field(std::string_view name) const;
  /// Nothing unless the whole line is as the profile says.
  std::optional<Reply> read_reply(std::string_view line) const;
};

bool matches_any(const std::vector<Pattern>& patterns, std::string_view line);

/// The document that a rig entry's `profile` names.
YamlNode load_profile(const YamlNode& entry, const InstrumentContext& context);

/// All but the `blender` section. The caller reads the reply's `other_fields` itself.
Profile read_profile(const YamlNode& document, const std::vector<std::string>& other_fields = {});

}  // namespace capnolab::line
