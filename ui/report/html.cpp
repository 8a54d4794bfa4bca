#include "ui/report/html.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/installation.hpp"
#include "core/text.hpp"

namespace capnolab {
namespace {

constexpr const char* style = R"css(
body { font: 10.5pt/1.45 Inter, "Helvetica Neue", Arial, sans-serif; color: #18202a; background: #fff; max-width: 190mm;
       margin: 12mm auto; padding: 0 6mm; overflow-wrap: break-word; print-color-adjust: exact; -webkit-print-color-adjust: exact }
h1 { font-size: 19pt; margin: 0 0 3mm }
h2 { font-size: 13pt; margin: 8mm 0 2mm; padding-bottom: 1mm; border-bottom: 1px solid #aab3bd; break-after: avoid }
h3 { font-size: 11pt; margin: 5mm 0 1mm; break-after: avoid }
p, ul { margin: 1.5mm 0 } ul { padding-left: 6mm }
table { border-collapse: collapse; width: 100%; margin: 2mm 0; font-size: 9.5pt; font-variant-numeric: tabular-nums }
th, td { padding: 1mm 2mm; text-align: left; vertical-align: top; border-bottom: 1px solid #dde2e7 }
th { vertical-align: bottom; font-weight: 600; border-bottom-color: #aab3bd }
tr, svg, .together { break-inside: avoid } .n { text-align: right } td.n { white-space: nowrap }
td:first-child { min-width: 18mm }
.under { padding-left: 4mm }
.under, .unbroken { white-space: nowrap }
dl { display: grid; grid-template-columns: max-content minmax(0, 1fr); gap: .6mm 5mm; margin: 2mm 0 } dt { color: #55616e } dd { margin: 0 }
.notice { border: 2px solid #18202a; padding: 2mm 3mm; margin: 2mm 0; font-weight: 600 }
.aside, footer { color: #55616e; font-size: 9pt } footer { margin-top: 8mm }
.signature { margin-top: 11mm; padding-top: 1mm; border-top: 1px solid #18202a; font-size: 9pt; color: #55616e }
svg { display: block; width: 100%; margin: 1mm 0 } svg.half { display: inline-block; width: 49.5% }
svg text { font-size: 11px; fill: #55616e } svg .title { fill: #18202a; font-weight: 600 }
@page { margin: 14mm } @media print { body { margin: 0; padding: 0; max-width: none } }
)css";

}  // namespace

Html::Html(std::string_view text) {
  for (const char letter : printable(text)) {
    if (std::string_view("&<>\"'").find(letter) == std::string_view::npos) {
      markup_ += letter;
    } else {
      markup_ += fmt::format("&#{};", static_cast<int>(letter));
    }
  }
}

Html Html::trusted(std::string markup) {
  Html html;
  html.markup_ = std::move(markup);
  return html;
}

Html& Html::operator+=(const Html& more) {
  markup_ += more.markup_;
  return *this;
}

Html element(const char* name, const Html& content, const char* style_class) {
  const std::string attribute = *style_class == '\0' ? "" : fmt::format(" class=\"{}\"", style_class);
  return Html::trusted(fmt::format("<{0}{1}>{2}</{0}>\n", name, attribute, content.markup()));
}

Html bullet_list(const std::vector<std::string>& items) {
  Html list;
  for (const auto& item : items) list += element("li", item);
  return element("ul", list);
}

Html table(const std::vector<Html>& headings, const std::vector<std::vector<Html>>& rows,
           std::size_t first_number) {
  const auto row_of = [&](const char* name, const std::vector<Html>& cells) {
    Html row;
    for (std::size_t i = 0; i < cells.size(); ++i)
      row += element(name, cells[i], i >= first_number ? "n" : "");
    return element("tr", row);
  };
  Html body;
  for (const auto& row : rows) body += row_of("td", row);
  return element("table", element("thead", row_of("th", headings)) + element("tbody", body));
}

Html fact_list(const std::vector<std::pair<std::string, Html>>& facts) {
  Html list;
  for (const auto& [label, value] : facts) list += element("dt", label) + element("dd", value);
  return element("dl", list);
}

std::string page(const std::string& title, const Html& body) {
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
      "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src "
      "'unsafe-inline'\">\n"
      "<meta name=\"viewport\" "
      "content=\"width=device-width\">\n<title>{}</title><style>{}</style></head>\n<body>\n{}"
      "<footer>Made by capnolab {}, which is research software and not a medical "
      "device.</footer></body></html>\n",
      Html(title).markup(), style, body.markup(), program_version());
}

int decimals_for(const std::vector<double>& values) {
  double largest = 0;
  for (const double value : values)
    largest = std::isfinite(value) ? std::max(largest, std::abs(value)) : largest;
  return largest > 0 ? std::clamp(2 - static_cast<int>(std::floor(std::log10(largest))), 0, 6) : 1;
}

std::string decimal(double value, int decimals) {
  if (std::isnan(value)) return "–";
  return fmt::format("{:.{}f}", std::abs(value) * std::pow(10, decimals) < 0.5 ? 0 : value, decimals);
}

}  // namespace capnolab
