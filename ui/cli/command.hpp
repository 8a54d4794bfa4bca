#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace CLI {
class App;
}

namespace capnolab {

enum class ExitStatus { completed = 0, failure = 1, bad_input = 2, stopped = 3 };

/// Binds a subcommand's arguments to its fields. Only command.cpp compiles the argument parser.
/// A name without dashes is positional. `shown` is the placeholder in the help, such as "FILE".
class Arguments {
 public:
  explicit Arguments(CLI::App& app) : app_(app) {}

  void required(const std::string& name, std::string& value, const std::string& shown,
                const std::string& help);
  /// The field's present value is the default.
  void optional(const std::string& name, std::string& value, const std::string& shown,
                const std::string& help);
  void optional(const std::string& name, std::optional<double>& value, double least, double most,
                const std::string& help);
  void optional(const std::string& name, std::optional<std::int64_t>& value, std::int64_t least,
                std::int64_t most, const std::string& help);
  void repeated(const std::string& name, std::vector<std::string>& values, const std::string& shown,
                const std::string& help);
  /// All the words that are left over.
  void words(const std::string& name, std::vector<std::string>& values, const std::string& help);
  void flag(const std::string& name, bool& value, const std::string& help);

  /// A command within this one, with arguments of its own.
  Arguments action(const std::string& name, const std::string& summary);
  bool was_chosen() const;

 private:
  CLI::App& app_;
};

class Subcommand {
 public:
  virtual ~Subcommand() = default;
  virtual void declare(Arguments& arguments) = 0;
  /// An InputError becomes its message and exit status 2.
  virtual ExitStatus run() = 0;
};

struct SubcommandEntry {
  std::string name;
  std::string group;  ///< its heading in the help; empty hides it
  std::string summary;
  std::unique_ptr<Subcommand> command;
};

std::vector<SubcommandEntry> subcommands();

int run_command_line(int argc, const char* const* argv);

}  // namespace capnolab
