// Devices that are nobody's: background, fixed devices and second bands.

#include <gmock/gmock.h>

#include "schemas/kind.hpp"
#include "tests/tools/accuracy/classroom.hpp"

namespace ratecount::test {
namespace {

/// The rotation of pseudonyms that follows kNoon, as time after it.
constexpr Duration kFirstRotation = 15h;

/// Gives a recording the pseudonyms of a sniffer, and takes out the time of a power cut.
Recording with_rotations(Recording recording, Span cut = {}) {
  Batch& whole = recording.batches.at(0).batch;
  for (Record& record : whole.records) {
    const Duration since = record.time - (kNoon + kFirstRotation - 24h);
    const std::uint64_t day_of_id = 1'000'000;
    record.id += static_cast<std::uint64_t>(since / 24h + 1) * day_of_id;
    if (since % 24h < kRotationOverlap) record.previous_id = record.id - day_of_id;
  }
  if (cut.length() == Duration::zero()) return recording;
  Batch later = whole;
  std::erase_if(later.records, [&](const Record& record) { return record.time < cut.end; });
  later.since = cut.end;
  std::erase_if(whole.records, [&](const Record& record) { return record.time >= cut.start; });
  whole.until = cut.start;
  whole.end = false;
  recording.batches.push_back({"sensor", std::move(later)});
  return recording;
}

std::vector<Result> rows_from(Time start, const Recording& recording) {
  Site site({.areas = {{.step = 15min}}});
  std::vector<Result> rows = count_recording(site, recording);
  std::erase_if(rows, [start](const Result& row) { return row.time < start; });
  EXPECT_FALSE(rows.empty());
  return rows;
}

std::ptrdiff_t occupied_rows(const std::vector<Result>& rows) {
  return std::ranges::count_if(rows, [](const Result& row) { return row.count->occupied; });
}

TEST(EmptyRoom, EmptyCountsTeachTheBackground) {
  for (const int televisions : {2, 6}) {
    Air air;
    air.add_assorted(televisions, {.interval = 90s, .kind = 50, .signal = -50, .until = 8h});
    air.add(8, {.addresses = 0, .signal = -50, .from = 2h, .until = 5h});
    air.add(3, {.addresses = 0, .signal = -50, .from = 7h, .until = 8h});
    LiveRoom room(air.recording(8h));
    for (const auto& [hour, people] : {std::pair(0U, 0.0), {1U, 0.0}, {2U, 8.0}, {3U, 8.0}}) {
      room.run_until(middle_of_hour(hour));
      room.site.add_head_count("all", {hour, middle_of_hour(hour), people});
    }
    EXPECT_NEAR(room.result_in(4).count->people, 8, 1);
    EXPECT_FALSE(room.result_in(6).count->occupied);
    EXPECT_NEAR(room.result_in(7).count->people, 3, 1);
    EXPECT_TRUE(room.result_in(7).count->occupied);
    EXPECT_NEAR(room.learning().background, televisions, 0.3 * televisions);
  }
}

TEST(EmptyRoom, FixedDevicesStayLeftOutAfterAPowerCutAtAnyHour) {
  for (const bool local : {false, true}) {
    Air air;
    air.add_assorted(
        5, {.interval = 4min, .addresses = 0, .kind = sniffer_kind(1), .until = 50h, .local = local});
    for (const auto& [from, length] : {std::pair(-1h, 45min), {-1h, 105min}, {0h, 480min}, {-1h, 1800min}}) {
      const Span cut{kNoon + kFirstRotation + from, kNoon + kFirstRotation + from + length};
      EXPECT_EQ(occupied_rows(rows_from(cut.end + 30min, with_rotations(air.recording(50h), cut))), 0)
          << local << " " << length.count();
    }
  }
}

TEST(EmptyRoom, APersonDoesNotTakeTheAbsentFixedDevicesPlace) {
  Air air;
  air.add({.addresses = 0, .kind = 1, .until = kFirstRotation - 10min, .local = false});
  air.add({.addresses = 0, .kind = 2, .from = kFirstRotation + 1h, .until = 20h, .local = false});
  air.add(
      {.addresses = 0, .kind = 1, .signal = -40, .from = kFirstRotation + 1h, .until = 20h, .local = false});
  EXPECT_NEAR(rows_from(kNoon + 18h, with_rotations(air.recording(20h))).front().count->devices, 2, 0.2);
}

TEST(EmptyRoom, DevicesThatScanRarelyBecomeFixedAndStaySo) {
  for (const bool local : {false, true}) {
    for (const Duration interval : {10min, 44min, 70min}) {
      Air air;
      air.add(40,
              {.interval = interval, .addresses = 0, .kind = sniffer_kind(1), .until = 60h, .local = local});
      const std::vector<Result> rows = rows_from(kNoon + 14h, with_rotations(air.recording(60h)));
      // A random address is a phone's until it comes again, which a rotation puts off.
      EXPECT_LE(occupied_rows(rows), local ? 14 : 0) << local << " " << interval.count();
    }
  }
}

TEST(EmptyRoom, AManufacturersAddressHasToComeTwice) {
  const Phone phone{.kind = sniffer_kind(1), .local = false};
  EXPECT_EQ(rows_from(kNoon + 1h, Air().add(5, phone).recording()).front().count->devices, 0);
  Phone steady = phone;
  steady.addresses = 0;
  EXPECT_NEAR(rows_from(kNoon, Air().add(5, steady).recording()).front().count->devices, 5, 0.4);
}

TEST(EmptyRoom, ASenderThatMarksNoAddressAsRandomIsStillCounted) {
  const Recording recording = Air().add(5, {.kind = 0, .local = false}).recording();
  EXPECT_NEAR(rows_from(kNoon + 1h, recording).front().count->devices, 5, 0.5);
}

TEST(EmptyRoom, APhoneThatAlsoScansOnSixGigahertzCountsOnce) {
  Air air;
  for (std::uint64_t phone = 1; phone <= 5; ++phone) air.add({.kind = sniffer_kind(phone, phone)});
  air.add({.kind = sniffer_kind(60, 60), .mhz = 5975});  // It is heard on no other band.
  const double once = rows_from(kNoon + 1h, air.recording()).front().count->devices;
  EXPECT_NEAR(once, 7, 1);
  for (const Duration offset : {300ms, -300ms}) {
    Recording recording = air.recording();
    std::vector<Record>& records = recording.batches.at(0).batch.records;
    for (Record record : std::vector(records)) {
      if (record.mhz != 2437) continue;
      record = {record.time + offset, record.id + 1'000'000, 0, record.kind + (100ULL << kKindDigestBits),
                5975};
      record.signal = -55;
      record.local = true;
      records.push_back(record);
    }
    std::ranges::sort(records, {}, &Record::time);
    EXPECT_NEAR(rows_from(kNoon + 1h, recording).front().count->devices, once, 0.1);
  }
}

}  // namespace
}  // namespace ratecount::test
