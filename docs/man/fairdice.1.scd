fairdice(1)

# NAME

fairdice - exactly fair dice, lotteries, shuffles and recorded draws

# SYNOPSIS

*fairdice* [_options_] _command_ [_arguments_]

# DESCRIPTION

*fairdice* asks *fairdiced*(8) for draws in which every outcome has exactly its
stated probability. Results go to standard output, one a line, and all else to
standard error. Work that takes over a second shows a progress bar with the
time left, if standard error is a terminal.

*help* [_COMMAND_]
	The commands, or the options of one with an example. So does *--help*.

# OPTIONS

These go before or after the name of any command. There are also *--help* and
*--version*.

*--socket* _PATH_
	Use this daemon, and fail if it cannot be reached.

*--local*
	Start a private daemon for this run.

*--source* _LIST_, *--method* _NAME_, *--state-dir* _DIR_
	Passed to a private daemon; see *fairdiced*(8). Each implies *--local*.

*--json*
	Print one JSON object. Most commands give *{"results": [...]}*. If a value
	could lie beyond 2^53, all values of its range are strings, since many
	readers would round them. *bytes* gives *{"hex": ...}*. Any warnings are in
	*"warnings"*.

	A failure also writes *{"error": ..., "status": ...}* as the last line of
	standard error: the message and the exit status, and *"code"* if it has a
	number in *protocol.md*.

Unless an option chooses another, the daemon is the one at *$FAIRDICE_SOCKET*, or else at
*/run/fairdice/socket*. If the variable is unset and that socket does not exist,
a private daemon is started. Recorded draws never fall back in this way.

# NUMBERS

*-n* _COUNT_, or *--count*, repeats a draw; the default is once.

*int* _LO_ _HI_ [*-n* _COUNT_] [*--distinct*] [*--format* _TYPE_]
	Integers with both ends included, from -2^63 up to 2^64-1, spanning at most
	2^64. *--distinct* gives no value twice. *--format* writes little-endian
	binary: *u8*, *u16*, *u32* or *u64*.

*flip* [_P_] [*-n* _COUNT_]
	1 with probability _P_, else 0. _P_ is like *1/3*, *0.25* or *2.5%*, and is
	read exactly. The default is 1/2.

*perm* _N_ [*-n* _COUNT_]
	The numbers 1 to _N_ in a random order. _N_ is below 2^32.

*bytes* _COUNT_
	Raw bytes.

*lotto* _K/N_... [*-n* _COUNT_] [*--drawn-order*]
	For each pool, _K_ different numbers from 1 to _N_, sorted unless
	*--drawn-order* is given. Pools are joined by " + ". A draw has at most 64
	pools and 1,000,000 numbers.

*roll* _EXPR_ [*-n* _COUNT_] [*-v*]
	The total of some dice. *-v*, or *--verbose*, shows each die: dropped ones
	in brackets, with *!* if it exploded and *r* if it was rolled again once.

## Dice notation

Letter case and spaces between the parts do not matter. An expression that
starts with *-d* needs *--* before it.

```
3d6  d20  d%  4dF     count and sides; % is 100, F is -1, 0 or 1
+  -  *  /  ( )       arithmetic; / rounds down
floor() ceil()        round down or up
round() abs()         round, with halves up; drop the sign
min(A,B) max(A,B)     the least or greatest of two or more
r1  r<3               roll again until the face does not match
ro1                   roll again once
!                     the highest face adds one more die
x>4  e>4  x5  !5      any face that matches does so
!!                    the added dice join the first, as one die
!p  !!p               each added die counts one less
min2  max5            a die counts as at least 2, at most 5
kh3  kl1  dh1  dl2    keep or drop the highest or lowest
k3  d1                keep highest, drop lowest
>=8  >7  =10  <3      count the matching dice, in place of adding
>=8f1  >=8f<3         take one off for each other die that matches
(2d6)>=7              1 if the total passes, and else 0
2d6[fire]  # text     a label and a comment, which -v shows
```

