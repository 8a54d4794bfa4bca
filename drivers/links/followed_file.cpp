#include "drivers/links/followed_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/text.hpp"
#include "drivers/links/device_file.hpp"

namespace capnolab {
namespace {

using namespace std::string_view_literals;

/// How far the header is looked for, and the most that can be new at once and still be live data.
constexpr std::size_t window = 1U << 16U;
constexpr std::size_t landmark_size = 256;

/// UTF-16, which Windows programs write, or else one byte to a unit.
class Encoding {
 public:
  explicit Encoding(std::string_view start = {}) {
    if (start.size() < 2) return;
    if (start.starts_with("\xFF\xFE") || start[1] == '\0') mark_ = "\xFF\xFE";
    if (start.starts_with("\xFE\xFF") || start[0] == '\0') mark_ = "\xFE\xFF";
  }

  std::size_t width() const { return mark_.empty() ? 1 : 2; }

  /// The length of the whole lines in `bytes`.
  std::size_t whole_lines(std::string_view bytes) const {
    const auto ends = mark_.empty()         ? std::pair("\n"sv, "\r"sv)
                      : mark_ == "\xFF\xFE" ? std::pair("\n\0"sv, "\r\0"sv)
                                            : std::pair("\0\n"sv, "\0\r"sv);
    for (std::size_t end = bytes.size() - bytes.size() % width(); end > 0; end -= width()) {
      const auto unit = bytes.substr(end - width(), width());
      if (unit == ends.first || unit == ends.second) return end;
    }
    return 0;
  }

  std::string decode(std::string_view lines) const {
    try {
      std::string text = decode_text(std::string(mark_).append(lines));
      if (text.starts_with("\uFEFF")) text.erase(0, 3);
      return text;
    } catch (const InputError&) {
      return std::string(lines) + '\n';  // for the driver to count as garbage
    }
  }

 private:
  std::string_view mark_;
};

std::string read_at(const Descriptor& file, std::size_t offset, std::size_t most) {
  std::string bytes(most, '\0');
  const auto count = pread(file.get(), bytes.data(), most, static_cast<off_t>(offset));
  bytes.resize(std::max<ssize_t>(count, 0));
  return bytes;
}

class FollowedFile : public Link {
 public:
  FollowedFile(Path path, HeaderTest is_header) : path_(std::move(path)), is_header_(std::move(is_header)) {
    const auto [file, size] = reopen();
    if (!file) throw LinkError("cannot read " + path_.string());
    header_ = skip_to_end(file, size);
  }

  int descriptor() const override { return -1; }

  std::string read() override {
    std::string text = std::exchange(header_, {});
    const auto [file, size] = reopen();
    if (!file) return text;  // between a removal and its replacement
    if (read_at(file, offset_ - landmark_.size(), landmark_.size()) != landmark_) {
      loss_ = "the file was truncated or replaced";
      text.append(header_changes) += '\n';
    } else if (size > offset_ + window) {
      loss_ = "the file grew by too much at once to be live data";
    } else if (offset_ > 0) {
      const std::string fresh = read_at(file, offset_, size - std::min(size, offset_));
      const std::size_t whole = encoding_.whole_lines(fresh);
      if (whole == 0) return text;
      move_to(file, offset_ + whole);
      return text + encoding_.decode(std::string_view(fresh).substr(0, whole));
    }
    return text + skip_to_end(file, size);
  }

  void write(std::string_view /*bytes*/) override { throw LinkError(path_.string() + " can only be read"); }

  std::string take_loss() override { return std::exchange(loss_, {}); }

 private:
  /// Opening by name for every read follows a replacement, and makes a network share show new lines.
  std::pair<Descriptor, std::size_t> reopen() const {
    Descriptor file(open(path_.c_str(), O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC));
    struct stat status {};
    if (!file || fstat(file.get(), &status) != 0 || !S_ISREG(status.st_mode)) return {};
    return {std::move(file), static_cast<std::size_t>(status.st_size)};
  }

  void move_to(const Descriptor& file, std::size_t offset) {
    const std::size_t length = std::min(offset, landmark_size);
    offset_ = offset;
    landmark_ = read_at(file, offset - length, length);
    landmark_.resize(length);
  }

  /// Returns the header.
  std::string skip_to_end(const Descriptor& file, std::size_t size) {
    const std::string start = read_at(file, 0, std::min(size, window));
    encoding_ = Encoding(start);
    const std::size_t tail = (size - std::min(size, window)) / encoding_.width() * encoding_.width();
    move_to(file, tail + encoding_.whole_lines(read_at(file, tail, size - tail)));

    const std::size_t whole = encoding_.whole_lines(start);
    if (whole == 0) return "";
    const std::string text = encoding_.decode(std::string_view(start).substr(0, whole));
    const auto lines = split(text, '\n');
    const auto header = std::find_if(lines.begin(), lines.end(), is_header_);
    return std::string(header != lines.end() ? *header : lines.front()) + '\n';
  }

  Path path_;
  HeaderTest is_header_;
  Encoding encoding_;
  std::string header_;
  std::size_t offset_ = 0;
  std::string landmark_;  ///< the bytes before offset_; while they stay the same, it is the same file
  std::string loss_;
};

class FollowedFileAddress : public LinkAddress {
 public:
  FollowedFileAddress(Path path, HeaderTest is_header)
      : path_(std::move(path)), is_header_(std::move(is_header)) {}

  std::string describe() const override { return path_; }

  std::string resolve() const override {
    const auto file = find_device_file(path_, "start the export that writes it");
    if (!S_ISREG(file.status.st_mode)) throw LinkError(describe() + " is not an ordinary file");
    if (access(file.path.c_str(), R_OK) != 0) throw LinkError("you may not read " + describe());
    return file.path;
  }

  std::unique_ptr<Link> open() const override {
    resolve();
    return std::make_unique<FollowedFile>(path_, is_header_);
  }

 private:
  Path path_;
  HeaderTest is_header_;
};

}  // namespace

std::shared_ptr<const LinkAddress> followed_file_address(const Path& path, HeaderTest is_header) {
  return std::make_shared<FollowedFileAddress>(path, std::move(is_header));
}

}  // namespace capnolab
