// What a building controller reads over BACnet while the service goes through faults.

#include <arpa/inet.h>
#include <sys/socket.h>

#include <array>
#include <bit>

#include "common/descriptor.hpp"
#include "processor/outputs/bacnet/framing.hpp"
#include "tests/service/present/stepped_site.hpp"
#include "tests/support/network.hpp"

namespace ratecount::test {
namespace {

class BacnetController : public testing::Test {
 protected:
  static constexpr bacnet::ObjectId kHall{bacnet::ObjectType::analog_input, 11};
  static constexpr bacnet::ObjectId kFloor{bacnet::ObjectType::analog_input, 31};
  static constexpr bacnet::ObjectId kFan{bacnet::ObjectType::multi_state_input, 40};

  BacnetController() {
    const sockaddr_in device{
        .sin_family = AF_INET, .sin_port = htons(port_), .sin_addr = {htonl(0x7F000002)}};
    EXPECT_EQ(connect(socket_.get(), reinterpret_cast<const sockaddr*>(&device), sizeof device), 0);
  }

  /// Takes a second of the site's time. Gives the value, with "!" and the reliability if that is not 0.
  std::string read(bacnet::ObjectId object) {
    using namespace bacnet;
    PduWriter request;
    request.byte(PduType::confirmed_request).byte(5).byte(1).byte(ConfirmedService::read_property_multiple);
    request.object(0, object).open(1).number(0, PropertyId::present_value).number(0, PropertyId::reliability);
    const Bytes datagram = frame_for({}, request.close(1).bytes()).bytes;
    EXPECT_EQ(::send(socket_.get(), datagram.data(), datagram.size(), 0), std::ssize(datagram));
    std::array<std::uint8_t, 64> answer{};
    EXPECT_TRUE(wait_until([&] {
      site_.run(1s);
      return recv(socket_.get(), answer.data(), answer.size(), MSG_DONTWAIT) > 0;
    }));
    PduReader in(answer);
    in.take(18);  // Up to the value's tag.
    const std::uint32_t value = in.big_endian(in.byte() & 7U);
    in.take(5);
    const int reliability = in.byte();
    const float number = object == kFan ? static_cast<float>(value) : std::bit_cast<float>(value);
    return fmt::format("{:.0f}{}", number, reliability == 0 ? "" : fmt::format("!{}", reliability));
  }

  std::string read_all() {
    const std::array values{read(kHall), read(kFloor), read(kFan)};
    return fmt::format("{} {} {}", values[0], values[1], values[2]);
  }

  const std::uint16_t port_ = free_port();
  Descriptor socket_{socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0)};
  SteppedSite site_{fmt::format(R"(
      bacnet = {{listen = "127.0.0.2:{0}", device = 1001}}
      area = [{{name = "hall", sensors = ["a"], {1}, capacity = 30, bacnet_base = 10}},
              {{name = "annex", sensors = ["b"], {1}, capacity = 5, bacnet_base = 20}}]
      group = [{{name = "floor", areas = ["hall", "annex"], bacnet_base = 30}}]
      trigger = [{{name = "fan", area = "hall", bacnet_instance = 40, level = [{{on = 2, off_after = "20s"}}]}}]
      )",
                                port_, R"(window = "1m", step = "10s", ratio = 1)")};
};

TEST_F(BacnetController, ReadsAFullRoomInFaultWhileASensorIsAway) {
  EXPECT_EQ(read_all(), "30!12 35!12 2!12");
  site_.run(5min);
  EXPECT_EQ(read_all(), "0 0 1");
  site_.sniffers.at("a").linked = false;
  site_.sniffers.at("a").people = 20;
  site_.run(5min);
  EXPECT_EQ(read_all(), "30!12 35!7 2!12");
  site_.sniffers.at("a").linked = true;
  site_.run(1min);
  EXPECT_EQ(read_all(), "20 20 2");
}

TEST_F(BacnetController, DoesNotReadAnOldEmptyRoomAfterARestart) {
  site_.run(5min);
  EXPECT_EQ(read_all(), "0 0 1");
  site_.stop();
  site_.sniffers.clear();
  site_.run(10min);
  site_.start();
  EXPECT_EQ(read_all(), "30!12 35!12 2!12");
}

TEST_F(BacnetController, DoesNotReadAReplayBesideLiveSensors) {
  site_.sniffers.at("a").people = 20;
  site_.run(5min);
  site_.send("ratecount/lab/probes/a", record_by_hand(site_.now() - 1s));
  for (int second = 0; second < 20; ++second) EXPECT_EQ(read(kHall), "20");
}

}  // namespace
}  // namespace ratecount::test
