#include "orchestrator/supervisor/child.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <fstream>
#include <thread>

#include "core/error.hpp"
#include "core/time.hpp"

namespace capnolab {
namespace {

std::string last_line(const Descriptor& log) {
  std::ifstream file(fmt::format("/proc/self/fd/{}", log.get()));
  std::string last;
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with("SUMMARY") || (!line.empty() && !last.starts_with("SUMMARY"))) last = line;
  }
  return last.substr(0, 300);
}

}  // namespace

Child::Child(const std::vector<std::string>& arguments, const Path& log, int held, const Path& program) {
  std::vector<std::string> words{"capnolab"};
  words.insert(words.end(), arguments.begin(), arguments.end());
  std::vector<char*> argv;
  argv.reserve(words.size() + 1);
  for (auto& word : words) argv.push_back(word.data());
  argv.push_back(nullptr);

  // A full disk must not keep the blender agent from starting, so the log is opened here and may fail.
  log_ = Descriptor(open(log.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600));
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDWR, 0);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) {
    posix_spawn_file_actions_adddup2(&actions, log_ ? log_.get() : STDIN_FILENO, stream);
  }
  if (held >= 0) posix_spawn_file_actions_adddup2(&actions, held, 3);
  posix_spawn_file_actions_addclosefrom_np(&actions, held >= 0 ? 4 : 3);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);

  const int error = posix_spawn(&pid_, program.c_str(), &actions, &attributes, argv.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) fate_ = fmt::format("could not be started: {}", std::strerror(error));
}

const std::optional<std::string>& Child::fate() {
  int status = 0;
  if (fate_ || waitpid(pid_, &status, WNOHANG) == 0) return fate_;
  fate_ = WIFSIGNALED(status) ? fmt::format("was ended by signal {}", WTERMSIG(status))
                              : fmt::format("exited with status {}", WEXITSTATUS(status));
  if (const auto last = last_line(log_); status != 0 && !last.empty()) *fate_ += ": " + last;
  return fate_;
}

void Child::signal(int number) {
  if (!fate_) kill(pid_, number);
}

void Child::end() {
  signal(SIGTERM);
  for (const auto start = HostClock::now(); !fate() && HostClock::now() - start < 5s;) {
    if (HostClock::now() - start > 3s) signal(SIGKILL);
    std::this_thread::sleep_for(5ms);
  }
}

}  // namespace capnolab
