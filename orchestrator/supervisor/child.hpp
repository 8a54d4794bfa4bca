#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/files.hpp"

namespace capnolab {

/// Another copy of this program, in a session of its own so that the terminal's signals do not reach it.
class Child {
 public:
  /// Its output goes to `log`. It inherits `held`, unless that is -1, and no other descriptor.
  Child(const std::vector<std::string>& arguments, const Path& log, int held);
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  /// Does not end it: should the supervisor fail, its children must live to put the participant on air.
  ~Child() = default;

  int pid() const { return pid_; }
  /// How it ended ("exited with status 1: ..."), or nothing while it runs. Never blocks.
  const std::optional<std::string>& fate();
  void signal(int number);
  /// Asks it to leave, and kills it if it has not done so soon. Blocks.
  void end();

 private:
  int pid_ = 0;
  Path log_;
  std::optional<std::string> fate_;
};

}  // namespace capnolab
