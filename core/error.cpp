#include "core/error.hpp"

#include <cerrno>
#include <string>
#include <system_error>

namespace capnolab {

void throw_errno(std::string_view what) {
  const int code = errno;
  throw std::system_error(code, std::generic_category(), std::string(what));
}

}  // namespace capnolab
