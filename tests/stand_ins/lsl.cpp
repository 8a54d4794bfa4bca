// The C functions of liblsl that capnolab uses, over files in the folder that LSL_STAND_IN names.
// X.info has a line each for name, type, source_id, channels, rate, format, clock correction and the labels.
// X.data has a line for each sample: its stamp and its values, between tabs. Removing X.info loses the
// stream.

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <list>
#include <sstream>
#include <string>
#include <vector>

namespace {

constexpr std::int32_t timed_out = -1;
constexpr std::int32_t lost = -2;

struct Node {
  std::string name;
  std::string value;
  std::list<Node> children;
  Node* next = nullptr;

  Node* add(const std::string& child, const std::string& text = "") {
    Node* last = children.empty() ? nullptr : &children.back();
    Node* added = &children.emplace_back(Node{child, text});
    if (last != nullptr) last->next = added;
    return added;
  }
};

struct Info {
  std::filesystem::path file;
  std::string name;
  std::string type;
  std::string source_id;
  std::int32_t channels = 0;
  double rate = 0;
  std::int32_t format = 0;
  double correction = 0;
  Node description;
};

struct Reader {
  std::filesystem::path file;
  std::ifstream data;
  std::string begun;
  int asked = 0;
};

struct Writer {
  std::ofstream data;
  std::size_t channels = 0;
};

std::filesystem::path folder() {
  const char* named = std::getenv("LSL_STAND_IN");
  return named != nullptr ? named : "/nonexistent";
}

Info* read_info(const std::filesystem::path& path, bool full) {
  auto* info = new Info{path};
  std::ifstream file(path);
  for (std::string* text : {&info->name, &info->type, &info->source_id}) std::getline(file, *text);
  file >> info->channels >> info->rate >> info->format >> info->correction;
  Node* channels = info->description.add("channels");
  for (std::string label; full && file >> label;) channels->add("channel")->add("label", label);
  return info;
}

bool is_there(const Reader& inlet, std::int32_t* status) {
  *status = std::filesystem::exists(inlet.file) ? 0 : lost;
  return *status == 0;
}

/// The stamp and the values, or nothing.
std::vector<std::string> next_sample(Reader& inlet, std::int32_t* status) {
  if (!is_there(inlet, status)) return {};
  std::string piece;
  inlet.data.clear();
  std::getline(inlet.data, piece);
  inlet.begun += piece;
  if (inlet.data.eof()) return {};
  std::istringstream line(inlet.begun);
  inlet.begun.clear();
  std::vector<std::string> cells;
  for (std::string cell; std::getline(line, cell, '\t');) cells.push_back(cell);
  return cells;
}

Node* named_from(Node* node, const char* name) {
  while (node != nullptr && node->name != name) node = node->next;
  return node;
}

}  // namespace

