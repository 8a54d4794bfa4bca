#include "agents/network/remote_bus.hpp"

#include <zmq.h>

#include <deque>

#include "core/bus/socket.hpp"
#include "core/error.hpp"

namespace capnolab {
namespace {

constexpr Duration interests_interval = 500ms;

class RemoteBus final : public Bus {
 public:
  explicit RemoteBus(const KeyFile& key) {
    socket_.set(ZMQ_CURVE_SERVERKEY, key_bytes(key.server_key));
    socket_.set(ZMQ_CURVE_PUBLICKEY, key_bytes(key.public_key));
    socket_.set(ZMQ_CURVE_SECRETKEY, key_bytes(key.secret_key));
    socket_.set(ZMQ_RECONNECT_IVL, 100);
    socket_.set(ZMQ_CONNECT_TIMEOUT, 1000);
    socket_.set(ZMQ_HANDSHAKE_IVL, 3000);
    // After a partition, a new connection comes back much sooner than TCP's own retries would.
    socket_.set(ZMQ_TCP_MAXRT, 3000);
    socket_.set(ZMQ_LINGER, 200);
    socket_.connect("tcp://" + key.address);
  }

  std::optional<Welcome> greet(Duration timeout) {
    const auto answer = exchange(topic_prefix(Hello::kind), "{}", Welcome::kind, timeout);
    if (!answer) return std::nullopt;
    auto welcome = answer->as<Welcome>();
    run_id_ = welcome.plan.run_id;
    return welcome;
  }

  void publish(const Message& message) override {
    socket_.send({run_id_, message.topic, header_bytes(message.header), message.payload});
  }

  void follow(const std::string& /*process*/, const std::string& prefix) override {
    auto& prefixes = interests_.prefixes;
    if (std::find(prefixes.begin(), prefixes.end(), prefix) != prefixes.end()) return;
    prefixes.push_back(prefix);
    next_interests_ = {};
  }

  std::optional<Message> receive() override {
    if (set_aside_.empty()) return read();
    Message message = std::move(set_aside_.front());
    set_aside_.pop_front();
    return message;
  }

  void wait(Duration timeout, int descriptor) override {
    if (!run_id_.empty() && HostClock::now() >= next_interests_) {
      publish({topic_prefix(Interests::kind), {}, to_json(interests_)});
      next_interests_ = HostClock::now() + interests_interval;
    }
    if (set_aside_.empty())
      Socket::wait(std::array{&socket_}, descriptor, std::min(timeout, interests_interval));
  }

  std::optional<Reply> ask(const Request& request, Duration timeout) override {
    const auto answer = exchange(topic_prefix(request_kind), to_json(request), reply_kind, timeout);
    return answer ? std::optional(answer->as<Reply>()) : std::nullopt;
  }

  std::optional<std::string> query(std::string_view kind, const std::string& payload,
                                   Duration timeout) override {
    auto answer = exchange(topic_prefix(kind), payload, kind, timeout);
    return answer ? std::optional(std::move(answer->payload)) : std::nullopt;
  }

 private:
  std::optional<Message> read() {
    for (auto frames = socket_.receive(); !frames.empty(); frames = socket_.receive()) {
      if (frames.front() != run_id_) continue;
      if (auto message = message_from(frames)) return message;
    }
    return std::nullopt;
  }

  std::optional<Message> exchange(const std::string& topic, const std::string& payload,
                                  std::string_view answer_kind, Duration timeout) {
    publish({topic, {.index = ++asked_}, payload});
    for (const auto deadline = HostClock::now() + timeout; HostClock::now() < deadline;) {
      auto message = read();
      if (!message) {
        Socket::wait(std::array{&socket_}, -1, deadline - HostClock::now());
      } else if (message->kind() == answer_kind && message->header.index == asked_) {
        return message;
      } else {
        set_aside_.push_back(std::move(*message));
      }
    }
    return std::nullopt;
  }

  Socket socket_{ZMQ_DEALER};
  std::string run_id_;
  Interests interests_;
  HostTime next_interests_;
  std::uint64_t asked_ = 0;
  std::deque<Message> set_aside_;
};

}  // namespace

std::optional<RemoteSession> join_run(const KeyFile& key, Duration timeout) {
  if (key.address.empty())
    throw InputError(
        "the key file has no address; make it with 'capnolab keygen --address ... --server-key ...'");
  auto bus = std::make_unique<RemoteBus>(key);
  auto welcome = bus->greet(timeout);
  if (!welcome) return std::nullopt;
  return RemoteSession{std::move(*welcome), std::move(bus)};
}

}  // namespace capnolab
