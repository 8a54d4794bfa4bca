#pragma once

#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>

namespace capnolab {

/// The link could not be opened or has gone. The message names the port and what to do.
struct LinkError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// An open path of bytes to an instrument: a serial port, a growing file, a pipe or a sound card.
/// Nothing here blocks.
class Link {
 public:
  virtual ~Link() = default;

  /// Readable when read() has something. -1 means that read() must be polled.
  virtual int descriptor() const = 0;
  /// What has arrived, possibly nothing. Throws LinkError.
  virtual std::string read() = 0;
  /// Throws LinkError.
  virtual void write(std::string_view bytes) = 0;
  /// Why bytes were lost before the last read(), such as a sound card overrun; "" if none were.
  virtual std::string take_loss() { return {}; }
};

/// How to reach an instrument. The device behind it may change between openings.
class LinkAddress {
 public:
  virtual ~LinkAddress() = default;

  /// As the rig names it, for messages.
  virtual std::string describe() const = 0;
  /// What it leads to now ("/dev/ttyUSB0"), found without opening anything. Two addresses of one device
  /// give the same text. Throws LinkError when it is absent, of the wrong kind or not permitted.
  virtual std::string resolve() const = 0;
  /// Throws LinkError, also when another program holds the port.
  virtual std::unique_ptr<Link> open() const = 0;
};

}  // namespace capnolab