extern "C" {

double lsl_local_clock() {
  // Not the monotonic clock itself, so that a caller who takes it for that is found out.
  return 1000 + std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

void lsl_destroy_string(char* text) { std::free(text); }

void* lsl_create_continuous_resolver(double /*forget_after*/) { return new int; }
void lsl_destroy_continuous_resolver(void* resolver) { delete static_cast<int*>(resolver); }

std::int32_t lsl_resolver_results(void* /*resolver*/, Info** found, std::uint32_t room) {
  std::uint32_t count = 0;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(folder(), error)) {
    if (entry.path().extension() == ".info" && count < room) found[count++] = read_info(entry.path(), false);
  }
  return static_cast<std::int32_t>(count);
}

Info* lsl_create_streaminfo(const char* name, const char* type, std::int32_t channels, double rate,
                            std::int32_t format, const char* source_id) {
  return new Info{folder() / (std::string(name) + ".info"), name, type, source_id, channels, rate, format};
}

void lsl_destroy_streaminfo(Info* info) { delete info; }
const char* lsl_get_name(Info* info) { return info->name.c_str(); }
const char* lsl_get_type(Info* info) { return info->type.c_str(); }
const char* lsl_get_source_id(Info* info) { return info->source_id.c_str(); }
const char* lsl_get_hostname(Info* /*info*/) { return "stand-in"; }
std::int32_t lsl_get_channel_count(Info* info) { return info->channels; }
double lsl_get_nominal_srate(Info* info) { return info->rate; }
std::int32_t lsl_get_channel_format(Info* info) { return info->format; }
Node* lsl_get_desc(Info* info) { return &info->description; }

Node* lsl_child(Node* node, const char* name) {
  return node == nullptr || node->children.empty() ? nullptr : named_from(&node->children.front(), name);
}

Node* lsl_next_sibling_n(Node* node, const char* name) { return named_from(node->next, name); }
std::int32_t lsl_empty(Node* node) { return node == nullptr ? 1 : 0; }

const char* lsl_child_value_n(Node* node, const char* name) {
  const Node* child = lsl_child(node, name);
  return child != nullptr ? child->value.c_str() : "";
}

Node* lsl_append_child(Node* node, const char* name) { return node->add(name); }

Node* lsl_append_child_value(Node* node, const char* name, const char* value) {
  node->add(name, value);
  return node;
}

Reader* lsl_create_inlet(Info* info, std::int32_t /*buffer*/, std::int32_t /*chunk*/,
                         std::int32_t /*recover*/) {
  return new Reader{
      info->file, std::ifstream(std::filesystem::path(info->file).replace_extension(".data"), std::ios::ate)};
}

void lsl_destroy_inlet(Reader* inlet) { delete inlet; }

Info* lsl_get_fullinfo(Reader* inlet, double /*timeout*/, std::int32_t* status) {
  return is_there(*inlet, status) ? read_info(inlet->file, true) : nullptr;
}

double lsl_time_correction(Reader* inlet, double /*timeout*/, std::int32_t* status) {
  if (!is_there(*inlet, status)) return 0;
  // The real one takes a while over its first estimate.
  if (++inlet->asked < 3) *status = timed_out;
  const Info* info = read_info(inlet->file, false);
  const double correction = *status == 0 ? info->correction : 0;
  delete info;
  return correction;
}

double lsl_pull_sample_d(Reader* inlet, double* values, std::int32_t count, double /*timeout*/,
                         std::int32_t* status) {
  const auto cells = next_sample(*inlet, status);
  for (std::int32_t i = 0; i < count && !cells.empty(); ++i) values[i] = std::stod(cells.at(i + 1));
  return cells.empty() ? 0 : std::stod(cells[0]);
}

double lsl_pull_sample_str(Reader* inlet, char** texts, std::int32_t count, double /*timeout*/,
                           std::int32_t* status) {
  const auto cells = next_sample(*inlet, status);
  for (std::int32_t i = 0; i < count && *status == 0; ++i)
    texts[i] = strdup(cells.empty() ? "" : cells.at(i + 1).c_str());
  return cells.empty() ? 0 : std::stod(cells[0]);
}

Writer* lsl_create_outlet(Info* info, std::int32_t /*chunk*/, std::int32_t /*buffer*/) {
  auto* outlet = new Writer{std::ofstream(std::filesystem::path(info->file).replace_extension(".data")),
                            static_cast<std::size_t>(info->channels)};
  outlet->data.precision(17);
  std::ofstream file(info->file);
  file << info->name << '\n' << info->type << '\n' << info->source_id << '\n';
  file << info->channels << '\n' << info->rate << '\n' << info->format << "\n0\n";
  for (Node* channel = lsl_child(lsl_child(&info->description, "channels"), "channel"); channel != nullptr;
       channel = channel->next)
    file << lsl_child_value_n(channel, "label") << ' ';
  return outlet;
}

void lsl_destroy_outlet(Writer* outlet) { delete outlet; }

std::int32_t lsl_push_chunk_dtn(Writer* outlet, const double* values, unsigned long count,
                                const double* stamps) {
  for (std::size_t i = 0; i < count; ++i) {
    if (i % outlet->channels == 0) outlet->data << stamps[i / outlet->channels];
    outlet->data << '\t' << values[i] << ((i + 1) % outlet->channels == 0 ? "\n" : "");
  }
  outlet->data.flush();
  return 0;
}

std::int32_t lsl_push_sample_strt(Writer* outlet, const char** texts, double stamp) {
  outlet->data << stamp << '\t' << texts[0] << '\n' << std::flush;
  return 0;
}
}
