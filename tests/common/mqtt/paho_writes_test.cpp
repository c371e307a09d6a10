#include "common/mqtt/paho_writes.hpp"

#include <gtest/gtest.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>

#include "tests/support/system_calls.hpp"

namespace ratecount::test {
namespace {

class PahoWrites : public testing::Test {
 protected:
  PahoWrites() {
    std::array<int, 2> ends{-1, -1};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends.data()) != 0) throw_errno("socketpair");
    ours_ = opened(ends[0], "socketpair");
    theirs_ = opened(ends[1], "socketpair");
  }

  bool reader_meets_the_end() { return read(ours_.get(), text_.data(), 1) == 0; }

  Descriptor ours_;
  Descriptor theirs_;
  std::array<char, 5> text_{};
  const std::array<iovec, 2> parts_{{{text_.data(), 2}, {text_.data(), 5}}};
};

TEST_F(PahoWrites, ADeadSocketSeemsToTakeEverythingAndThenEnds) {
  EXPECT_EQ(paho_result_of_failed_write(ours_.get(), parts_, ECONNRESET), 7);
  EXPECT_TRUE(reader_meets_the_end());
}

TEST_F(PahoWrites, ATemporaryFailureIsTriedAgainOnTheSameConnection) {
  for (const int error : {EINTR, ENOBUFS, ENOMEM}) {
    EXPECT_EQ(paho_result_of_failed_write(ours_.get(), parts_, error), -1);
    EXPECT_EQ(errno, EAGAIN);
    EXPECT_FALSE(reader_meets_the_end());
  }
}

TEST_F(PahoWrites, OtherCallersLearnOfTheirFailure) {
  theirs_ = Descriptor();
  const auto handler = std::signal(SIGPIPE, SIG_IGN);
  EXPECT_EQ(writev(ours_.get(), parts_.data(), 2), -1);
  EXPECT_EQ(errno, EPIPE);
  std::signal(SIGPIPE, handler);
}

}  // namespace
}  // namespace ratecount::test
