#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <array>
#include <csignal>

#include "core/error.hpp"
#include "sim/outlets/outlet.hpp"

namespace capnolab::sim {
namespace {

/// It serves one client at a time. While it is unplugged it keeps its port, and hangs up on everyone.
class TcpServer final : public Outlet {
 public:
  TcpServer(std::size_t capacity, int& port)
      : Outlet(capacity), listener_(socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)) {
    std::signal(SIGPIPE, SIG_IGN);  // a client may leave between our look and our write
    sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    auto* plain = reinterpret_cast<sockaddr*>(&address);
    socklen_t size = sizeof address;
    if (!listener_ || bind(listener_.get(), plain, size) != 0 || listen(listener_.get(), 5) != 0 ||
        getsockname(listener_.get(), plain, &size) != 0)
      throw_errno("cannot listen on the loopback address");
    port = ntohs(address.sin_port);
  }

  std::string receive() override {
    std::array<char, 256> ignored;
    if (client_) {
      const ssize_t count = recv(client_.get(), ignored.data(), ignored.size(), 0);
      // Its leaving is a turn of its own, so that the emulator notices.
      if (count == 0 || (count < 0 && errno != EAGAIN)) hang_up();
      return {};
    }
    client_ = Descriptor(accept4(listener_.get(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
    const int yes = 1;
    if (client_) setsockopt(client_.get(), IPPROTO_TCP, TCP_NODELAY, &yes, sizeof yes);
    if (!plugged_) hang_up();
    return {};
  }

  bool has_client() const override { return static_cast<bool>(client_); }
  int descriptor() const override { return client_ ? client_.get() : listener_.get(); }

  void set_plugged(bool plugged) override {
    plugged_ = plugged;
    if (!plugged) hang_up();
  }

 private:
  int sink() const override { return client_.get(); }

  void hang_up() {
    client_ = {};
    forget_queue();
  }

  Descriptor listener_;
  Descriptor client_;
  bool plugged_ = true;
};

}  // namespace

std::unique_ptr<Outlet> open_tcp_server(std::size_t capacity, int& port) {
  return std::make_unique<TcpServer>(capacity, port);
}

}  // namespace capnolab::sim
