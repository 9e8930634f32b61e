fairdice(3)

# NAME

libfairdice - exactly fair draws from the fairdiced daemon

# SYNOPSIS

*#include <fairdice.h>* in C, or *#include <fairdice.hpp>* in C++20.

Build with *pkg-config --cflags --libs fairdice*, or with
*find_package(fairdice)* and the target *fairdice::fairdice*.

# DESCRIPTION

*fairdice.h* gives each function's arguments. This page gives the rules that hold
for all of them. The library needs only the C and C++ runtimes.

Every *int* result is 0, or a negative *FAIRDICE_E_\** code. After a failure, no
part of the output is a draw. *fairdice_strerror*() gives a fixed sentence for a
code, and *fairdice_last_error*() the detail of this thread's last failure.
Release text from the library with *fairdice_free*().

```
#include <fairdice.h>
#include <stdio.h>

int main(void) {
  fairdice_client *dice;
  uint64_t face;
  if (fairdice_open(&dice, NULL) < 0 || fairdice_uniform(dice, 6, &face) < 0) {
    fprintf(stderr, "%s\\n", fairdice_last_error());
    return 1;
  }
  printf("%d\\n", (int)face + 1);
  fairdice_close(dice);
}
```

# HANDLES

*fairdice_open*() connects to a path; a null one means *$FAIRDICE_SOCKET*, and
then */run/fairdice/socket*. It never starts a daemon.

Threads may share a handle, and their calls take turns. A handle survives signals
and *fork*(2), and never raises SIGPIPE. It reconnects after the daemon has
restarted; a call that had begun to get its reply then fails, and is not
repeated. A handle from *fairdice_open_fd*() cannot reconnect, and so cannot be
used in a child.

A relative path keeps its meaning after *chdir*(2). A program may close every
descriptor between calls: the handle notices, reconnects, and leaves the reused
number alone. A thread may be cancelled inside a call.

A call fails if the daemon is silent for 30 seconds; see
*fairdice_set_timeout*(). A late reply never reaches the next call.

# DRAWS

*fairdice_uniform*(), *fairdice_range_u64*(), *fairdice_range_i64*(),
*fairdice_bernoulli*()
	One draw, by one round trip to the daemon. Nothing is kept in the client.

The same names with *\_bulk*, and *fairdice_bytes*()
	Many independent draws, into an array.

*fairdice_permutation*(), *fairdice_sample*(), *fairdice_shuffle*()
	Orders and samples of any size. Past 65,536 items the daemon sends swap
	offsets and the library deals, with the same result.

*fairdice_weighted*(), *fairdice_weighted_sample*()
	Indices by weight, with and without replacement. There are at most 2^24
	weights, whose total is below 2^64.

The names with *\_each*
	The same draws handed to a sink piece by piece, with no array for all of
	them. Such a call can fail after some pieces. A sink that uses the handle
	that calls it, or makes a stream of that handle fetch, gets
	*FAIRDICE_E_REENTERED*. If a sink forks, the call goes on in the parent, and
	fails in the child with *FAIRDICE_E_DISCONNECTED*.

# ROLLERS

A roller is the fast way to one draw at a time, of any kind. It runs the sampler
in your thread, on tested and masked bits that the daemon sends ahead. Its draws
are exact, and spend at most 1.0001 times their information. *fairdice_roller.h*
lists them: uniform, range, Bernoulli, shuffle, sample, weighted and bytes.
*fairdice_weights_open*() prepares a table once, which any threads may share.

```
#include <fairdice.hpp>
#include <iostream>

int main() {
  fairdice::Client client;
  fairdice::Roller roller(client);
  std::vector<std::string> names{"Ada", "Bo", "Cy"};
  const fairdice::Weights tickets{5, 1, 2};

  std::cout << names[roller.weighted(tickets)] << " rolls "
            << roller.range(1, 6) << '\\n';
  roller.shuffle(names);
  if (roller.bernoulli(1, 3)) std::cout << roller.choice(names) << '\\n';
}
```

A roller belongs to one thread at a time, and a draw takes no lock. Many may
share a handle; close them before it. The first draw fetches 64 bytes, and blocks
grow with use to 64 KiB. After 4 KiB a roller opens a connection of its own, on
which the next block is on its way. If it cannot, as with a handle from
*fairdice_open_fd*(), it takes turns on the handle for each block.

