#pragma once

// A thin shell around SQLite. Values are always bound, so that no text becomes SQL.

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "schemas/time.hpp"

struct sqlite3;
struct sqlite3_stmt;

namespace ratecount::history {

class DatabaseError : public std::runtime_error {
 public:
  enum class Kind : std::uint8_t {
    damaged,
    unavailable,  ///< The disk is full or fails, or another program holds a lock. A later try may succeed.
    other,
  };

  DatabaseError(Kind its_kind, const std::string& cause) : std::runtime_error(cause), kind(its_kind) {}

  Kind kind;
};

/// Bytes to bind. Plain strings are bound as text.
struct Blob {
  std::string_view bytes;
};

/// SQLite does not notice a changed byte within a value, so larger values end in a checksum.
std::string sealed(std::string bytes);
/// Throws DatabaseError if the checksum is wrong.
std::string_view unsealed(std::string_view bytes);

/// The rows of one query. Times and durations are stored in whole seconds.
class Rows {
 public:
  explicit Rows(sqlite3_stmt* statement) : statement_(statement) {}

  /// Moves to the next row, if there is one.
  bool next();

  /// A string_view is valid until next().
  template <class T>
  T get(int column) const {
    if constexpr (requires { T{}.has_value(); }) {
      return is_null(column) ? T{} : T{get<typename T::value_type>(column)};
    } else if constexpr (std::is_convertible_v<T, std::string_view>) {
      return T{bytes(column)};
    } else if constexpr (std::is_floating_point_v<T>) {
      return real(column);
    } else if constexpr (std::is_same_v<T, Time> || std::is_same_v<T, Duration>) {
      return T{duration(column)};
    } else {
      return static_cast<T>(integer(column));
    }
  }

  /// Reads the row's columns from the first on.
  template <class... T>
  void read(T&... values) const {
    int column = 0;
    ((values = get<T>(column++)), ...);
  }

  template <class T>
  void bind(int index, const T& value) {
    if constexpr (requires { value.has_value(); }) {
      if (value) bind(index, *value);
    } else if constexpr (std::is_same_v<T, Time>) {
      bind(index, value.time_since_epoch());
    } else if constexpr (std::is_same_v<T, Duration>) {
      bind(index, std::chrono::floor<std::chrono::seconds>(value).count());
    } else if constexpr (std::is_integral_v<T> || std::is_enum_v<T>) {
      bind_integer(index, static_cast<std::int64_t>(value));
    } else {
      bind_value(index, value);
    }
  }

 private:
  struct Reset {
    void operator()(sqlite3_stmt* statement) const;
  };

  bool is_null(int column) const;
  std::int64_t integer(int column) const;
  Duration duration(int column) const;
  double real(int column) const;
  std::string_view bytes(int column) const;
  void bind_integer(int index, std::int64_t value);
  void bind_value(int index, double value);
  void bind_value(int index, std::string_view text);
  void bind_value(int index, Blob blob);

  std::unique_ptr<sqlite3_stmt, Reset> statement_;
};

/// One connection, for one thread at a time. Every failure is a DatabaseError.
class Database {
 public:
  enum class Access : std::uint8_t { read, write };

  /// Writing creates a missing file, which only its owner can read.
  Database(const std::filesystem::path& file, Access access);

  /// Runs statements that take no values.
  void execute(const std::string& sql);

  /// The same SQL must not be run again while its rows are being read.
  Rows query(std::string_view sql, const auto&... values) {
    Rows rows(prepared(sql));
    [[maybe_unused]] int index = 0;
    (rows.bind(++index, values), ...);
    return rows;
  }

  /// Returns the number of rows that have changed.
  std::int64_t run(std::string_view sql, const auto&... values) {
    query(sql, values...).next();
    return changed_rows();
  }

  /// The first column of every row.
  template <class T>
  std::vector<T> all(std::string_view sql, const auto&... values) {
    std::vector<T> found;
    for (Rows rows = query(sql, values...); rows.next();) found.push_back(rows.get<T>(0));
    return found;
  }

  /// The first column of the first row; nothing if there is no row, or it is null.
  template <class T>
  std::optional<T> one(std::string_view sql, const auto&... values) {
    Rows rows = query(sql, values...);
    return rows.next() ? rows.get<std::optional<T>>(0) : std::nullopt;
  }

  /// Ends the transaction, if one is still open.
  void roll_back();
  /// Makes all that has been committed survive a power cut.
  void sync();
  /// Replaces the content of `target` with that of this database at one moment.
  void copy_to(Database& target);

 private:
  struct Close {
    void operator()(sqlite3* connection) const;
    void operator()(sqlite3_stmt* statement) const;
  };

  sqlite3_stmt* prepared(std::string_view sql);
  std::int64_t changed_rows() const;

  std::unique_ptr<sqlite3, Close> connection_;
  std::map<std::string, std::unique_ptr<sqlite3_stmt, Close>, std::less<>> statements_;
};

}  // namespace ratecount::history
