#pragma once

#include <functional>
#include <memory>
#include <string>

#include "agents/plan.hpp"
#include "agents/run_view.hpp"
#include "orchestrator/protocol/experiment.hpp"

namespace capnolab {

/// A client of a run that is under way. The run does not notice when it comes or goes.
class LiveRun {
 public:
  LiveRun(Plan plan, const Experiment& experiment);

  const Plan& plan() const { return plan_; }
  const RunView& view() const { return view_; }
  RunTime now() const { return plan_.now(); }
  /// Whether something said at least five times a second has been heard lately.
  template <class T>
  bool is_fresh(const Heard<T>& heard) const {
    return heard.newer_than(now() - plan_.pace().in_run(1500ms));
  }

  /// Waits up to `timeout` for news or for `descriptor`, and returns the events among the news.
  std::vector<std::pair<RunTime, Event>> listen(Duration timeout, int descriptor = -1);
  /// False if `met` is still false after `timeout`.
  bool listen_until(Duration timeout, const std::function<bool()>& met);
  Reply ask(Request request, Duration timeout);

 private:
  Plan plan_;
  std::unique_ptr<Bus> bus_;
  RunView view_;
};

}  // namespace capnolab
