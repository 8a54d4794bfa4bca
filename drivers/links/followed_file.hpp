#pragma once

#include <functional>
#include <memory>

#include "core/files.hpp"
#include "drivers/link.hpp"

namespace capnolab {

/// A line (one form feed) that the link puts before the header of a truncated or replaced file, whose
/// columns may differ.
inline constexpr std::string_view header_changes = "\f";

using HeaderTest = std::function<bool(std::string_view line)>;

/// A text file that another program appends to. The link gives whole lines in UTF-8: first the header (the
/// first line, if none passes `is_header`), then those written after opening. Earlier lines are not given,
/// because they would pass for fresh readings. A truncated or replaced file is taken up in the same way.
std::shared_ptr<const LinkAddress> followed_file_address(const Path& path, HeaderTest is_header);

}  // namespace capnolab
