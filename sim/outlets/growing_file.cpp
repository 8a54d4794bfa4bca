#include <fcntl.h>
#include <sys/inotify.h>
#include <unistd.h>

#include <array>

#include "core/error.hpp"
#include "sim/outlets/outlet.hpp"

namespace capnolab::sim {
namespace {

class GrowingFile final : public Outlet {
 public:
  GrowingFile(Path path, std::string_view header)
      : Outlet(1U << 20U), path_(std::move(path)), header_(header) {
    create();
  }

  std::string receive() override {
    std::array<char, 256> events;
    if (openings_ && read(openings_.get(), events.data(), events.size()) > 0) {
      opened_ = true;
      openings_ = {};
    }
    return {};
  }

  bool has_client() const override { return opened_ && file_; }
  bool listening() const override { return static_cast<bool>(file_); }

  /// Unplugged, the file is gone. It returns as a new one, as when the cart's program is started again.
  void set_plugged(bool plugged) override {
    if (plugged && !file_) create();
    if (plugged) return;
    openings_ = {};
    file_ = {};
    unlink(path_.c_str());
    forget_queue();
  }

 private:
  int sink() const override { return file_.get(); }

  void create() {
    write_file(path_, header_);
    file_ = Descriptor(open(path_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
    if (!file_) throw_errno("cannot write " + path_.string());
    if (opened_) return;
    openings_ = Descriptor(inotify_init1(IN_NONBLOCK | IN_CLOEXEC));
    if (!openings_ || inotify_add_watch(openings_.get(), path_.c_str(), IN_OPEN) < 0) {
      throw_errno("cannot watch " + path_.string());
    }
  }

  Path path_;
  std::string header_;
  Descriptor file_;
  Descriptor openings_;
  bool opened_ = false;
};

}  // namespace

std::unique_ptr<Outlet> open_growing_file(const Path& path, std::string_view header) {
  return std::make_unique<GrowingFile>(path, header);
}

}  // namespace capnolab::sim
