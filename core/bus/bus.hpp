#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "core/bus/message.hpp"
#include "core/bus/request.hpp"
#include "core/files.hpp"

namespace capnolab {

/// One process's view of a run's messages. Only wait() and ask() block.
class Bus {
 public:
  virtual ~Bus() = default;

  /// A subscriber that has fallen far behind misses it.
  virtual void publish(const Message& message) = 0;
  /// Receive what `process` publishes under `prefix`, now or once it has started or restarted.
  virtual void follow(const std::string& process, const std::string& prefix) = 0;
  /// Malformed messages are passed over.
  virtual std::optional<Message> receive() = 0;
  /// Until there is something to receive or serve, `descriptor` (unless -1) is readable, or a signal comes.
  virtual void wait(Duration timeout, int descriptor) = 0;
  /// Gives nothing if the run does not answer in time.
  virtual std::optional<Reply> ask(const Request& request, Duration timeout) = 0;

  /// For a bus that leads to another computer: the payload with which its gateway answers `kind`.
  virtual std::optional<std::string> query(std::string_view /*kind*/, const std::string& /*payload*/,
                                           Duration /*timeout*/) {
    return std::nullopt;
  }
  /// Whether `process` would get what is published now.
  virtual bool is_followed_by(const std::string& /*process*/) { return true; }
  /// Answers the requests that are waiting for this process.
  virtual void serve(const std::function<Reply(const Request&)>& /*answer*/) {}
};

/// Where `process` publishes, and where it takes requests, in a run's private folder.
std::string publisher_endpoint(const Path& folder, const std::string& process);
std::string request_endpoint(const Path& folder, const std::string& process);

/// Joins the bus in `folder` as `name`. With no name it can only follow and ask.
std::unique_ptr<Bus> open_local_bus(const Path& folder, const std::string& name);

Path bus_folders_parent();
/// Makes a folder for a run's sockets that only this user can enter.
Path make_bus_folder();

}  // namespace capnolab
