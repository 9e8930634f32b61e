// The functions that we use of libsystemd. A private daemon starts sooner without it.
#pragma once

#define SD_JOURNAL_SUPPRESS_LOCATION  // or sd_journal_print is a macro
#include <systemd/sd-daemon.h>
#include <systemd/sd-journal.h>

#include "proto/os/shared_library.hpp"

namespace fairdice {

struct Libsystemd {
  SharedLibrary library{"libsystemd.so.", {"0"}, "the service", "install it"};
  FAIRDICE_IMPORT(sd_listen_fds);
  FAIRDICE_IMPORT(sd_is_socket_unix);
  FAIRDICE_IMPORT(sd_notify);
  FAIRDICE_IMPORT(sd_watchdog_enabled);
  FAIRDICE_IMPORT(sd_journal_print);
};

// The first call must come before the sandbox.
inline const Libsystemd& systemd() {
  static const Libsystemd loaded;
  return loaded;
}

}  // namespace fairdice
