#include "core/store/history.hpp"

#include <cstring>

namespace capnolab {
namespace {

constexpr std::size_t page_bytes = 2U << 20U;

void put_piece(std::string& payload, std::string_view piece) {
  const auto size = static_cast<std::uint32_t>(piece.size());
  payload.append(reinterpret_cast<const char*>(&size), sizeof size).append(piece);
}

std::string_view take_piece(std::string_view& payload) {
  std::uint32_t size = 0;
  if (payload.size() >= sizeof size) std::memcpy(&size, payload.data(), sizeof size);
  if (payload.size() < sizeof size + size) throw MalformedMessage("a page of history is cut short");
  const auto piece = payload.substr(sizeof size, size);
  payload.remove_prefix(sizeof size + size);
  return piece;
}

}  // namespace

std::vector<Message> read_history(Recording& recording, HistoryCursor& cursor) {
  std::map<std::int64_t, RecordedStream> streams;
  for (auto& stream : recording.streams()) streams[stream.id] = std::move(stream);
  std::vector<Message> page;
  std::size_t bytes = 0;
  const auto add = [&](std::string topic, Header header, std::string payload) {
    bytes += sizeof(Message) + payload.size();
    page.push_back(parse_message(std::move(topic), header_bytes(header), std::move(payload)));
  };
  const auto add_samples = [&](const Rows& row, Encoding encoding, double period_ns, std::string payload) {
    const RecordedStream& stream = streams.at(row.integer(1));
    add(topic_prefix(data_kind, stream.info.name) + stream.source,
        {.encoding = encoding,
         .channels = static_cast<std::uint16_t>(stream.info.channels),
         .time_ns = row.integer(2),
         .period_ns = period_ns},
        std::move(payload));
  };
  Database& database = recording.database();
  auto events = database.query(
      "SELECT id, time_ns, source, type, name, text, who, details FROM event_log WHERE id > ? ORDER BY id",
      cursor.event);
  while (bytes < page_bytes && events.next()) {
    cursor.event = events.integer(0);
    const Event event{events.text(3), events.text(4), events.text(5), events.text(6),
                      from_json<std::map<std::string, double>>(events.bytes(7))};
    add(topic_prefix(Event::kind) + events.text(2), {.time_ns = events.integer(1)}, to_json(event));
  }
  auto readings = database.query(
      "SELECT rowid, stream_id, time_ns, value FROM reading_log WHERE rowid > ? ORDER BY rowid",
      cursor.reading);
  while (bytes < page_bytes && readings.next()) {
    cursor.reading = readings.integer(0);
    const double value = readings.number(3);
    add_samples(readings, Encoding::float64, 0, encode_samples({&value, 1}, Encoding::float64));
  }
  auto blocks = database.query(
      "SELECT rowid, stream_id, time_ns, period_ns, encoding, data FROM block_log WHERE rowid > ? AND data "
      "IS NOT NULL ORDER BY rowid",
      cursor.block);
  while (bytes < page_bytes && blocks.next()) {
    cursor.block = blocks.integer(0);
    if (streams.at(blocks.integer(1)).info.is_bulky()) continue;
    add_samples(blocks, static_cast<Encoding>(blocks.integer(4)), blocks.number(3), blocks.text(5));
  }
  cursor.at_end = bytes < page_bytes;
  return page;
}

std::string pack_history(const std::vector<Message>& page, const HistoryCursor& cursor) {
  std::string payload;
  put_piece(payload, to_json(cursor));
  for (const auto& message : page) {
    for (const std::string_view piece :
         {std::string_view(message.topic), header_bytes(message.header), std::string_view(message.payload)}) {
      put_piece(payload, piece);
    }
  }
  return payload;
}

std::vector<Message> unpack_history(std::string_view payload, HistoryCursor& cursor) {
  cursor = from_json<HistoryCursor>(take_piece(payload));
  std::vector<Message> page;
  while (!payload.empty()) {
    const auto topic = take_piece(payload);
    const auto header = take_piece(payload);
    page.push_back(parse_message(std::string(topic), header, std::string(take_piece(payload))));
  }
  return page;
}

}  // namespace capnolab
