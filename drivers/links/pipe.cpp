#include "drivers/links/pipe.hpp"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <utility>

#include "drivers/links/device_file.hpp"

namespace capnolab {
namespace {

class PipeLink : public Link {
 public:
  PipeLink(const Path& path, std::size_t frame_bytes)
      : name_(path.string()), pipe_(open_exclusively(path, O_RDONLY)) {
    // Half a frame dropped would swap the channels round.
    const std::string old = read_waiting(pipe_.get()).bytes;
    begun_frame_ = old.substr(old.size() - old.size() % frame_bytes);
    // The usual 64 KiB is 0.7 s of sound. If more is refused, that has to do.
    fcntl(pipe_.get(), F_SETPIPE_SZ, 1U << 20U);
  }

  int descriptor() const override { return pipe_.get(); }

  std::string read() override {
    Arrival arrival = read_waiting(pipe_.get());
    // A pipe also reads as ended before its writer comes, but hangs up only once that has gone.
    pollfd state{.fd = pipe_.get(), .events = POLLIN};
    if (arrival.ended && poll(&state, 1, 0) > 0 && state.revents == POLLHUP) {
      throw LinkError("the program that wrote to " + name_ + " has closed it");
    }
    return begun_frame_.empty() || arrival.bytes.empty() ? std::move(arrival.bytes)
                                                         : std::exchange(begun_frame_, {}) + arrival.bytes;
  }

  void write(std::string_view /*bytes*/) override { throw LinkError(name_ + " can only be read"); }

 private:
  std::string name_;
  Descriptor pipe_;
  std::string begun_frame_;
};

class PipeAddress : public LinkAddress {
 public:
  PipeAddress(Path path, std::size_t frame_bytes) : path_(std::move(path)), frame_bytes_(frame_bytes) {}

  std::string describe() const override { return path_; }

  std::string resolve() const override {
    const auto file = find_device_file(path_, "start the program that writes it");
    if (!S_ISFIFO(file.status.st_mode)) throw LinkError(describe() + " is not a pipe; make one with mkfifo");
    if (access(file.path.c_str(), R_OK) != 0) throw LinkError("you may not read " + describe());
    return file.path;
  }

  std::unique_ptr<Link> open() const override { return std::make_unique<PipeLink>(resolve(), frame_bytes_); }

 private:
  Path path_;
  std::size_t frame_bytes_;
};

}  // namespace

std::shared_ptr<const LinkAddress> pipe_address(const Path& path, std::size_t frame_bytes) {
  return std::make_shared<PipeAddress>(path, frame_bytes);
}

}  // namespace capnolab
