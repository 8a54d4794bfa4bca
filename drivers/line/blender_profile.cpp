#include "drivers/line/blender_profile.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "drivers/blending.hpp"

namespace capnolab::line {
namespace {

/// Keyed by a command's field. The reply's field for the same thing is "set_" and that name.
std::map<std::string, double> setpoints(const GasMix& mix) {
  std::map<std::string, double> values{{"co2", mix.co2.value}, {"flow", mix.flow.value}};
  if (mix.o2) values["o2"] = mix.o2->value;
  return values;
}

std::string written(const Field& field, double base) {
  return field.digits.front().write(base / field.sent_in.in_base);
}

/// `base` as the blender will have it, after rounding to the digits that it takes.
double as_sent(const Field& field, double base) {
  return parse_number(written(field, base)).value_or(missing) * field.sent_in.in_base;
}

template <class Q>
std::optional<Q> measured(const Profile& profile, const Reply& reply, const std::string& name) {
  const Field* field = profile.find_field(name);
  if (field == nullptr || !field->range.holds(reply.values.at(name))) return std::nullopt;
  return Q{reply.values.at(name) * field->unit.in_base};
}

void check_fields(const YamlNode& fields) {
  fields.allow_keys({"set_co2", "set_o2", "set_flow", "co2", "o2", "flow"});
  for (const auto& field : fields.entries()) {
    const Dimension wanted = field.key().ends_with("flow") ? Dimension::flow : Dimension::fraction;
    if (field.at("unit").unit().dimension != wanted) field.at("unit").fail("must be " + describe(wanted));
    if (!field.key().starts_with("set_")) continue;
    if (one_or_more(field, "digits").empty() || field.find("range") == nullptr) {
      field.fail("a setpoint needs 'digits', to write it, and the 'range' that the blender can give");
    }
    if (const auto* unit_field = field.find("unit_field")) unit_field->fail("a setpoint has one fixed unit");
  }
}

Pattern read_command(const YamlNode& node, const std::vector<std::string>& names) {
  Pattern command(node);
  const auto has = [&](const std::string& name) { return command.has(name); };
  if (command.names().size() != names.size() || !std::all_of(names.begin(), names.end(), has) ||
      node.text().find("{*}") != std::string::npos) {
    node.fail(fmt::format("this command must hold {{{}}} and no other field", join(names, "}, {")));
  }
  return command;
}

std::string read_watchdog(const YamlNode& node, Duration poll_interval, Pace pace) {
  node.allow_keys({"command", "after"});
  const Duration after = node.at("after").duration();
  if (after < 3 * poll_interval || after > 1min)
    node.at("after").fail("must be from three intervals to 1 min");
  const Duration stretched = pace.at_least(after, std::min<Duration>(after, 2s));
  if (Pattern(node.at("command")).has("s")) {
    const auto seconds = std::chrono::ceil<std::chrono::seconds>(stretched).count();
    return read_command(node.at("command"), {"s"}).fill({{"s", std::to_string(seconds)}});
  }
  return read_command(node.at("command"), {"ms"}).fill({{"ms", std::to_string(stretched / 1ms)}});
}

}  // namespace

std::string BlenderProfile::objection(const GasMix& wanted) const {
  if (auto why = impossible_mix(wanted); !why.empty()) return why;
  if (wanted.o2 && !mix_with_o2) return "it cannot add O2, because its profile has no 'mix_with_o2' command";
  for (const auto& [name, base] : setpoints(wanted)) {
    const Field& field = *lines.find_field("set_" + name);
    const double value = base / field.unit.in_base;
    const auto show = [&](double number) { return with_unit(number, field.unit.name); };
    const std::string what =
        name == "flow" ? "a flow of " + show(value) : show(value) + (name == "o2" ? " O2" : " CO2");
    // Whatever the least CO2 that it can dose, it can give none.
    if (!field.range.holds(value) && !(name == "co2" && value == 0)) {
      return fmt::format("{} is outside its range of {} to {}", what, show(field.range.least),
                         show(field.range.most));
    }
    if (std::abs(as_sent(field, base) - base) > 0.02 * base) {
      return fmt::format("{} would be rounded to {}", what, show(as_sent(field, base) / field.unit.in_base));
    }
  }
  return "";
}

std::string BlenderProfile::command_for(const GasMix& wanted) const {
  Captures values;
  for (const auto& [name, base] : setpoints(wanted))
    values[name] = written(*lines.find_field("set_" + name), base);
  return (wanted.o2 ? mix_with_o2.value() : mix).fill(values);
}

bool BlenderProfile::reads_back(const Reply& reply, const GasMix& wanted) const {
  for (const auto& [name, base] : setpoints(wanted)) {
    const Field& field = *lines.find_field("set_" + name);
    if (!(std::abs(reply.values.at(field.name) * field.unit.in_base - as_sent(field, base)) < 1e-6))
      return false;
  }
  const Field* set_o2 = lines.find_field("set_o2");
  if (wanted.o2 || set_o2 == nullptr) return true;
  // With no O2 added, a blender may show nothing, zero, or what the air brings.
  const double shown = reply.values.at("set_o2") * set_o2->unit.in_base;
  return std::isnan(shown) || shown == 0 ||
         (shown >= (o2_without_supply(wanted) - o2_tolerance).value &&
          shown <= (oxygen_in_air + o2_tolerance).value);
}

std::optional<GasReading> BlenderProfile::reading(const Reply& reply) const {
  GasReading result{.co2 = measured<Percent>(lines, reply, "co2"),
                    .o2 = measured<Percent>(lines, reply, "o2"),
                    .flow = measured<LitresPerMinute>(lines, reply, "flow"),
                    .fault = reply.status.usable ? "" : reply.status.meaning};
  if (recovery_words.empty()) return result;
  const auto position = recovery_words.find(reply.text.at("recovery_switch"));
  if (position == recovery_words.end()) return std::nullopt;
  result.recovery_switch = position->second;
  return result;
}

BlenderProfile read_blender_profile(const YamlNode& document, Pace pace) {
  const YamlNode& section = document.at("blender");
  BlenderProfile profile{.lines = read_profile(document, {"recovery_switch"})};
  section.allow_keys({"mix", "mix_with_o2", "accepted", "recovery_switch", "watchdog"});
  if (profile.lines.poll.empty())
    document.fail("a blender must be polled; add 'poll' with its status command");
  if (profile.lines.interval > 1s)
    document.at("interval").fail("a blender must be polled at least once a second");

  const YamlNode& fields = document.at("fields");
  check_fields(fields);
  const auto read_mix = [&](const YamlNode& node, const std::vector<std::string>& names) {
    for (const auto& name : names) {
      if (fields.find("set_" + name) != nullptr) continue;
      fields.fail(fmt::format("'set_{}' is missing; a command counts only once it is read back", name));
    }
    return read_command(node, names);
  };
  profile.mix = read_mix(section.at("mix"), {"co2", "flow"});
  if (const auto* node = section.find("mix_with_o2"))
    profile.mix_with_o2 = read_mix(*node, {"co2", "o2", "flow"});
  for (const auto& pattern : one_or_more(section, "accepted")) profile.accepted.emplace_back(pattern);

  if (profile.lines.reply.has("recovery_switch") || section.find("recovery_switch") != nullptr) {
    const YamlNode& words = section.at("recovery_switch");
    words.allow_keys({"on", "off"});
    if (!profile.lines.reply.has("recovery_switch")) words.fail("the reply has no {recovery_switch}");
    profile.recovery_words = {{words.at("on").text(), true}, {words.at("off").text(), false}};
    if (profile.recovery_words.size() != 2) words.fail("'on' and 'off' must differ");
  }
  if (const auto* node = section.find("watchdog"))
    profile.watchdog = read_watchdog(*node, profile.lines.interval, pace);
  return profile;
}

}  // namespace capnolab::line
