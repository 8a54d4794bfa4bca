#pragma once

#include <map>
#include <string>
#include <string_view>

namespace capnolab {

/// Something that happened, for the audit trail. docs/recording.md lists the types.
struct Event {
  static constexpr std::string_view kind = "event";

  std::string type;
  std::string name;  ///< of the step, rule, alarm or process concerned
  std::string text;
  std::string who;  ///< empty when the program acted by itself
  std::map<std::string, double> details;

  static void fields(auto& self, auto&& field) {
    field("type", self.type);
    field("name", self.name);
    field("text", self.text);
    field("who", self.who);
    field("details", self.details);
  }
};

}  // namespace capnolab
