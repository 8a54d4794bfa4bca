// store_bench plain|capnolab FOLDER: values a second that reach the disk, as 32 channels in blocks of 100.
#include <random>

#include "core/store/recording_writer.hpp"
#include "tests/bench/timing.hpp"

namespace capnolab {
namespace {

constexpr int block_channels = 32;
constexpr int block_frames = 100;
constexpr int blocks_written = 20'000;

/// Commits as often as the recorder does.
double values_per_second(const std::function<void()>& write, const std::function<void()>& commit) {
  const HostTime start = HostClock::now();
  HostTime committed = start;
  for (int block = 0; block < blocks_written; ++block) {
    write();
    if (HostClock::now() - committed < commit_interval) continue;
    committed = HostClock::now();
    commit();
  }
  commit();
  return 1.0 * blocks_written * block_channels * block_frames / to_seconds(HostClock::now() - start);
}

double plain_inserts(const Path& folder, const std::string& bytes) {
  Database database(folder / "plain.db", Database::Access::create);
  database.script(
      "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE blocks (data BLOB); BEGIN");
  return values_per_second([&] { database.run("INSERT INTO blocks VALUES (?)", Blob{bytes}); },
                           [&] { database.script("COMMIT; BEGIN"); });
}

double recorded_blocks(const Path& folder, const std::string& bytes) {
  RecordingWriter::create(folder, {}, {},
                          {{0, {"wave", "uV", StreamKind::waveform, Hertz{1000}, block_channels}, "sender"}});
  RecordingWriter writer(folder, {});
  Message block{"data/wave/sender",
                {.encoding = Encoding::float64,
                 .channels = block_channels,
                 .epoch = 1,
                 .sequence = 1,
                 .period_ns = 1e6},
                bytes};
  const auto offer = [&] {
    if (!writer.offer(block)) throw std::runtime_error("a block was not taken");
    ++block.header.sequence;
    block.header.index += block_frames;
    block.header.time_ns = block.time_of(block_frames).time_since_epoch().count();
  };
  return values_per_second(offer, [&] { writer.commit(); });
}

std::string noise() {
  std::mt19937 random(1);
  std::vector<double> values(std::size_t{block_channels} * block_frames);
  for (double& value : values) value = std::normal_distribution<double>()(random);
  return encode_samples(values, Encoding::float64);
}

}  // namespace
}  // namespace capnolab

int main(int count, char** given) {
  using namespace capnolab;
  return run_benchmark(count, given, [](const Words& words) {
    print_values({(words.at(0) == "plain" ? plain_inserts : recorded_blocks)(words.at(1), noise())});
  });
}
