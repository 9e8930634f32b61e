fairdice(4)

# NAME

fairdice - character device for exactly fair draws

# SYNOPSIS

*#include <fairdice_ioctl.h>*

*/dev/fairdice*

# DESCRIPTION

*/dev/fairdice* gives the draws of *fairdiced*(8) to anything that can read a
file. The program *fairdice-device* serves it through CUSE, as a client of the
daemon. Every user may open it.

A fresh open reads raw bytes, as */dev/hwrng* does:

```
dd if=/dev/fairdice of=key bs=32 count=1
shuf --random-source=/dev/fairdice -i 1-10
```

Writing a line selects what reads return, for that open file alone:

```
exec 3<>/dev/fairdice
echo 'int 1 6' >&3
read -r die <&3
```

Descriptors made by *dup*(2) or *fork*(2) share the open file and its
selection. Each byte goes to one of them only.

# SELECTIONS

The words and numbers are those of *fairdice*(1), with no options. Reads never
come to an end of file.

*int* _LO_ _HI_
	An integer from _LO_ to _HI_ on each line, both ends included.

*flip* [_P_]
	1 on a line with probability _P_, and otherwise 0. _P_ is written like
	1/3, 0.25 or 2.5%, and is 1/2 if left out.

*perm* _N_
	An order of 1 to _N_ on each line, separated by spaces. _N_ is at most
	65536.

*bytes*
	Raw bytes again.

One *write*(2) holds one whole selection, of at most 256 bytes; the newline is
optional. It drops whatever had been drawn and not yet read. A write that fails
changes nothing.

# READING

Reads of any size, one byte included, lose and repeat nothing.

A read of raw bytes waits until it can be filled. Like any read, it may still
come back short after a signal or an error.

A read of text is usually short. Up to 4096 bytes, it returns one line, which
keeps a shell from discarding draws and stdio from carrying them across a fork.
A larger read returns as many whole lines as are sure to fit, and is much faster
for each of them. Only a line longer than the read is split, and the next read
goes on with it. Processes that share an open file should therefore each read
at least a line at a time.

A line is drawn whole before any of it is returned, so a failure of the daemon
never falls inside one. If *fairdice-device* itself stops while a line is half
read, the next read fails; a line without its newline is no draw.

Nothing is drawn ahead of a read. The device holds only the rest of a split
line, and for 10 seconds the draws of a read that ended with *EINTR* or
*EAGAIN*, which go to the next read. These, and draws on their way at that
moment, are what the clones of a virtual machine's snapshot can have in common.

*poll*(2) always reports the device as ready.

# IOCTLS

These work on any open file, and neither use nor change its selection. Each
returns 0, or -1 with the struct unchanged. They ignore *O_NONBLOCK*. Numbers
and layouts are the same for 32- and 64-bit callers.

*FAIRDICE_IOC_UNIFORM*, with a *struct fairdice_ioc_uniform*
	Sets _value_ to one of 0 to _n_ - 1. _n_ is at least 1.

*FAIRDICE_IOC_BERNOULLI*, with a *struct fairdice_ioc_bernoulli*
	Sets _value_ to 1 with probability _k_/_n_, and otherwise to 0. _n_ is at
	least 1, and _k_ at most _n_.

*FAIRDICE_IOC_PERMUTATION*, with a *struct fairdice_ioc_permutation*
	Sets the first _n_ of _items_ to an order of 0 to _n_ - 1. _n_ is from 1
	to *FAIRDICE_IOC_MAX_ITEMS*, which is 1024, and _reserved_ must be 0.

```
#include <fairdice_ioctl.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/ioctl.h>

int main(void) {
    struct fairdice_ioc_uniform die = {.n = 6};
    int fd = open("/dev/fairdice", O_RDONLY);
    if (fd < 0 || ioctl(fd, FAIRDICE_IOC_UNIFORM, &die) < 0) {
        perror("/dev/fairdice");
        return 1;
    }
    printf("%d\\n", (int)die.value + 1);
}
```

# ERRORS

*EINVAL*
	The written line is no selection, or a number is out of range.

*ENOTTY*
	The ioctl is unknown.

*EAGAIN*
	The file has *O_NONBLOCK*, and the daemon did not answer within about a
	tenth of a second. Or, for any call, the daemon is at its limit of
	connections or of memory.

*EINTR*
	A signal arrived, and the daemon did not answer within about a tenth of
	a second more. *SA_RESTART* does not restart the call.

*EIO*
	The daemon has no healthy source, cannot be reached, or was silent for 30
	seconds. *fairdice-device* logs which. The file stays usable, also across
	a restart of the daemon.

*EMFILE*, *ENFILE*
	The user's limit of open files, or the limit in all, has been reached.

*ENOTCONN*, *ECONNABORTED*
	*fairdice-device* has stopped since the file was opened. Open it again.

# FAIRNESS

All work on a file counts as that of the user who opened it. Each user has one
small and one large request at the daemon at a time, however many files and
threads they have, and their files take turns. The daemon counts the whole
device as one user, so its limits and its log do not tell readers apart.

# SEE ALSO

*fairdice*(1), *fairdice*(3), *fairdiced*(8), and *fairdice-device*(8) for the
program that serves the device
