// Owners for a SQLite connection, a statement and a transaction. Every failure is a DatabaseError.
// Values reach SQL only as bound parameters.
#pragma once

#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string>

#include "daemon/ledger/libsqlite.hpp"

namespace fairdice {

class DatabaseError : public std::runtime_error {
 public:
  explicit DatabaseError(sqlite3* connection);

  // The disk is full or the file is locked. The connection itself is sound.
  bool is_passing() const { return code_ == SQLITE_FULL || code_ == SQLITE_BUSY; }

 private:
  int code_;
};

class Statement {
 public:
  Statement(sqlite3* connection, const char* sql);

  // To the next parameter.
  void bind(uint64_t value);
  void bind(std::string_view bytes);

  // Whether there is another row.
  bool step();
  uint64_t number(int column) const;
  // Valid until the next step.
  std::string_view bytes(int column) const;

 private:
  void require(int result) const;

  sqlite3* connection_;
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_{nullptr,
                                                                   sqlite().sqlite3_finalize};
  int bound_ = 0;
};

class Database {
 public:
  // The file must exist.
  explicit Database(const std::string& path);

  void execute(const char* sql);

  template <class... Values>
  Statement query(const char* sql, const Values&... values) {
    Statement statement(connection_.get(), sql);
    (statement.bind(values), ...);
    return statement;
  }

  // The first column of the first row, or 0 if there is none.
  uint64_t number(const char* sql);

  // Runs `work` under the write lock. Once this has returned, its changes are on the disk.
  template <class Work>
  void transaction(const Work& work) {
    execute("BEGIN IMMEDIATE");
    // After a commit there is nothing to undo, and the statement fails harmlessly.
    const auto undo = [](sqlite3* open) {
      sqlite().sqlite3_exec(open, "ROLLBACK", nullptr, nullptr, nullptr);
    };
    const std::unique_ptr<sqlite3, decltype(undo)> on_any_exit(connection_.get(), undo);
    work();
    execute("COMMIT");
  }

 private:
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_{nullptr, sqlite().sqlite3_close_v2};
};

}  // namespace fairdice
