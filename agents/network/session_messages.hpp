#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "agents/network/settings.hpp"
#include "agents/plan.hpp"
#include "core/bus/request.hpp"

// What a gateway and a remote computer say to each other, besides the bus's own messages. Each message on the
// wire has the run's ID as a first frame, so that nothing queued for one run can reach the next.
namespace capnolab {

struct Hello {
  static constexpr std::string_view kind = "hello";
  static void fields(auto& /*self*/, auto&& /*field*/) {}
};

struct Welcome {
  static constexpr std::string_view kind = "welcome";

  std::string name;
  Role role = Role::observer;
  std::string instrument;
  std::uint32_t epoch = 0;
  Plan plan;

  static void fields(auto& self, auto&& field) {
    field("name", self.name);
    field("role", self.role);
    field("instrument", self.instrument);
    field("epoch", self.epoch);
    field("plan", self.plan);
  }
};

/// All that a client wants, repeated as a sign of life, so that a restarted gateway needs no memory.
struct Interests {
  static constexpr std::string_view kind = "follow";

  std::vector<std::string> prefixes;

  static void fields(auto& self, auto&& field) { field("prefixes", self.prefixes); }
};

/// The header's `index` pairs an answer with its question.
inline constexpr std::string_view request_kind = "request";
inline constexpr std::string_view reply_kind = "reply";

/// The client's run is over, or another agent has taken its place.
inline constexpr std::string_view dismissal_kind = "dismissed";

}  // namespace capnolab
