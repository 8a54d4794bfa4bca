#include "core/installation.hpp"

namespace capnolab {

std::string_view program_version() { return CAPNOLAB_VERSION; }

Path shipped_file(const Path& relative) { return Path(CAPNOLAB_SOURCE_DIR) / relative; }

}  // namespace capnolab