*<* and *>* are strict. However they are written, a die's rules apply in the
table's order, and several keep or drop rules each apply to the dice that are left. There
are no groups: for *{d8,d6}kh1* write *max(d8,d6)*.

A target is one number, die or bracket: write *(d20)>=(10+2)*. Inside
*floor*, *ceil* and *round* a division is exact, so *ceil(d6/2)* is 1, 2 or 3.

These are easily misread, so they warn and show the other spelling:

```
3d6!>4    explodes on 6 and counts dice above 4; see 3d6x>4, 3d6>4!
3d6!!>4   explodes on 5 and 6, as does !p>4; see 3d6x>4!!, 3d6>4!!
8d6 d4    is 8d6d4, which drops four dice; see 8d6+d4
2d6>=7    counts dice, and no face can match; see (2d6)>=7
d20>=15+2 adds 2 to the 1 or 0; see (d20)>=(15+2), (d20>=15)+2
3d6kh2dl1 drops one of the two kept, not of all three; see 3d6dl2
```

Explosions are never cut short. Refused are: what can never end (*d1!*,
*d6r<7*), what could divide by zero or leave the range of a signed 64-bit
integer, *0d6*, keeping more dice than are rolled, and more than 4 KiB, 32 levels
of brackets or 1,000,000 dice. A die that nearly always explodes counts as many dice.

# LISTS

*pick* [_FILE_] [*-n* _K_ | *--all* | *--plan* _PLAN_] [*--replace*] [_list options_]
	_K_ different entrants in the order drawn, under the table's header, or with
	*--all* everyone who can win. Asking for more than can win is an error. With
	*--replace* an entrant can win again. Rows keep their values and their
	separator. JSON also has *entrants* and *header*. *--plan* draws the stages of
	a planned draw, as under RECORDED DRAWS, but with no record.

*entrants* [_FILE_] [_list options_]
	What *pick --all* would print, in the file's order. It draws nothing and
	needs no daemon.

*ballots* _FILE_ *-n* _N_ [*--balanced*] [_list options_]
	_N_ orders of the candidates, a CSV row each. From a table it shows the
	column that is headed like a name or a candidate, or else the first. Two
	candidates shown alike are an error. A name that a spreadsheet would run as
	a formula gets an apostrophe in front.

	With *--balanced*, the counts of each candidate in each position differ by
	at most 1. Each ballot taken alone is still uniform, but ballots depend on
	each other: with _m_ candidates, each run of _m_ ballots is a Latin square.

*audit* [_MANIFEST_] *--cards* _COL_ *--seed* _TEXT_ *-n* _COUNT_ [*--skip* _K_] [*--distinct*] [*--sorted*]
	The cards to pull for a risk-limiting audit. It needs no daemon. The manifest
	is a table with a row for each batch, read as lists are, and _COL_ has the
	batch's count of cards. Cards are numbered from 1 in the file's order. Draw
	_i_, from 1, is 1 + SHA-256("_TEXT_,_i_") modulo their number. This is
	Rivest's sampler, and not an exact one: its bias is below 2^-190.

	It prints CSV: *draw*, *number*, *position* in the batch, and the batch's row.
	*--distinct* passes over a card that was drawn before. *--skip* goes on after
	the _K_ cards of earlier rounds. *--sorted* prints in the manifest's order.
	A distinct or sorted sample has at most 10,000,000 cards.
	*--total* _N_, in place of a manifest, prints the numbers alone.

_FILE_ may be *-* for standard input. On a terminal, control characters in
entrants are escaped.

## List options

_COL_ is a heading in any letter case, or a number from 1. _LINES_ are written
as in *4,7-9,20-*. Values are compared without regard to case, outer spaces,
invisible marks and how accents are composed. A no-break or other Unicode space
counts as a plain one.

