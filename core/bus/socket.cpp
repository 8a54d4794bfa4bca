#include "core/bus/socket.hpp"

#include <zmq.h>

#include <cerrno>
#include <mutex>

#include "core/error.hpp"
#include "core/memory.hpp"

namespace capnolab {
namespace {

/// One I/O thread for the process, which ends with its last socket so that queued messages leave first.
std::shared_ptr<void> shared_context() {
  static std::mutex guard;
  static std::weak_ptr<void> existing;
  const std::scoped_lock lock(guard);
  auto context = existing.lock();
  if (!context) {
    keep_freed_memory();
    context.reset(zmq_ctx_new(), [](void* ending) {
      while (zmq_ctx_term(ending) != 0 && errno == EINTR) {
      }
    });
    existing = context;
  }
  return context;
}

template <class Call>
int retrying(Call call) {
  int result = call();
  while (result < 0 && errno == EINTR) result = call();
  return result;
}

void set_option(void* socket, int option, const void* value, std::size_t size) {
  if (retrying([&] { return zmq_setsockopt(socket, option, value, size); }) != 0)
    throw_errno("socket option");
}

}  // namespace

Socket::Socket(int type) : context_(shared_context()), socket_(zmq_socket(context_.get(), type), zmq_close) {
  if (!socket_) throw_errno("cannot open a socket");
  set(ZMQ_LINGER, 0);
  set(ZMQ_RECONNECT_IVL, 25);
  set(ZMQ_SNDHWM, 5000);
  set(ZMQ_RCVHWM, 5000);
}

void Socket::set(int option, int value) { set_option(socket_.get(), option, &value, sizeof value); }
void Socket::set(int option, std::int64_t value) { set_option(socket_.get(), option, &value, sizeof value); }
void Socket::set(int option, std::string_view value) {
  set_option(socket_.get(), option, value.data(), value.size());
}

void Socket::bind(const std::string& endpoint) {
  if (retrying([&] { return zmq_bind(socket_.get(), endpoint.c_str()); }) != 0) {
    throw_errno("cannot listen on " + endpoint);
  }
}

void Socket::connect(const std::string& endpoint) {
  if (retrying([&] { return zmq_connect(socket_.get(), endpoint.c_str()); }) != 0) {
    throw_errno("cannot connect to " + endpoint);
  }
}

bool Socket::send(std::initializer_list<std::string_view> frames) {
  std::size_t left = frames.size();
  for (const auto frame : frames) {
    const int flags = ZMQ_DONTWAIT | (--left > 0 ? ZMQ_SNDMORE : 0);
    if (retrying([&] { return zmq_send(socket_.get(), frame.data(), frame.size(), flags); }) < 0)
      return false;
  }
  return true;
}

std::vector<std::string> Socket::receive(std::string* user) {
  std::vector<std::string> frames;
  zmq_msg_t part;
  zmq_msg_init(&part);
  while (retrying([&] { return zmq_msg_recv(&part, socket_.get(), ZMQ_DONTWAIT); }) >= 0) {
    frames.emplace_back(static_cast<const char*>(zmq_msg_data(&part)), zmq_msg_size(&part));
    if (zmq_msg_more(&part) != 0) continue;
    if (user != nullptr) {
      const char* name = zmq_msg_gets(&part, "User-Id");
      *user = name != nullptr ? name : "";
    }
    break;
  }
  zmq_msg_close(&part);
  return frames;
}

int Socket::descriptor() const {
  int descriptor = -1;
  std::size_t size = sizeof descriptor;
  if (zmq_getsockopt(socket_.get(), ZMQ_FD, &descriptor, &size) != 0) throw_errno("socket option");
  return descriptor;
}

void Socket::wait(std::span<Socket* const> sockets, int descriptor, Duration timeout) {
  std::vector<zmq_pollitem_t> items;
  items.reserve(sockets.size() + 1);
  for (const Socket* socket : sockets) items.push_back({socket->socket_.get(), 0, ZMQ_POLLIN, 0});
  if (descriptor >= 0) items.push_back({nullptr, descriptor, ZMQ_POLLIN, 0});
  const auto milliseconds = std::chrono::ceil<std::chrono::milliseconds>(std::max(timeout, Duration(0)));
  zmq_poll(items.data(), static_cast<int>(items.size()), milliseconds.count());
}

std::optional<Message> message_from(std::vector<std::string>& frames) {
  if (frames.size() < 3) return std::nullopt;
  const auto end = frames.end();
  try {
    return parse_message(std::move(end[-3]), end[-2], std::move(end[-1]));
  } catch (const MalformedMessage&) {
    return std::nullopt;
  }
}

}  // namespace capnolab
