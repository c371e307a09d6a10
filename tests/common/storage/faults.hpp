#pragma once

#include <gtest/gtest.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <functional>

namespace ratecount::test {

/// While it lives, no file of this process can grow beyond `room` bytes.
class FullDisk {
 public:
  explicit FullDisk(rlim_t room = 0) {
    getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit full{room, before_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &full);
  }
  ~FullDisk() { setrlimit(RLIMIT_FSIZE, &before_); }

 private:
  rlimit before_{};
};

/// Runs `work` in a child process. It must end in kill_9(), so that no destructor tidies up.
inline void run_until_killed(const std::function<void()>& work) {
  const pid_t child = fork();
  if (child == 0) {
    work();
    _exit(1);
  }
  int status = 0;
  waitpid(child, &status, 0);
  ASSERT_TRUE(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
}

inline void kill_9() { raise(SIGKILL); }

}  // namespace ratecount::test
