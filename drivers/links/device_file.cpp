#include "drivers/links/device_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>

#include "drivers/link.hpp"

namespace capnolab {

DeviceFile find_device_file(const Path& path, std::string_view advice) {
  std::error_code error;
  DeviceFile file{std::filesystem::canonical(path, error)};
  if (!error && stat(file.path.c_str(), &file.status) != 0) error.assign(errno, std::generic_category());
  if (error == std::errc::no_such_file_or_directory) {
    throw LinkError(fmt::format("{} does not exist; {}", path.string(), advice));
  }
  if (error) throw LinkError(fmt::format("cannot reach {}: {}", path.string(), error.message()));
  return file;
}

Descriptor open_exclusively(const Path& path, int access) {
  Descriptor file(open(path.c_str(), access | O_NONBLOCK | O_NOCTTY | O_CLOEXEC));
  if (file && flock(file.get(), LOCK_EX | LOCK_NB) == 0) return file;
  const int cause = errno;
  if (cause == EWOULDBLOCK || cause == EBUSY) {
    throw LinkError(fmt::format("{} is in use by another program; close that first", path.string()));
  }
  throw LinkError(fmt::format("cannot open {}: {}", path.string(), std::strerror(cause)));
}

Arrival read_waiting(int descriptor) {
  Arrival arrival;
  std::array<char, 16384> buffer{};
  while (arrival.bytes.size() < (1U << 20U)) {
    const auto count = read(descriptor, buffer.data(), buffer.size());
    if (count <= 0) {
      arrival.ended = arrival.bytes.empty() && (count == 0 || (errno != EAGAIN && errno != EINTR));
      break;
    }
    arrival.bytes.append(buffer.data(), count);
  }
  return arrival;
}

}  // namespace capnolab
