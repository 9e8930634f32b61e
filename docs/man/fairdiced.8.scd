fairdiced(8)

# NAME

fairdiced - serve exactly fair draws from hardware entropy

# SYNOPSIS

*fairdiced* [_options_]

# DESCRIPTION

*fairdiced* tests the bits of an entropy source, keeps them in a reservoir, and
turns them into exactly unbiased draws for clients on a Unix socket. With a state
directory it also keeps a ledger of recorded draws.

It stays in the foreground, needs no privilege, and stops cleanly on SIGTERM or
SIGINT. It replaces a stale socket and refuses a live one. Under systemd it takes
its socket by activation, reports readiness, feeds the watchdog and logs to the
journal. Otherwise it logs to standard error. No bit and no result is logged.

Before it reads a byte from any client, it loads a seccomp allow-list on every
thread. Any other system call kills it, with SIGSYS.

# OPTIONS

*--socket* _PATH_
	Where to listen. The default is *$FAIRDICE_SOCKET*, or else
	*/run/fairdice/socket*.

*--socket-mode* _MODE_
	The socket's permissions, in octal. The default is 666.

*--client-fd* _FD_
	Serve only this connected socket, and exit when it closes. This is how
	*fairdice --local* starts a private daemon. If it cannot start, the client
	gets the cause as an error too.

*--source* _LIST_
	Sources in order of preference, with commas between. The default is
	*cpu,getrandom*. The first healthy one is used, and one that is not listed
	never is.

*--method* _NAME_
	*carry*, the default, spends as few bits as the draws hold. *fdr* is
	Lumbroso's Fast Dice Roller, frozen bit for bit. *batch* is the same with
	many draws in each roll. All three are exact.

*--state-dir* _DIR_
	Keep the ledger and its key here. The folder and both files are made on first
	use. Without this, recorded draws are refused.

*--ledger* _URL_
	Share the ledger with other hosts through this PostgreSQL database, as in
	*postgresql:///fairdice?host=/run/postgresql*. It must be reached by a Unix
	socket, the server's or PgBouncer's. Each host has the same *key.pem* in its
	own _DIR_, and a user id must mean the same on all.

*--move-ledger*
	Mark the ledger in _DIR_ as shared, for good. Send the records that the
	database lacks, and exit. It is safe to repeat, and it mends a database that
	has lost records.

*--shared-user* _GROUP_*=*_ID_
	Give the members of a group, by name or number, the one chain of user _ID_.
	It may be repeated.

*--stall-timeout-ms* _N_
	Give up on a source that is silent this long while draws wait. The default is
	5000.

*--no-sandbox*
	Do not load the seccomp filter. This is for emulators, debuggers and
	profilers.

*--quiet*
	Log only warnings and errors.

*--help*, *--version*
	Print that, and exit.

## Limits

Users are told apart by the id that the kernel reports for each connection. Past
a limit, the answer is an error that names it.

*--max-user-connections* _N_, *--max-connections* _N_
	For each user, and in all. The defaults are 4096 and 16384.

*--max-user-memory-mib* _N_, *--max-memory-mib* _N_
	Memory held by requests. The defaults are 256 and 1024. A plain draw needs
	none of it.

*--max-user-draws* _N_
	Recorded draws, declines and extensions for each user. The default is 1000000.

# SOURCES

*cpu*
	RDSEED while there is time, and RDRAND when demand outruns it; either alone
	if the other is absent. RNDRRS and RNDR on arm64.

*rdseed*, *rdrand*
	That instruction only.

*getrandom*
	The kernel.

*device:*_PATH_
	A hardware generator such as */dev/hwrng*, or a pipe. It may be very slow. It
	is opened again if it goes away.

*replay:*_PATH_
	A file's bytes as they are, with no health tests and no mask. The same bytes,
	requests and release give the same draws, so *whoever has the file knows
	them*. Its end is an error once a draw needs more. It cannot be listed with
	others, and serves no recorded draw.

When the source in use fails a health test, stalls or runs dry, the daemon drops
the reservoir, logs it once, and moves to the next source. It retries the failed
one after half a second, and then less often, down to every 30 seconds. With no
source left, every draw fails with an error. *fairdice status* shows all this.

A source that loops fails within two turns and a kilobyte, whatever its period,
and is not taken back while it loops.

# STATUS

What a draw costs can tell its outcome. So only root and the daemon's own user
get exact counters. Others get the same fields, with estimates that move at
random in steps of 2^24 bits or 2^20 draws. Run a metrics exporter as the
daemon's user if it needs more.

Status gives the ledger's state as it was last seen, and has it looked at again.
It never waits for the disk, and without *--ledger* creates nothing. A look opens
the ledger if need be, catches up with a shared one, counts its draws, and checks that both files are there, that it may be
written and that its disk is not full. Only opening it checks the records. A
fault that a request met is shown for a minute, or until another succeeds.
*fairdice status --check* waits for a new look.

# FILES

_DIR_*/ledger.db*, _DIR_*/key.pem*
	The ledger and its private key. Back them up together, and keep the copy
	secret. If either is missing or damaged, recorded draws are refused and dice
	go on. Neither is ever made anew beside the other, except a ledger that follows
	a shared one.

# EXIT STATUS

0 after a clean stop, 2 for bad options, and 1 for any other failure.

# SEE ALSO

*fairdice*(1), *fairdice*(3), *fairdice*(4), and *install.md*, *entropy.md*,
*security.md*, *recorded-draws.md* and *shared-ledger.md* in */usr/share/doc/fairdice*.