A roller is *not async-signal-safe*: a signal handler that draws from it during
a draw can repeat a value.

A roller survives a restart of the daemon. When it cannot get bits, the call
fails and it forgets the bits that it held. To repeat the call is exact. For
*fairdice_roller_weighted_bulk*(), repeat it on the same roller, with the same
table or one of equal weights. That call fails more often when its outcomes are
rare, so the roller keeps the draws that it had made, at 4 bytes each, and the
next call on those weights begins with them.

Bits are wiped as they are used. They lie in pages that core dumps leave out and
a forked child finds empty; the child gets bits of its own. Those pages are not
locked, so they can reach swap. A few words of the sampler's state can stay on
the stack or in registers.

*fork*(2) closes the library's connections in the child. *\_Fork*(3) and
*clone*(2) do not, and a socket given to *fairdice_open_fd*() stays open too. A
child that has such a socket can read what the daemon sends its parent.

A roller holds up to 128 KiB of bits, or about 400,000 dice, and *keeps them until
they are used, however long that takes*. So:

- Whoever reads your memory knows the next draws.
- A snapshot of a virtual machine that is resumed twice gives them twice. Open a
  new roller after a resume.
- When a source fails or the daemon stops, a roller first uses up what it holds.
  Those bits had passed the health tests, but the daemon would have dropped them.
- On a *replay:* source it takes more of the file than it uses, and *fairdice
  status* counts its bits as bytes drawn.

Where that matters, use the plain calls, or one roller for each job.

# STREAMS

A stream fetches ahead for one distribution: 16 values at first, and up to
256 KiB as it is used. Open one with *fairdice_stream_uniform*(), *fairdice_stream_range*() or
*fairdice_stream_bernoulli*(), and close it before its handle.

Threads may share a stream, and a forked child never sees its parent's values.
What is said of signal handlers, and of the bits that a roller holds, is true of
a stream and its values too.

To repeat a failed *fairdice_stream_next*() is exact, with one exception. A
Bernoulli fetch that is cut off half way, as when the daemon's source stops, is
dropped, and those with rare outcomes are cut off more often. A roller's
Bernoulli draws have no such exception.

# RECORDED DRAWS

Put the entrants in a *fairdice_list*, which keeps only their hash and weights.
*fairdice_commit_pick*() or *fairdice_commit_lotto*() gives a commitment, and
*fairdice_reveal*() a receipt; both are JSON, and both calls are safe to repeat.
*fairdice_result*() gives a receipt's numbers, counted from 1, and
*fairdice_draw_id*() the ID to give out before the beacon is due.

*fairdice_receipt*(), *fairdice_draws*(), *fairdice_export*() and
*fairdice_public_key*() read the caller's part of the ledger. For a member of a
group that shares a chain, *fairdice_export_own*() gives their earlier one.
*fairdice_void*() ends a draw of any kind. *fairdice_verify*() and
*fairdice_verify_chain*() need no daemon.

For a beacon that is checked, pass the text from *fairdice_drand_beacon*(), and
later that round's signature as the public value. Revealing and verifying then
run *fairdice-drand*(1), from the *bin* of the library's own prefix. Where it is
missing they fail with *FAIRDICE_E_SYSTEM*, and so does *fairdice_drand_ready*().
A new draw cannot name a round that is over ten years off.

For *fairdice verify* to check a file against your commitment, give each entrant
the bytes that *receipts.md* specifies. For a plain list, that is its line.

# C++

*fairdice::Client*, *Roller*, *Weights*, *Stream*, *List*, *Plan* and *Lottery*
own the C handles. Every failure throws
*fairdice::Error*, whose *code*() is the C code. Bulk calls take spans, sinks are
callables that may throw, and *shuffle*() takes any random-access range.

*range*() takes ends of two types, as in *range(0, v.size() - 1)*, and returns their
common type; a negative end with an unsigned common type is an error. An empty *v*
makes that the range of all *size_t*, so prefer *Roller::choice*(), which refuses
it. *Roller* is a *std::uniform_random_bit_generator*, at 64 bits a call.

