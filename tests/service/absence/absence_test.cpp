// The real programs while the service is away, with a broker whose queue for it is full.

#include <list>

#include "tests/service/pipeline.hpp"
#include "tests/sniffer/frames.hpp"

namespace ratecount::test {
namespace {

class FullQueue : public Pipeline {
 protected:
  FullQueue() { configure(broker_); }

  /// From now on the broker acknowledges each batch and drops it.
  void fill_queue() const {
    publish_all(broker_.settings(), std::vector<MqttMessage>(1100, {"ratecount/lab/presence/other",
                                                                    R"({"v":1,"state":"online"})"}));
  }

  /// Over all sensors.
  double sum_of(const std::string& name) const {
    double sum = 0;
    for (const std::string& line : lines_of(http_get(page_, "/metrics").body)) {
      if (line.starts_with("ratecount_" + name + "{")) sum += std::stod(line.substr(line.find("} ") + 2));
    }
    return sum;
  }

  const Broker broker_{{.config = {"max_queued_messages 1000"}}};  // Mosquitto's default.
};

TEST_F(FullQueue, TenSniffersLoseNothingToAStopOrAKill) {
  constexpr unsigned kSniffers = 10;
  constexpr unsigned kRecords = 600;
  serve();
  std::list<Process> sniffers;
  for (unsigned number = 0; number < kSniffers; ++number) {
    Command command = replay(broker_.url(), "-", fmt::format("ap{}", number));
    command[1] = "--stream";
    sniffers.emplace_back(command, ProcessOptions{.pipe_input = true}).write_input(capture_of(1));
  }
  double expected = kSniffers;
  ASSERT_TRUE(wait_until([&] { return sum_of("sensor_records_total") == expected; }));

  for (const int signal : {SIGTERM, SIGKILL}) {
    service_->stop(signal);
    fill_queue();
    const Subscriber witness(broker_.settings(), {"ratecount/lab/probes/+"});
    for (Process& sniffer : sniffers)
      sniffer.write_input(capture_of(kRecords, 1ms).substr(pcap_header().size()));
    for (unsigned number = 0; number < kSniffers; ++number)
      ASSERT_TRUE(witness.wait_for(fmt::format("ratecount/lab/probes/ap{}", number), R"("rssi")"));
    serve();
    expected += kSniffers * kRecords;
    EXPECT_TRUE(wait_until([&] { return sum_of("sensor_records_total") >= expected; }));
    EXPECT_EQ(sum_of("sensor_records_total"), expected);
    EXPECT_EQ(sum_of("sensor_batches_lost_total"), 0);
  }
  EXPECT_THAT(broker_.log(), HasSubstr("Outgoing messages are being dropped"));
}

TEST_F(FullQueue, AReplayThatOutlastsTheAbsenceLosesNothing) {
  const std::string capture = simulated("capture", "1h");
  serve();
  service_->stop();
  fill_queue();
  const Subscriber witness(broker_.settings(), {"ratecount/lab/probes/ap"});
  Process sniffer(replay(broker_.url(), "-"), {.pipe_input = true});
  sniffer.write_input(read_file(capture, "capture"));
  ASSERT_TRUE(witness.wait_for("ratecount/lab/probes/ap", R"("rssi")"));
  serve();
  ASSERT_TRUE(sniffer.wait_for_output("the service is back"));
  sniffer.close_input();
  EXPECT_EQ(sniffer.wait(), 0);
  expect_stored(counted({capture}));
}

TEST_F(FullQueue, AReplayThatNoServiceTookSaysSo) {
  const Command command = replay(broker_.url(), folder_.write("day.pcap", capture_of(3)));
  EXPECT_THAT(run(command).err, HasSubstr("no service has announced itself"));

  publish(broker_.settings(), {"ratecount/lab/service", "offline", true});
  const Finished queued = run(command);
  EXPECT_EQ(queued.status, 0);
  EXPECT_THAT(queued.err, HasSubstr("waits in the broker's queue"));
}

}  // namespace
}  // namespace ratecount::test
