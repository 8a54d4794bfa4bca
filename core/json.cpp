#include "core/json.hpp"

#include <nlohmann/json.hpp>

namespace capnolab::json {
namespace {

void expect(bool met, const char* what) {
  if (!met) throw MalformedMessage(std::string("expected ") + what);
}

}  // namespace

void set(Node& node, bool value) { node = value; }
void set(Node& node, std::int64_t value) { node = value; }
void set(Node& node, double value) { node = value; }
void set(Node& node, std::string_view value) { node = value; }
void make_list(Node& node) { node = Node::array(); }
void make_object(Node& node) { node = Node::object(); }
Node& append(Node& list) { return list.emplace_back(); }
Node& insert(Node& object, std::string_view key) { return object[std::string(key)]; }

std::string write(const std::function<void(Node&)>& fill, int indent) {
  Node root;
  fill(root);
  return root.dump(indent, ' ', false, Node::error_handler_t::replace);
}

bool is_null(const Node& node) { return node.is_null(); }

bool boolean(const Node& node) {
  expect(node.is_boolean(), "true or false");
  return node.get<bool>();
}

std::int64_t integer(const Node& node) {
  expect(node.is_number_integer(), "a whole number");
  return node.get<std::int64_t>();
}

double number(const Node& node) {
  expect(node.is_number() || node.is_null(), "a number");
  return node.is_null() ? missing : node.get<double>();
}

Duration seconds(const Node& node) {
  const double value = number(node);
  // Sums and differences of any two times must still fit 64 bits of nanoseconds.
  expect(std::abs(value) < 2e9, "a time in seconds");
  return from_seconds(value);
}

const std::string& text(const Node& node) {
  expect(node.is_string(), "text");
  return node.get_ref<const std::string&>();
}

std::vector<const Node*> items(const Node& list) {
  expect(list.is_array(), "a list");
  std::vector<const Node*> result;
  result.reserve(list.size());
  for (const auto& item : list) result.push_back(&item);
  return result;
}

std::vector<std::string> keys(const Node& object) {
  expect(object.is_object(), "an object");
  std::vector<std::string> result;
  for (const auto& entry : object.items()) result.push_back(entry.key());
  return result;
}

const Node* find(const Node& object, std::string_view key) {
  expect(object.is_object(), "an object");
  const auto found = object.find(key);
  return found == object.end() ? nullptr : &*found;
}

void read(std::string_view source, const std::function<void(const Node&)>& take) {
  // Copying a value recurses, so unbounded nesting would overflow the stack.
  const auto shallow = [](int depth, Node::parse_event_t, Node&) {
    expect(depth < 32, "less nesting");
    return true;
  };
  const Node root = Node::parse(source, shallow, false);
  expect(!root.is_discarded(), "JSON");
  take(root);
}

}  // namespace capnolab::json
