// SIGHUP, with the real programs.

#include <csignal>

#include "tests/service/pipeline.hpp"

namespace ratecount::test {
namespace {

const std::string kLab = "[[area]]\nname = \"lab\"\nsensors = [\"ap\"]\n";
const std::string kHall = "[[area]]\nname = \"hall\"\nsensors = [\"other\"]\n";

bool shows_area(std::uint16_t page, const std::string& name) {
  return http_get(page, "/api/v1/areas?area=" + name).status == 200;
}

TEST_F(Pipeline, ReloadsInAReplayLoseNoWindowAndNeverGoOffline) {
  const Broker broker;
  configure(broker, kLab);
  const std::string capture = simulated();
  const Rows expected = counted({"ap=" + capture});
  const Subscriber listener(broker.settings(), {"ratecount/lab/service"});
  serve();
  const std::vector<MqttMessage> messages = messages_of(capture);
  const std::ptrdiff_t part = std::ssize(messages) / 4;
  for (int round = 0; round < 3; ++round) {
    const std::string name = "room" + std::to_string(round);
    configure(broker, fmt::format("{}[[area]]\nname = \"{}\"\nsensors = [\"other\"]\n", kLab, name));
    service_->signal(SIGHUP);
    publish_all(broker.settings(), {messages.begin() + round * part, messages.begin() + (round + 1) * part});
    ASSERT_TRUE(wait_until([&] { return shows_area(page_, name); })) << service_->err();
  }
  publish_all(broker.settings(), {messages.begin() + 3 * part, messages.end()});
  expect_stored(expected);
  EXPECT_EQ(lines_of(http_get(page_, "/api/v1/history.csv?area=lab").body).size(), 1 + expected.size());
  EXPECT_THAT(listener.payloads("ratecount/lab/service"), testing::Each("online"));
  EXPECT_EQ(service_->stop(), 0);
}

TEST_F(Pipeline, AReloadWithAnErrorChangesNothingAndIsReportedUntilItIsMended) {
  const Broker broker;
  configure(broker, kLab);
  serve();
  const std::string good = read_file(config_, "configuration");
  const auto with = [&good](const std::string& from, const std::string& to) {
    return std::string(good).replace(good.find(from), from.size(), to) + kHall;
  };
  const std::string port = fmt::format(":{}\"", page_);
  for (const auto& [text, cause] :
       {std::pair{with("sensors", "sensrs"), R"(unknown key \"sensrs\")"},
        {with("\"lab\"", "\"annex\""), "changes site or state_dir"},
        {with(port, fmt::format(":{}\"", influx_.port())), "cannot serve the live page"}}) {
    folder_.write("site.toml", text);
    service_->signal(SIGHUP);
    EXPECT_TRUE(wait_until([&, words = cause] {
      return http_get(page_, "/healthz").body.find(words) != std::string::npos;
    })) << service_->err();
    EXPECT_EQ(http_get(page_, "/healthz").status, 503);
    EXPECT_TRUE(shows_area(page_, "lab"));
    EXPECT_FALSE(shows_area(page_, "hall"));
  }
  EXPECT_THAT(service_->err(), HasSubstr("unknown key \"sensrs\""));
  folder_.write("site.toml", good + kHall);
  service_->signal(SIGHUP);
  EXPECT_TRUE(
      wait_until([&] { return shows_area(page_, "hall") && http_get(page_, "/healthz").status == 200; }));
}

TEST_F(Pipeline, AReloadSubscribesToANewCamera) {
  const Broker broker;
  configure(broker, kLab);
  serve();
  configure(broker, kLab + "camera.topic = \"camera/lab\"\n");
  publish(broker.settings(), {"camera/lab", "many", true});
  service_->signal(SIGHUP);
  EXPECT_TRUE(service_->wait_for_output("a message on camera/lab is no count of people")) << service_->err();
}

TEST_F(Pipeline, ThePluginReloadsWithItsBroker) {
  configure("", kLab);
  Broker broker({.config = plugin_lines(config_)});
  const std::string capture = simulated();
  const Rows expected = counted({"ap=" + capture});
  const std::vector<MqttMessage> messages = messages_of(capture);
  const auto half = messages.begin() + std::ssize(messages) / 2;
  publish_all(broker.settings(), {messages.begin(), half});
  configure("", kLab + kHall);
  broker.process().signal(SIGHUP);
  publish_all(broker.settings(), {half, messages.end()});
  EXPECT_TRUE(wait_until([&] { return shows_area(page_, "hall"); })) << broker.log();
  expect_stored(expected);
  EXPECT_EQ(broker.stop(), 0);
}

}  // namespace
}  // namespace ratecount::test
