#pragma once

#include <functional>
#include <memory>
#include <span>

#include "core/files.hpp"
#include "core/time.hpp"

namespace capnolab {

struct BlockShape {
  int channels = 1;
  int frames = 1;

  std::size_t values() const { return static_cast<std::size_t>(channels) * frames; }
};

/// A way of taking blocks of samples from one process to another. Each process uses one end.
class Transport {
 public:
  using Send = std::function<void(std::span<const double>)>;
  /// Sends what is due, and says how long to rest.
  using Script = std::function<Duration(const Send&)>;

  virtual ~Transport() = default;
  /// Never returns.
  virtual void keep_sending(const Script& script) = 0;
  /// Waits for the next block, whose values last until the next call.
  virtual std::span<const double> receive() = 0;
};

/// One frame for each block, from a PUB socket to a SUB socket, and nothing else.
std::unique_ptr<Transport> bare_zeromq(const Path& socket);
/// From an agent in its shell, which numbers and keeps each block, to a subscriber that checks and decodes
/// it.
std::unique_ptr<Transport> capnolab_bus(const Path& folder, BlockShape shape);

}  // namespace capnolab
