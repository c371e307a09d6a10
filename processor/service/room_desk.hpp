#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "processor/outputs/web/rooms.hpp"
#include "processor/service/site_service.hpp"

namespace ratecount::service {

/// How a change of the rooms reaches whoever builds the site anew.
struct RoomHandOver {
  std::optional<config::Config> saved;  ///< It is in the database, and not yet in force.
  std::function<void()> take;           ///< Puts it in force before any new connection is served.
};

/// Checks and saves the page's changes to a running site's rooms. Use it on the loop's thread.
class RoomDesk final : public outputs::RoomStore {
 public:
  /// Both must outlive it.
  RoomDesk(SiteService& site, RoomHandOver& hand_over) : site_(site), hand_over_(hand_over) {}

  /// Stores what the file has taken over or renamed. Call it once the site's configuration is in force.
  void follow_file();

  const outputs::Rooms& rooms() const override { return newest().rooms; }
  bool in_force() const override { return !hand_over_.saved; }
  std::string exported() const override;
  std::vector<std::string> change(const outputs::RoomChange& change, bool dry_run) override;

 private:
  const config::Config& newest() const { return hand_over_.saved ? *hand_over_.saved : site_.config(); }
  config::Config with_rooms(std::vector<outputs::Room> proposed);
  void save(const outputs::Rooms& next);

  SiteService& site_;
  RoomHandOver& hand_over_;
};

}  // namespace ratecount::service
