#include "ui/cli/command.hpp"

#include <fmt/core.h>
#include <CLI/CLI.hpp>

#include "core/error.hpp"
#include "core/installation.hpp"
#include "core/text.hpp"

namespace capnolab {
namespace {

double read_number(const std::string& name, const std::string& text, double least, double most) {
  const auto value = parse_number(text);
  if (!value || *value < least || *value > most) {
    throw InputError(fmt::format("{}: '{}' must be a number from {} to {}", name, text, least, most));
  }
  return *value;
}

int complain(ExitStatus status, std::string_view message) {
  std::fputs(fmt::format("capnolab: {}\n", printable(message)).c_str(), stderr);
  return static_cast<int>(status);
}

}  // namespace

void Arguments::required(const std::string& name, std::string& value, const std::string& shown,
                         const std::string& help) {
  app_.add_option(name, value, help)->type_name(shown)->required();
}

void Arguments::optional(const std::string& name, std::string& value, const std::string& shown,
                         const std::string& help) {
  app_.add_option(name, value, help)->type_name(shown)->default_str(value);
}

void Arguments::optional(const std::string& name, std::optional<double>& value, double least, double most,
                         const std::string& help) {
  const auto take = [=, &value](const std::string& text) { value = read_number(name, text, least, most); };
  app_.add_option_function<std::string>(name, take, help)->type_name("N");
}

void Arguments::optional(const std::string& name, std::optional<std::int64_t>& value, std::int64_t least,
                         std::int64_t most, const std::string& help) {
  const auto take = [=, &value](const std::string& text) {
    const double number = read_number(name, text, static_cast<double>(least), static_cast<double>(most));
    if (number != std::floor(number))
      throw InputError(fmt::format("{}: '{}' must be a whole number", name, text));
    value = static_cast<std::int64_t>(number);
  };
  app_.add_option_function<std::string>(name, take, help)->type_name("N");
}

void Arguments::repeated(const std::string& name, std::vector<std::string>& values, const std::string& shown,
                         const std::string& help) {
  app_.add_option(name, values, help)->type_name(shown)->allow_extra_args(false);
}

void Arguments::words(const std::string& name, std::vector<std::string>& values, const std::string& help) {
  // Told that any number may come, the parser would split "[a,b]" into a list. So it is told to expect
  // words without end, and to be content with those it gets.
  constexpr int endless = CLI::detail::expected_max_vector_size;
  const auto take = [&values](const std::string& word) { values.push_back(word); };
  app_.add_option(name, CLI::callback_t(), help)
      ->expected(endless, endless)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)
      ->allow_extra_args(false)
      ->each(take)
      ->option_text("WORDS");
}

void Arguments::flag(const std::string& name, bool& value, const std::string& help) {
  app_.add_flag(name, value, help);
}

Arguments Arguments::action(const std::string& name, const std::string& summary) {
  return Arguments(*app_.require_subcommand(0, 1)->add_subcommand(name, summary)->group("Actions"));
}

bool Arguments::was_chosen() const { return app_.parsed(); }

int run_command_line(int argc, const char* const* argv) {
  CLI::App app("Runs human CO2 experiments. Research software, not a medical device.", "capnolab");
  app.set_version_flag("--version", "capnolab " + std::string(program_version()));
  app.require_subcommand(0, 1);
  const auto entries = subcommands();
  std::vector<std::string> names;
  for (const auto& entry : entries) {
    Arguments arguments(*app.add_subcommand(entry.name, entry.summary)->group(entry.group));
    entry.command->declare(arguments);
    if (!entry.group.empty()) names.push_back(entry.name);
  }
  try {
    const auto named = [&](const SubcommandEntry& entry) { return entry.name == argv[1]; };
    if (argc > 1 && argv[1][0] != '-' && std::none_of(entries.begin(), entries.end(), named)) {
      throw InputError(fmt::format("unknown command '{}'; {}", argv[1], suggest(argv[1], names)));
    }
    app.parse(argc, argv);
    for (const auto& entry : entries) {
      if (app.got_subcommand(entry.name)) return static_cast<int>(entry.command->run());
    }
    std::fputs(app.help().c_str(), stderr);
    return static_cast<int>(ExitStatus::bad_input);
  } catch (const CLI::Success& wish) {
    return app.exit(wish);
  } catch (const CLI::ParseError& error) {
    const auto chosen = app.get_subcommands();
    return complain(ExitStatus::bad_input,
                    fmt::format("{}; see 'capnolab {}--help'", error.what(),
                                chosen.empty() ? "" : chosen.front()->get_name() + " "));
  } catch (const InputError& error) {
    return complain(ExitStatus::bad_input, error.what());
  } catch (const std::exception& error) {
    return complain(ExitStatus::failure, error.what());
  }
}

}  // namespace capnolab
