#pragma once

#include <set>
#include <string>
#include <vector>

#include "common/error.hpp"
#include "processor/config/config.hpp"
#include "processor/config/toml_table.hpp"

namespace ratecount::config {

/// The [[area]] and [[group]] tables of a document, unchecked.
std::vector<outputs::Room> rooms_in(const toml::table& document);

/// The page's rooms that are not left out. Their groups list only what is counted too.
std::vector<outputs::Room> counted_rooms(const outputs::Rooms& rooms);

/// Joins the rooms made on the page to a configuration file, which has the last word. It takes over a room
/// whose name it uses, and a room that no longer fits it is left out, so that the site still starts.
class PageRooms {
 public:
  PageRooms(GivenRooms given, const toml::table& document);

  /// Adds their tables to the document, and notes them and their problems in `config`.
  void add_to(toml::table& document, Config& config);
  /// Leaves out the room that the error is about. False if it is the file's error, or must be reported.
  bool leave_out_cause_of(const UserError& error);

 private:
  void follow_file();
  void note_missing_members();

  outputs::Rooms rooms_;
  std::set<std::string> must_fit_;
  std::vector<std::string> warnings_;
  bool followed_file_ = false;
};

}  // namespace ratecount::config
