#include "core/signals.hpp"

#include <atomic>
#include <csignal>

namespace capnolab {
namespace {

std::atomic<int> count{0};

}  // namespace

void catch_stop_signals() {
  struct sigaction action {};
  action.sa_flags = SA_RESTART;
  action.sa_handler = [](int) { ++count; };
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) sigaction(signal, &action, nullptr);
  action.sa_handler = SIG_IGN;
  for (const int signal : {SIGPIPE, SIGXFSZ, SIGTSTP, SIGTTIN, SIGTTOU}) sigaction(signal, &action, nullptr);
}

int stop_signals() { return count; }

}  // namespace capnolab
