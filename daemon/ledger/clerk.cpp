#include "daemon/ledger/clerk.hpp"

#include <sys/eventfd.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <utility>

namespace fairdice {
namespace {

// Only writing shows some faults, so a look that finds none does not clear one at once.
constexpr std::chrono::minutes fault_stands_for{1};
// Other users wait for a whole group, and a read can be a page of signatures to check.
constexpr size_t most_reads = 16;
constexpr size_t most_writes = 64;

void require_room_to_write(const std::string& folder) {
  checked(access(folder.c_str(), W_OK | X_OK), "cannot write in " + folder);
  struct statvfs disk{};
  if (statvfs(folder.c_str(), &disk) == 0 && disk.f_blocks > 0 &&
      (geteuid() == 0 ? disk.f_bfree : disk.f_bavail) == 0) {
    throw std::runtime_error("its disk is full");
  }
}

// 0 if there is no such file.
ino_t inode_of(const std::string& path) {
  struct stat about{};
  return stat(path.c_str(), &about) == 0 ? about.st_ino : 0;
}

const SharedError* as_outage(const std::exception& fault) {
  return dynamic_cast<const SharedError*>(&fault);
}

}  // namespace

Clerk::Clerk(std::string folder, uint64_t draws_a_user, Postgres* shared,
             std::function<void(const std::string&)> log)
    : folder_(std::move(folder)),
      draws_a_user_(draws_a_user),
      shared_(shared),
      log_(std::move(log)),
      wake_(checked(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), "cannot create an eventfd")) {
  sqlite();  // the thread may not ask for it until the sandbox forbids loading
  thread_ = std::thread([this] { run(); });
}

Clerk::~Clerk() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  changed_.notify_one();
  thread_.join();
}

void Clerk::submit(uid_t user, const std::shared_ptr<Errand>& errand) {
  const std::lock_guard lock(mutex_);
  errands_.push(user, errand);
  changed_.notify_one();
}

void Clerk::withdraw(uid_t user, const std::shared_ptr<Errand>& errand) {
  const std::lock_guard lock(mutex_);
  errands_.remove(user, errand);
}

void Clerk::acknowledge_wake() const {
  eventfd_t count = 0;
  eventfd_read(wake_.get(), &count);
}

LedgerReport Clerk::report() {
  const std::lock_guard lock(mutex_);
  if (published_.looks > 0) look_due_ = true;
  changed_.notify_one();
  return published_;
}

// Looks and errands take turns, so that neither can crowd the other out.
void Clerk::run() {
  for (std::unique_lock lock(mutex_);;) {
    changed_.wait(lock, [this] { return stopping_ || look_due_ || !errands_.empty(); });
    if (stopping_) return;
    if (std::exchange(look_due_, false)) {
      lock.unlock();
      look();
      lock.lock();
      published_ = found_;
    }
    // Each group could wait for the database as long again, so all that wait fail with the first.
    std::optional<Failure> outage;
    do {
      for (const Group& group : take_groups()) {
        if (group.empty()) continue;
        if (!outage) {
          lock.unlock();
          outage = carry_out(group);
          lock.lock();
        }
        published_ = found_;
        for (const auto& errand : group) {
          if (outage) errand->failure = std::make_exception_ptr(*outage);
          errand->done = true;
        }
        uninterrupted([&] { return eventfd_write(wake_.get(), 1); });
      }
    } while (outage && !stopping_ && !errands_.empty());
  }
}

// The reads go apart, so that they work on a disk that takes no more.
std::array<Clerk::Group, 2> Clerk::take_groups() {
  Group reads;
  Group writes;
  for (;
       !stopping_ && !errands_.empty() && reads.size() < most_reads && writes.size() < most_writes;
       errands_.pop())
    (errands_.front()->writes ? writes : reads).push_back(errands_.front());
  return {reads, writes};
}

std::optional<Failure> Clerk::carry_out(const Group& group) {
  try {
    open().together(group[0]->writes, [&] {
      for (const auto& errand : group) {
        try {
          errand->failure = nullptr;
          errand->reply = errand->work(*ledger_);
        } catch (const Failure&) {
          errand->failure = std::current_exception();
        }
      }
    });
    // A reply may hold a record that another daemon wrote.
    sync_folder(folder_);
    if (std::ranges::any_of(group, [](const auto& errand) { return !errand->failure; }))
      note_ready();
  } catch (const std::exception& fault) {
    const SharedError* const outage = as_outage(fault);
    if (ledger_ && (outage == nullptr || outage->in_commit))
      fault_stands_until_ = std::chrono::steady_clock::now() + fault_stands_for;
    const std::string message = note_fault(fault);
    log_(message);
    // Even a refusal may rest on a record that has now been undone.
    for (const auto& errand : group)
      errand->failure = std::make_exception_ptr(Failure(Errc::ledger, message));
    if (outage != nullptr) return Failure(Errc::ledger, message);
  }
  return std::nullopt;
}

void Clerk::look() {
  ++found_.looks;
  const std::string known = found_.reason;
  try {
    if (shared_ != nullptr || has_ledger(folder_) || has_key_file(folder_)) return look_inside();
    if (found_.key) throw std::runtime_error("its files have gone; restore them from a back-up");
    const std::string parent =
        (std::filesystem::path(folder_) / "").parent_path().parent_path() / ".";
    require_room_to_write(inode_of(folder_) != 0 ? folder_ : parent);
    found_ = {LedgerReport::State::unused, "", 0, std::nullopt, found_.looks};
  } catch (const std::exception& fault) {
    fault_stands_until_ = {};
    const std::string message = note_fault(fault);
    if (found_.reason != known) log_(message);
  }
}

void Clerk::look_inside() {
  if (inode_of(folder_ + "/ledger.db") != opened_inode_ || !has_key_file(folder_)) ledger_.reset();
  found_.key = open().public_key();
  open().together(false, [] {});
  found_.draws = open().draws();
  checked(access((folder_ + "/ledger.db").c_str(), W_OK), "cannot write ledger.db");
  require_room_to_write(folder_);
  if (std::chrono::steady_clock::now() >= fault_stands_until_) note_ready();
}

Ledger& Clerk::open() {
  if (ledger_) return *ledger_;
  ledger_.emplace(folder_, draws_a_user_, shared_);
  opened_inode_ = inode_of(folder_ + "/ledger.db");
  return *ledger_;
}

void Clerk::note_ready() {
  found_ = {LedgerReport::State::ready, "", ledger_->draws(), ledger_->public_key(), found_.looks};
  fault_stands_until_ = {};
}

std::string Clerk::note_fault(const std::exception& fault) {
  const auto* from_database = dynamic_cast<const DatabaseError*>(&fault);
  if (from_database != nullptr ? !from_database->is_passing() : as_outage(fault) == nullptr)
    ledger_.reset();
  found_.state = LedgerReport::State::failed;
  found_.reason = fault.what();
  return "cannot use the ledger in " + folder_ + ": " + fault.what();
}

}  // namespace fairdice
