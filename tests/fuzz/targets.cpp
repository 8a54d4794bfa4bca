#include "tests/fuzz/targets.hpp"

#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "core/error.hpp"
#include "core/installation.hpp"
#include "core/json.hpp"
#include "tests/support/fixtures.hpp"

namespace capnolab::fuzz {

const Targets& all_targets() {
  static const Targets targets = [] {
    Targets all = driver_targets();
    all.merge(message_targets());
    all.merge(file_targets());
    return all;
  }();
  return targets;
}

bool accepts(const Target& target, std::string_view input) {
  try {
    return target(input);
  } catch (const InputError&) {
    return false;
  } catch (const MalformedMessage&) {
    return false;
  }
}

void require(bool kept, const char* promise) {
  if (!kept) throw std::logic_error(std::string("broken promise: ") + promise);
}

Path scratch_file(const std::string& name, std::string_view content) {
  static const ScratchFolder folder;
  // Renaming over a file would wait for the disk.
  std::filesystem::remove(folder / name);
  write_file(folder / name, content, true);
  return folder / name;
}

const Experiment& example() {
  static const Experiment experiment = [] {
    Documents documents;
    documents.load("rig", shipped_file("tests/fuzz/seeds/rig/networked"));
    documents.load("protocol", shipped_file("protocols/demo.yaml"));
    return read_experiment(documents);
  }();
  return experiment;
}

}  // namespace capnolab::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace capnolab::fuzz;
  static const char* const name = std::getenv("CAPNOLAB_FUZZ_TARGET");
  if (name == nullptr || !all_targets().contains(name)) {
    std::fputs("set CAPNOLAB_FUZZ_TARGET to the name of a folder in tests/fuzz/seeds\n", stderr);
    std::_Exit(2);
  }
  static const Target& target = all_targets().at(name);
  accepts(target, {reinterpret_cast<const char*>(bytes), size});
  return 0;
}
