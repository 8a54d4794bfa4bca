// Boost 1.74's Asio uses std::exchange without including <utility>.
#include <utility>
// Asio itself.
#include <fcntl.h>
#include <fmt/core.h>
#include <termios.h>
#include <unistd.h>

#include <boost/asio/io_context.hpp>
#include <boost/asio/serial_port.hpp>

#include "core/error.hpp"
#include "drivers/links/device_file.hpp"
#include "drivers/links/serial.hpp"

namespace capnolab {
namespace {

void set_line(int descriptor, const SerialSettings& settings) {
  using Port = boost::asio::serial_port;
  using Parity = SerialSettings::Parity;
  // Port::open would change the settings before we hold the lock, and would leak into child processes.
  boost::asio::io_context context;
  Port port(context, fcntl(descriptor, F_DUPFD_CLOEXEC, 0));
  port.set_option(Port::baud_rate(settings.baud));
  port.set_option(Port::character_size(settings.data_bits));
  port.set_option(Port::parity(settings.parity == Parity::none  ? Port::parity::none
                               : settings.parity == Parity::odd ? Port::parity::odd
                                                                : Port::parity::even));
  port.set_option(Port::stop_bits(settings.stop_bits == 1 ? Port::stop_bits::one : Port::stop_bits::two));
  port.set_option(
      Port::flow_control(settings.rts_cts ? Port::flow_control::hardware : Port::flow_control::none));
}

void make_raw(int descriptor) {
  termios modes{};
  if (tcgetattr(descriptor, &modes) != 0) throw_errno("reading its settings");
  // A damaged byte is to arrive as NUL. Dropping it could turn 41.3 into 4.3.
  modes.c_iflag = INPCK;
  modes.c_oflag = 0;
  modes.c_lflag = 0;
  modes.c_cflag |= CREAD | CLOCAL;
  // With these, a read of nothing means a hang-up and only that.
  modes.c_cc[VMIN] = 1;
  modes.c_cc[VTIME] = 0;
  if (tcsetattr(descriptor, TCSANOW, &modes) != 0) throw_errno("making it raw");
}

class SerialLink : public Link {
 public:
  SerialLink(const Path& path, const SerialSettings& settings)
      : name_(path.string()), port_(open_exclusively(path, O_RDWR)) {
    if (isatty(port_.get()) == 0) throw LinkError(name_ + " is not a serial port");
    try {
      make_raw(port_.get());  // at once, or a fresh port echoes the instrument's bytes back to it
      set_line(port_.get(), settings);
      make_raw(port_.get());  // again, because Asio's parity option drops damaged bytes
    } catch (const std::runtime_error& error) {
      throw LinkError(fmt::format("cannot set up {} at {} baud: {}", name_, settings.baud, error.what()));
    }
    tcflush(port_.get(), TCIFLUSH);
  }

  int descriptor() const override { return port_.get(); }

  std::string read() override {
    Arrival arrival = read_waiting(port_.get());
    if (arrival.ended) throw LinkError(name_ + " has gone; check its cable");
    return std::move(arrival.bytes);
  }

  void write(std::string_view bytes) override {
    while (!bytes.empty()) {
      const auto count = ::write(port_.get(), bytes.data(), bytes.size());
      if (count > 0) {
        bytes.remove_prefix(count);
      } else if (count == 0 || errno == EAGAIN) {
        // Commands that have waited this long must not reach a blender later.
        tcflush(port_.get(), TCOFLUSH);
        throw LinkError(name_ + " takes no more bytes; check the instrument and its flow control");
      } else if (errno != EINTR) {
        throw LinkError(name_ + " has gone; check its cable");
      }
    }
  }

 private:
  std::string name_;
  Descriptor port_;
};

}  // namespace

std::unique_ptr<Link> open_serial_port(const Path& path, const SerialSettings& settings) {
  return std::make_unique<SerialLink>(path, settings);
}

}  // namespace capnolab
