#pragma once

#include <poll.h>
#include <sys/eventfd.h>

#include "common/descriptor.hpp"
#include "schemas/time.hpp"

namespace ratecount::sniffer {

/// A flag that poll() can wait for. Safe from any thread and from a signal handler.
class PollFlag {
 public:
  PollFlag() : file_(::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
    if (!file_) throw std::system_error(errno, std::generic_category(), "eventfd");
  }

  void set() const { ::eventfd_write(file_.get(), 1); }

  void clear() const {
    eventfd_t unused = 0;
    ::eventfd_read(file_.get(), &unused);
  }

  /// Whether it is set, after waiting for that for up to `patience`.
  bool wait(std::chrono::milliseconds patience = {}) const {
    pollfd wanted{.fd = file_.get(), .events = POLLIN};
    return ::poll(&wanted, 1, static_cast<int>(patience.count())) > 0;
  }

  int descriptor() const { return file_.get(); }

 private:
  Descriptor file_;
};

}  // namespace ratecount::sniffer
