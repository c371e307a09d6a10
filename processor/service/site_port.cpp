#include "processor/service/site_port.hpp"

namespace ratecount::service {

void SitePort::attach(SiteService& site) {
  const std::scoped_lock lock(mutex_, reader_mutex_);
  reader_ = std::make_shared<MessageReader>(site.config());
  site_ = &site;
  attached_.notify_all();
}

void SitePort::detach() {
  const std::scoped_lock lock(mutex_);
  site_ = nullptr;
}

void SitePort::close() {
  const std::scoped_lock lock(mutex_);
  site_ = nullptr;
  closed_ = true;
  attached_.notify_all();
}

std::shared_ptr<const MessageReader> SitePort::reader() const {
  const std::scoped_lock lock(reader_mutex_);
  return reader_;
}

void SitePort::deliver(const auto& call) {
  std::shared_lock lock(mutex_);
  attached_.wait(lock, [this] { return site_ != nullptr || closed_; });
  if (site_ != nullptr) call(*site_);
}

void SitePort::receive(const IncomingMessage& message, Time arrival) {
  deliver([&](SiteService& site) { site.receive(message, arrival); });
}

void SitePort::tick(Time now) {
  deliver([now](SiteService& site) { site.tick(now); });
}

void SitePort::wait_for_room() {
  deliver([](SiteService& site) { site.wait_for_room(); });
}

void SitePort::announce() {
  deliver([](SiteService& site) { site.announce(); });
}

}  // namespace ratecount::service
