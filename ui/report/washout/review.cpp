#include "ui/report/washout/review.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>

#include "core/error.hpp"
#include "core/json.hpp"
#include "core/text.hpp"

namespace capnolab {
namespace {

struct ReviewFile {
  int version = 1;
  std::string run_id;
  std::vector<ReviewEntry> entries;

  static void fields(auto& self, auto&& field) {
    field("version", self.version);
    field("run_id", self.run_id);
    field("entries", self.entries);
  }
};

Path file_of(const SuitTest& test) { return test.folder / "breath-review.json"; }

ReviewFile read_file(const SuitTest& test) {
  const Path path = file_of(test);
  if (std::error_code error; !std::filesystem::exists(path, error))
    return {.run_id = test.facts.at("run_id")};
  try {
    auto file = from_json<ReviewFile>(read_text_file(path));
    if (file.version > ReviewFile{}.version) throw MalformedMessage("it needs a newer capnolab");
    if (file.run_id != test.facts.at("run_id")) throw MalformedMessage("it belongs to another recording");
    return file;
  } catch (const MalformedMessage& problem) {
    throw InputError(fmt::format("cannot use {}: {}", path.string(), problem.what()));
  }
}

/// Throws InputError unless the entry fits the point.
void apply(const ReviewEntry& entry, ReviewedPoint& point) {
  const auto same_person = [&](const std::string& name) { return lower_case(name) == lower_case(entry.by); };
  if (entry.action == ReviewAction::sign_off) {
    if (std::none_of(point.signed_by.begin(), point.signed_by.end(), same_person))
      point.signed_by.push_back(entry.by);
    return;
  }
  const auto& pco2 = point.record->pco2;
  const auto breath = std::find_if(point.breaths.begin(), point.breaths.end(),
                                   [&](const auto& each) { return each.automatic.start == entry.breath; });
  if (breath == point.breaths.end())
    throw InputError("the review names a breath that the analysis does not find");
  const std::size_t earliest = breath == point.breaths.begin() ? 0 : std::prev(breath)->automatic.end;
  const std::size_t latest =
      std::next(breath) == point.breaths.end() ? pco2.size() - 1 : std::next(breath)->automatic.start;
  if (entry.start >= entry.end || entry.start < earliest || entry.end > latest) {
    throw InputError("an inspiration must end after it starts, and lie between its neighbours");
  }
  if (std::isnan(average_inspiration(pco2, entry.start, entry.end).twa_max.value))
    throw InputError("an inspiration cannot span a gap");

  point.signed_by.clear();
  std::erase_if(breath->opinions, [&](const ReviewEntry& earlier) { return same_person(earlier.by); });
  breath->opinions.push_back(entry);
  breath->disputed =
      std::any_of(breath->opinions.begin(), breath->opinions.end(), [&](const ReviewEntry& other) {
        return other.action != entry.action || (entry.action == ReviewAction::accept &&
                                                (other.start != entry.start || other.end != entry.end));
      });
  breath->accepted = breath->disputed ? breath->automatic.accepted() : entry.action == ReviewAction::accept;
  breath->start = breath->disputed ? breath->automatic.start : entry.start;
  breath->end = breath->disputed ? breath->automatic.end : entry.end;
  breath->averages = average_inspiration(pco2, breath->start, breath->end);
}

std::vector<ReviewedPoint> apply_all(const SuitTest& test, const std::vector<ReviewEntry>& entries) {
  std::vector<ReviewedPoint> points;
  for (const auto& record : test.points) {
    ReviewedPoint& point = points.emplace_back(ReviewedPoint{&record});
    for (const auto& breath : record.washout.breaths) {
      point.breaths.push_back(
          {breath, {}, false, breath.accepted(), breath.start, breath.end, breath.averages});
    }
    for (const auto& entry : entries) {
      if (entry.point == record.id) apply(entry, point);
    }
  }
  return points;
}

}  // namespace

int ReviewedPoint::disputes() const {
  return static_cast<int>(std::count_if(breaths.begin(), breaths.end(),
                                        [](const ReviewedBreath& breath) { return breath.disputed; }));
}

std::vector<ReviewedPoint> read_review(const SuitTest& test) {
  return apply_all(test, read_file(test).entries);
}

void add_to_review(const SuitTest& test, ReviewEntry entry) {
  entry.by = trim(entry.by);
  entry.utc = format_utc(std::chrono::system_clock::now());
  if (entry.by.empty()) throw InputError("the reviewer's name is needed");
  if (entry.action != ReviewAction::sign_off && trim(entry.reason).empty())
    throw InputError("a reason is needed");
  const Descriptor folder(open(test.folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (!folder || flock(folder.get(), LOCK_EX) != 0) throw_errno("cannot lock " + test.folder.string());
  ReviewFile file = read_file(test);
  file.entries.push_back(std::move(entry));
  apply_all(test, file.entries);
  write_file(file_of(test), to_json(file, 1) + "\n");
}

}  // namespace capnolab
