#pragma once

#include <optional>
#include <string>
#include <vector>

#include "processor/outputs/bacnet/counters.hpp"
#include "processor/outputs/bacnet/objects.hpp"
#include "processor/outputs/bacnet/registration.hpp"
#include "processor/outputs/bacnet/services.hpp"

namespace ratecount::outputs::bacnet {

/// A read-only BACnet/IP device without I/O: it takes datagrams and the time, and returns datagrams to send.
/// `now` is from any clock that is never set. If it listens on loopback, it addresses nothing else.
class BacnetDevice {
 public:
  /// `broadcast` is the broadcast address of the subnet that it listens on, if that has one.
  BacnetDevice(const BacnetSettings& settings, PointTable table, std::optional<UdpAddress> broadcast);
  BacnetDevice(const BacnetDevice&) = delete;
  BacnetDevice& operator=(const BacnetDevice&) = delete;

  /// For an address whose subnet became known only after the start.
  void set_broadcast(std::optional<UdpAddress> broadcast) { broadcast_ = broadcast; }

  /// Takes up the subscriptions of an earlier run. The next poll() tells the subscribers.
  void restore(const std::vector<KeptSubscription>& kept, Duration now);

  /// The I-Am that tells the subnet of a start.
  std::vector<Datagram> announce() const;

  /// Takes any bytes. What it returns goes to the device that asked, or to the BBMD.
  std::vector<Datagram> receive(UdpAddress sender, ByteView datagram, Duration now);

  /// Takes new values. The next poll() tells the subscribers.
  void update(const PresentSource& present) { table_.update(present); }
  void update(const PresentSource& present, const std::string& place) { table_.update(present, place); }

  /// Call this several times a second, for notifications, their repeats and the registration.
  std::vector<Datagram> poll(Duration now);

  /// Tells every subscriber that there are no data any more, and ends the subscriptions.
  std::vector<Datagram> stop(Duration now);

  BacnetCounters& counters() { return counters_; }
  const CovSubscriptions& subscriptions() const { return subscriptions_; }
  /// As BbmdRegistration::problem(); empty without a BBMD.
  std::string bbmd_problem() const { return registration_ ? registration_->problem() : ""; }

 private:
  RequestOutcome take_datagram(UdpAddress sender, ByteView datagram, Duration now,
                               std::vector<Datagram>& out);
  RequestOutcome take_link_result(const LinkMessage& link, Duration now, std::vector<Datagram>& out);
  ServiceAnswer take_apdu(const NetworkMessage& message, Duration now);
  bool may_answer(UdpAddress address) const;

  UdpAddress listen_;
  std::optional<UdpAddress> broadcast_;
  BacnetCounters counters_;
  PointTable table_;
  CovSubscriptions subscriptions_;
  ObjectDatabase objects_;
  std::optional<BbmdRegistration> registration_;
};

}  // namespace ratecount::outputs::bacnet
