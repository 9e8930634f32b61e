#include "daemon/server/sandbox.hpp"

#include <fcntl.h>
#include <sys/socket.h>

#include "proto/os/syscall_filter.hpp"

namespace fairdice {

void enter_sandbox(bool with_ledger, bool with_database) {
  SyscallFilter filter;
  // The event loop.
  filter.allow({"epoll_ctl", "epoll_wait", "epoll_pwait", "epoll_pwait2"});
  // Clients.
  filter.allow({"accept", "accept4", "getsockopt", "recvfrom", "recvmsg", "sendto", "shutdown"});
  filter.allow({"getrlimit"});
  filter.allow_if("prlimit64", 2, 0, UINT64_MAX);
  // Notes to the service manager and the journal, each over a new socket.
  filter.allow_if("socket", 0, AF_UNIX);
  filter.allow({"setsockopt", "sendmsg", "getuid", "geteuid", "getgid", "getegid"});
  // A device: source that comes back. The C library reads its own settings this way too.
  constexpr uint64_t writing = O_ACCMODE | O_CREAT | O_TRUNC;
  if (!with_ledger) {
    filter.allow_if("open", 1, O_RDONLY, writing);
    filter.allow_if("openat", 2, O_RDONLY, writing);
  }
  // Removing our socket at the end.
  filter.allow({"lstat", "unlink", "unlinkat"});
  if (with_ledger) {
    // SQLite, the key and their folder. Only a daemon with a ledger can open a file for writing.
    filter.allow({"open", "openat", "mkdir", "mkdirat", "rename", "renameat", "renameat2"});
    filter.allow({"pread64", "pwrite64", "lseek", "ftruncate", "fsync", "fdatasync", "flock"});
    filter.allow({"stat", "access", "faccessat", "faccessat2", "readlink", "readlinkat", "getcwd"});
    filter.allow({"fchmod", "fchown", "statfs"});
  }
  // libpq, whose socket can only be a Unix one, and OpenSSL for its passwords.
  if (with_database) filter.allow({"connect", "getsockname", "sysinfo"});
  filter.load();
}

}  // namespace fairdice
