#include "drivers/export/output_file.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"

namespace capnolab {

OutputFile::OutputFile(const Path& path)
    : name_(path.filename()),
      file_(gzopen(path.c_str(), path.extension() == ".gz" ? "wb3e" : "wbTe"), gzclose) {
  if (!file_) throw_errno("cannot write " + name_);
  gzbuffer(file_.get(), 1U << 17U);
}

void OutputFile::write(std::string_view bytes) {
  if (gzfwrite(bytes.data(), 1, bytes.size(), file_.get()) != bytes.size())
    throw_errno("cannot write " + name_);
}

void OutputFile::close() {
  if (gzclose(file_.release()) != Z_OK) throw_errno("cannot write " + name_);
}

std::string csv_text(std::string_view text) {
  const auto first = trim(text).substr(0, 1);
  std::string cell = first.find_first_of("=+-@") == 0 ? "'" : "";
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return cell.find_first_of(",;\"\t\r\n") == std::string::npos ? cell : '"' + cell + '"';
}

std::string csv_number(double value) { return std::isfinite(value) ? fmt::format("{}", value) : ""; }

}  // namespace capnolab
