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
  /// By default it is this very program, even if the file has since been rebuilt or upgraded.
  Child(const std::vector<std::string>& arguments, const Path& log, int held,
        const Path& program = "/proc/self/exe");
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
  Descriptor log_;
  std::optional<std::string> fate_;
};

}  // namespace capnolab
