#include "tests/bench/transport.hpp"

#include <zmq.h>

#include <thread>

#include "agents/shell/shell.hpp"
#include "core/error.hpp"

namespace capnolab {
namespace {

class BareZeromq final : public Transport {
 public:
  explicit BareZeromq(const Path& socket) : endpoint_("ipc://" + socket.string()) { zmq_msg_init(&latest_); }

  void keep_sending(const Script& script) override {
    open(ZMQ_PUB);
    if (zmq_bind(socket_, endpoint_.c_str()) != 0) throw_errno(endpoint_);
    const Send send = [&](std::span<const double> values) {
      zmq_send(socket_, values.data(), values.size_bytes(), 0);
    };
    while (true) std::this_thread::sleep_for(script(send));
  }

  std::span<const double> receive() override {
    if (socket_ == nullptr) {
      open(ZMQ_SUB);
      zmq_setsockopt(socket_, ZMQ_SUBSCRIBE, "", 0);
      zmq_connect(socket_, endpoint_.c_str());
    }
    if (zmq_msg_recv(&latest_, socket_, 0) < 0) throw_errno(endpoint_);
    return {static_cast<const double*>(zmq_msg_data(&latest_)), zmq_msg_size(&latest_) / sizeof(double)};
  }

 private:
  void open(int type) {
    socket_ = zmq_socket(zmq_ctx_new(), type);
    const int queue = 5000;
    for (const int option : {ZMQ_SNDHWM, ZMQ_RCVHWM}) zmq_setsockopt(socket_, option, &queue, sizeof queue);
  }

  std::string endpoint_;
  void* socket_ = nullptr;
  zmq_msg_t latest_{};
};

class ScriptedAgent final : public Agent {
 public:
  ScriptedAgent(Shell& shell, BlockShape shape, Transport::Script script)
      : shell_(shell),
        stream_{"wave", "", StreamKind::waveform, Hertz{1000}, shape.channels},
        script_(std::move(script)) {}

  RunTime step(RunTime now) override {
    if (now < due_) return due_;
    due_ = now + script_([&](std::span<const double> values) { shell_.keep(stream_, {now, 1e6}, values); });
    return due_;
  }

 private:
  Shell& shell_;
  StreamInfo stream_;
  Transport::Script script_;
  RunTime due_;
};

class CapnolabBus final : public Transport {
 public:
  CapnolabBus(Path folder, BlockShape shape) : folder_(std::move(folder)), shape_(shape) {}

  void keep_sending(const Script& script) override {
    Shell shell({"sender", 1, {}, HostClock::now()}, open_local_bus(folder_, "sender"));
    ScriptedAgent agent(shell, shape_, script);
    shell.run(agent);
  }

  std::span<const double> receive() override {
    if (!bus_) {
      bus_ = open_local_bus(folder_, "");
      bus_->follow("sender", topic_prefix(data_kind));
    }
    auto message = bus_->receive();
    for (; !message; message = bus_->receive()) bus_->wait(200ms, -1);
    latest_ = message->values();
    return latest_;
  }

 private:
  Path folder_;
  BlockShape shape_;
  std::unique_ptr<Bus> bus_;
  std::vector<double> latest_;
};

}  // namespace

std::unique_ptr<Transport> bare_zeromq(const Path& socket) { return std::make_unique<BareZeromq>(socket); }

std::unique_ptr<Transport> capnolab_bus(const Path& folder, BlockShape shape) {
  return std::make_unique<CapnolabBus>(folder, shape);
}

}  // namespace capnolab
