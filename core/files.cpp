#include "core/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>

#include "core/error.hpp"
#include "core/text.hpp"

namespace capnolab {

Descriptor::~Descriptor() {
  if (fd_ >= 0) close(fd_);
}

std::string read_text_file(const Path& path) {
  constexpr std::size_t largest = 16U << 20U;
  const auto refuse = [&](std::string_view why) {
    return InputError(fmt::format("cannot read {}: {}", path.string(), why));
  };
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file) throw refuse(std::strerror(errno));
  std::string bytes;
  std::array<char, 16384> buffer{};
  while (const auto count = read(file.get(), buffer.data(), buffer.size())) {
    if (count < 0) throw refuse(std::strerror(errno));
    bytes.append(buffer.data(), count);
    if (bytes.size() > largest) throw refuse("it is larger than 16 MiB");
  }
  if (const auto line = garbled_line(bytes))
    throw refuse(fmt::format("line {} is neither UTF-8 nor Windows-1252; save the file as UTF-8", *line));
  try {
    return decode_text(bytes);
  } catch (const InputError& error) {
    throw refuse(error.what());
  }
}

void write_file(const Path& path, std::string_view content, bool owner_only) {
  const Path partial = path.string() + ".partial";
  const std::string failure = "cannot write " + path.string();
  const Descriptor file(
      open(partial.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, owner_only ? 0600 : 0666));
  if (!file) throw_errno(failure);
  while (!content.empty()) {
    const auto count = write(file.get(), content.data(), content.size());
    if (count < 0) throw_errno(failure);
    content.remove_prefix(count);
  }
  if (rename(partial.c_str(), path.c_str()) != 0) throw_errno(failure);
}

}  // namespace capnolab
