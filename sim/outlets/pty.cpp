#include <fcntl.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdlib>

#include "core/error.hpp"
#include "sim/outlets/outlet.hpp"

namespace capnolab::sim {
namespace {

Descriptor open_client_end(const Descriptor& master) {
  return Descriptor(ioctl(master.get(), TIOCGPTPEER, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
}

Descriptor open_master() {
  Descriptor master(posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
  if (!master || unlockpt(master.get()) != 0) throw_errno("cannot open a pseudo-terminal");
  // Once the client's end has been opened and closed, reading fails with EIO whenever nobody has it open.
  const Descriptor client = open_client_end(master);
  termios settings{};
  if (tcgetattr(client.get(), &settings) != 0) throw_errno("cannot set up a pseudo-terminal");
  cfmakeraw(&settings);
  if (tcsetattr(client.get(), TCSANOW, &settings) != 0) throw_errno("cannot set up a pseudo-terminal");
  return master;
}

class Pty final : public Outlet {
 public:
  explicit Pty(Path link) : Outlet(4U << 20U), link_(std::move(link)) { attach(open_master()); }
  // The kernel gives the name to the next terminal that anyone opens, so the link must not outlive it.
  ~Pty() override { unlink(link_.c_str()); }

  std::string receive() override {
    if (!master_) return {};
    std::array<char, 1024> buffer;
    const auto count = read(master_.get(), buffer.data(), buffer.size());
    if (count > 0 || errno == EAGAIN) {
      has_client_ = true;
    } else if (errno == EIO && has_client_) {
      drop_client();
    }
    return count > 0 ? std::string(buffer.data(), count) : std::string();
  }

  bool has_client() const override { return has_client_; }
  // With no client the master is always ready, which would spin the loop.
  int descriptor() const override { return has_client_ ? master_.get() : -1; }

  void set_plugged(bool plugged) override {
    if (plugged && !master_) attach(std::move(spare_));
    if (plugged || !master_) return;
    unlink(link_.c_str());
    spare_ = open_master();  // while the old name is taken, so that it returns under another
    master_ = {};
    has_client_ = false;
    forget_queue();
  }

 private:
  int sink() const override { return master_.get(); }

  void attach(Descriptor master) {
    std::array<char, 64> name{};
    if (ptsname_r(master.get(), name.data(), name.size()) != 0) throw_errno("cannot name a pseudo-terminal");
    const Path fresh = link_.string() + ".new";
    std::filesystem::remove(fresh);
    std::filesystem::create_symlink(name.data(), fresh);
    std::filesystem::rename(fresh, link_);
    master_ = std::move(master);
  }

  /// A real port forgets unread bytes and exclusive mode at its last close. A pseudo-terminal keeps both.
  void drop_client() {
    has_client_ = false;
    forget_queue();
    if (const Descriptor client = open_client_end(master_)) {
      tcflush(client.get(), TCIFLUSH);
      ioctl(client.get(), TIOCNXCL);
    } else {
      attach(open_master());
    }
  }

  Path link_;
  Descriptor master_;
  Descriptor spare_;
  bool has_client_ = false;
};

}  // namespace

std::unique_ptr<Outlet> open_pty(const Path& link) { return std::make_unique<Pty>(link); }

}  // namespace capnolab::sim
