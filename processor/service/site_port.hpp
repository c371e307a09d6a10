#pragma once

#include <condition_variable>
#include <memory>
#include <mutex>
#include <shared_mutex>
#include <string>

#include "processor/service/site_service.hpp"
#include "processor/service/transport.hpp"

namespace ratecount::service {

/// Where a transport delivers a site's messages. It outlasts the running site, which is built anew for a
/// changed configuration, so that the link to the broker stays up. Meanwhile deliveries wait.
class SitePort final : public SiteInput {
 public:
  /// `site` must last until detach().
  void attach(SiteService& site);
  /// Returns once no call is in the site any more.
  void detach();
  /// Lets the calls that wait, and all later ones, return without effect.
  void close();

  std::vector<std::string> subscriptions() const override { return reader()->subscriptions(); }
  bool wants(std::string_view topic) const override { return reader()->wants(topic); }
  void receive(const IncomingMessage& message, Time arrival) override;
  void tick(Time now) override;
  void wait_for_room() override;
  void announce() override;

 private:
  std::shared_ptr<const MessageReader> reader() const;
  void deliver(const auto& call);

  std::shared_mutex mutex_;
  std::condition_variable_any attached_;
  SiteService* site_ = nullptr;
  bool closed_ = false;
  mutable std::mutex reader_mutex_;
  std::shared_ptr<const MessageReader> reader_;
};

}  // namespace ratecount::service
