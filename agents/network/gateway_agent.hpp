#pragma once

#include <future>
#include <list>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "agents/network/guarded_socket.hpp"
#include "agents/network/session_messages.hpp"
#include "agents/rig.hpp"
#include "agents/shell/shell.hpp"

namespace capnolab {

/// The only process that faces the network. It publishes for remote instruments under their own names, so to
/// the rest of the run they are like any other, and fall silent if this process or the network does.
class GatewayAgent final : public Agent {
 public:
  GatewayAgent(Shell& shell, const Plan& plan, const Rig& rig);

  void receive(RunTime now, const Message& message) override;
  RunTime step(RunTime now) override;
  int descriptor() const override { return socket_.descriptor(); }
  bool may_leave(RunTime now) override;

 private:
  using Arrival = GuardedSocket::Arrival;
  struct Client {
    const AllowedKey* key = nullptr;
    std::vector<std::string> prefixes;
    HostTime heard;
  };
  struct StandIn {
    std::unique_ptr<Bus> bus;
    std::uint32_t epoch = 0;
    bool drained = true;
  };

  struct Errand {
    Arrival question;
    std::future<std::string> page;
  };

  void fetch_history(const Arrival& arrival);
  void handle(const Arrival& arrival);
  void welcome(const Arrival& arrival);
  void note_interests(const Arrival& arrival);
  Reply pass_on_request(const Arrival& arrival);
  void relay(const Arrival& arrival);
  void send_back(const Arrival& arrival, std::string_view kind, std::string payload);

  Shell& shell_;
  const Plan& plan_;
  const Rig& rig_;
  GuardedSocket socket_;
  std::map<std::string, Client> clients_;  // by route
  std::map<std::string, StandIn> stand_ins_;
  std::list<Errand> errands_;
  bool finished_ = false;
  HostTime next_refusal_event_;
  std::optional<HostTime> leaving_since_;
};

}  // namespace capnolab
