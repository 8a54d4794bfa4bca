#include "tests/support/fixtures.hpp"

#include <cstdlib>

#include "core/error.hpp"
#include "core/installation.hpp"

namespace capnolab {

ScratchFolder::ScratchFolder() {
  std::string name = std::filesystem::temp_directory_path() / "capnolab-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw_errno(name);
  path_ = name;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

Path public_data(const Path& relative) {
  const char* chosen = std::getenv("CAPNOLAB_DATA");
  return (chosen != nullptr ? Path(chosen) : shipped_file("../shared/data")) / relative;
}

testing::AssertionResult fails_with(const std::function<void()>& action, std::string_view part) {
  try {
    action();
  } catch (const std::exception& error) {
    if (std::string_view(error.what()).find(part) != std::string_view::npos)
      return testing::AssertionSuccess();
    return testing::AssertionFailure() << "the message was: " << error.what();
  }
  return testing::AssertionFailure() << "nothing was thrown";
}

}  // namespace capnolab
