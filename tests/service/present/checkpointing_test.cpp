// The whole service, while a checkpoint is being written.

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include "common/descriptor.hpp"
#include "tests/service/present/stepped_site.hpp"
#include "tests/support/wait.hpp"

namespace ratecount::test {
namespace {

/// The hall empties and fills, so that each window's count depends on the state before it.
void run_lessons(SteppedSite& site, int minutes) {
  for (int minute = 0; minute < minutes; ++minute) {
    site.sniffers.at("a").people = static_cast<int>(site.elapsed / 1min * 7 % 20);
    site.run(1min);
  }
}

std::string history_without_faults(int minutes) {
  SteppedSite calm;
  run_lessons(calm, minutes);
  return calm.get("/api/v1/history.csv");
}

int threads_with_lower_priority_than(int niceness) {
  int count = 0;
  for (const auto& thread : std::filesystem::directory_iterator("/proc/self/task"))
    count +=
        getpriority(PRIO_PROCESS, static_cast<id_t>(std::stoi(thread.path().filename()))) > niceness ? 1 : 0;
  return count;
}

TEST(Checkpointing, AKillAfterItLosesAndDoublesNothing) {
  const std::string expected = history_without_faults(21);
  SteppedSite site;
  for (int round = 0; round < 3; ++round) {
    run_lessons(site, 7);
    site.stop(false);
    ASSERT_TRUE(exists(site.folder / "state/checkpoint"));
    site.start();
  }
  EXPECT_EQ(site.get("/api/v1/history.csv"), expected);
}

TEST(Checkpointing, ADiskThatHangsHoldsUpNoResultAndCostsNone) {
  const int niceness = getpriority(PRIO_PROCESS, 0);
  const std::string expected = history_without_faults(12);
  SteppedSite site;
  // Opening a named pipe blocks until it has a reader, and writing at an offset then fails.
  const std::filesystem::path pipe = site.folder / "state/checkpoint.new";
  ASSERT_EQ(mkfifo(pipe.c_str(), S_IRWXU), 0);
  run_lessons(site, 12);
  EXPECT_EQ(site.get("/api/v1/history.csv"), expected);
  EXPECT_EQ(site.page("hall").at("stale"), false);
  // Only the writer gives way to others. At the lowest priority of all, it has nowhere to go.
  EXPECT_TRUE(
      wait_until([&] { return threads_with_lower_priority_than(niceness) == (niceness < 19 ? 1 : 0); }));

  const Descriptor reader(open(pipe.c_str(), O_RDONLY | O_NONBLOCK));
  site.stop(false);
  EXPECT_FALSE(exists(pipe));
  EXPECT_FALSE(exists(site.folder / "state/checkpoint"));
  site.start();
  EXPECT_EQ(site.get("/api/v1/history.csv"), expected);
}

}  // namespace
}  // namespace ratecount::test
