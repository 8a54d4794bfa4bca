#pragma once

#include <gtest/gtest.h>

#include <functional>
#include <string>

#include "core/files.hpp"

namespace capnolab {

/// A new folder that is removed with everything in it.
class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  const Path& path() const { return path_; }
  Path operator/(const Path& name) const { return path_ / name; }

 private:
  Path path_;
};

/// Public recordings, which are kept beside the project: $CAPNOLAB_DATA, or ../shared/data.
Path public_data(const Path& relative);

/// Whether `action` throws an exception whose message holds `part`.
testing::AssertionResult fails_with(const std::function<void()>& action, std::string_view part);

}  // namespace capnolab

#define SKIP_WITHOUT(path) \
  if (!std::filesystem::exists(path)) GTEST_SKIP() << "no public recordings at " << (path)
