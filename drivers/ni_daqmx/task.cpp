#include "drivers/ni_daqmx/task.hpp"

#include <fmt/core.h>

#include <array>
#include <utility>

#include "core/text.hpp"
#include "drivers/links/vendor_library.hpp"

namespace capnolab::ni {
namespace {

using Status = std::int32_t;  // negative for an error, and positive for a warning
using Handle = void*;

constexpr std::int32_t in_volts = 10348;
constexpr std::int32_t rising_edge = 10280;
constexpr std::int32_t continuous = 10123;
constexpr std::int32_t all_available = -1;
constexpr std::uint32_t by_scan = 1;
constexpr Status samples_overwritten = -200279;
constexpr Status fifo_overflowed = -200361;
constexpr Status read_timed_out = -200284;
constexpr Seconds buffered{10};

struct Library {
  Status (*create_task)(const char*, Handle*) = nullptr;
  Status (*add_voltage_channel)(Handle, const char*, const char*, std::int32_t, double, double, std::int32_t,
                                const char*) = nullptr;
  Status (*set_clock)(Handle, const char*, double, std::int32_t, std::int32_t, std::uint64_t) = nullptr;
  Status (*start)(Handle) = nullptr;
  Status (*stop)(Handle) = nullptr;
  Status (*clear)(Handle) = nullptr;
  Status (*read)(Handle, std::int32_t, double, std::uint32_t, double*, std::uint32_t, std::int32_t*,
                 std::uint32_t*) = nullptr;
  Status (*last_error)(char*, std::uint32_t) = nullptr;
};

Library load_library() {
  const VendorLibrary file("NI-DAQmx", {"libnidaqmx.so.1"},
                           "install NI's driver for Linux, and check the device with 'nilsdev'");
  Library library;
  file.find(library.create_task, "DAQmxCreateTask");
  file.find(library.add_voltage_channel, "DAQmxCreateAIVoltageChan");
  file.find(library.set_clock, "DAQmxCfgSampClkTiming");
  file.find(library.start, "DAQmxStartTask");
  file.find(library.stop, "DAQmxStopTask");
  file.find(library.clear, "DAQmxClearTask");
  file.find(library.read, "DAQmxReadAnalogF64");
  file.find(library.last_error, "DAQmxGetExtendedErrorInfo");
  return library;
}

const Library& daqmx() {
  static const Library library = load_library();
  return library;
}

class TaskLink final : public Link {
 public:
  explicit TaskLink(const TaskSetup& setup) : device_(setup.device), channels_(setup.inputs.size()) {
    Handle created = nullptr;
    check(daqmx().create_task("", &created));
    task_.reset(created, daqmx().clear);
    for (const int input : setup.inputs) {
      check(daqmx().add_voltage_channel(task_.get(), fmt::format("{}/ai{}", device_, input).c_str(), "",
                                        static_cast<std::int32_t>(setup.terminal), -setup.range.value,
                                        setup.range.value, in_volts, nullptr));
    }
    const auto scans = static_cast<std::uint64_t>(setup.rate.value * buffered.count());
    check(daqmx().set_clock(task_.get(), "", setup.rate.value, rising_edge, continuous, scans));
    volts_.resize(scans * channels_);
    check(daqmx().start(task_.get()));
  }

  int descriptor() const override { return -1; }

  std::string read() override {
    std::int32_t scans = 0;
    const Status status = daqmx().read(task_.get(), all_available, 0, by_scan, volts_.data(),
                                       static_cast<std::uint32_t>(volts_.size()), &scans, nullptr);
    if (status == samples_overwritten || status == fifo_overflowed) {
      // A task that has overflowed gives nothing more until it is started again.
      loss_ = fmt::format("the DAQ's buffer overflowed (DAQmx error {})", status);
      daqmx().stop(task_.get());
      check(daqmx().start(task_.get()));
      return {};
    }
    if (status != read_timed_out) check(status);
    return {reinterpret_cast<const char*>(volts_.data()), scans * channels_ * sizeof(double)};
  }

  void write(std::string_view /*bytes*/) override { throw LinkError(device_ + " can only be read"); }
  std::string take_loss() override { return std::exchange(loss_, {}); }

 private:
  void check(Status status) const {
    if (status >= 0) return;
    std::array<char, 2048> text{};
    daqmx().last_error(text.data(), text.size() - 1);
    throw LinkError(fmt::format("NI-DAQmx device {}: {} (error {})", device_,
                                printable(trim(split(text.data(), '\n').front())), status));
  }

  std::string device_;
  std::size_t channels_;
  std::shared_ptr<void> task_;
  std::vector<double> volts_;
  std::string loss_;
};

class TaskAddress final : public LinkAddress {
 public:
  explicit TaskAddress(TaskSetup setup) : setup_(std::move(setup)) {}

  std::string describe() const override { return "NI-DAQmx device " + setup_.device; }

  std::string resolve() const override {
    daqmx();
    return "NI-DAQmx device " + lower_case(setup_.device);  // its names ignore case
  }

  std::unique_ptr<Link> open() const override { return std::make_unique<TaskLink>(setup_); }

 private:
  TaskSetup setup_;
};

}  // namespace

std::shared_ptr<const LinkAddress> task_address(const TaskSetup& setup) {
  return std::make_shared<TaskAddress>(setup);
}

}  // namespace capnolab::ni
