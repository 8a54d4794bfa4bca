#include "agents/shell/outbox.hpp"

namespace capnolab {
namespace {

constexpr std::size_t largest_round = 3000;  // inside a socket's queue, so that a round is not itself dropped
constexpr Duration patience = 500ms;

std::size_t weight(const Message& message) {
  return sizeof message + message.topic.size() + message.payload.size();
}

}  // namespace

const Message& Outbox::keep(Message message) {
  message.header.sequence = next_++;
  bytes_ += weight(message);
  kept_.push_back(std::move(message));
  while (bytes_ > capacity_ && kept_.size() > 1) drop_oldest();
  return kept_.back();
}

void Outbox::drop_oldest() {
  bytes_ -= weight(kept_.front());
  kept_.pop_front();
}

std::vector<Message> Outbox::acknowledge(HostTime now, const Stored& stored) {
  while (!kept_.empty() && oldest() < stored.next_sequence) drop_oldest();
  const bool last_round_under_way = stored.next_sequence < resent_before_ && now - resent_at_ < patience;
  if (!stored.resend || last_round_under_way) return {};

  const auto count = static_cast<std::ptrdiff_t>(std::min(kept_.size(), largest_round));
  std::vector<Message> again(kept_.begin(), kept_.begin() + count);
  for (auto& message : again) message.topic.insert(0, resend_prefix);
  resent_before_ = oldest() + again.size();
  resent_at_ = now;
  return again;
}

}  // namespace capnolab
