#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>

#include "core/error.hpp"
#include "sim/outlets/outlet.hpp"

namespace capnolab::sim {
namespace {

class Fifo final : public Outlet {
 public:
  Fifo(Path path, std::size_t capacity) : Outlet(capacity), path_(std::move(path)) {
    std::signal(SIGPIPE, SIG_IGN);  // a reader may die between our look and our write
    create();
  }
  ~Fifo() override { unlink(path_.c_str()); }

  std::string receive() override {
    if (pipe_) {
      pollfd state{pipe_.get(), 0, 0};
      if (poll(&state, 1, 0) > 0) close_pipe();  // the kernel then discards what was not read
    } else if (plugged_) {
      pipe_ = Descriptor(open(path_.c_str(), O_WRONLY | O_NONBLOCK | O_CLOEXEC));  // fails with no reader
      if (pipe_) fcntl(pipe_.get(), F_SETPIPE_SZ, 1 << 20);  // if refused, the queue does the work
    }
    return {};
  }

  bool has_client() const override { return static_cast<bool>(pipe_); }
  int descriptor() const override { return pipe_.get(); }

  void set_plugged(bool plugged) override {
    if (plugged && !plugged_) create();
    if (plugged) return;
    unlink(path_.c_str());
    close_pipe();
    plugged_ = false;
  }

 private:
  int sink() const override { return pipe_.get(); }

  void create() {
    unlink(path_.c_str());
    if (mkfifo(path_.c_str(), 0600) != 0) throw_errno("cannot create " + path_.string());
    plugged_ = true;
  }

  void close_pipe() {
    pipe_ = {};
    forget_queue();
  }

  Path path_;
  Descriptor pipe_;
  bool plugged_ = false;
};

}  // namespace

std::unique_ptr<Outlet> open_fifo(const Path& path, std::size_t capacity) {
  return std::make_unique<Fifo>(path, capacity);
}

}  // namespace capnolab::sim
