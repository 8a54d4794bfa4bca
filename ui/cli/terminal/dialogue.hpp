#pragma once

#include <optional>
#include <string>

#include "orchestrator/commission/procedure.hpp"

namespace capnolab {

/// A technician at the terminal. Reading throws once the input has ended or a stop signal has come.
class Dialogue final : public Technician {
 public:
  /// `work` names what would be cut short, as in "the bench test".
  explicit Dialogue(std::string work) : work_(std::move(work)) {}

  void tell(const std::string& text) override;
  std::optional<std::string> answer() override { return read_line(0); }
  /// Waits for the answer.
  std::string ask(const std::string& question);
  void throw_if_interrupted() const;

 private:
  std::optional<std::string> read_line(int timeout_ms);

  std::string work_;
  std::string line_;
};

}  // namespace capnolab
