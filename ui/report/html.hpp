#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace capnolab {

/// Markup. Plain text becomes markup only by being escaped, so a user's words cannot be taken for tags.
class Html {
 public:
  Html() = default;
  Html(std::string_view text);  // NOLINT(google-explicit-constructor): escaping is the safe default
  Html(const std::string& text) : Html(std::string_view(text)) {}
  Html(const char* text) : Html(std::string_view(text)) {}
  /// For markup that the program itself has written.
  static Html trusted(std::string markup);

  Html& operator+=(const Html& more);
  friend Html operator+(Html first, const Html& second) { return first += second; }
  const std::string& markup() const { return markup_; }

 private:
  std::string markup_;
};

/// `name` and `style_class` are the program's own.
Html element(const char* name, const Html& content, const char* style_class = "");
Html bullet_list(const std::vector<std::string>& items);
/// Columns from `first_number` on are set to the right.
Html table(const std::vector<Html>& headings, const std::vector<std::vector<Html>>& rows,
           std::size_t first_number = 99);
/// Labels beside their values.
Html fact_list(const std::vector<std::pair<std::string, Html>>& facts);
/// A whole page, which needs no other file and runs no script.
std::string page(const std::string& title, const Html& body);

/// A dash for a missing value.
std::string decimal(double value, int decimals);
/// Enough to show the largest of these to three digits.
int decimals_for(const std::vector<double>& values);

}  // namespace capnolab
