#include "sniffer/program/system.hpp"

#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <ctime>

#include "common/clock.hpp"

namespace ratecount::sniffer {
namespace {

Duration read_uptime() {
  timespec now{};
  ::clock_gettime(CLOCK_BOOTTIME, &now);
  return std::chrono::seconds{now.tv_sec} + Duration{now.tv_nsec / 1000};
}

void on_stop_signal(int number) {
  constexpr unsigned kGraceSeconds = 5;
  static std::atomic_flag stopping;
  if (number == SIGALRM) ::_exit(1);
  if (stopping.test_and_set()) return;
  const int saved = errno;
  stop_request().set();
  ::alarm(kGraceSeconds);
  errno = saved;
}

}  // namespace

Instant read_instant() {
  // A pause between the two readings would look like a step of the wall clock.
  while (true) {
    const Duration before = read_uptime();
    const Instant now{system_time(), read_uptime()};
    if (now.uptime - before < std::chrono::milliseconds{5}) return now;
  }
}

void handle_stop_signals() {
  stop_request();  // It must exist before a handler needs it.
  struct sigaction action{};
  action.sa_handler = on_stop_signal;
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGINT, SIGTERM, SIGALRM}) ::sigaction(number, &action, nullptr);
  std::signal(SIGPIPE, SIG_IGN);
}

const PollFlag& stop_request() {
  static const PollFlag request;
  return request;
}

}  // namespace ratecount::sniffer
