#include "orchestrator/safety/alarm_board.hpp"

#include <algorithm>

#include "core/text.hpp"

namespace capnolab {
namespace {

bool is_meant(const Alarm& alarm, const Request& request) {
  return request.name.empty() || request.name == alarm.name;
}

}  // namespace

void AlarmBoard::update(RunTime now, const std::vector<Finding>& findings, std::vector<Event>& events) {
  for (auto& alarm : alarms_) {
    const auto same = [&](const Finding& finding) { return finding.name == alarm.name; };
    if (!alarm.active || std::any_of(findings.begin(), findings.end(), same)) continue;
    alarm.active = false;
    events.push_back({"alarm_cleared", alarm.name});
  }
  std::erase_if(alarms_, [](const Alarm& alarm) { return !alarm.active && alarm.priority == Priority::low; });

  for (const auto& finding : findings) {
    const auto same = [&](const Alarm& alarm) { return alarm.name == finding.name; };
    auto alarm = std::find_if(alarms_.begin(), alarms_.end(), same);
    const bool standing = alarm != alarms_.end() && alarm->active && alarm->priority >= finding.priority;
    const bool reminder_due = standing && alarm->name == mask_off_alarm && !alarm->acknowledged_by.empty() &&
                              now - mask_off_acknowledged_ >= sound_pause;
    if (standing && !reminder_due) continue;
    if (alarm == alarms_.end()) alarm = alarms_.emplace(alarms_.end());
    // New, back again, more urgent or overdue: it must be acknowledged afresh, and a pause does not cover it.
    const std::string text = finding.advice.empty() ? finding.text : finding.text + ". " + finding.advice;
    *alarm = {finding.name, std::max(finding.priority, alarm->priority), finding.technical, text, true, now};
    if (finding.priority != Priority::low) quiet_until_ = RunTime::min();
    events.push_back(
        {"alarm_raised",
         alarm->name,
         text,
         "",
         {{"priority", static_cast<double>(alarm->priority) + 1}, {"technical", alarm->technical ? 1 : 0}}});
  }
}

void AlarmBoard::inherit(const std::vector<Alarm>& alarms) {
  for (const Alarm& alarm : alarms) {
    if (std::ranges::count(alarms_, alarm.name, &Alarm::name) == 0) alarms_.push_back(alarm);
  }
}

Reply AlarmBoard::request(RunTime now, const Request& request, std::vector<Event>& events) {
  if (request.command == Command::silence) {
    quiet_until_ = now + sound_pause;
    events.push_back({"sound_paused", "", "", request.who});
    return {true, "the sound is paused for two minutes, or until a new alarm"};
  }
  const auto meant = [&](const Alarm& alarm) { return is_meant(alarm, request); };
  if (std::none_of(alarms_.begin(), alarms_.end(), meant)) {
    return Reply::refusal(request.name.empty() ? "there are no alarms"
                                               : "there is no alarm '" + request.name + "'");
  }
  return request.command == Command::reset ? reset(request, events) : acknowledge(now, request, events);
}

Reply AlarmBoard::acknowledge(RunTime now, const Request& request, std::vector<Event>& events) {
  std::vector<std::string> names;
  for (auto& alarm : alarms_) {
    if (!is_meant(alarm, request) || !alarm.acknowledged_by.empty()) continue;
    alarm.acknowledged_by = request.who;
    if (alarm.name == mask_off_alarm) mask_off_acknowledged_ = now;
    names.push_back(alarm.name);
    events.push_back({"alarm_acknowledged", alarm.name, request.text, request.who});
  }
  return {true, names.empty() ? "already acknowledged" : "acknowledged: " + join(names, ", ")};
}

Reply AlarmBoard::reset(const Request& request, std::vector<Event>& events) {
  std::vector<std::string> names;
  std::erase_if(alarms_, [&](const Alarm& alarm) {
    if (!is_meant(alarm, request) || alarm.active) return false;
    names.push_back(alarm.name);
    events.push_back({"alarm_reset", alarm.name, request.text, request.who});
    return true;
  });
  if (names.empty()) return Reply::refusal("an alarm can be reset only once its condition has cleared");
  return {true, "reset: " + join(names, ", ")};
}

void AlarmBoard::fill(RunTime now, SafetyStatus& status) const {
  status.alarms = alarms_;
  const auto urgency = [](const Alarm& alarm) {
    return std::tuple(alarm.name == mask_off_alarm && alarm.active, alarm.priority,
                      alarm.acknowledged_by.empty(), alarm.active);
  };
  std::stable_sort(status.alarms.begin(), status.alarms.end(),
                   [&](const Alarm& a, const Alarm& b) { return urgency(a) > urgency(b); });
  if (now < quiet_until_) {
    status.sound_paused_for = quiet_until_ - now;
    return;
  }
  for (const auto& alarm : alarms_) {
    if (alarm.acknowledged_by.empty())
      status.sound = std::max(status.sound.value_or(Priority::low), alarm.priority);
  }
}

}  // namespace capnolab
