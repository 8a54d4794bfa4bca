#include "tests/bench/lsl_transport.hpp"

#include <dlfcn.h>

#include <stdexcept>
#include <thread>

namespace capnolab {
namespace {

constexpr int doubles_format = 2;
constexpr int buffer_s = 360;
constexpr double patience_s = 20;

}  // namespace

template <class Function>
Function* LslTransport::find(const char* name) const {
  if (library_ == nullptr) throw std::runtime_error(dlerror());
  void* found = dlsym(library_, name);
  if (found == nullptr) throw std::runtime_error(std::string("that file is no liblsl: it lacks ") + name);
  return reinterpret_cast<Function*>(found);
}

template <class Result, class... Arguments>
Result LslTransport::call(const char* name, Arguments... arguments) const {
  return find<Result(Arguments...)>(name)(arguments...);
}

LslTransport::LslTransport(const Path& library, BlockShape shape)
    : library_(dlopen(library.c_str(), RTLD_NOW)),
      shape_(shape),
      pull_(find<std::remove_pointer_t<decltype(pull_)>>("lsl_pull_chunk_d")),
      latest_(shape.values()) {}

void LslTransport::keep_sending(const Script& script) {
  void* info =
      call<void*>("lsl_create_streaminfo", "wave", "bench", shape_.channels, 1000.0, doubles_format, "wave");
  void* outlet = call<void*>("lsl_create_outlet", info, 0, buffer_s);
  const auto push = find<int(void*, const double*, unsigned long)>("lsl_push_chunk_d");
  const Send send = [&](std::span<const double> values) { push(outlet, values.data(), values.size()); };
  while (true) std::this_thread::sleep_for(script(send));
}

void* LslTransport::inlet() {
  if (inlet_ != nullptr) return inlet_;
  void* info = nullptr;
  if (call<int>("lsl_resolve_byprop", &info, 1U, "name", "wave", 1, patience_s) != 1)
    throw std::runtime_error("liblsl does not find its own stream");
  inlet_ = call<void*>("lsl_create_inlet", info, buffer_s, 0, 0);
  return inlet_;
}

std::span<const double> LslTransport::receive() {
  int error = 0;
  if (pull_(inlet(), latest_.data(), nullptr, latest_.size(), 0, patience_s, &error) != latest_.size())
    throw std::runtime_error("liblsl gave no whole block");
  return latest_;
}

Seconds LslTransport::clock_correction() {
  int error = 0;
  const Seconds correction(call<double>("lsl_time_correction", inlet(), patience_s, &error));
  if (error != 0) throw std::runtime_error("liblsl gave no clock correction");
  return correction;
}

}  // namespace capnolab
