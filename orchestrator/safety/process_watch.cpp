#include "orchestrator/safety/process_watch.hpp"

#include <fmt/core.h>

namespace capnolab {
namespace {

bool is_up(const Presence& presence) { return !presence.silent && presence.working; }

std::string title(const std::string& name) {
  return name == process::blender ? "the blender agent" : "the " + name;
}

}  // namespace

ProcessWatch::ProcessWatch(const Rig& rig) : heartbeat_lag_(rig.pace.in_run(500ms)) {
  for (const auto& name : rig.processes()) {
    if (name == process::safety) continue;
    Watched& watched = watched_[name];
    // Without the supervisor, nobody would restart a blender agent that died with CO2 on.
    watched.on_gas_path =
        name == process::orchestrator || name == process::blender || name == process::supervisor;
    const auto* instrument = rig.instrument(name);
    if (instrument != nullptr && !instrument->optional) watched.stops_after = rig.pace.at_least(10s, 3s);
    // Nobody should breathe CO2 for data that is not being kept.
    if (name == process::recorder) watched.stops_after = rig.pace.in_run(20s);
  }
}

void ProcessWatch::take(RunTime now, const Presence& presence) {
  const auto found = watched_.find(presence.name);
  if (found == watched_.end()) return;
  Watched& watched = found->second;
  if (is_up(watched.presence) || watched.presence.epoch == 0) watched.down_since = now;
  if (watched.presence.epoch != 0 ? presence.epoch != watched.presence.epoch
                                  : watched.on_gas_path && presence.epoch > 1) {
    watched.restarted = true;
  }
  watched.presence = presence;
  watched.was_up = watched.was_up || is_up(presence);
}

void ProcessWatch::judge(RunTime now, bool started, std::vector<Finding>& findings) {
  if (started && !started_at_) started_at_ = now;
  for (auto& [name, watched] : watched_) {
    const Presence& presence = watched.presence;
    const bool restarted = std::exchange(watched.restarted, false);
    if (watched.on_gas_path && (restarted || (started && presence.silent))) {
      findings.push_back(Finding::technical_stop(name + "-lost", title(name) + " was lost"));
    }
    if (!started || watched.on_gas_path) continue;
    // The heartbeat that let the orchestrator start may not have reached the monitor yet.
    if (!watched.was_up && !presence.trouble && now - *started_at_ < heartbeat_lag_) continue;
    if (presence.trouble && presence.trouble->ends_run) {
      findings.push_back(Finding::technical_stop("trouble/" + name, presence.trouble->text));
    } else if (restarted || !is_up(presence)) {
      const bool stops =
          watched.stops_after && !is_up(presence) && now - watched.down_since >= *watched.stops_after;
      const std::string why = restarted          ? "its process was restarted"
                              : presence.silent  ? "its process does not answer"
                              : presence.trouble ? presence.trouble->text
                                                 : "no data is coming";
      findings.push_back({name + "-lost", stops ? Priority::high : Priority::medium, true,
                          fmt::format("{} is lost: {}", name, why), stops});
    } else if (presence.trouble) {
      findings.push_back({"trouble/" + name, name == process::recorder ? Priority::medium : Priority::low,
                          true, fmt::format("{}: {}", name, presence.trouble->text)});
    }
  }
}

}  // namespace capnolab
