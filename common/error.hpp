#pragma once

#include <stdexcept>
#include <string>

namespace ratecount {

/// A failure that the user can mend. It reads "<cause>. <Remedy>."; give both without a full stop.
class UserError : public std::runtime_error {
 public:
  UserError(const std::string& cause, const std::string& remedy)
      : std::runtime_error(cause + ". " + remedy + ".") {}

  /// The same failure with its location in front, such as "site.toml:12".
  UserError(const std::string& where, const UserError& error)
      : std::runtime_error(where + ": " + error.what()) {}
};

}  // namespace ratecount