*--weight* _COL_
	Chances in proportion to this column, which holds exact decimals such as
	*2*, *0.25* and *3E+00*, or else only percentages. Zero never wins. A
	negative, empty or ambiguous weight is an error. If their total as whole
	numbers would pass 2^64 - 1, they are rounded to the digits that fit, and none
	becomes 0. Not for *ballots*.

*--unique* _COL_ [*--sum* | *--keep-first*]
	Keep the first row for each value. An empty value is an error. Without
	*--unique*, a duplicate keeps its own chance. Dropping a row that has weight warns,
	unless *--sum* adds it to the first or *--keep-first* lets it go. For plain
	lines, give *--lines --unique 1*.

*--where* _COL_=_VALUE_, *--exclude* _FILE_, *--allow-unmatched*
	For *pick* and *entrants*, and repeatable. *--where* takes only rows that have one
	of the values given for each column. *--exclude* drops rows whose *--unique*
	value is in _FILE_, one a line or under that heading. Without *--unique*, it
	compares whole rows. Both apply before *--unique*. A value that matches nobody warns, unless
	that is allowed.

*--several* _COL_
	For *--where*, each cell of this column is a list, with commas, semicolons,
	bars or line ends between its values. Repeatable.

*--exact* _COL_
	This column's values are meant as they stand, so none warns for being like
	another, or for how a workbook stores it. Repeatable.

*--print* _COL_
	Print this column alone, with no header.

*--csv*, *--lines*
	Read a table, or one entrant a line. By default it is a table if its name
	ends in .csv or .tsv, or if a column or separator is given.

*--header*, *--no-header*, *--header-line* _N_, *--header-rows* _N_
	Say whether there is a header, on which line it is, or how many rows it
	takes. By default a table has one and a plain list has none.

*--line-range* _FROM_-_TO_, *--skip-lines* _LINES_, *--keep-lines* _LINES_
	Read only these lines; leave these out; take these for entrants, whatever
	they look like. The header stays the header, and a line that is left out stays
	out.

*--encoding* _NAME_, *--separator* _CHAR_, *--decimal-mark* _MARK_
	Overrule a guess: a name that *iconv*(1) knows; *comma*, *semicolon*, *tab*,
	*none* or a punctuation mark; *point* or *comma*.

*--sheet* _NAME_, *--hidden-rows* _WHAT_, *--merged* _WHAT_
	In a workbook, read this sheet and not the first with rows; *keep* or *skip*
	its hidden rows; *fill* cells that are merged downwards, or leave them *blank*.

*--strict*
	Refuse a list that would draw a warning.

*-q*, *--quiet*
	Leave out the line that counts entrants and duplicates. Warnings stay, and so
	does a row with text that was skipped though no option named it.

## How a list is read

A list is plain lines, CSV, an .xlsx workbook, JSON or JSON Lines. What is surely
no entrant, such as a title or a total, is skipped and named on standard error.
A list that is shown to be misread is refused, with the line and the way out.
What cannot be told draws a warning that names the flag to settle it, and JSON
has it in *warnings*. _lists.md_ has the checks, the formats and the limits.

# SHUFFLE

*shuffle* [_FILE_] stands in for GNU *shuf*(1). *-e*, *-i*, *-n*, *-o*, *-r*,
*-z*, *--random-source* and their long forms mean the same. Lines are bytes,
blank ones included. *-n* _K_ without *-r* holds _K_ lines, not the input.

*--csv* shuffles the records of a table under its header. It keeps each record's
bytes, and drops blank ones. The table is checked as any list is, and takes the
list options from *--header* to *--quiet* but for *--decimal-mark*.

*--header-rows* _N_ keeps _N_ rows on top, and the last of them names the
columns. *--drop* _COL_ leaves a column out, and *--renumber* _COL_ numbers it
from 1 in the new order. With any of these, a column that stays and that rises
through the file, or within batches or machines, warns, unless *--allow-rising*
_COL_ names it. The last three are repeatable.

