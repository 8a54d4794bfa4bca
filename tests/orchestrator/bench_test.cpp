#include "orchestrator/commission/bench.hpp"

#include <gtest/gtest.h>

namespace capnolab {
namespace {

struct SilentLink final : Link {
  int descriptor() const override { return -1; }
  std::string read() override { return {}; }
  void write(std::string_view /*bytes*/) override {}
};

struct SilentPort final : LinkAddress {
  std::string describe() const override { return "the port"; }
  std::string resolve() const override { return describe(); }
  std::unique_ptr<Link> open() const override { return std::make_unique<SilentLink>(); }
};

struct OutOfStep final : Driver {
  void start(RunTime /*now*/, DriverOutput& out) override { out.start_again("check 'byte_order'"); }
  void receive(RunTime /*now*/, std::string_view /*bytes*/, DriverOutput& /*out*/) override {}
};

TEST(Bench, ShowsWhyADriverHasGivenUp) {
  const RigInstrument entry{.instrument = {.address = std::make_shared<SilentPort>(),
                                           .make_driver = [] { return std::make_unique<OutOfStep>(); }}};
  Bench bench(entry, {});
  bench.serve_until(0s, [] { return true; });
  EXPECT_EQ(bench.trouble(), "check 'byte_order'");
}

}  // namespace
}  // namespace capnolab
