#include "drivers/lsl/subscription.hpp"

#include <fmt/core.h>

#include <cmath>
#include <set>

#include "core/text.hpp"
#include "drivers/lsl/inlet.hpp"
#include "drivers/lsl/outlet.hpp"

namespace capnolab::lsl {
namespace {

/// Every sender gets this long to answer, so that of two that match, the quicker is not taken.
constexpr Duration choosing_time = 1s;
constexpr Duration longest_search = 3s;
constexpr Seconds oldest_sample{60};
constexpr Seconds furthest_ahead{1};
constexpr double slowest_crystal = 2e-3;
constexpr std::size_t most_in_a_read = 2000;

std::string words_for(const Subscription& wanted) {
  std::vector<std::string> parts;
  for (const auto& [key, value] : wanted.match) parts.push_back(fmt::format("{} '{}'", key, value));
  return "LSL stream with " + join(parts, " and ");
}

bool matches(const Offer& offer, const Subscription& wanted) {
  // A run must not take what it publishes for its instrument.
  if (offer.name.starts_with(own_prefix) && !wanted.match.contains("name")) return false;
  const std::map<std::string, std::string> facts{
      {"name", offer.name}, {"type", offer.type}, {"source_id", offer.source_id}, {"host", offer.host}};
  return std::ranges::all_of(wanted.match,
                             [&](const auto& pair) { return facts.at(pair.first) == pair.second; });
}

/// A row of the 10-10 system, and then z or a number up to 10. The 10-5 system may add an h.
bool is_electrode(std::string_view word) {
  static const std::set<std::string_view> rows{"fp", "af", "f", "fc", "ft", "c", "t",
                                               "cp", "tp", "p", "po", "o",  "i"};
  static const std::set<std::string_view> places{"z", "1", "2", "3", "4", "5", "6", "7", "8", "9", "10"};
  if (word.ends_with('h')) word.remove_suffix(1);
  const std::size_t place = std::min(word.size(), word.find_first_of("z0123456789"));
  return rows.contains(word.substr(0, place)) && places.contains(word.substr(place));
}

std::vector<std::string> electrodes_in(std::string_view label) {
  std::string words = lower_case(label);
  std::ranges::replace_if(
      words, [](unsigned char letter) { return std::isalnum(letter) == 0; }, ' ');
  std::vector<std::string> found;
  for (const auto word : split(words, ' ')) {
    if (is_electrode(word)) found.emplace_back(word);
  }
  return found;
}

std::string list_of(const std::vector<Offer>& offers) {
  std::vector<std::string> names;
  for (const Offer& offer : offers) {
    if (names.size() < 5) names.push_back(offer.describe());
  }
  return join(names, ", ");
}

class SubscriptionLink final : public Link {
 public:
  explicit SubscriptionLink(Subscription wanted) : wanted_(std::move(wanted)) { resolver_.emplace(); }

  int descriptor() const override { return -1; }
  void write(std::string_view /*bytes*/) override { throw LinkError("an LSL stream can only be read"); }

  std::string read() override {
    if (!inlet_) choose();
    if (inlet_ && !ready_) get_ready(*inlet_);
    if (inlet_ && ready_) pull(*inlet_);
    return std::exchange(records_, {});
  }

 private:
  [[noreturn]] void refuse(const std::string& problem) const {
    throw LinkError(fmt::format("the LSL stream '{}' {}", offer_.name, problem));
  }

  void choose() {
    const Duration searched = HostClock::now() - opened_;
    if (searched < choosing_time) return;
    const auto all = resolver_.value().offers();
    auto found = all;
    std::erase_if(found, [&](const Offer& offer) { return !matches(offer, wanted_); });
    if (found.size() > 1)
      throw LinkError(fmt::format("there is more than one {}; add to 'match' what tells them apart: {}",
                                  words_for(wanted_), list_of(found)));
    if (found.empty() && searched > longest_search)
      throw LinkError(
          fmt::format("there is no {}; {}", words_for(wanted_),
                      all.empty() ? "start the program that sends it" : "there is " + list_of(all)));
    if (found.empty()) return;
    offer_ = found.front();
    if (offer_.channels == 0 || offer_.channels > 4096) refuse("must have 1 to 4096 channels");
    if (offer_.is_text && !wanted_.inputs.empty()) refuse("is of text; take it with 'markers: true'");
    if (wanted_.rate.value > 0 && !(std::abs(offer_.rate / wanted_.rate - 1) < 1e-3))
      refuse(fmt::format("has {}, and the rig says {}",
                         offer_.rate.value > 0 ? with_unit(offer_.rate.value, "Hz") : "no regular rate",
                         with_unit(wanted_.rate.value, "Hz")));
    inlet_.emplace(offer_);
    resolver_.reset();
  }

