#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "core/files.hpp"

namespace capnolab::sim {

/// Where an instrument meets its client. Nothing here blocks.
class Outlet {
 public:
  explicit Outlet(std::size_t capacity) : capacity_(capacity) {}
  Outlet(const Outlet&) = delete;
  Outlet& operator=(const Outlet&) = delete;
  virtual ~Outlet() = default;

  /// What the client has sent. This is also where its coming and going is noticed.
  virtual std::string receive() = 0;
  virtual bool has_client() const = 0;
  /// Whether bytes sent now would be kept for anyone.
  virtual bool listening() const { return has_client(); }
  /// Readable when receive() has news, or -1.
  virtual int descriptor() const { return -1; }
  virtual void set_plugged(bool plugged) = 0;

  /// Queues `bytes`, or drops them all when nobody listens or the queue is full.
  void send(std::string_view bytes);
  /// Hands over as much as the kernel takes.
  void flush();

 protected:
  virtual int sink() const = 0;
  /// Returns how many of the bytes were taken. By default they are written to the sink.
  virtual std::size_t hand_over(std::string_view bytes);
  void forget_queue();

 private:
  std::size_t capacity_;
  std::string queue_;
  std::size_t written_ = 0;
};

/// A pseudo-terminal in raw mode behind the symbolic link `link`.
std::unique_ptr<Outlet> open_pty(const Path& link);

/// A named pipe, with up to `capacity` bytes queued behind it.
std::unique_ptr<Outlet> open_fifo(const Path& path, std::size_t capacity);

/// A server on the loopback address. It sets `port` to the free one that it was given.
std::unique_ptr<Outlet> open_tcp_server(std::size_t capacity, int& port);

/// A D-Bus socket with BlueZ on it, and a heart rate sensor at `address`. What is sent is its notifications,
/// each after a byte of length.
std::unique_ptr<Outlet> open_bluez(const Path& socket, const std::string& address);

/// A file that starts with `header` and grows whether or not anyone reads it.
std::unique_ptr<Outlet> open_growing_file(const Path& path, std::string_view header);

}  // namespace capnolab::sim
