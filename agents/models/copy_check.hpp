#pragma once

#include <map>
#include <span>
#include <string>

namespace capnolab {

/// A copy of a file would be trained on in one fold and tested on in another.
class CopyCheck {
 public:
  /// `measured` is of the signal at `place`. Throws InputError if another place gave the very same.
  void admit(std::span<const double> measured, const std::string& place);

 private:
  std::map<std::size_t, std::string> places_;  // by the hash of what they gave
};

}  // namespace capnolab
