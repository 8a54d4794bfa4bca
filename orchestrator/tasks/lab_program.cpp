#include "orchestrator/tasks/lab_program.hpp"

#include <fmt/core.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>

#include "core/error.hpp"
#include "core/text.hpp"

namespace capnolab {
namespace {

constexpr std::size_t longest_line = 1000;

std::vector<char*> pointers_to(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1);
  std::transform(words.begin(), words.end(), pointers.begin(), [](std::string& word) { return word.data(); });
  return pointers;
}

std::string_view take_word(std::string_view& line) {
  const auto word = line.substr(0, line.find_first_of(" \t"));
  line = trim(line.substr(word.size()));
  return word;
}

}  // namespace

Path find_lab_program(const std::string& name, const Path& folder) {
  std::vector<Path> places{folder / name};
  const char* path = std::getenv("PATH");
  for (const auto place : split(path != nullptr && name.find('/') == std::string::npos ? path : "", ':')) {
    if (place.starts_with('/')) places.push_back(Path(place) / name);
  }
  std::error_code error;
  for (const Path& place : places) {
    if (std::filesystem::is_regular_file(place, error) && access(place.c_str(), X_OK) == 0)
      return std::filesystem::absolute(place);
  }
  const bool there = std::filesystem::exists(places.front(), error);
  throw InputError(
      fmt::format("the program '{}' {}", name,
                  there ? "is not an executable file" : "is neither beside the protocol nor on the PATH"));
}

ProgramLine parse_program_line(std::string_view line) {
  ProgramLine parsed;
  std::string_view rest = trim(line);
  std::string_view word = take_word(rest);
  if (const auto seconds = parse_number(word); seconds && std::abs(*seconds) < 4e9) {
    parsed.time = HostTime(from_seconds(*seconds));
    word = take_word(rest);
  }
  if (word == "stop" && rest.empty()) parsed.kind = ProgramLine::Kind::stop;
  if (word != "marker" && word != "score") return parsed;
  parsed.kind = word == "marker" ? ProgramLine::Kind::marker : ProgramLine::Kind::score;
  parsed.name = take_word(rest);
  parsed.text = rest;
  const auto value = parse_number(rest);
  parsed.value = value.value_or(missing);
  const bool has_name = word == "marker" ? !parsed.name.empty() : is_plain_name(parsed.name);
  if (has_name && (word == "marker" || value)) return parsed;
  return {.kind = ProgramLine::Kind::faulty,
          .text = fmt::format("'{}' is not 'marker NAME [TEXT]' or 'score NAME NUMBER'", trim(line))};
}

LabProgram::LabProgram(const std::vector<std::string>& words, const Path& folder,
                       const std::map<std::string, std::string>& settings) {
  const Path program = find_lab_program(words.front(), folder);
  std::vector<std::string> arguments = words;
  arguments.front() = program;
  std::vector<std::string> environment;
  environment.reserve(settings.size());
  for (const auto& [name, value] : settings) environment.push_back(fmt::format("{}={}", name, value));
  for (char** entry = environ; *entry != nullptr; ++entry) {
    if (!settings.contains(std::string(split(*entry, '=').front()))) environment.emplace_back(*entry);
  }
  const auto argv = pointers_to(arguments);
  const auto envp = pointers_to(environment);

  // A socket and not two pipes, since writing to it after the program has gone raises no signal.
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
    throw_errno("cannot talk to the program");
  channel_ = Descriptor(ends[0]);
  const Descriptor theirs(ends[1]);
  const int parent = getpid();
  pid_ = fork();
  if (pid_ < 0) throw_errno("cannot start the program");
  if (pid_ > 0) return;
  setsid();
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) dup2(ends[1], stream);
  closefrom(3);
  if (getppid() == parent && chdir(folder.c_str()) == 0) execve(argv.front(), argv.data(), envp.data());
  constexpr std::string_view failed = "it could not be run; a script needs a first line such as #!/bin/sh\n";
  _exit(write(STDERR_FILENO, failed.data(), failed.size()) < 0 ? 126 : 127);
}

LabProgram::~LabProgram() {
  // It has not been waited for, so its number cannot have gone to another process.
  kill(pid_, SIGKILL);
  kill(-pid_, SIGKILL);
  waitpid(pid_, nullptr, 0);
}

std::vector<std::string> LabProgram::read_lines() {
  std::array<char, 4096> buffer{};
  const auto count = recv(channel_.get(), buffer.data(), buffer.size(), MSG_DONTWAIT);
  idle_ = count <= 0;
  drained_ = count == 0 || (count < 0 && errno == ECONNRESET);
  if (count > 0) unread_.append(buffer.data(), count);
  if (drained_ && !unread_.empty()) unread_ += '\n';
  std::vector<std::string> lines;
  for (auto end = unread_.find('\n'); end != std::string::npos; end = unread_.find('\n')) {
    std::string line = unread_.substr(0, std::min(end, longest_line));
    std::replace(line.begin(), line.end(), '\0', ' ');
    unread_.erase(0, end + 1);
    // The leading space keeps stray bytes from passing for a byte-order mark.
    if (!trim(line).empty()) lines.push_back(last_line_ = trim(printable(decode_text(" " + line))));
  }
  unread_.resize(std::min(unread_.size(), longest_line));
  return lines;
}

void LabProgram::tell(const std::string& line) {
  send(channel_.get(), (line + '\n').c_str(), line.size() + 1, MSG_DONTWAIT | MSG_NOSIGNAL);
}

void LabProgram::ask_to_end(bool at_once) {
  shutdown(channel_.get(), SHUT_WR);
  if (at_once && !std::exchange(signalled_, true)) kill(-pid_, SIGTERM);
}

std::optional<std::string> LabProgram::fate() {
  siginfo_t status{};
  if (!idle_ || waitid(P_PID, pid_, &status, WEXITED | WNOHANG | WNOWAIT) != 0 || status.si_pid == 0)
    return std::nullopt;
  char byte = 0;
  if (recv(channel_.get(), &byte, 1, MSG_DONTWAIT | MSG_PEEK) > 0) return std::nullopt;
  if (signalled_ || (status.si_code == CLD_EXITED && status.si_status == 0)) return "";
  return fmt::format("{} {}{}",
                     status.si_code == CLD_EXITED ? "it exited with status" : "it was ended by signal",
                     status.si_status, last_line_.empty() ? "" : ": " + last_line_);
}

}  // namespace capnolab
