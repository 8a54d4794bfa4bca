// Prints what libxdf reads from a file, as lines of tab-separated cells.

#include <cstdint>
#include <iomanip>
#include <iostream>

// It uses the standard integer types without including them.
#include <xdf.h>

int main(int argc, char** argv) {
  Xdf file;
  if (argc != 2 || file.load_xdf(argv[1]) != 0) return 1;
  std::cout << std::setprecision(17) << '\n';
  for (auto& stream : file.streams) {
    const auto& name = stream.info.name;
    if (stream.info.channel_format == "string") continue;
    std::cout << "stream\t" << name << '\t' << stream.info.nominal_srate << '\t'
              << stream.info.channels.at(0)["unit"] << '\n';
    for (std::size_t i = 0; i < stream.time_stamps.size(); ++i) {
      std::cout << "sample\t" << name << '\t' << stream.time_stamps[i] << '\t'
                << stream.time_series.at(0).at(i) << '\n';
    }
  }
  for (const auto& [event, stream] : file.eventMap)
    std::cout << "event\t" << event.second << '\t' << event.first << '\n';
}
