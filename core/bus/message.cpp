#include "core/bus/message.hpp"

#include <bit>
#include <cstring>

namespace capnolab {
namespace {

static_assert(sizeof(Header) == 56 && std::endian::native == std::endian::little);

std::size_t width(Encoding encoding) { return encoding == Encoding::float32 ? 4 : 8; }

template <class Number>
std::string bytes_of(std::span<const Number> numbers) {
  return {reinterpret_cast<const char*>(numbers.data()), numbers.size_bytes()};
}

template <class Number>
std::vector<Number> numbers_in(std::string_view bytes) {
  std::vector<Number> numbers(bytes.size() / sizeof(Number));
  bytes.copy(reinterpret_cast<char*>(numbers.data()), numbers.size() * sizeof(Number));
  return numbers;
}

}  // namespace

std::string_view Message::kind() const { return std::string_view(topic).substr(0, topic.find('/')); }

std::string_view Message::sender() const { return std::string_view(topic).substr(topic.rfind('/') + 1); }

std::string_view Message::subject() const {
  const auto first = topic.find('/');
  const auto last = topic.rfind('/');
  return first == last ? std::string_view() : std::string_view(topic).substr(first + 1, last - first - 1);
}

std::size_t Message::frames() const { return payload.size() / width(header.encoding) / header.channels; }

std::vector<double> Message::values() const { return decode_samples(payload, header.encoding); }

RunTime Message::time_of(std::size_t frame) const {
  return time() + Duration(std::llround(header.period_ns * static_cast<double>(frame)));
}

std::string topic_prefix(std::string_view kind) { return std::string(kind) + '/'; }

std::string topic_prefix(std::string_view kind, std::string_view subject) {
  return topic_prefix(kind) + topic_prefix(subject);
}

std::string_view header_bytes(const Header& header) {
  return {reinterpret_cast<const char*>(&header), sizeof header};
}

std::string encode_samples(std::span<const double> values, Encoding encoding) {
  if (encoding != Encoding::float32) return bytes_of(values);
  return bytes_of<float>(std::vector<float>(values.begin(), values.end()));
}

std::vector<double> decode_samples(std::string_view bytes, Encoding encoding) {
  if (encoding != Encoding::float32) return numbers_in<double>(bytes);
  const auto narrow = numbers_in<float>(bytes);
  return {narrow.begin(), narrow.end()};
}

Message parse_message(std::string topic, std::string_view header, std::string payload) {
  Message message{std::move(topic), {}, std::move(payload)};
  // A later release may lengthen the header without changing its version.
  if (header.size() < sizeof(Header)) throw MalformedMessage("the header is too short");
  std::memcpy(static_cast<void*>(&message.header), header.data(), sizeof(Header));
  const Header& read = message.header;
  if (read.version != Header::current_version) throw MalformedMessage("unknown header version");
  if (read.encoding > Encoding::float32 || read.channels == 0) throw MalformedMessage("unknown encoding");

  constexpr std::int64_t longest_ns = 1'000'000'000'000'000'000;
  const double span_ns = read.period_ns * static_cast<double>(message.frames() + 1);
  const bool timed =
      read.time_ns > -longest_ns && read.time_ns < longest_ns && span_ns >= 0 && span_ns < 1e17;
  if (!timed) throw MalformedMessage("the time is out of range");

  const std::string_view original =
      std::string_view(message.topic)
          .substr(message.topic.starts_with(resend_prefix) ? resend_prefix.size() : 0);
  const bool samples = original.substr(0, original.find('/')) == data_kind;
  if (samples == (read.encoding == Encoding::json))
    throw MalformedMessage("the encoding does not fit the topic");
  if (samples &&
      (message.payload.empty() || message.payload.size() % (width(read.encoding) * read.channels) != 0)) {
    throw MalformedMessage("the samples do not fill whole frames");
  }
  return message;
}

}  // namespace capnolab
