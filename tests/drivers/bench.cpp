#include "tests/drivers/bench.hpp"

#include "core/text.hpp"

namespace capnolab {

Instrument instrument_from(const std::string& entry, const RigOptions& options) {
  Documents documents;
  return options.read(YamlNode::parse(entry, "rig.yaml"),
                      {documents, options.folder, options.pace, options.safe_mix});
}

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  return text.replace(text.find(from), from.size(), to);
}

testing::AssertionResult same_values(const Values& found, const Values& expected, double tolerance) {
  const auto same = [&](double a, double b) {
    return std::isnan(a) ? std::isnan(b) : std::abs(a - b) <= tolerance;
  };
  if (std::equal(found.begin(), found.end(), expected.begin(), expected.end(), same)) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << "the values were " << testing::PrintToString(found);
}

testing::AssertionResult mentions(std::string_view text, std::string_view part) {
  if (text.find(part) != std::string_view::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "the text was: " << text;
}

Bench::Bench(const std::string& entry, const RigOptions& options)
    : instrument(instrument_from(entry, options)), driver_(instrument.make_driver()) {
  driver_->start(now, *this);
  tick();
}

void Bench::tick() {
  due_ = driver_->tick(now, *this);
  if (due_ <= now) throw std::logic_error("the driver asks for a tick in the past, which would spin");
}

void Bench::feed(std::string_view bytes) {
  driver_->receive(now, bytes, *this);
  tick();
}

void Bench::wait(Duration span) {
  const RunTime end = now + span;
  while (due_ <= end) {
    now = due_;
    tick();
  }
  now = end;
}

void Bench::command(const GasMix& mix) {
  dynamic_cast<BlenderDriver&>(*driver_).command(now, mix, *this);
  tick();
}

Lines Bench::take_sent() {
  const auto parts = split(sent, '\r');
  Lines commands(parts.begin(), parts.end() - 1);
  sent = std::string(parts.back());
  return commands;
}

void Bench::reading(std::size_t stream, double value) {
  EXPECT_EQ(instrument.streams.at(stream).kind, StreamKind::readings);
  values[stream].push_back(value);
}

void Bench::samples(std::size_t stream, std::span<const double> block) {
  EXPECT_NE(instrument.streams.at(stream).kind, StreamKind::readings);
  values[stream].insert(values[stream].end(), block.begin(), block.end());
}

std::vector<Lines> every_split(const std::string& bytes) {
  std::vector<Lines> splits(1);
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    splits.front().push_back(bytes.substr(at, 1));
    splits.push_back({bytes.substr(0, at), bytes.substr(at)});
  }
  return splits;
}

}  // namespace capnolab
