#include "tests/support/broker.hpp"

#include <fmt/format.h>

#include "tests/support/network.hpp"

namespace ratecount::test {

Broker::Broker(const BrokerOptions& options) : port_(free_port()) {
  // Started by root, Mosquitto would change user, and so lose the folder and its death signal.
  std::string config = fmt::format(
      "user root\nmax_queued_messages 1000000\nset_tcp_nodelay true\npersistence {}\n"
      "persistence_location {}/\nlistener {} 127.0.0.1\nallow_anonymous {}\n",
      options.persistence, folder_.path().string(), port_, options.users.empty());
  if (!options.users.empty()) {
    const std::string passwords = folder_.write("passwords", "");
    for (const auto& [user, password] : options.users) {
      run_or_throw({"mosquitto_passwd", "-b", passwords, user, password});
    }
    config += "password_file " + passwords + "\n";
  }
  for (const std::string& line : options.config) config += line + "\n";
  folder_.write("mosquitto.conf", config);
  if (!options.stopped) start();
}

void Broker::start() {
  process_.emplace(Command{"/usr/sbin/mosquitto", "-c", folder_ / "mosquitto.conf"});
  wait_for_server(*process_, port_);
  // It listens a moment before it handles signals, and until then stop() would kill it.
  if (!process_->wait_for_output(" running")) throw std::runtime_error("Mosquitto did not start:\n" + log());
}

void Broker::restart() {
  stop();
  start();
}

}  // namespace ratecount::test
