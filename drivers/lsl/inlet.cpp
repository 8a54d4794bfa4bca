#include "drivers/lsl/inlet.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/text.hpp"
#include "drivers/link.hpp"

namespace capnolab::lsl {
namespace {

constexpr std::int32_t buffer_s = 30;
constexpr double forget_after_s = 3;

std::string text_of(const char* text) {
  try {
    return printable(decode_text(text != nullptr ? text : ""));
  } catch (const InputError&) {
    return escape_bytes(text);
  }
}

}  // namespace

std::string Offer::describe() const {
  return fmt::format("'{}' (type '{}', source_id '{}', on {})", name, type, source_id, host);
}

Resolver::Resolver()
    : resolver_(own(library().create_resolver(forget_after_s), library().destroy_resolver, "a resolver")) {}

std::vector<Offer> Resolver::offers() const {
  const Library& lsl = library();
  std::vector<Handle> found(1024);
  found.resize(std::max(0, lsl.resolver_results(resolver_.get(), found.data(), 1024)));
  std::vector<Offer> offers;
  offers.reserve(found.size());
  for (Handle info : found) {
    offers.push_back({{info, lsl.destroy_info},
                      text_of(lsl.name(info)),
                      text_of(lsl.type(info)),
                      text_of(lsl.source_id(info)),
                      text_of(lsl.hostname(info)),
                      static_cast<std::size_t>(std::max(0, lsl.channel_count(info))),
                      {lsl.rate(info)},
                      lsl.format(info) == Format::text});
  }
  std::ranges::sort(offers, {}, &Offer::describe);
  return offers;
}

// With no recovery: liblsl would go on with another sender, and not say so.
Inlet::Inlet(const Offer& offer)
    : offer_(offer),
      inlet_(own(library().create_inlet(offer.info.get(), buffer_s, 0, 0), library().destroy_inlet,
                 "an inlet")) {}

bool Inlet::went_well(Status status) const {
  if (status == Status::fine || status == Status::timed_out) return status == Status::fine;
  throw LinkError(fmt::format("the LSL stream '{}' has gone", offer_.name));
}

std::optional<std::vector<std::string>> Inlet::labels(Seconds patience) const {
  const Library& lsl = library();
  Status status{};
  Handle info = lsl.full_info(inlet_.get(), patience.count(), &status);
  if (!went_well(status)) return std::nullopt;
  const Owned owned = own(info, lsl.destroy_info, "a stream's description");
  std::vector<std::string> labels;
  for (Handle channel = lsl.child(lsl.child(lsl.description(info), "channels"), "channel");
       lsl.is_empty(channel) == 0; channel = lsl.next_sibling(channel, "channel"))
    labels.push_back(text_of(lsl.child_value(channel, "label")));
  labels.resize(offer_.channels);
  return labels;
}

std::optional<Seconds> Inlet::clock_correction() const {
  Status status{};
  const Seconds correction(library().time_correction(inlet_.get(), 0, &status));
  return went_well(status) ? std::optional(correction) : std::nullopt;
}

std::optional<Seconds> Inlet::pull(std::vector<double>& values) const {
  values.resize(offer_.channels);
  Status status{};
  const double stamp = library().pull_numbers(inlet_.get(), values.data(),
                                              static_cast<std::int32_t>(values.size()), 0, &status);
  return went_well(status) && stamp != 0 ? std::optional(Seconds(stamp)) : std::nullopt;
}

std::optional<Seconds> Inlet::pull(std::string& text) const {
  std::vector<char*> parts(offer_.channels);
  Status status{};
  const double stamp =
      library().pull_texts(inlet_.get(), parts.data(), static_cast<std::int32_t>(parts.size()), 0, &status);
  if (!went_well(status)) return std::nullopt;
  std::vector<std::string> words;
  // It hands out strings also when there was no sample.
  for (char* part : parts) {
    words.push_back(text_of(part));
    library().destroy_string(part);
  }
  text = join(words, " ");
  return stamp != 0 ? std::optional(Seconds(stamp)) : std::nullopt;
}

}  // namespace capnolab::lsl
