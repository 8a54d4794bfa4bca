#pragma once

#include <functional>

#include "core/files.hpp"

namespace capnolab {

/// Told what share of some long work is done, from 0 to 1. It may throw to cancel the work.
using Progress = std::function<void(double share)>;

/// The part of `whole` that is piece number `index` of `count`.
inline Progress part_of(const Progress& whole, std::size_t index, std::size_t count) {
  return [=](double share) { whole((static_cast<double>(index) + share) / static_cast<double>(count)); };
}

// `fill` writes under a temporary name, and `out` appears only once that has returned.
// These throw InputError if `out` exists, unless it is an empty folder and a folder is wanted.
void make_new_folder(const Path& out, const std::function<void(const Path&)>& fill);
void make_new_file(const Path& out, const std::function<void(const Path&)>& fill);

}  // namespace capnolab