  void check_electrodes(const std::vector<std::string>& labels) const {
    const auto& listed = wanted_.electrodes;
    if (!listed.empty() && listed.size() != labels.size())
      refuse(fmt::format("has {} channels, and the rig lists {}", labels.size(), listed.size()));
    for (std::size_t i = 0; i < listed.size(); ++i) {
      if (name_other_electrodes(listed[i], labels[i]))
        refuse(fmt::format("has {} as channel {}, where the rig lists {}", labels[i], i + 1, listed[i]));
    }
  }

  void get_ready(const Inlet& inlet) {
    const auto correction = inlet.clock_correction();
    const auto labels = inlet.labels();
    if (!labels || !correction) return;
    check_electrodes(*labels);
    for (const auto& input : wanted_.inputs) {
      const auto* label = std::get_if<std::string>(&input);
      const std::size_t place = label != nullptr ? std::ranges::find(*labels, *label) - labels->begin()
                                                 : std::get<std::size_t>(input);
      if (label != nullptr && std::ranges::count(*labels, *label) != 1)
        refuse(fmt::format("does not have one channel labelled '{}'; {}", *label, suggest(*label, *labels)));
      if (place >= labels->size()) refuse(fmt::format("has only {} channels", labels->size()));
      places_.push_back(place);
    }
    correction_ = *correction;
    ready_ = true;
    add(Record::Type::identity, {}, "LSL " + offer_.describe());
  }

  void add(Record::Type type, Seconds age, std::string_view bytes) {
    const Record record{type, static_cast<std::uint32_t>(bytes.size()), age.count()};
    records_.append(reinterpret_cast<const char*>(&record), sizeof record).append(bytes);
  }

  Seconds age_of(Seconds stamp, Seconds now) const {
    if (!wanted_.own_stamps) return {};
    const Seconds age = now - stamp - correction_;
    if (!(age > -furthest_ahead && age < oldest_sample))
      refuse("has time stamps that are not on LSL's clock; add 'timing: arrival'");
    return std::max(age, Seconds());
  }

  /// LSL does not number its samples, so a loss shows only in their stamps.
  void look_for_loss(Seconds stamp) {
    if (wanted_.rate.value <= 0 || !wanted_.own_stamps) return;
    const Seconds period(1 / wanted_.rate.value);
    const Seconds step = stamp - std::exchange(last_stamp_, stamp);
    // Small losses add up. A slow crystal does not.
    behind_ = std::max(Seconds(), behind_ + step - period * (1 + slowest_crystal));
    if (behind_ <= std::max(Seconds(0.1), 1.5 * period)) return;
    behind_ = {};
    add(Record::Type::loss, {}, {});
  }

  void pull(const Inlet& inlet) {
    correction_ = inlet.clock_correction().value_or(correction_);
    const Seconds now(library().local_clock());
    if (HostClock::now() >= next_sign_ && wanted_.rate.value <= 0) {
      add(Record::Type::present, {}, {});
      next_sign_ = HostClock::now() + 500ms;
    }
    std::string text;
    for (std::size_t count = 0; count < most_in_a_read; ++count) {
      const auto stamp = offer_.is_text ? inlet.pull(text) : inlet.pull(frame_);
      if (!stamp) return;
      look_for_loss(*stamp);
      add_sample(age_of(*stamp, now), text);
    }
  }

  void add_sample(Seconds age, std::string text) {
    if (places_.empty()) {
      for (const double value : frame_) text += fmt::format("{}{}", text.empty() ? "" : " ", value);
      return add(Record::Type::marker, age, std::string_view(text).substr(0, 1000));
    }
    std::vector<double> values(places_.size());
    std::ranges::transform(places_, values.begin(), [&](std::size_t place) { return frame_[place]; });
    add(Record::Type::sample, age,
        {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double)});
  }

  Subscription wanted_;
  HostTime opened_ = HostClock::now();
  std::optional<Resolver> resolver_;
  Offer offer_;
  std::optional<Inlet> inlet_;
  bool ready_ = false;
  std::vector<std::size_t> places_;
  Seconds correction_{};
  Seconds last_stamp_{missing};
  Seconds behind_{};  // the count of samples, behind their stamps
  std::vector<double> frame_;
  std::string records_;
  HostTime next_sign_;
};

class SubscriptionAddress final : public LinkAddress {
 public:
  explicit SubscriptionAddress(Subscription wanted) : wanted_(std::move(wanted)) {}

  std::string describe() const override { return "the " + words_for(wanted_); }

  std::string resolve() const override {
    library();
    return describe();
  }

  std::unique_ptr<Link> open() const override { return std::make_unique<SubscriptionLink>(wanted_); }

 private:
  Subscription wanted_;
};

}  // namespace

bool name_other_electrodes(std::string_view listed, std::string_view label) {
  const auto ours = electrodes_in(listed);
  const auto theirs = electrodes_in(label);
  return !ours.empty() && !theirs.empty() && ours != theirs;
}

std::shared_ptr<const LinkAddress> subscription_address(Subscription subscription) {
  return std::make_shared<SubscriptionAddress>(std::move(subscription));
}

}  // namespace capnolab::lsl
