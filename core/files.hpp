#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <utility>

namespace capnolab {

using Path = std::filesystem::path;

/// Owns a file descriptor.
class Descriptor {
 public:
  Descriptor() = default;
  explicit Descriptor(int fd) : fd_(fd) {}
  Descriptor(Descriptor&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
  Descriptor& operator=(Descriptor other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~Descriptor();

  int get() const { return fd_; }
  explicit operator bool() const { return fd_ >= 0; }

 private:
  int fd_ = -1;
};

/// A whole settings file as UTF-8 (see decode_text). Throws InputError, also beyond 16 MiB.
std::string read_text_file(const Path& path);

/// Writes under a temporary name and renames, so that a reader never sees half a file.
void write_file(const Path& path, std::string_view content, bool owner_only = false);

}  // namespace capnolab
