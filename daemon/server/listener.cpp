#include "daemon/server/listener.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <chrono>
#include <stdexcept>
#include <thread>

#include "daemon/server/libsystemd.hpp"
#include "proto/os/unix_address.hpp"
#include "proto/wire/errors.hpp"

namespace fairdice {
namespace {

// A path that cannot be an address is a bad option.
UnixAddress address_of(const std::string& path) try {
  return UnixAddress(path);
} catch (const Failure& failure) {
  throw std::invalid_argument(failure.what());
}

Descriptor new_socket() {
  return Descriptor(checked(socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0),
                            "cannot create a socket"));
}

// Keeps two daemons that start together from both finding the socket stale. Anyone can hold a lock
// on a shared directory, so after a second we go on without it.
Descriptor lock_directory_of(const std::string& path) {
  const std::string parent = path.substr(0, path.rfind('/') + 1) + ".";
  Descriptor directory(open(parent.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  for (int tries = 0; directory && tries < 100; ++tries) {
    if (flock(directory.get(), LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) break;
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  return directory;
}

void remove_if_stale(const std::string& path, const UnixAddress& address) {
  struct stat about{};
  if (lstat(path.c_str(), &about) < 0) return;
  if (!S_ISSOCK(about.st_mode)) {
    throw std::runtime_error(path + " exists and is not a socket; choose another --socket");
  }
  const Descriptor probe = new_socket();
  if (connect(probe.get(), address.get(), address.size()) == 0 || errno == EAGAIN) {
    throw std::runtime_error("a daemon is already listening on " + path);
  }
  if (errno != ECONNREFUSED) checked(-1, "cannot tell whether " + path + " is in use");
  checked(unlink(path.c_str()), "cannot replace the stale socket " + path);
}

}  // namespace

Listener::Listener(const std::string& path, mode_t mode) {
  if (!inherit()) bind_to(path, mode);
}

bool Listener::inherit() {
  const int count = systemd().sd_listen_fds(1);
  if (count == 0) return false;
  if (count != 1 ||
      systemd().sd_is_socket_unix(SD_LISTEN_FDS_START, SOCK_STREAM, 1, nullptr, 0) <= 0) {
    throw std::runtime_error("socket activation must pass one listening Unix stream socket");
  }
  socket_.reset(SD_LISTEN_FDS_START);
  checked(fcntl(fd(), F_SETFL, O_NONBLOCK), "cannot set up the socket");
  description_ = "the service manager's socket";
  return true;
}

void Listener::bind_to(const std::string& path, mode_t mode) {
  const UnixAddress address = address_of(path);
  const Descriptor lock = lock_directory_of(path);
  remove_if_stale(path, address);

  socket_ = new_socket();
  const mode_t usual_umask = umask(~mode & 0777);
  const int bound = bind(fd(), address.get(), address.size());
  umask(usual_umask);
  const std::string doing = "cannot listen on " + path;
  checked(bound, doing);
  checked(listen(fd(), SOMAXCONN), doing);

  struct stat about{};
  checked(lstat(path.c_str(), &about), doing);
  own_inode_ = about.st_ino;
  description_ = path;
}

Listener::~Listener() {
  struct stat about{};
  if (own_inode_ && lstat(description_.c_str(), &about) == 0 && about.st_ino == *own_inode_) {
    unlink(description_.c_str());
  }
}

}  // namespace fairdice
