#pragma once

#include <optional>
#include <string_view>

#include "drivers/files/text_file.hpp"

namespace capnolab::files {

/// Empty, or a word such as NA that stands for no value.
bool is_blank(std::string_view cell);

/// With this decimal mark. Thousands may be grouped by the other mark, a space or an apostrophe.
std::optional<double> read_number(std::string_view cell, char decimal);
bool is_number(std::string_view cell);

/// The decimal mark that alone can read the cell, or zero: "1,234" and "12" can be read with either.
char decimal_shown_by(std::string_view cell);

/// A blank is `missing`. Anything else that is no number throws InputError.
double number_at(const TextFile& file, std::size_t row, std::string_view cell, char decimal);
/// For formats that never group thousands, so that either mark is the decimal one.
double ungrouped_number_at(const TextFile& file, std::size_t row, std::string_view cell);

}  // namespace capnolab::files
