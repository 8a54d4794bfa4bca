#pragma once

#include <sys/stat.h>

#include <string>

#include "core/files.hpp"

namespace capnolab {

struct DeviceFile {
  Path path;  ///< with every symbolic link followed
  struct stat status {};
};

/// Finds a port, pipe or file without opening it. Throws LinkError, with `advice` if it is absent.
DeviceFile find_device_file(const Path& path, std::string_view advice);

/// Opens without blocking, and takes an advisory lock that dies with the process. Throws LinkError.
/// TIOCEXCL is no use here: on a pseudo-terminal it outlives a killed owner and locks its successor out.
Descriptor open_exclusively(const Path& path, int access);

struct Arrival {
  std::string bytes;
  bool ended = false;  ///< there is nothing, and the other end is closed or broken
};

/// What can be read from a non-blocking descriptor, up to about a mebibyte.
Arrival read_waiting(int descriptor);

}  // namespace capnolab
