// The functions that we use of SQLite. A daemon with no ledger starts sooner without it.
#pragma once

#include <sqlite3.h>

#include "proto/os/shared_library.hpp"

namespace fairdice {

struct Libsqlite {
  SharedLibrary library{"libsqlite3.so.", {"0"}, "--state-dir", "install SQLite"};
  FAIRDICE_IMPORT(sqlite3_bind_blob64);
  FAIRDICE_IMPORT(sqlite3_bind_int64);
  FAIRDICE_IMPORT(sqlite3_busy_timeout);
  FAIRDICE_IMPORT(sqlite3_close_v2);
  FAIRDICE_IMPORT(sqlite3_column_blob);
  FAIRDICE_IMPORT(sqlite3_column_bytes);
  FAIRDICE_IMPORT(sqlite3_column_int64);
  FAIRDICE_IMPORT(sqlite3_errcode);
  FAIRDICE_IMPORT(sqlite3_errmsg);
  FAIRDICE_IMPORT(sqlite3_exec);
  FAIRDICE_IMPORT(sqlite3_finalize);
  FAIRDICE_IMPORT(sqlite3_open_v2);
  FAIRDICE_IMPORT(sqlite3_prepare_v2);
  FAIRDICE_IMPORT(sqlite3_step);
  FAIRDICE_IMPORT(sqlite3_system_errno);
};

// The first call must come before the sandbox.
inline const Libsqlite& sqlite() {
  static const Libsqlite loaded;
  return loaded;
}

}  // namespace fairdice
