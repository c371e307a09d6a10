#include "processor/history/store/database.hpp"

#include <sqlite3.h>

#include <algorithm>

#include "common/storage/file.hpp"
#include "common/storage/format.hpp"

namespace ratecount::history {
namespace {

DatabaseError::Kind kind_of_error(int code) {
  switch (code & 0xff) {
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
      return DatabaseError::Kind::damaged;
    case SQLITE_BUSY:
    case SQLITE_CANTOPEN:
    case SQLITE_FULL:
    case SQLITE_IOERR:
    case SQLITE_NOMEM:
    case SQLITE_PERM:
    case SQLITE_READONLY:
      return DatabaseError::Kind::unavailable;
    default:
      return DatabaseError::Kind::other;
  }
}

int checked(int code, sqlite3* connection) {
  if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE) return code;
  const bool is_latest = sqlite3_errcode(connection) == code;
  throw DatabaseError(kind_of_error(code), is_latest ? sqlite3_errmsg(connection) : sqlite3_errstr(code));
}

}  // namespace

std::string sealed(std::string bytes) { return bytes += encode_u32(checksum(bytes)); }

std::string_view unsealed(std::string_view bytes) {
  const std::string_view content = bytes.substr(0, bytes.size() - std::min<std::size_t>(4, bytes.size()));
  if (bytes.substr(content.size()) == encode_u32(checksum(content))) return content;
  throw DatabaseError(DatabaseError::Kind::damaged, "a value has a wrong checksum");
}

void Rows::Reset::operator()(sqlite3_stmt* statement) const {
  sqlite3_reset(statement);
  sqlite3_clear_bindings(statement);
}

bool Rows::next() {
  return checked(sqlite3_step(statement_.get()), sqlite3_db_handle(statement_.get())) == SQLITE_ROW;
}

bool Rows::is_null(int column) const { return sqlite3_column_type(statement_.get(), column) == SQLITE_NULL; }
std::int64_t Rows::integer(int column) const { return sqlite3_column_int64(statement_.get(), column); }
double Rows::real(int column) const { return sqlite3_column_double(statement_.get(), column); }

Duration Rows::duration(int column) const {
  constexpr std::int64_t kLongest = kLatestTime.time_since_epoch() / std::chrono::seconds{1};
  return std::chrono::seconds{std::clamp(integer(column), -kLongest, kLongest)};
}

std::string_view Rows::bytes(int column) const {
  const auto* data = static_cast<const char*>(sqlite3_column_blob(statement_.get(), column));
  return {data, static_cast<std::size_t>(sqlite3_column_bytes(statement_.get(), column))};
}

void Rows::bind_integer(int index, std::int64_t value) {
  checked(sqlite3_bind_int64(statement_.get(), index, value), sqlite3_db_handle(statement_.get()));
}

void Rows::bind_value(int index, double value) {
  checked(sqlite3_bind_double(statement_.get(), index, value), sqlite3_db_handle(statement_.get()));
}

// NOLINTBEGIN(performance-no-int-to-ptr): SQLITE_TRANSIENT is such a cast.
void Rows::bind_value(int index, std::string_view text) {
  // A null pointer would be bound as NULL.
  checked(sqlite3_bind_text64(statement_.get(), index, text.empty() ? "" : &text.front(), text.size(),
                              SQLITE_TRANSIENT, SQLITE_UTF8),
          sqlite3_db_handle(statement_.get()));
}

void Rows::bind_value(int index, Blob blob) {
  checked(sqlite3_bind_blob64(statement_.get(), index, blob.bytes.empty() ? "" : &blob.bytes.front(),
                              blob.bytes.size(), SQLITE_TRANSIENT),
          sqlite3_db_handle(statement_.get()));
}
// NOLINTEND(performance-no-int-to-ptr)

void Database::Close::operator()(sqlite3* connection) const { sqlite3_close_v2(connection); }
void Database::Close::operator()(sqlite3_stmt* statement) const { sqlite3_finalize(statement); }

Database::Database(const std::filesystem::path& file, Access access) {
  if (std::error_code unknown; access == Access::write && !std::filesystem::exists(file, unknown)) {
    if (const std::error_code error = File().create(file))
      throw DatabaseError(DatabaseError::Kind::unavailable, error.message());
  }
  sqlite3* connection = nullptr;
  // An absolute path is never taken for a URI. A reader that may write tidies the log away when it closes.
  const int code = sqlite3_open_v2(std::filesystem::absolute(file).c_str(), &connection,
                                   SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, nullptr);
  connection_.reset(connection);
  checked(code, connection);
  sqlite3_busy_timeout(connection, 2000);
  if (access == Access::read) execute("PRAGMA query_only = ON");
}

void Database::execute(const std::string& sql) {
  checked(sqlite3_exec(connection_.get(), sql.c_str(), nullptr, nullptr, nullptr), connection_.get());
}

sqlite3_stmt* Database::prepared(std::string_view sql) {
  if (const auto known = statements_.find(sql); known != statements_.end()) return known->second.get();
  sqlite3_stmt* statement = nullptr;
  checked(
      sqlite3_prepare_v2(connection_.get(), sql.data(), static_cast<int>(sql.size()), &statement, nullptr),
      connection_.get());
  statements_[std::string(sql)].reset(statement);
  return statement;
}

std::int64_t Database::changed_rows() const { return sqlite3_changes(connection_.get()); }

void Database::roll_back() {
  if (sqlite3_get_autocommit(connection_.get()) == 0)
    sqlite3_exec(connection_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
}

void Database::sync() {
  // Flushing the log is enough, and writes less than moving it into the database would.
  sqlite3_file* log = nullptr;
  sqlite3_file_control(connection_.get(), "main", SQLITE_FCNTL_JOURNAL_POINTER, static_cast<void*>(&log));
  if (log != nullptr && log->pMethods != nullptr)
    checked(log->pMethods->xSync(log, SQLITE_SYNC_NORMAL), connection_.get());
}

void Database::copy_to(Database& target) {
  sqlite3* const into = target.connection_.get();
  sqlite3_backup* const copying = sqlite3_backup_init(into, "main", connection_.get(), "main");
  if (copying == nullptr) checked(sqlite3_errcode(into), into);
  const int code = sqlite3_backup_step(copying, -1);
  sqlite3_backup_finish(copying);
  checked(code, into);
}

}  // namespace ratecount::history
