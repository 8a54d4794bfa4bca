#include "drivers/alicat/bus.hpp"

#include <algorithm>

namespace capnolab::alicat {

Bus::Bus(const Bank& bank, Pace pace) : patience_(pace.at_least(500ms, 500ms)) {
  for (const auto& controller : bank.controllers) stations_.push_back({controller.id, controller.model});
}

void Bus::send(RunTime now, Request request, DriverOutput& out) {
  out.send(stations_[request.supply].id + request.command + '\r');
  unanswered_.push_back(std::move(request));
  deadline_ = now + patience_;
}

void Bus::abandon_requests() {
  for (auto& request : unanswered_) request.abandoned = true;
}

std::vector<Answer> Bus::receive(RunTime now, std::string_view bytes, DriverOutput& out) {
  std::vector<Answer> answers;
  for (const auto& line : lines_.add(bytes, out)) {
    auto answer = read_line(now, line, out);
    if (answer && !answer->request.abandoned) answers.push_back(std::move(*answer));
  }
  return answers;
}

std::vector<Answer> Bus::expire(RunTime now, DriverOutput& out) {
  std::vector<Answer> answers;
  if (!busy() || now < deadline_) return answers;
  lines_.drop_partial(out);
  for (auto& request : std::exchange(unanswered_, {})) {
    if (request.abandoned) continue;
    if (request.silences_allowed-- > 0) {
      send(now, request, out);
    } else {
      answers.push_back({request});
    }
  }
  return answers;
}

std::optional<Answer> Bus::read_line(RunTime now, const std::string& line, DriverOutput& out) {
  const auto words = words_of(line);
  const auto station = std::find_if(stations_.begin(), stations_.end(), [&](const Station& candidate) {
    return !words.empty() && words[0] == std::string_view(&candidate.id, 1);
  });
  const bool known = station != stations_.end();
  const bool refusal = words.size() == (known ? 2 : 1) && words.back() == "?";
  const auto frame = known ? parse_frame(line, station->model) : std::nullopt;

  // A refusal need not say whom it is from.
  const auto found = std::find_if(unanswered_.begin(), unanswered_.end(), [&](const Request& request) {
    return known ? stations_[request.supply].id == station->id : refusal;
  });
  const bool wants_frame = found == unanswered_.end() || found->kind == Request::Kind::poll;
  if (!frame && !refusal && (wants_frame || !known)) {
    out.garbage(line);
    return std::nullopt;
  }
  if (found == unanswered_.end()) return std::nullopt;

  Answer answer{*found};
  unanswered_.erase(found);
  if (answer.request.kind != Request::Kind::poll) {
    if (!refusal) answer.text = line.substr(line.find(station->id));
  } else if (frame && believe(*station, *frame, line, out)) {
    answer.frame = frame;
  } else if (!answer.request.abandoned && answer.request.doubts_allowed-- > 0) {
    send(now, answer.request, out);
    return std::nullopt;
  }
  return answer;
}

bool Bus::believe(Station& station, const Frame& frame, const std::string& line, DriverOutput& out) {
  if (frame.layout == station.new_layout) {
    station.layout = frame.layout;
  } else if (!station.new_layout.empty()) {
    out.garbage(station.doubted_line);
  }
  const bool usual = frame.layout == station.layout;
  station.new_layout = usual ? "" : frame.layout;
  station.doubted_line = line;
  return usual;
}

}  // namespace capnolab::alicat
