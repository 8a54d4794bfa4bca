#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "core/time.hpp"

// Typed structs to and from JSON. A struct lists its keys once, in `fields`, and an enum its names in
// `enum_names`. Times are seconds, and a missing number is null. Absent keys keep their defaults and unknown
// keys are passed over, so that messages can grow. Only json.cpp compiles the JSON library.
namespace capnolab {

struct MalformedMessage : std::runtime_error {
  using std::runtime_error::runtime_error;
};

namespace json {

using Node = nlohmann::ordered_json;

void set(Node& node, bool value);
void set(Node& node, std::int64_t value);
void set(Node& node, double value);
void set(Node& node, std::string_view value);
void make_list(Node& node);
void make_object(Node& node);
Node& append(Node& list);
Node& insert(Node& object, std::string_view key);
std::string write(const std::function<void(Node&)>& fill, int indent);

bool is_null(const Node& node);
bool boolean(const Node& node);
std::int64_t integer(const Node& node);
double number(const Node& node);
Duration seconds(const Node& node);
const std::string& text(const Node& node);
std::vector<const Node*> items(const Node& list);
std::vector<std::string> keys(const Node& object);
const Node* find(const Node& object, std::string_view key);
void read(std::string_view source, const std::function<void(const Node&)>& take);

template <class T, template <class...> class Kind>
inline constexpr bool is = false;
template <template <class...> class Kind, class... Arguments>
inline constexpr bool is<Kind<Arguments...>, Kind> = true;

template <class T>
void put(Node& node, const T& value) {
  if constexpr (std::is_same_v<T, bool> || std::is_same_v<T, double>) {
    set(node, value);
  } else if constexpr (std::is_integral_v<T>) {
    set(node, static_cast<std::int64_t>(value));
  } else if constexpr (std::is_enum_v<T>) {
    set(node, std::string_view(enum_names(value).at(static_cast<std::size_t>(value))));
  } else if constexpr (std::is_same_v<T, std::string>) {
    set(node, std::string_view(value));
  } else if constexpr (std::is_same_v<T, Duration> || std::is_same_v<T, RunTime>) {
    set(node, to_seconds(value));
  } else if constexpr (std::is_same_v<T, Seconds>) {
    set(node, value.count());
  } else if constexpr (requires { T::dimension; }) {
    set(node, value.value);
  } else if constexpr (is<T, std::optional>) {
    if (value) put(node, *value);
  } else if constexpr (is<T, std::vector>) {
    make_list(node);
    for (const auto& item : value) put(append(node), item);
  } else if constexpr (is<T, std::map>) {
    make_object(node);
    for (const auto& [key, item] : value) put(insert(node, key), item);
  } else {
    make_object(node);
    T::fields(value, [&](std::string_view key, const auto& member) { put(insert(node, key), member); });
  }
}

template <class T>
T enum_from(std::string_view name) {
  const auto names = enum_names(T{});
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (name == names[i]) return static_cast<T>(i);
  }
  throw MalformedMessage("unknown value '" + std::string(name) + "'");
}

template <class T>
void get(const Node& node, T& value) {
  if constexpr (std::is_same_v<T, bool>) {
    value = boolean(node);
  } else if constexpr (std::is_same_v<T, double>) {
    value = number(node);
  } else if constexpr (std::is_integral_v<T>) {
    value = static_cast<T>(integer(node));
  } else if constexpr (std::is_enum_v<T>) {
    value = enum_from<T>(text(node));
  } else if constexpr (std::is_same_v<T, std::string>) {
    value = text(node);
  } else if constexpr (std::is_same_v<T, Duration> || std::is_same_v<T, RunTime>) {
    value = T(seconds(node));
  } else if constexpr (requires { T::dimension; }) {
    value.value = number(node);
  } else if constexpr (is<T, std::optional>) {
    if (!is_null(node)) get(node, value.emplace(typename T::value_type{}));
  } else if constexpr (is<T, std::vector>) {
    for (const Node* item : items(node)) get(*item, value.emplace_back());
  } else if constexpr (is<T, std::map>) {
    for (const auto& key : keys(node)) get(*find(node, key), value[key]);
  } else {
    T::fields(value, [&](std::string_view key, auto& member) {
      if (const Node* found = find(node, key)) get(*found, member);
    });
  }
}

}  // namespace json

template <class T>
std::string name_of(T value) {
  return enum_names(value).at(static_cast<std::size_t>(value));
}

template <class T>
std::string to_json(const T& value, int indent = -1) {
  return json::write([&](json::Node& node) { json::put(node, value); }, indent);
}

/// Throws MalformedMessage.
template <class T>
T from_json(std::string_view source) {
  T value{};
  json::read(source, [&](const json::Node& node) { json::get(node, value); });
  return value;
}

}  // namespace capnolab