```
#include <fairdice.hpp>
#include <iostream>

int main() {
  fairdice::Client dice;
  std::vector<std::string> names{"Ada", "Bo", "Cy"};

  fairdice::List list;
  for (const auto& name : names) list.add(name);
  dice.commit("door prize", list, 1);
  const std::string receipt = dice.reveal("door prize");
  fairdice::verify(receipt, dice.public_key(), &list);
  std::cout << names[fairdice::result(receipt).front() - 1] << '\\n';

  dice.shuffle(names);  // after the commitment, which a second run must repeat
  std::cout << names.front() << '\\n';
}
```

# PLANNED DRAWS

*fairdice_plan.h* has the calls, and *plans.md* the rule. Give a *plan*
its stages, and then each entrant's id, weight and tiers. Committing gives a
*lottery*, which has the stubs, the public files and later the results. A later
process gets the same lottery, as it then stands, by committing the same plan
again, or from the files with *fairdice_lottery_load*(). To publish, call
*fairdice_lottery_refresh*(), which takes in what others have recorded, and write
the files to a folder, with the page _PREFIX_/share/fairdice/index.html.

Where a plan file has *each* or *choices*, give a stage for each value, and join
them with *fairdice_plan_round*(). *fairdice_plan_limit*() adds a limit, and
*fairdice_plan_enter*() an entrant with choices, a size or a party.

With *FAIRDICE_FOLD_IDS*, ids are compared as the command line compares them, so
an entrant may type *a-101* for *A-101*. Without it they are bytes. A decline
signs *[id]* in place of the entrant's private id in its reason, if that has five
characters or more.

```
#include <fairdice.hpp>
#include <iostream>

int main() {
  using fairdice::Lottery;
  // Two seats and a waiting list. Tier 1 is siblings, and tier 2 the rest.
  fairdice::Plan plan({{"Seats", 2, FAIRDICE_ALL, {"sibling"}}}, FAIRDICE_FOLD_IDS);
  plan.add("A-101", 1, {1});
  for (const char* id : {"A-102", "A-103", "A-104"}) plan.add(id, 1, {2});

  fairdice::Client dice;
  Lottery lottery = Lottery::commit(dice, "autumn intake", plan);
  std::map<std::string, std::string> codes;  // send each to its entrant
  lottery.stubs([&](const fairdice_stub& stub) { codes[stub.id] = stub.code; });

  lottery.reveal(dice);
  lottery.decline(dice, "A-101", "moved away");
  lottery.results([](const fairdice_outcome& row) {
    std::cout << row.outcome << ' ' << row.position << ' ' << row.id << '\\n';
  });

  const Lottery seen = Lottery::verify(lottery.files(), dice.public_key());
  std::cout << seen.entry("A-102", codes["A-102"]) << '\\n';
}
```

Two calls give JSON objects, with these fields:

*fairdice_lottery_summary*()
	*name*, *draw_id*, *state* (*committed*, *revealed* or *void*), *warning*,
	*user*, *fingerprint*, *beacon*, the times *committed*, *revealed* and
	*voided*, *entrants*, *about*, *stages* and *limits*. A stage has *name*, *can_win* (a count for
	each tier), *total_weight* and *largest_weight*. Once drawn
	it has *filled* and *unfilled*, and with rotation *first*: each *candidate*
	with the *precincts* and *voters* who see that name first. A limit has *name*,
	*filled* and *unfilled*. Both count places, so a size counts in full.

*fairdice_lottery_entry*()
	*tag*, *weight*, *published*, the lottery *number*, and
	*stages*: for each that the entrant can win, *stage*, *tier*, *priority*,
	*tier_weight*, *outcome* and *position*. A plan of format 3 adds *size* and
	*party*, the count of its rows. Each stage then has *choice*, from 1, and
	*missed*: what had no room at the entrant's turn in the draw, as *stage*, as
	*limit* with its name in *limit*, or as *party* for another of the party.

An absent value is *null*, and a weight above 2^53 is a string.

# SEE ALSO

*fairdice*(1), *fairdice*(4), *fairdiced*(8), and *protocol.md* and
*recorded-draws.md* in */usr/share/doc/fairdice*.
