#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/event.hpp"
#include "core/files.hpp"
#include "core/time.hpp"

namespace capnolab {

/// The file that a task's program names: beside the protocol, or else on the PATH. Throws InputError.
Path find_lab_program(const std::string& name, const Path& folder);

/// One line that a lab's program has printed.
struct ProgramLine {
  enum class Kind { other, marker, score, stop, faulty } kind = Kind::other;
  std::optional<HostTime> time;
  std::string name;
  std::string text;  ///< of a faulty line, what is wrong with it
  double value = missing;
};

ProgramLine parse_program_line(std::string_view line);

/// A lab's own task program while it runs. It is started with no shell, and does not outlive this object.
class LabProgram {
 public:
  /// `settings` join its environment. Throws if it cannot be started.
  LabProgram(const std::vector<std::string>& words, const Path& folder,
             const std::map<std::string, std::string>& settings);
  LabProgram(const LabProgram&) = delete;
  LabProgram& operator=(const LabProgram&) = delete;
  ~LabProgram();

  /// Readable when it has printed, or -1.
  int descriptor() const { return drained_ ? -1 : channel_.get(); }
  /// Never waits.
  std::vector<std::string> read_lines();
  void tell(const std::string& line);
  /// Closes its input, and sends SIGTERM if `at_once`.
  void ask_to_end(bool at_once);
  /// Once it has ended and all its output has been read: how it failed, or "".
  std::optional<std::string> fate();

 private:
  int pid_ = 0;
  Descriptor channel_;
  std::string unread_;
  std::string last_line_;
  bool drained_ = false;
  bool idle_ = false;
  bool signalled_ = false;
};

}  // namespace capnolab
