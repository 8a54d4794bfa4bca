#include "sim/lab_folder.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "core/error.hpp"
#include "core/text.hpp"

namespace capnolab::sim {
namespace {

constexpr std::string_view rig_heading = "# Written by the capnolab simulator, and valid while it runs.\n";

double monotonic_seconds() { return to_seconds(HostClock::now().time_since_epoch()); }

Descriptor start_log(const Path& path, std::string_view header) {
  write_file(path, header);
  Descriptor file(open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
  if (!file) throw_errno("cannot write " + path.string());
  return file;
}

void append(const Descriptor& log, std::string_view row) {
  if (write(log.get(), row.data(), row.size()) < 0) throw_errno("cannot write the simulator's logs");
}

std::string read_bytes(const Path& path) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
  std::string bytes;
  std::array<char, 4096> buffer;
  for (ssize_t count = 0; file && (count = read(file.get(), buffer.data(), buffer.size())) > 0;) {
    bytes.append(buffer.data(), count);
  }
  return bytes;
}

}  // namespace

LabFolder::LabFolder(const Path& dir) {
  if (dir.empty()) throw InputError("the simulator needs a folder for its ports and logs");
  dir_ = std::filesystem::absolute(dir);
  const auto refuse = [&](std::string_view why) {
    return InputError(fmt::format("cannot simulate in {}: {}; choose another folder", dir.string(), why));
  };
  const Path rig = dir_ / "rig.yaml";
  if (const auto text = read_bytes(rig); !text.empty() && !text.starts_with(rig_heading)) {
    throw refuse("it holds a rig.yaml that the simulator did not write");
  }
  std::error_code error;
  std::filesystem::create_directories(dir_ / "ports", error);
  if (error) throw refuse(error.message());
  lock_ = Descriptor(open((dir_ / "sim.lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600));
  if (!lock_) throw refuse(std::strerror(errno));
  if (flock(lock_.get(), LOCK_EX | LOCK_NB) != 0) throw refuse("another simulator is running there");

  unlink(rig.c_str());  // left by a simulator that was killed
  truth_ = start_log(dir_ / "truth.csv",
                     "monotonic_s,time_s,commanded_co2_pct,delivered_co2_pct,delivered_flow_l_min,paco2_mmhg,"
                     "commanded_flow_l_min,delivered_o2_pct,air_flow_l_min,co2_flow_l_min,inspired_co2_pct,"
                     "tcpco2_mmhg,etco2_mmhg,spo2_pct,heart_rate_bpm,ventilation_l_min,active_faults,last_rr_"
                     "ms,systolic_mmhg\n");
  faults_ = start_log(dir_ / "faults.csv", "monotonic_s,time_s,event,instrument,kind\n");
  write_file(dir_ / "inject.txt", "");
  write_file(dir_ / "cues.txt", "");
}

LabFolder::~LabFolder() { unlink((dir_ / "rig.yaml").c_str()); }

void LabFolder::write_rig(const LabOptions& options, const std::vector<Installed>& instruments) const {
  std::string text = fmt::format(
      "{}version: 1\nname: Simulated {} rig\nsimulation: {{speed: {}, cues: {}}}\nambient_pressure: {} "
      "mmHg\n",
      rig_heading, options.kind, options.pace.speed, yaml_path(dir_ / "cues.txt"), standard_pressure.value);
  text += options.has_suit()  ? "typed: {ambient_pressure: {unit: mmHg}, sample_flow: {unit: mL/min}}\n"
                                "sample_line: {length: 10 ft, inner_diameter: 0.063 in, nafion: true}\n"
          : options.has_gas() ? "gas: {co2_ceiling: 8 %, safe_gas: air, safe_flow: 70 L/min}\n"
                              : "";
  for (const auto& instrument : instruments) text += instrument.rig_section;
  text += "instruments:\n";
  for (const auto& [emulator, entry, section] : instruments) {
    text += fmt::format("  {}:\n", name_of(emulator->instrument()));
    for (const auto line : split(entry, '\n')) text += fmt::format("    {}\n", line);
  }
  write_file(dir_ / "rig.yaml", text);
}

void LabFolder::log_truth(const Body& body, const GasSupply& supply, int active_faults) const {
  const Flows& flows = supply.delivered();
  const Vitals& vitals = body.vitals();
  std::string row = fmt::format("{:.6f}", monotonic_seconds());
  for (const double value :
       {body.time().count(), supply.commanded.mixture().co2.value, flows.mixture().co2.value,
        flows.total().value, vitals.paco2.value, supply.commanded.total().value, flows.mixture().o2.value,
        flows.air.value, flows.co2.value, supply.inspired(vitals.ventilation).co2.value, vitals.tcpco2.value,
        body.lungs().end_tidal().value, vitals.spo2.value, 60 * body.heart().rate().value,
        vitals.ventilation.value}) {
    row += fmt::format(",{:.3f}", value);
  }
  append(truth_, fmt::format("{},{},{:.1f},{:.1f}\n", row, active_faults,
                             1000 * body.heart().last_interval().count(), body.systolic().value));
}

void LabFolder::log_fault(Seconds time, const FaultSchedule::Change& change) const {
  append(faults_, fmt::format("{:.6f},{:.3f},{},{},{}\n", monotonic_seconds(), time.count(),
                              change.starts ? "start" : "end", name_of(change.fault.instrument),
                              name_of(change.fault.kind)));
}

void LabFolder::log_rejected_fault(Seconds time) const {
  append(faults_, fmt::format("{:.6f},{:.3f},rejected,,\n", monotonic_seconds(), time.count()));
}

std::vector<std::string> LabFolder::new_lines(const std::string& file) {
  std::string& seen = handed_out_[file];
  std::string text = read_bytes(dir_ / file);
  text.resize(text.rfind('\n') + 1);
  // A file that no longer starts as it did was written afresh, and all of it is new.
  const std::size_t known = text.starts_with(seen) ? seen.size() : 0;
  seen = std::move(text);
  std::vector<std::string> lines;
  for (const auto line : split(std::string_view(seen).substr(known), '\n')) {
    if (!trim(line).empty()) lines.emplace_back(trim(line));
  }
  return lines;
}

}  // namespace capnolab::sim
