#include "ui/console/console.hpp"

#include <cstdlib>

#include "core/error.hpp"
#include "core/installation.hpp"
#include "core/signals.hpp"
#include "ui/console/platform/lost_display.hpp"
#include "ui/console/views/operator_screen.hpp"
#include "ui/console/views/participant_view.hpp"
#include "ui/console/views/review_view.hpp"
#include "ui/console/views/start_view.hpp"

namespace capnolab {
namespace {

/// Moves between the start screen, a live run and a recording.
class Console {
 public:
  explicit Console(const ConsoleOrder& order)
      : order_(order), start_(order.who.empty() ? user_name() : order.who) {
    if (!order.place.empty()) open(order.place);
    if (order.view == ConsoleView::participant && !session_)
      throw InputError("the participant's view needs a run that is under way");
  }

  void draw(Canvas& canvas, Box box, const Presses& presses, DrillView& drills) {
    if (session_) session_->update();
    if (tasks_) {
      playing_ = draw_participant_view(canvas, box, presses, *session_, *tasks_, pain_, drills);
      return;
    }
    box = box.inset(8, 6);
    if (session_) return draw_run(canvas, box, presses);
    if (review_) {
      if (review_->draw(canvas, box, presses)) go_to_start("");
    } else if (const auto place = start_.draw(canvas, box)) {
      go_to(*place);
    }
  }

  bool is_playing() const { return playing_; }

 private:
  void draw_run(Canvas& canvas, Box box, const Presses& presses) {
    const auto exit = screen_->draw(canvas, box, presses, *session_);
    const auto ending = session_->ending();
    if (session_->finished() && ending && ending->outcome == Outcome::refused) {
      go_to_start(ending->cause == "cancelled" ? "" : "The preflight failed: " + ending->reason);
    } else if (exit == OperatorScreen::Exit::to_recording) {
      go_to(Path(session_->place()));
    } else if (exit == OperatorScreen::Exit::to_start) {
      go_to_start("");
    }
  }

  void open(const Path& place) {
    auto run = LiveRun::find(place);
    if (!run) {
      review_ = std::make_unique<ReviewView>(place, order_.who);
      return;
    }
    const bool staff = order_.view != ConsoleView::participant;
    session_ = std::make_unique<Session>(std::filesystem::absolute(place), std::move(*run), staff);
    if (!order_.who.empty() || !staff) session_->who = staff ? order_.who : "the participant";
    if (staff) screen_ = std::make_unique<OperatorScreen>(order_.view);
    if (!staff) tasks_ = std::make_unique<TaskLink>(*session_);
  }

  void go_to(const Path& place) {
    go_to_start("");
    try {
      open(place);
    } catch (const std::runtime_error& error) {
      go_to_start(error.what());
    }
  }

  void go_to_start(const std::string& complaint) {
    screen_.reset();
    session_.reset();
    review_.reset();
    start_.resume(complaint);
  }

  ConsoleOrder order_;
  StartView start_;
  std::unique_ptr<Session> session_;
  std::unique_ptr<TaskLink> tasks_;
  PainForm pain_;
  bool playing_ = false;
  std::unique_ptr<OperatorScreen> screen_;
  std::unique_ptr<ReviewView> review_;
};

}  // namespace

void run_console(const ConsoleOrder& order) {
  catch_stop_signals();
  end_at_once_if_the_display_is_lost();
  Console console(order);
  Window::Wishes wishes{.monitor = order.monitor};
  if (order.width > 0) wishes.size = {order.width, order.height};
  const bool participant = order.view == ConsoleView::participant;
  if (participant && !wishes.monitor) wishes.monitor = 0;
  Window window(participant ? "capnolab participant" : "capnolab", wishes);
  DrillView drills;  // its picture must go before the window does
                     // For programs that drive the window: what is on show, and where.
  const char* outline = std::getenv("CAPNOLAB_CONSOLE_OUTLINE");
  const auto draw = [&](Canvas& canvas, Box box, const Presses& presses) {
    console.draw(canvas, box, presses, drills);
  };
  while (stop_signals() == 0 && window.frame(draw)) {
    window.set_playing(console.is_playing());
    if (outline != nullptr)
      write_file(outline + std::string(participant ? ".participant" : ""), to_json(window.canvas().shown()));
  }
}

}  // namespace capnolab
