#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/bus/status_messages.hpp"
#include "orchestrator/protocol/protocol.hpp"
#include "orchestrator/supervisor/child.hpp"
#include "ui/console/data/library.hpp"
#include "ui/console/drawing/canvas.hpp"
#include "ui/console/views/calibration_view.hpp"

namespace capnolab {

/// Chooses a protocol, a rig and a participant, and launches the run; or chooses something to open.
class StartView {
 public:
  explicit StartView(std::string experimenter);

  /// Returns the recording folder or key file to go to, once there is one.
  std::optional<Path> draw(Canvas& canvas, Box box);
  /// Comes back to this screen, perhaps with something to say.
  void resume(std::string complaint);

 private:
  std::optional<Path> draw_recordings(Canvas& canvas, Box box);
  void draw_form(Canvas& canvas, Box box);
  void draw_preview(Canvas& canvas, Box box);
  void examine();
  void launch();
  Path destination() const;

  Library library_;
  std::string protocol_path_;
  std::string rig_path_;
  std::string participant_;
  std::string experimenter_;
  std::string folder_ = "recordings";
  std::string to_open_;

  std::string examined_;
  HostTime next_look_;
  std::optional<Protocol> protocol_;
  std::vector<Check> checks_;
  std::optional<Rig> rig_;  // unless it starts its own simulator
  std::optional<CalibrationView> calibration_;
  std::string complaint_;
  std::unique_ptr<Child> run_;
  Path launched_;
};

}  // namespace capnolab
