#include <gtest/gtest.h>

#include <fstream>
#include <set>
#include <sstream>

#include "core/installation.hpp"
#include "tests/fuzz/targets.hpp"

namespace capnolab::fuzz {
namespace {

using std::filesystem::directory_iterator;

TEST(Seeds, EveryTargetHasAFolder) {
  std::set<std::string> folders;
  for (const auto& folder : directory_iterator(shipped_file("tests/fuzz/seeds"))) {
    folders.insert(folder.path().filename());
  }
  std::set<std::string> targets;
  for (const auto& target : all_targets()) targets.insert(target.first);
  EXPECT_EQ(folders, targets);
}

// A seed that has gone stale would leave the fuzzer stuck at the parser's first check.
TEST(Seeds, AreAcceptedUnlessNamedBad) {
  for (const auto& [name, target] : all_targets()) {
    for (const auto& seed : directory_iterator(shipped_file("tests/fuzz/seeds") / name)) {
      SCOPED_TRACE(seed.path());
      std::ostringstream bytes;
      bytes << std::ifstream(seed.path()).rdbuf();
      EXPECT_EQ(accepts(target, bytes.str()), !seed.path().filename().string().starts_with("bad-"));
    }
  }
}

}  // namespace
}  // namespace capnolab::fuzz
