#include "core/text.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <numeric>

#include "core/error.hpp"

namespace capnolab {
namespace {

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (auto at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

std::optional<std::string> to_utf8(std::string_view bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) throw_errno(encoding);
  std::string input(bytes);
  std::string output(bytes.size() * 3, '\0');
  char* from = input.data();
  char* to = output.data();
  std::size_t unread = input.size();
  std::size_t room = output.size();
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  if (unread != 0) return std::nullopt;
  output.resize(output.size() - room);
  return output;
}

const char* marked_encoding(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[1] == '\0')) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == '\0')) return "UTF-16BE";
  return "UTF-8";
}

}  // namespace

std::string_view trim(std::string_view text) {
  constexpr std::string_view blank = " \t\r\n";
  const auto first = text.find_first_not_of(blank);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(blank) - first + 1);
}

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& letter : result) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return result;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (auto at = text.find(separator); at != std::string_view::npos; at = text.find(separator)) {
    parts.push_back(text.substr(0, at));
    text.remove_prefix(at + 1);
  }
  parts.push_back(text);
  return parts;
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string result;
  for (const auto& part : parts) {
    if (&part != parts.data()) result += separator;
    result += part;
  }
  return result;
}

std::string plain_spaces(std::string_view text) {
  return replace_all(replace_all(replace_all(text, "\u00A0", " "), "\u202F", " "), "\u2009", " ");
}

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size() || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::string suggest(std::string_view word, const std::vector<std::string>& known) {
  const std::string wanted = lower_case(word.substr(0, 100));
  const std::string* best = nullptr;
  std::size_t nearest = wanted.size() / 4 + 2;
  for (const auto& candidate : known) {
    if (const auto distance = edit_distance(wanted, lower_case(candidate)); distance < nearest) {
      nearest = distance;
      best = &candidate;
    }
  }
  if (best != nullptr) return fmt::format("did you mean '{}'?", *best);
  return known.empty() ? "there are none to choose from" : "choose from: " + join(known, ", ");
}

std::string escape_bytes(std::string_view bytes) {
  std::string result;
  for (const char byte : bytes) {
    if (byte == '\r' || byte == '\n') {
      result += byte == '\r' ? "\\r" : "\\n";
    } else if (byte >= ' ' && byte <= '~' && byte != '\\') {
      result += byte;
    } else {
      result += fmt::format("\\x{:02X}", static_cast<unsigned char>(byte));
    }
  }
  return result;
}

std::string printable(std::string_view text) {
  std::string result(text);
  for (std::size_t i = 0; i < result.size(); ++i) {
    const auto byte = static_cast<unsigned char>(result[i]);
    if (byte < 0x20 || byte == 0x7F) result[i] = ' ';
    // U+0080 to U+009F are control characters too.
    if (i > 0 && result[i - 1] == '\xC2' && byte >= 0x80 && byte < 0xA0) result[i - 1] = result[i] = ' ';
  }
  return result;
}

std::string decode_text(std::string_view bytes) {
  const std::string_view encoding = marked_encoding(bytes);
  auto text = to_utf8(bytes, encoding.data());
  if (!text && encoding == "UTF-8") text = to_utf8(bytes, "WINDOWS-1252");
  // Another code page spoils only the words, and every number stays as it is.
  if (!text && encoding == "UTF-8") text = to_utf8(bytes, "ISO-8859-1");
  if (!text || text->find('\0') != std::string::npos) throw InputError("this is not a text file");
  if (text->starts_with("\uFEFF")) text->erase(0, 3);
  return replace_all(replace_all(*text, "\r\n", "\n"), "\r", "\n");
}

std::optional<std::size_t> garbled_line(std::string_view bytes) {
  if (std::string_view(marked_encoding(bytes)) != "UTF-8" || to_utf8(bytes, "UTF-8")) return std::nullopt;
  // Western words seldom have four accented letters running, and other scripts have little else.
  std::size_t line = 1;
  int running = 0;
  for (const char byte : bytes) {
    line += byte == '\n' ? 1 : 0;
    running = static_cast<unsigned char>(byte) >= 0x80 ? running + 1 : 0;
    if (running == 4) return line;
  }
  return std::nullopt;
}

bool is_plain_name(std::string_view name) {
  const auto plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c == '-'; };
  return !name.empty() && name.size() <= 40 && name[0] != '-' && std::all_of(name.begin(), name.end(), plain);
}

}  // namespace capnolab
