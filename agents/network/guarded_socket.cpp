#include "agents/network/guarded_socket.hpp"

#include <sys/epoll.h>
#include <zmq.h>

#include "core/error.hpp"
#include "core/network/keys.hpp"
#include "core/text.hpp"

namespace capnolab {

GuardedSocket::GuardedSocket(const NetworkSettings& settings)
    : settings_(settings),
      gatekeeper_(ZMQ_REP),
      router_(ZMQ_ROUTER),
      readiness_(epoll_create1(EPOLL_CLOEXEC)) {
  // First: with nobody answering here, ZeroMQ would let every key in.
  gatekeeper_.bind("inproc://zeromq.zap.01");
  router_.set(ZMQ_ZAP_DOMAIN, "capnolab");
  router_.set(ZMQ_CURVE_SERVER, 1);
  router_.set(ZMQ_CURVE_SECRETKEY, key_bytes(read_key_file(settings.key_file).secret_key));
  router_.set(ZMQ_MAXMSGSIZE, std::int64_t{16} << 20);
  router_.set(ZMQ_HANDSHAKE_IVL, 3000);
  router_.set(ZMQ_TCP_MAXRT, 5000);
  router_.set(ZMQ_LINGER, 200);
  try {
    router_.bind("tcp://" + settings.listen);
  } catch (const std::system_error& error) {
    throw InputError(std::string("network: ") + error.what());
  }
  for (const Socket* socket : {&gatekeeper_, &router_}) {
    epoll_event wish{EPOLLIN, {}};
    if (epoll_ctl(readiness_.get(), EPOLL_CTL_ADD, socket->descriptor(), &wish) != 0)
      throw_errno("cannot watch a socket");
  }
}

/// ZeroMQ's authentication protocol: version, request, domain, address, identity, mechanism, key.
void GuardedSocket::authenticate() {
  for (auto frames = gatekeeper_.receive(); !frames.empty(); frames = gatekeeper_.receive()) {
    frames.resize(7);
    const auto& allowed = settings_.allowed;
    const auto found = std::find_if(allowed.begin(), allowed.end(), [&](const AllowedKey& key) {
      return frames[5] == "CURVE" && key_bytes(key.public_key) == frames[6];
    });
    const bool known = found != allowed.end();
    if (!known && refused_.size() < 100) refused_.push_back(frames[3]);
    gatekeeper_.send({"1.0", frames[1], known ? "200" : "400", "", known ? found->public_key : "", ""});
  }
}

std::optional<GuardedSocket::Arrival> GuardedSocket::receive() {
  authenticate();
  std::string user;
  for (auto frames = router_.receive(&user); !frames.empty(); frames = router_.receive(&user)) {
    for (const auto& key : settings_.allowed) {
      if (key.public_key != user || frames.size() != 5) continue;
      if (auto message = message_from(frames))
        return Arrival{frames[0], &key, frames[1], std::move(*message)};
    }
  }
  return std::nullopt;
}

void GuardedSocket::send(const std::string& route, const std::string& run_id, const Message& message) {
  router_.send({route, run_id, message.topic, header_bytes(message.header), message.payload});
}

}  // namespace capnolab
