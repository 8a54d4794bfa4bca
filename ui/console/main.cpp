#include <cstdio>

#include "core/error.hpp"
#include "core/json.hpp"
#include "core/text.hpp"
#include "ui/console/console.hpp"

int main(int argc, char** argv) {
  using namespace capnolab;
  try {
    if (argc > 2 || (argc == 2 && argv[1][0] != '{'))
      throw InputError("start the window with 'capnolab console'");
    run_console(from_json<ConsoleOrder>(argc == 2 ? argv[1] : "{}"));
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "capnolab: %s\n", printable(error.what()).c_str());
    return dynamic_cast<const InputError*>(&error) != nullptr ? 2 : 1;
  }
}
