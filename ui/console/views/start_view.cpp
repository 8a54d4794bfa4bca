#include "ui/console/views/start_view.hpp"

#include <fmt/core.h>

#include "agents/plan.hpp"
#include "core/bus/bus.hpp"
#include "core/installation.hpp"
#include "core/text.hpp"
#include "orchestrator/commission/record.hpp"
#include "orchestrator/supervisor/inspection.hpp"
#include "ui/console/drawing/widgets.hpp"
#include "ui/console/views/timeline.hpp"

namespace capnolab {
namespace {

void draw_chooser(Canvas& canvas, Box box, const char* name, const std::vector<Shelved>& shelf,
                  std::string& path) {
  box = panel(canvas, box, name);
  text_field(canvas, box.cut_bottom(30, 6), name, path, "or the path of a file");
  scrolling(canvas, box, fmt::format("{} list", name).c_str(), [&](Box list) {
    for (const auto& entry : shelf) {
      const Box row = list.cut_top(28);
      if (clickable(canvas, row, entry.title, entry.path == path)) path = entry.path;
      Box words = row.inset(10, 0);
      words.cut_left(canvas.text(words, entry.title), 10);
      const std::string file = entry.path.filename();
      if (canvas.width_of(file, Font::small) < words.w)
        canvas.text(words, file, Font::small, colour::dim, Align::right);
    }
    return 28 * static_cast<float>(shelf.size());
  });
}

/// Looks at each port without opening it.
void add_port_checks(const Rig& rig, std::vector<Check>& checks) {
  for (const auto& entry : rig.instruments) {
    try {
      checks.push_back({entry.name, CheckState::passed,
                        entry.remote ? "on another computer" : "at " + entry.instrument.address->resolve()});
    } catch (const LinkError& error) {
      checks.push_back({entry.name, CheckState::failed, error.what()});
    }
  }
}

}  // namespace

StartView::StartView(std::string experimenter) : experimenter_(std::move(experimenter)) { resume(""); }

void StartView::resume(std::string complaint) {
  complaint_ = std::move(complaint);
  launched_.clear();
  library_ = find_library(std::filesystem::current_path());
}

Path StartView::destination() const {
  std::string name(trim(participant_).substr(0, 60));
  std::replace_if(
      name.begin(), name.end(),
      [](char letter) {
        return !is_plain_name(std::string{'a', letter});
      },
      '_');
  return std::filesystem::absolute(Path(folder_) /
                                   (name + "-" + format_utc_compact(std::chrono::system_clock::now())));
}

void StartView::examine() {
  const std::string choice = protocol_path_ + '\n' + rig_path_ + '\n' + folder_;
  if (std::exchange(examined_, choice) == choice && HostClock::now() < next_look_) return;
  next_look_ = HostClock::now() + 2s;
  library_ = find_library(std::filesystem::current_path());
  protocol_.reset();
  checks_.clear();
  rig_.reset();
  const char* stage = "protocol";
  try {
    Documents documents;
    if (!protocol_path_.empty()) {
      protocol_ = read_protocol(documents, std::filesystem::absolute(protocol_path_));
      checks_.push_back({"protocol", CheckState::passed, "valid"});
    }
    if (rig_path_.empty()) return;
    stage = "rig";
    const Path rig_file = std::filesystem::absolute(rig_path_);
    if (documents.load("rig", rig_file).find("simulator") != nullptr) {
      checks_.push_back({"rig", CheckState::passed, "SIMULATED: no real gas, and no real participant"});
      return;
    }
    rig_ = read_rig(documents, rig_file);
    if (!protocol_) return;
    const Experiment experiment = fit(*protocol_, *rig_);
    protocol_ = experiment.protocol;
    add_port_checks(experiment.rig, checks_);
    for (const auto& more : {check_commissioning(experiment, read_commissioning(experiment.rig, documents)),
                             inspect(experiment, destination(), std::chrono::system_clock::now())}) {
      checks_.insert(checks_.end(), more.begin(), more.end());
    }
  } catch (const std::runtime_error& error) {
    checks_.push_back({stage, CheckState::failed, error.what()});
  }
  std::stable_sort(checks_.begin(), checks_.end(),
                   [](const Check& a, const Check& b) { return a.state > b.state; });
}

void StartView::launch() {
  complaint_.clear();
  launched_ = destination();
  const Path folder = make_bus_folder();
  run_ = std::make_unique<Child>(
      std::vector<std::string>{"run", std::filesystem::absolute(protocol_path_), "--rig=" + rig_path_,
                               "--participant=" + participant_, "--operator=" + experimenter_,
                               "--out=" + launched_.string(), "--headless", "--hold"},
      folder / "run.log", -1, sibling_program("capnolab"));
  std::filesystem::remove_all(folder);
}

std::optional<Path> StartView::draw_recordings(Canvas& canvas, Box box) {
  std::optional<Path> chosen;
  box = panel(canvas, box, "Join a run, or review a recording");
  Box foot = box.cut_bottom(30, 6);
  const bool pressed = button(canvas, foot.cut_right(70, 6), "Open", !to_open_.empty());
  if ((text_field(canvas, foot, "path to open", to_open_, "or a folder or key file") || pressed) &&
      !to_open_.empty())
    chosen = to_open_;
  scrolling(canvas, box, "recordings", [&](Box list) {
    if (library_.recordings.empty())
      canvas.text(Box(list).cut_top(28), "None here yet", Font::body, colour::dim);
    for (const auto& entry : library_.recordings) {
      const Box row = list.cut_top(28);
      if (!is_on_screen(canvas, row)) continue;
      if (clickable(canvas, row, entry.title, false)) chosen = entry.path;
      Box words = row.inset(10, 0);
      if (entry.live) words.cut_left(badge(canvas, words, "LIVE", colour::good, colour::ground), 8);
      canvas.text(words, entry.title);
    }
    return 28 * static_cast<float>(library_.recordings.size());
  });
  return chosen;
}

void StartView::draw_form(Canvas& canvas, Box box) {
  const float height = (box.h - 160 - 16) / 2;
  draw_chooser(canvas, box.cut_top(height, 8), "Protocol", library_.protocols, protocol_path_);
  draw_chooser(canvas, box.cut_top(height, 8), "Rig", library_.rigs, rig_path_);
  box = panel(canvas, box, "").inset(0, 8);
  for (const auto& [label, text, hint] :
       {std::tuple{"Participant", &participant_, "their code, not their name"},
        {"Operator", &experimenter_, "your name"},
        {"Save in", &folder_, "a folder"}}) {
    Box row = box.cut_top(36, 10);
    canvas.text(row.cut_left(100), label);
    text_field(canvas, row, label, *text, hint);
  }
}

void StartView::draw_preview(Canvas& canvas, Box box) {
  box = panel(canvas, box, "");
  const bool failed = std::any_of(checks_.begin(), checks_.end(),
                                  [](const Check& check) { return check.state == CheckState::failed; });
  const std::string lacking = protocol_path_.empty()        ? "Choose a protocol."
                              : rig_path_.empty()           ? "Choose a rig."
                              : failed                      ? "Put right what is marked above."
                              : trim(participant_).empty()  ? "Give the participant's code."
                              : trim(experimenter_).empty() ? "Give your name."
                                                            : "";
  Box foot = box.cut_bottom(44, 10);
  const bool busy = !launched_.empty();
  if (button(canvas, foot.cut_right(150, 12), busy ? "Connecting" : "Connect", lacking.empty() && !busy,
             Look::primary))
    launch();
  const auto has_channels = [](const RigInstrument& entry) { return !entry.instrument.calibrations.empty(); };
  if (rig_ && std::any_of(rig_->instruments.begin(), rig_->instruments.end(), has_channels) &&
      button(canvas, foot.cut_right(110, 12), "Calibrate", !busy)) {
    calibration_.emplace(*rig_, experimenter_);
  }
  const bool gives_co2 = protocol_ && protocol_->has_exposure();
  canvas.text(foot,
              !lacking.empty() ? lacking
              : gives_co2      ? "No CO2 until you start."
                               : "",
              Font::body, colour::dim);

  Box line = box.cut_top(34, 8);
  if (protocol_) {
    line.cut_right(canvas.text(line, format_duration(protocol_->expected_duration()), Font::title,
                               colour::dim, Align::right),
                   12);
    draw_timeline(canvas, box.cut_top(48, 14), *protocol_, nullptr);
  }
  canvas.text(line, protocol_ ? protocol_->name : "A new run", Font::title);
  scrolling(canvas, box, "preview", [&](Box list) {
    const float top = list.y;
    if (!complaint_.empty()) list.cut_top(signed_line(canvas, list, Sign::bad, complaint_));
    for (const auto& check : checks_)
      list.cut_top(signed_line(canvas, list, sign_of(check.state), check.name + ": " + check.text));
    if (!protocol_) return list.y - top;
    list.cut_top(8);
    canvas.text(list.cut_top(22, 2), "Rules", Font::small, colour::dim);
    for (const auto& rule : protocol_->rules) {
      const std::string words =
          fmt::format("{} on {} {}{}", rule.stops ? "Stop" : "Alarm", title_of(rule.signal), rule.describe(),
                      rule.example ? " (an example limit)" : "");
      list.cut_top(canvas.paragraph(list, words), 5);
    }
    return list.y - top;
  });
}

std::optional<Path> StartView::draw(Canvas& canvas, Box box) {
  if (calibration_) {
    if (calibration_->draw(canvas, box)) calibration_.reset();
    examined_.clear();
    return std::nullopt;
  }
  examine();
  Box bar = box.cut_top(44, 8).inset(4, 0);
  canvas.text(bar, "Research software, not a medical device", Font::body, colour::dim, Align::right);
  canvas.text(bar, "capnolab", Font::title);
  draw_form(canvas, box.cut_left(420, 8));
  auto chosen = draw_recordings(canvas, box.cut_right(320, 8));
  draw_preview(canvas, box);

  const auto fate = run_ ? run_->fate() : std::nullopt;
  if (launched_.empty()) return chosen;
  if (is_live(launched_) && std::filesystem::exists(launched_ / recording_database)) return launched_;
  if (fate) {
    const auto reason = fate->find("capnolab: ");
    resume(reason == std::string::npos ? "The run " + *fate : fate->substr(reason + 10));
  }
  return chosen;
}

}  // namespace capnolab
