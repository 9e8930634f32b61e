#include "daemon/ledger/database.hpp"

#include "proto/os/descriptor.hpp"

namespace fairdice {
namespace {

constexpr int lock_wait_ms = 10'000;

std::string cause(sqlite3* connection) {
  const int code = sqlite().sqlite3_errcode(connection) & 0xFF;
  const std::string text = sqlite().sqlite3_errmsg(connection);
  if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB)
    return "it is damaged (" + text + "); restore it from a back-up";
  if (code == SQLITE_READONLY) return "it or its folder is read-only, or it has been moved";
  const int error = sqlite().sqlite3_system_errno(connection);
  const bool has_errno = (code == SQLITE_IOERR || code == SQLITE_CANTOPEN) && error != 0;
  return has_errno ? text + " (" + errno_text(error) + ')' : text;
}

}  // namespace

DatabaseError::DatabaseError(sqlite3* connection)
    : std::runtime_error(cause(connection)), code_(sqlite().sqlite3_errcode(connection) & 0xFF) {}

Statement::Statement(sqlite3* connection, const char* sql) : connection_(connection) {
  sqlite3_stmt* prepared = nullptr;
  require(sqlite().sqlite3_prepare_v2(connection, sql, -1, &prepared, nullptr));
  statement_.reset(prepared);
}

void Statement::bind(uint64_t value) {
  require(
      sqlite().sqlite3_bind_int64(statement_.get(), ++bound_, static_cast<sqlite3_int64>(value)));
}

void Statement::bind(std::string_view bytes) {
  // A null pointer would bind NULL.
  require(sqlite().sqlite3_bind_blob64(statement_.get(), ++bound_,
                                       bytes.empty() ? "" : bytes.data(), bytes.size(),
                                       SQLITE_TRANSIENT));
}

bool Statement::step() {
  const int result = sqlite().sqlite3_step(statement_.get());
  if (result != SQLITE_ROW && result != SQLITE_DONE) require(result);
  return result == SQLITE_ROW;
}

uint64_t Statement::number(int column) const {
  return static_cast<uint64_t>(sqlite().sqlite3_column_int64(statement_.get(), column));
}

std::string_view Statement::bytes(int column) const {
  const auto* start =
      static_cast<const char*>(sqlite().sqlite3_column_blob(statement_.get(), column));
  return {start, static_cast<size_t>(sqlite().sqlite3_column_bytes(statement_.get(), column))};
}

void Statement::require(int result) const {
  if (result != SQLITE_OK) throw DatabaseError(connection_);
}

Database::Database(const std::string& path) {
  sqlite3* opened = nullptr;
  const int result =
      sqlite().sqlite3_open_v2(path.c_str(), &opened, SQLITE_OPEN_READWRITE, nullptr);
  connection_.reset(opened);
  if (result != SQLITE_OK) throw DatabaseError(opened);
  sqlite().sqlite3_busy_timeout(opened, lock_wait_ms);
  // With a rollback journal, the one file holds every draw, so a copy of it loses none. There a
  // commit is the deletion of the journal, and only EXTRA waits for that to reach the disk.
  execute(
      "PRAGMA synchronous = EXTRA; PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON;"
      "PRAGMA temp_store = MEMORY");
}

void Database::execute(const char* sql) {
  if (sqlite().sqlite3_exec(connection_.get(), sql, nullptr, nullptr, nullptr) != SQLITE_OK)
    throw DatabaseError(connection_.get());
}

uint64_t Database::number(const char* sql) {
  Statement statement = query(sql);
  return statement.step() ? statement.number(0) : 0;
}

}  // namespace fairdice
