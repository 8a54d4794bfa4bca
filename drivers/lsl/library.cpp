#include "drivers/lsl/library.hpp"

#include "drivers/links/vendor_library.hpp"

namespace capnolab::lsl {
namespace {

Library load() {
  const VendorLibrary file("liblsl", {"liblsl.so.2", "liblsl.so"},
                           "install the package for Debian 12 from github.com/sccn/liblsl, or name its "
                           "folder in LD_LIBRARY_PATH");
  Library lsl;
  file.find(lsl.local_clock, "lsl_local_clock");
  file.find(lsl.destroy_string, "lsl_destroy_string");
  file.find(lsl.create_resolver, "lsl_create_continuous_resolver");
  file.find(lsl.resolver_results, "lsl_resolver_results");
  file.find(lsl.destroy_resolver, "lsl_destroy_continuous_resolver");
  file.find(lsl.create_info, "lsl_create_streaminfo");
  file.find(lsl.destroy_info, "lsl_destroy_streaminfo");
  file.find(lsl.name, "lsl_get_name");
  file.find(lsl.type, "lsl_get_type");
  file.find(lsl.source_id, "lsl_get_source_id");
  file.find(lsl.hostname, "lsl_get_hostname");
  file.find(lsl.channel_count, "lsl_get_channel_count");
  file.find(lsl.rate, "lsl_get_nominal_srate");
  file.find(lsl.format, "lsl_get_channel_format");
  file.find(lsl.description, "lsl_get_desc");
  file.find(lsl.child, "lsl_child");
  file.find(lsl.next_sibling, "lsl_next_sibling_n");
  file.find(lsl.is_empty, "lsl_empty");
  file.find(lsl.child_value, "lsl_child_value_n");
  file.find(lsl.append_child, "lsl_append_child");
  file.find(lsl.append_value, "lsl_append_child_value");
  file.find(lsl.create_inlet, "lsl_create_inlet");
  file.find(lsl.destroy_inlet, "lsl_destroy_inlet");
  file.find(lsl.full_info, "lsl_get_fullinfo");
  file.find(lsl.time_correction, "lsl_time_correction");
  file.find(lsl.pull_numbers, "lsl_pull_sample_d");
  file.find(lsl.pull_texts, "lsl_pull_sample_str");
  file.find(lsl.create_outlet, "lsl_create_outlet");
  file.find(lsl.destroy_outlet, "lsl_destroy_outlet");
  file.find(lsl.push_numbers, "lsl_push_chunk_dtn");
  file.find(lsl.push_texts, "lsl_push_sample_strt");
  return lsl;
}

}  // namespace

const Library& library() {
  static const Library loaded = load();
  return loaded;
}

Owned own(Handle handle, void (*destroy)(Handle), const char* what) {
  if (handle == nullptr) throw LinkError(std::string("liblsl cannot make ") + what + "; check lsl_api.cfg");
  return {handle, destroy};
}

}  // namespace capnolab::lsl
