#include "drivers/links/tcp.hpp"

#include <fmt/core.h>
#include <netdb.h>
#include <poll.h>
#include <sys/socket.h>

#include <cstring>

#include "core/text.hpp"
#include "drivers/links/device_file.hpp"

namespace capnolab {
namespace {

/// Well inside what a heartbeat may be late by.
constexpr int connect_ms = 300;

class TcpLink final : public Link {
 public:
  TcpLink(std::string name, const addrinfo& to)
      : name_(std::move(name)), socket_(socket(to.ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)) {
    if (!socket_ || (connect(socket_.get(), to.ai_addr, to.ai_addrlen) != 0 && errno != EINPROGRESS))
      refuse(errno);
    pollfd state{.fd = socket_.get(), .events = POLLOUT};
    int error = ETIMEDOUT;
    socklen_t size = sizeof error;
    if (poll(&state, 1, connect_ms) > 0) getsockopt(socket_.get(), SOL_SOCKET, SO_ERROR, &error, &size);
    if (error != 0) refuse(error);
  }

  int descriptor() const override { return socket_.get(); }

  std::string read() override {
    Arrival arrival = read_waiting(socket_.get());
    if (arrival.ended) throw LinkError(name_ + " has closed the connection");
    return std::move(arrival.bytes);
  }

  void write(std::string_view /*bytes*/) override { throw LinkError(name_ + " is only read"); }

 private:
  [[noreturn]] void refuse(int error) const {
    throw LinkError(
        fmt::format("cannot reach {}: {}; start the instrument's program, and turn its TCP server on", name_,
                    std::strerror(error)));
  }

  std::string name_;
  Descriptor socket_;
};

class TcpAddress final : public LinkAddress {
 public:
  TcpAddress(std::string name, addrinfo* found) : name_(std::move(name)), found_(found, freeaddrinfo) {}

  std::string describe() const override { return name_; }
  std::string resolve() const override { return name_; }
  std::unique_ptr<Link> open() const override { return std::make_unique<TcpLink>(name_, *found_); }

 private:
  std::string name_;
  std::shared_ptr<addrinfo> found_;
};

}  // namespace

std::shared_ptr<const LinkAddress> read_tcp_address(const YamlNode& entry, int usual_port) {
  const YamlNode& given = entry.at("host");
  const std::string host = lower_case(given.text()) == "localhost" ? "127.0.0.1" : given.text();
  const auto* stated = entry.find("port");
  const std::string port = std::to_string(stated != nullptr ? stated->integer(1, 65535) : usual_port);
  const addrinfo wishes{.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (getaddrinfo(host.c_str(), port.c_str(), &wishes, &found) != 0)
    given.fail("give an IP address, such as 192.168.1.20, or localhost");
  return std::make_shared<TcpAddress>(fmt::format("{} port {}", host, port), found);
}

}  // namespace capnolab
