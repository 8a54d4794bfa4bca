#include "ui/cli/rig_source.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <thread>

#include "core/bus/bus.hpp"
#include "core/error.hpp"
#include "core/installation.hpp"
#include "core/text.hpp"
#include "drivers/settings.hpp"

namespace capnolab {

Path find_document(const std::string& given, const char* folder) {
  std::error_code error;
  if (!is_plain_name(given) || std::filesystem::is_regular_file(given, error)) return given;
  Path shipped = shipped_file(Path(folder) / (given + ".yaml"));
  if (std::filesystem::exists(shipped, error)) return shipped;
  for (const Path& own : {Path(given + ".yaml"), Path(folder) / (given + ".yaml")}) {
    if (std::filesystem::is_regular_file(own, error))
      throw InputError(fmt::format("no shipped file is named '{}'; did you mean {}?", given, own.string()));
  }
  return given;
}

Rig read_bench_rig(const std::string& given, Documents& documents) {
  if (given.empty()) throw InputError("name the rig");
  const Path path = std::filesystem::absolute(find_document(given, "config"));
  if (documents.load("rig", path).find("simulator") != nullptr) {
    throw InputError(
        "a simulated rig needs no bench test and no calibration; to practise, start 'capnolab sim --dir DIR' "
        "(with '--lab suit' for a suit) and name DIR/rig.yaml");
  }
  return read_rig(documents, path);
}

RigSource::RigSource(const std::string& given, LabArguments lab, Documents& documents) {
  // Absolute, so that every process of the run finds the same files beside it.
  Path path = std::filesystem::absolute(find_document(given, "config")).lexically_normal();
  const YamlNode root = YamlNode::parse(read_text_file(path), path);
  try {
    const bool own_simulator = root.find("simulator") != nullptr;
    if (own_simulator) start_simulator(root, lab);
    rig_ = read_rig(documents, own_simulator ? folder_ / "rig.yaml" : path);
    if (own_simulator) return;
  } catch (...) {
    clean_up();
    throw;
  }
  if (lab.speed && !rig_.simulated) throw InputError("--speed is refused: the rig is not simulated");
  if (lab.speed && *lab.speed != rig_.pace.speed) {
    throw InputError(fmt::format("--speed {} differs from the speed of the rig's simulator, {}", *lab.speed,
                                 rig_.pace.speed));
  }
  lab.speed.reset();
  if (const auto words = lab.words(); !words.empty()) {
    throw InputError(
        fmt::format("{} is for the simulator, and this rig does not start one; give it to 'capnolab sim', "
                    "or use config/sim.yaml",
                    split(words.front(), '=').front()));
  }
}

void RigSource::start_simulator(const YamlNode& root, LabArguments lab) {
  root.require_version(1);
  root.allow_keys({"version", "name", "description", "simulator"});
  const YamlNode& wishes = root.at("simulator");
  wishes.allow_keys({"lab", "virtual", "blender", "tcm", "cart", "with"});
  if (lab.worn.empty()) {
    for (const auto& sensor : one_or_more(wishes, "with")) lab.worn.push_back(sensor.text());
  }
  for (auto [key, value] : {std::pair{"virtual", &lab.participant},
                            {"lab", &lab.kind},
                            {"blender", &lab.blender},
                            {"tcm", &lab.tcm},
                            {"cart", &lab.cart}}) {
    if (value->empty()) *value = wishes.text_or(key, "");
  }
  folder_ = make_bus_folder();
  lab.options(folder_);
  std::vector<std::string> words{"sim", "--dir", folder_, "--parent", std::to_string(getpid())};
  for (auto& word : lab.words()) words.push_back(std::move(word));
  simulator_ = std::make_unique<Child>(words, folder_ / "simulator.log", -1);
  for (const auto start = HostClock::now(); !std::filesystem::exists(folder_ / "rig.yaml");) {
    if (const auto& fate = simulator_->fate()) throw std::runtime_error("the simulator " + *fate);
    if (HostClock::now() - start > 60s) throw std::runtime_error("the simulator did not start");
    std::this_thread::sleep_for(5ms);
  }
}

RigSource::~RigSource() { clean_up(); }

void RigSource::clean_up() {
  if (simulator_) simulator_->end();
  std::error_code ignored;
  if (!folder_.empty()) std::filesystem::remove_all(folder_, ignored);
}

std::vector<ProcessEntry> RigSource::processes() const {
  if (!simulator_) return {};
  return {{process::simulator, simulator_->pid()}};
}

void RigSource::keep_truth(const Path& recording) {
  if (!simulator_) return;
  simulator_->end();
  std::error_code ignored;
  std::filesystem::create_directory(recording / "simulator", ignored);
  for (const char* name : {"truth.csv", "faults.csv"}) {
    std::filesystem::copy_file(folder_ / name, recording / "simulator" / name, ignored);
  }
}

}  // namespace capnolab
