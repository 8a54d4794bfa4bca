#include "core/bus/bus.hpp"

#include <atomic>
#include <thread>

#include "tests/support/fixtures.hpp"

namespace capnolab {
namespace {

Message parsed(const std::string& topic, const Header& header, const std::string& payload) {
  return parse_message(topic, header_bytes(header), payload);
}

TEST(Message, SamplesKeepTheirValuesTimesAndGaps) {
  for (const auto encoding : {Encoding::float64, Encoding::float32}) {
    const Header header{.encoding = encoding, .channels = 2, .time_ns = 1'000'000'000, .period_ns = 20e6};
    const Message block =
        parsed("data/co2/daq", header, encode_samples(std::vector{1.5, missing, -2.0, 0.25}, encoding));
    EXPECT_EQ(block.kind(), "data");
    EXPECT_EQ(block.subject(), "co2");
    EXPECT_EQ(block.sender(), "daq");
    EXPECT_EQ(block.frames(), 2U);
    EXPECT_EQ(block.time_of(1), RunTime(1020ms));
    EXPECT_TRUE(std::isnan(block.values().at(1)));
    EXPECT_EQ(block.values().at(3), 0.25);
  }
}

TEST(Message, TheHeaderLiesOnTheWireAsScriptsExpect) {
  using namespace std::string_literals;
  const Header header{1, Encoding::float32, 3, 4, 5, 6, 7, 2.0, 9, Header::after_break};
  EXPECT_EQ(header_bytes(header),
            "\1\2\3\0\4\0\0\0"
            "\5\0\0\0\0\0\0\0"
            "\6\0\0\0\0\0\0\0"
            "\7\0\0\0\0\0\0\0"
            "\0\0\0\0\0\0\0\x40"
            "\x09\0\0\0\0\0\0\0"
            "\1\0\0\0\0\0\0\0"s);
  const std::string longer = std::string(header_bytes({.epoch = 4})) + "more";
  EXPECT_EQ(parse_message("event/tcm", longer, "{}").header.epoch, 4U);
}

TEST(Message, AnythingMalformedIsRefused) {
  const auto refused = [](const std::string& topic, const Header& header, std::size_t size, const char* why) {
    return fails_with([&] { parsed(topic, header, std::string(size, '\0')); }, why);
  };
  EXPECT_TRUE(fails_with([] { parse_message("event/tcm", "short", "{}"); }, "too short"));
  EXPECT_TRUE(refused("event/tcm", {.version = 2}, 2, "version"));
  EXPECT_TRUE(refused("event/tcm", {.encoding = static_cast<Encoding>(9)}, 2, "encoding"));
  EXPECT_TRUE(refused("event/tcm", {.channels = 0}, 2, "encoding"));
  EXPECT_TRUE(refused("event/tcm", {.time_ns = INT64_MAX}, 2, "time"));
  EXPECT_TRUE(refused("event/tcm", {.period_ns = missing}, 2, "time"));
  EXPECT_TRUE(refused("event/tcm", {.period_ns = -1}, 2, "time"));
  EXPECT_TRUE(refused("event/tcm", {.encoding = Encoding::float64}, 8, "does not fit the topic"));
  for (const auto* topic : {"data/co2/daq", "resend/data/co2/daq", "data"}) {
    EXPECT_TRUE(refused(topic, {}, 0, "does not fit the topic")) << topic;
    EXPECT_TRUE(refused(topic, {.encoding = Encoding::float64}, 0, "whole frames")) << topic;
    EXPECT_TRUE(refused(topic, {.encoding = Encoding::float64, .channels = 2}, 24, "whole frames")) << topic;
  }
}

TEST(Message, JsonMayGrowButMustHaveTheRightTypes) {
  EXPECT_EQ(from_json<Request>(R"({"command": "abort", "added_later": [1]})").command, Command::abort);
  for (const auto* bad : {"", "[]", R"({"command": "open"})", R"({"who": 1})", R"({"duration_s": null})",
                          R"({"duration_s": 1e300})"}) {
    EXPECT_THROW(from_json<Request>(bad), MalformedMessage) << bad;
  }
  EXPECT_THROW(from_json<Request>(std::string(100'000, '[')), MalformedMessage);
}

struct LocalBus : testing::Test {
  void TearDown() override { std::filesystem::remove_all(folder); }

  std::unique_ptr<Bus> join_once_followed(const std::string& name, Bus& follower) const {
    auto bus = open_local_bus(folder, name);
    while (!bus->is_followed_by("recorder") && HostClock::now() < deadline) follower.wait(1ms, -1);
    return bus;
  }
  std::string next_payload(Bus& bus) const {
    for (; HostClock::now() < deadline; bus.wait(100ms, -1)) {
      if (const auto message = bus.receive()) return message->payload;
    }
    return "nothing came";
  }

  const Path folder = make_bus_folder();
  const HostTime deadline = HostClock::now() + 20s;
};

TEST_F(LocalBus, OnlyItsUserCanEnterItsFolder) {
  EXPECT_EQ(std::filesystem::status(folder).permissions(), std::filesystem::perms::owner_all);
}

TEST_F(LocalBus, DeliversWhatIsFollowedInOrderAndPassesOverTheMalformed) {
  const auto recorder = open_local_bus(folder, "recorder");
  recorder->follow("tcm", topic_prefix("event"));
  const auto tcm = join_once_followed("tcm", *recorder);
  tcm->publish({"event/tcm", {}, "1"});
  tcm->publish({"events/tcm", {}, "not followed"});
  tcm->publish({"event/tcm", {.version = 9}, "malformed"});
  tcm->publish({"event/tcm", {}, "2"});
  EXPECT_EQ(next_payload(*recorder), "1");
  EXPECT_EQ(next_payload(*recorder), "2");
}

TEST_F(LocalBus, AFollowerFindsAProcessAgainAfterItRestarts) {
  const auto recorder = open_local_bus(folder, "recorder");
  recorder->follow("tcm", topic_prefix("event"));
  for (const auto* life : {"first", "second"}) {
    const auto tcm = join_once_followed("tcm", *recorder);
    tcm->publish({"event/tcm", {}, life});
    EXPECT_EQ(next_payload(*recorder), life);
  }
}

TEST_F(LocalBus, AnAbortReachesTheMonitorWithNoOrchestrator) {
  const auto safety = open_local_bus(folder, process::safety);
  std::atomic<bool> done = false;
  const std::jthread server([&] {
    for (; !done; safety->wait(10ms, -1)) {
      safety->serve([](const Request& request) { return Reply{true, "aborted by " + request.who}; });
    }
  });
  const auto console = open_local_bus(folder, "");
  EXPECT_FALSE(console->ask({Command::pause, "ann"}, 20ms));
  EXPECT_EQ(console->ask({Command::abort, "ann"}, 20s).value_or(Reply{}).text, "aborted by ann");
  done = true;
}

}  // namespace
}  // namespace capnolab
