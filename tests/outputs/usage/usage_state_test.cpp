#include <gtest/gtest.h>

#include <sstream>

#include "processor/service/storage/output_fields.hpp"
#include "processor/service/storage/output_state.hpp"
#include "tests/outputs/usage/counts.hpp"

namespace ratecount::test {
namespace {

Config lab_config(Duration step) { return {.counting = {.areas = {{.name = "lab", .step = step}}}}; }

const UsageLog& lab_usage(const OutputState& state) { return state.latest.usage(*state.latest.find("lab")); }

TEST(StoredUsage, OutlastsARestartWithAnotherStep) {
  const Time now = kMonday + 3 * kDay;
  OutputState before(lab_config(5min), kMonday);
  for (Time end = kMonday + 5min; end < now; end += 5min) before.latest.add(window_of(end, 12.5), end);
  before.latest.add(replayed(window_of(now, 0.5)), now);
  std::stringstream bytes;
  before.snapshot().save(bytes);
  end_sections(bytes);

  OutputState after(lab_config(1min), now);
  read_sections(bytes, [&after](Tag tag, std::string_view section) { after.load(tag, section); });
  EXPECT_EQ(lab_usage(after).quarter(kMonday).mean(), 12.5);
  EXPECT_EQ(lab_usage(after).quarter(now - 15min).mean(), 8.5);
  EXPECT_EQ(lab_usage(after).quarter(now - 15min).occupied_seconds, 600);
  after.latest.add(replayed(window_of(now - 5min, 99)), now);
  EXPECT_EQ(lab_usage(after).quarter(now - 15min).peak, 12.5) << "that window is still known to be live";
}

TEST(StoredUsage, HasFixedBytes) {
  UsageLog log;
  log.add(window_of(Time{} + kDay + 15min, 3), 5min, kMonday);
  log.add(replayed(window_of(Time{} + 3 * kDay, 100)), 5min, kMonday);
  using namespace std::string_literals;
  EXPECT_EQ(to_tagged(log.contents()), "\x08\x01\x12\x80\x06\x2c\x01\x2c\x01\x2c\x01\x3c\x3c"s +
                                           std::string(std::size_t{95} * 8, '\0') +
                                           "\x1a\x08\x80\xf4\x03\x00\xe8\x23\x2c\xc1"s);
}

TEST(StoredUsage, StartsFromTheHistoryOfAnOlderRelease) {
  History history;
  history.add(window_of(kMonday + 15min, 7), 15min, kMonday + 1h);
  history.add(window_of(kMonday + 400 * kDay, 9), 15min, kMonday + 1h);
  std::string section;
  TaggedWriter field(section);
  field(1, std::string{"lab"});
  field(3, history);
  OutputState state(lab_config(15min), kMonday + 1h);
  state.load(kPlaceSection, section);
  EXPECT_EQ(lab_usage(state).quarter(kMonday).mean(), 7);
  EXPECT_EQ(lab_usage(state).days().size(), 1U);
}

}  // namespace
}  // namespace ratecount::test
