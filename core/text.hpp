#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace capnolab {

std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& parts, std::string_view separator);

/// Turns the no-break and thin spaces that word processors insert into ordinary ones.
std::string plain_spaces(std::string_view text);

/// The whole of `text` as a finite number, in any locale. A leading '+' is allowed.
std::optional<double> parse_number(std::string_view text);

/// "did you mean 'x'?" when one of `known` is close to `word`, and otherwise a list of them.
std::string suggest(std::string_view word, const std::vector<std::string>& known);

/// Raw bytes with everything but printable ASCII escaped, as in "OK\r\n\x00".
std::string escape_bytes(std::string_view bytes);

/// Users' text with its control characters blanked, so that it cannot steer a terminal.
std::string printable(std::string_view text);

/// UTF-8 with LF line ends, from UTF-8, UTF-16, UTF-32 or, failing those, Windows-1252. Throws InputError.
std::string decode_text(std::string_view bytes);
/// The first line that decode_text is likely to garble, because it is in some other code page.
std::optional<std::size_t> garbled_line(std::string_view bytes);

/// Names of streams, instruments and rules end up in topics and file names, so they are kept plain.
bool is_plain_name(std::string_view name);

}  // namespace capnolab
