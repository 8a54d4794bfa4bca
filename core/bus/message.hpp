#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/json.hpp"
#include "core/time.hpp"

namespace capnolab {

enum class Encoding : std::uint8_t { json, float64, float32 };

/// The second frame of every message, exactly as it lies on the wire. docs/bus.md describes it for scripts.
struct Header {
  static constexpr std::uint8_t current_version = 1;

  std::uint8_t version = current_version;
  Encoding encoding = Encoding::json;
  std::uint16_t channels = 1;
  std::uint32_t epoch = 0;     ///< how many times the sender has been started
  std::uint64_t sequence = 0;  ///< counts from 1 over all that the sender keeps for the recorder; else 0
  std::uint64_t index = 0;     ///< of the first sample, counted per stream and epoch
  std::int64_t time_ns = 0;    ///< of the first sample or of the event, on the run clock
  double period_ns = 0;
  std::int64_t host_ns = 0;  ///< arrival, on the sender's own monotonic clock
  std::uint32_t flags = 0;
  std::uint32_t reserved = 0;

  /// A flag: samples were lost just before this block, or may have been.
  static constexpr std::uint32_t after_break = 1;
};

/// Topics are KIND/SENDER or KIND/SUBJECT/SENDER.
struct Message {
  std::string topic;
  Header header;
  std::string payload;

  std::string_view kind() const;
  std::string_view subject() const;
  std::string_view sender() const;
  RunTime time() const { return RunTime(Duration(header.time_ns)); }

  template <class T>
  bool holds() const {
    return kind() == T::kind;
  }
  /// Throws MalformedMessage.
  template <class T>
  T as() const {
    return from_json<T>(payload);
  }

  std::size_t frames() const;
  std::vector<double> values() const;
  RunTime time_of(std::size_t frame) const;
};

inline constexpr std::string_view data_kind = "data";
/// Put before the topic of a repeated message, so that only the recorder gets it.
inline constexpr std::string_view resend_prefix = "resend/";

std::string topic_prefix(std::string_view kind);
std::string topic_prefix(std::string_view kind, std::string_view subject);

std::string_view header_bytes(const Header& header);
std::string encode_samples(std::span<const double> values, Encoding encoding);
std::vector<double> decode_samples(std::string_view bytes, Encoding encoding);

/// Checks three frames from the wire. Throws MalformedMessage.
Message parse_message(std::string topic, std::string_view header, std::string payload);

}  // namespace capnolab
