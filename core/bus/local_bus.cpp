#include <unistd.h>
#include <zmq.h>

#include <cstdlib>
#include <set>

#include "core/bus/bus.hpp"
#include "core/bus/socket.hpp"
#include "core/error.hpp"

namespace capnolab {
namespace {

/// Each process subscribes to its own name under this mark, which shows publishers who is listening.
/// ZeroMQ sends subscriptions in byte order, so the mark arrives after the real ones.
constexpr char listener_mark = '~';

class LocalBus final : public Bus {
 public:
  LocalBus(Path folder, const std::string& name) : folder_(std::move(folder)) {
    if (name.empty()) return;
    publisher_.emplace(ZMQ_XPUB);
    publisher_->set(ZMQ_LINGER, 200);
    publisher_->bind(publisher_endpoint(folder_, name));
    subscriber_.set(ZMQ_SUBSCRIBE, listener_mark + name);
    if (name == process::safety || name == process::orchestrator || name == process::tasks) {
      requests_.emplace(ZMQ_REP);
      requests_->set(ZMQ_MAXMSGSIZE, std::int64_t{1} << 20);
      requests_->bind(request_endpoint(folder_, name));
      readable_.push_back(&*requests_);
    }
  }

  void publish(const Message& message) override {
    publisher_.value().send({message.topic, header_bytes(message.header), message.payload});
  }

  void follow(const std::string& process, const std::string& prefix) override {
    if (prefixes_.insert(prefix).second) subscriber_.set(ZMQ_SUBSCRIBE, prefix);
    if (followed_.insert(process).second) subscriber_.connect(publisher_endpoint(folder_, process));
  }

  std::optional<Message> receive() override {
    for (auto frames = subscriber_.receive(); !frames.empty(); frames = subscriber_.receive()) {
      if (auto message = message_from(frames)) return message;
    }
    return std::nullopt;
  }

  void wait(Duration timeout, int descriptor) override {
    note_listeners();
    Socket::wait(readable_, descriptor, timeout);
  }

  std::optional<Reply> ask(const Request& request, Duration timeout) override {
    Socket socket(ZMQ_REQ);
    socket.connect(request_endpoint(folder_, handler_of(request.command)));
    socket.send({to_json(request)});
    const std::array waiting{&socket};
    for (const auto deadline = HostClock::now() + timeout; HostClock::now() < deadline;) {
      Socket::wait(waiting, -1, deadline - HostClock::now());
      if (const auto frames = socket.receive(); !frames.empty()) return from_json<Reply>(frames.back());
    }
    return std::nullopt;
  }

  bool is_followed_by(const std::string& process) override {
    note_listeners();
    return listeners_.contains(process);
  }

  void serve(const std::function<Reply(const Request&)>& answer) override {
    // A bounded number, so that a flood of requests cannot starve the caller's real work.
    for (int served = 0; requests_ && served < 20; ++served) {
      const auto frames = requests_->receive();
      if (frames.empty()) return;
      Reply reply;
      try {
        reply = answer(from_json<Request>(frames.back()));
      } catch (const MalformedMessage& error) {
        reply = Reply::refusal(std::string("malformed request: ") + error.what());
      }
      requests_->send({to_json(reply)});
    }
  }

 private:
  void note_listeners() {
    if (!publisher_) return;
    for (auto frames = publisher_->receive(); !frames.empty(); frames = publisher_->receive()) {
      const std::string& change = frames.front();
      if (change.size() < 2 || change[1] != listener_mark) continue;
      if (change[0] == 1) {
        listeners_.insert(change.substr(2));
      } else {
        listeners_.erase(change.substr(2));
      }
    }
  }

  Path folder_;
  Socket subscriber_{ZMQ_SUB};
  std::optional<Socket> publisher_;
  std::optional<Socket> requests_;
  std::vector<Socket*> readable_{&subscriber_};
  std::set<std::string> followed_;
  std::set<std::string> prefixes_;
  std::set<std::string> listeners_;
};

}  // namespace

std::string publisher_endpoint(const Path& folder, const std::string& process) {
  return "ipc://" + (folder / process).string() + ".pub";
}

std::string request_endpoint(const Path& folder, const std::string& process) {
  return "ipc://" + (folder / process).string() + ".req";
}

std::unique_ptr<Bus> open_local_bus(const Path& folder, const std::string& name) {
  return std::make_unique<LocalBus>(folder, name);
}

Path bus_folders_parent() {
  // A socket's path holds 107 bytes, which must leave room for a process name of 40.
  const char* runtime = std::getenv("XDG_RUNTIME_DIR");
  const bool usable = runtime != nullptr && runtime[0] == '/' && std::string_view(runtime).size() < 40 &&
                      access(runtime, W_OK) == 0;
  return usable ? runtime : "/tmp";
}

Path make_bus_folder() {
  std::string name = bus_folders_parent() / "capnolab-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw_errno("cannot make " + name);
  return name;
}

}  // namespace capnolab
