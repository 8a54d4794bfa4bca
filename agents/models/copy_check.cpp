#include "agents/models/copy_check.hpp"

#include <fmt/core.h>

#include "core/error.hpp"

namespace capnolab {

void CopyCheck::admit(std::span<const double> measured, const std::string& place) {
  const std::string_view bytes(reinterpret_cast<const char*>(measured.data()), measured.size_bytes());
  const std::string& earlier = places_.try_emplace(std::hash<std::string_view>()(bytes), place).first->second;
  if (earlier != place)
    throw InputError(fmt::format("{} and {} hold the very same signal; give it once", earlier, place));
}

}  // namespace capnolab
