#include "common/clock.hpp"
#include "schemas/batch_writer.hpp"
#include "tests/sniffer/program/sniffer_run.hpp"
#include "tests/support/json_schema.hpp"

namespace ratecount::test {
namespace {

void expect_numbered_without_gaps(const std::vector<Batch>& batches) {
  ASSERT_FALSE(batches.empty());
  EXPECT_EQ(batches.back().number, batches.size());
  for (const Batch& batch : batches) EXPECT_EQ(batch.session, batches.front().session);
}

TEST_F(PublishingSniffer, ReplaysAFileAcrossARotationAsTheSchemasSay) {
  const std::string capture = folder.write("day.pcap", capture_of(2100, 1s, kMidnight + 170min));
  ASSERT_EQ(run(publishing({"--read", capture})).status, 0);
  ASSERT_TRUE(subscriber.wait_for(kPresenceTopic, "offline"));

  const std::vector<Batch> all = batches();
  expect_numbered_without_gaps(all);
  EXPECT_TRUE(all.back().end && all.front().replay);
  EXPECT_EQ(all.back().totals.frames, 2100U);
  std::string lines;
  for (const Record& record : records_in(all)) append_record(lines, record), lines += '\n';
  EXPECT_TRUE(lines == run(publishing({"--read", capture, "--print"})).out);
  EXPECT_NE(all.back().records.back().previous_id, 0U);
  EXPECT_EQ(validate_json("batch", subscriber.payloads(kProbesTopic)), "");
  EXPECT_EQ(validate_json("presence", subscriber.payloads(kPresenceTopic)), "");
}

TEST_F(PublishingSniffer, ReplaysEverythingToABrokerThatWasDownAtTheStart) {
  broker.stop();
  Process process(publishing({"--read", folder.write("day.pcap", capture_of(12'000))}));
  ASSERT_TRUE(process.wait_for_output("cannot connect"));
  broker.start();
  EXPECT_EQ(process.wait(), 0);
  ASSERT_TRUE(subscriber.wait_for(kPresenceTopic, "offline"));
  expect_numbered_without_gaps(batches());
  EXPECT_EQ(records_in(batches()).size(), 12'000U);
}

TEST_F(PublishingSniffer, StopsAReplayThatWaitsForTheBroker) {
  broker.stop();
  Process process(publishing({"--read", folder.write("day.pcap", capture_of(12'000))}));
  ASSERT_TRUE(process.wait_for_output("cannot connect"));
  EXPECT_EQ(process.stop(SIGINT), 1);
  EXPECT_THAT(process.err(), HasSubstr("stopped before the whole capture was sent"));
}

TEST_F(PublishingSniffer, TakesAStreamFromARouterIn1970AsLiveAndLosesNothingInAnOutage) {
  const Time started = system_time();
  Process process(publishing({"--stream", "-"}), {.pipe_input = true});
  process.write_input(capture_of(10, 1ms, Time{60s}));
  ASSERT_TRUE(receives(10));
  broker.stop();
  ASSERT_TRUE(process.wait_for_output("lost the connection"));
  process.write_input(capture_of(1000, 1ms, Time{70s}).substr(pcap_header().size()));
  broker.start();
  ASSERT_TRUE(receives(1010));
  EXPECT_EQ(process.stop(), 0);
  ASSERT_TRUE(wait_until([&] { return batches().back().until > batches().back().sent.value() - 1s; }));

  const std::vector<Batch> all = batches();
  expect_numbered_without_gaps(all);
  EXPECT_EQ(records_in(all).size(), 1010U);
  for (const Record& record : records_in(all))
    EXPECT_TRUE(record.time >= started && record.time <= system_time());
  EXPECT_TRUE(all.back().hearing && !all.back().replay && all.back().records.empty());
  EXPECT_LE(all.back().since, records_in(all).front().time);
  EXPECT_EQ(validate_json("batch", subscriber.payloads(kProbesTopic)), "");
}

TEST_F(PublishingSniffer, ClaimsToHaveHeardNoneOfAnUnreadableCaptureThatStartsWithOneSoundProbe) {
  std::string capture = capture_of(1);
  for (int second = 1; second < 600; ++second) {
    capture += pcap_packet(kNoon + second * 1s, radiotap() + beacon_frame());
    capture += pcap_packet(kNoon + second * 1s, radiotap() + probe_frame().substr(0, 20));
  }
  EXPECT_THAT(run(publishing({"--read", "-"}), {.input = capture}).err, HasSubstr("unreadable"));
  ASSERT_TRUE(subscriber.wait_for(kPresenceTopic, "offline"));
  const std::vector<Batch> all = batches();
  ASSERT_EQ(all.size(), 1U);
  EXPECT_TRUE(all[0].end && !all[0].until && all[0].records.empty());
  EXPECT_EQ(all[0].totals.damaged, 600U);
}

TEST_F(PublishingSniffer, PlaysAFileAsIfLive) {
  const Time started = system_time();
  ASSERT_EQ(
      run(publishing({"--read", folder.write("day.pcap", capture_of(4, 10s)), "--speed", "100"})).status, 0);
  ASSERT_TRUE(receives(4));
  const std::vector<Record> records = records_in(batches());
  EXPECT_GE(records.front().time, started);
  EXPECT_GE(records.back().time, started + 300ms);
  EXPECT_FALSE(batches().back().replay);
}

TEST_F(PublishingSniffer, ClaimsToHaveHeardNothingFromUbusWithoutAProbe) {
  const std::string joins = R"({ "auth": {"address":"da:a1:19:0b:2c:3d","signal":-52,"freq":2437} })"
                            "\n";
  const std::string probe = R"({ "probe": {"address":"da:a1:19:0b:2c:3d","signal":-52,"freq":2437} })"
                            "\n";
  Process process(publishing({"--ubus", "-"}), {.pipe_input = true});
  process.write_input(joins);
  ASSERT_TRUE(subscriber.wait_for(kProbesTopic, R"("frames":1)"));
  EXPECT_TRUE(std::ranges::none_of(batches(), &Batch::hearing));
  process.write_input(probe);
  ASSERT_TRUE(receives(1));
  EXPECT_TRUE(batches().back().hearing);
}

TEST_F(PublishingSniffer, LeavesItsWillWhenItIsKilled) {
  Process process(publishing({"--ubus", "-"}), {.pipe_input = true});
  ASSERT_TRUE(subscriber.wait_for(kPresenceTopic, "online"));
  process.stop(SIGKILL);
  ASSERT_TRUE(subscriber.wait_for(kPresenceTopic, "offline"));
  const Subscriber latecomer(broker.settings(), {std::string(kPresenceTopic)});
  EXPECT_TRUE(latecomer.wait_for(kPresenceTopic, "offline"));
}

TEST_F(PublishingSniffer, FailsOnAStreamThatIsNoCapture) {
  const Finished result = run(publishing({"--stream", "-"}), {.input = "sh: tcpdump: not found\n"});
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.err, HasSubstr("not a pcap"));
}

}  // namespace
}  // namespace ratecount::test
