#pragma once

#include <cstdint>
#include <memory>

namespace capnolab::lsl {

using Handle = void*;
using Owned = std::shared_ptr<void>;

enum class Format : std::int32_t { double64 = 2, text = 3 };
enum class Status : std::int32_t { fine = 0, timed_out = -1 };

/// The C functions of liblsl that we use.
struct Library {
  double (*local_clock)() = nullptr;
  void (*destroy_string)(char*) = nullptr;

  Handle (*create_resolver)(double forget_after_s) = nullptr;
  std::int32_t (*resolver_results)(Handle, Handle*, std::uint32_t) = nullptr;
  void (*destroy_resolver)(Handle) = nullptr;

  Handle (*create_info)(const char* name, const char* type, std::int32_t channels, double rate, Format,
                        const char* source_id) = nullptr;
  void (*destroy_info)(Handle) = nullptr;
  const char* (*name)(Handle) = nullptr;
  const char* (*type)(Handle) = nullptr;
  const char* (*source_id)(Handle) = nullptr;
  const char* (*hostname)(Handle) = nullptr;
  std::int32_t (*channel_count)(Handle) = nullptr;
  double (*rate)(Handle) = nullptr;
  Format (*format)(Handle) = nullptr;

  Handle (*description)(Handle) = nullptr;
  Handle (*child)(Handle, const char*) = nullptr;
  Handle (*next_sibling)(Handle, const char*) = nullptr;
  std::int32_t (*is_empty)(Handle) = nullptr;
  const char* (*child_value)(Handle, const char*) = nullptr;
  Handle (*append_child)(Handle, const char*) = nullptr;
  Handle (*append_value)(Handle, const char*, const char*) = nullptr;

  Handle (*create_inlet)(Handle info, std::int32_t buffer_s, std::int32_t chunk,
                         std::int32_t recover) = nullptr;
  void (*destroy_inlet)(Handle) = nullptr;
  Handle (*full_info)(Handle, double timeout_s, Status*) = nullptr;
  double (*time_correction)(Handle, double timeout_s, Status*) = nullptr;
  double (*pull_numbers)(Handle, double*, std::int32_t, double timeout_s, Status*) = nullptr;
  double (*pull_texts)(Handle, char**, std::int32_t, double timeout_s, Status*) = nullptr;

  Handle (*create_outlet)(Handle info, std::int32_t chunk, std::int32_t buffer_s) = nullptr;
  void (*destroy_outlet)(Handle) = nullptr;
  std::int32_t (*push_numbers)(Handle, const double*, unsigned long values, const double* stamps) = nullptr;
  std::int32_t (*push_texts)(Handle, const char**, double stamp) = nullptr;
};

/// Loads it the first time. Throws LinkError, which says what to install.
const Library& library();

/// Throws LinkError if liblsl has not made `what`.
Owned own(Handle handle, void (*destroy)(Handle), const char* what);

}  // namespace capnolab::lsl