The deliberate differences from *shuf* are:

- A byte-order mark at the start is dropped. If it marks UTF-16 or UTF-32, the
  input becomes UTF-8.
- *-o* writes only once the result is whole. It renames a new file over the old,
  so a killed run leaves one or the other. Where that cannot be done, or would
  lose the owner, mode, attributes or hard links, it copies the result into the
  old file; only a kill during that copy leaves it part written.
- *--random-source* _F_ is *--source replay:*_F_. The same bytes give the same
  order: within a release, or with *--method fdr* in every release. It is not
  the order that *shuf* gives. If they run out, some lines may have been printed.
- Bad arguments and unreadable input exit with 2, not 1.
- Long options cannot be shortened, numbers cannot start with blanks, and *-o*
  and *--random-source* can be given only once.
- *-i* without *-n* or *-r* is limited to 4,294,967,295 numbers.

Run under the name *shuf*, as through a symbolic link, the program is this
command alone. It then reads its arguments as GNU's does, and every failure exits
with 1.

# RECORDED DRAWS

These need a daemon with a ledger: the system's, or *--state-dir* _DIR_. A name
draws once for each user. Repeating a command gives the same record, so a retry
is safe. *plans.md* gives the keys of a plan, and the guide *recorded-draws.md* says
what a receipt proves.

_WHAT_ is one of these:

- a _FILE_ with the options of *pick*, except *--where* and *--exclude*;
- *--lotto* _K/N_... [*--drawn-order*];
- a _FILE_ with *--plan* _PLAN_ and *--out* _DIR_, for prizes, groups, priorities
  and reserves. With *--dry-run* it needs no daemon, writes nothing, and prints
  who can win each stage, the choices, limits and parties, each row that was
  merged, excluded or skipped, and each value of the columns in conditions. Results are CSV: *stage*, *outcome*,
  *position* and the entrant's row. *--url* _BASE_, the address that _DIR_/public
  will have, adds each entrant's link to _DIR_/private/stubs.csv; a repeat keeps
  the links that are there.

*draw run* _NAME_ _WHAT_
	Commit and reveal at once, and print the result as *pick* or *lotto* would.
	This and *draw commit* say on standard error whether the draw is new or a
	repeat, and its draw ID.

*draw commit* _NAME_ _WHAT_ [*--drand* _WHEN_ | *--beacon* _TEXT_]
	Fix the list, the rules and a hidden secret. Print the commitment, unless
	*--receipt* is given, or *--out* is and the output is a terminal. _WHEN_ is a round
	of drand's quicknet that is due within ten years: its number, a time with a
	zone such as *2027-03-01T18:00Z*, or a wait such as *+2h*, in *s*, *m*, *h*,
	*d* or *w*. A retry with a wait keeps the first round. _TEXT_ names any other
	public value, which stays unchecked.

*draw restore* _NAME_ _FILE_ *--plan* _PLAN_ *--out* _DIR_ [*--url* _BASE_]
	Write the folder of one of your planned draws again, from its list and plan.
	It never makes a draw.

*draw reveal* _NAME_ [_FILE_ | *--out* _DIR_] [*--pulse* _FILE_ | *--public* _VALUE_]
	Print the result. A value is needed exactly if a beacon was named, and cannot
	be changed afterwards. For drand, give a relay's JSON (*-* is standard input)
	or the signature. That, and the list, are checked before anything is revealed.

*draw decline* _NAME_ _ID_ *--out* _DIR_ *--reason* _TEXT_
	Take this holder or reserve out of the draw, fill the free places from the
	reserves, and print the new results. Their private id, if it has five characters or more, is masked in the reason as
	*[id]*. Where _DIR_ has only public/, results show tags.

*draw extend* _NAME_ *--out* _DIR_ {*--stage* _STAGE_ | *--limit* _LIMIT_} *--places* _N_ *--reason* _TEXT_
	Raise the places of a stage or a limit to _N_ in all, fill them from the
	reserves, and print the new results. It never lowers a number.

*draw void* _NAME_ *--reason* _TEXT_ [*--out* _DIR_]
	End a draw of any kind. It stays in the chain, has no result, and cannot be
	revealed or changed. A reason is signed, and public.

Given *--dry-run*, the last three sign and write nothing. They print, as CSV, the
*stage* and the outcome *before* and *after* of each entrant whose outcome would
change.

*draw list*
	A line for each of your draws: its serial, its time, *committed*, *revealed*
	or *void*, and its name.

*draw show* _NAME_, *draw export* [*--own*], *draw key*
	A receipt again; your whole chain of records; the public key as PEM. If your
	group shares a chain, *--own* exports the one that you had before.

*verify* _RECEIPT_ [_FILE_] *--key* _PEM_ [*--commitment* _FILE_] [*--draw-id* _ID_] [*--id* _ID_ *--code* _CODE_]
	Check a receipt, a commitment, an exported chain or a planned draw's public
	folder, with no daemon, and print the result or the list of draws. A drand
	signature is checked offline. *--commitment* also requires that it holds the
	commitment that was published, and *--draw-id* the draw of that ID. Each
	stage's conditions and weights go to standard error. With a stub, print that
	entrant's row alone. JSON also has *verified*, *user*, *fingerprint* and, for
	one draw, *state* and *draw_id*. A
	draw that is void or not yet revealed verifies, and prints no result.

*--receipt* _OUT_ writes the signed record to a file, all at once. It replaces
only an empty file or a document of the same draw, unless you give *--force*, and
never a file of the state directory. *-* is standard output, and the result then
goes to standard error.

Only *draw run*, *draw commit* and *draw key* make a state directory, and they
say so, with the new key's fingerprint.

*draw reveal* and *verify* read _FILE_ as it was read for the commitment, even
if it has been saved anew; list options overrule that. Without _FILE_ they print
the winners' places in the list. A weighted draw needs its _FILE_.

A name has at most 256 bytes, and a beacon, a public value or a reason 2,048, in
UTF-8 with no control characters. With *--replace*, there are at most 1,000,000
winners.

# CHECKING

*status* [*--prometheus*] [*--check*]
	The sources and their health, the bits harvested from each, the bits consumed
	against the Shannon bound, clients and version; and the ledger's state, its
	count of draws and its key's fingerprint. Only root and the daemon's own user
	get exact counters. *protocol.md* lists the JSON fields.

	*--check* waits up to a minute for a new look at the ledger, and exits with 1
	if it is unusable or no source is healthy. *--prometheus* prints the counters as
	metrics; *promtool* objects only to the word "bits" in four of their names.

*selftest* [_GAME_] [*-n* _COUNT_]
	Test final outcomes for frequency, serial correlation, runs, coupon
	collecting, duplicates and, in orders, position by item. _GAME_ is
	*int* _LO_ _HI_, *flip* _P_, *perm* _N_, *lotto* _K/N_... or *roll* _EXPR_,
	with _N_ up to 1,024. The default is a set of five. _COUNT_ is from 1,000 to
	100,000,000.

	Raw bytes are always tested too, because scaling can hide a skewed source.
	The verdict fails if any p-value is below 0.0001 divided by the number of
	tests (Bonferroni), so fair draws fail about one run in 10,000. Most p-values
	come from chi-square or normal approximations. A test that has too few draws
	says so, and does not count.

# EXIT STATUS

*0*
	Done.

*1*
	It could not draw, a name was refused, or a check failed. A long result may
	have been printed in part; do not use that part.

*2*
	Bad arguments or input, found before anything was drawn or printed.

A closed pipe ends the program quietly, by SIGPIPE.

# SEE ALSO

*fairdice*(3), *fairdice*(4), *fairdiced*(8), *fairdice-drand*(1), and the
guides in */usr/share/doc/fairdice*.
