(* word_carry.hpp: each step is the plain one, for every state of 64 bits. *)
Require Export Words.

Definition word : sampler := {|
  capacity := 2 ^ 64;
  largest_range := hd 0 word_limits;
  start := as_state word_start;
  room v := hd 0 (word_room v);
  top_up c v fresh count := as_state (word_top_up c v fresh count);
  fold c v offset width := as_state (word_fold c v offset width);
  roll c v n := as_tried (word_roll c v n);
  flip c v k n := as_tried (word_flip c v k n);
|}.

Definition nearly (a n : Z) : Z := a * (18446744073709551615 / n) / 2 ^ 64.

Lemma nearly_divides a n : 0 <= a < 2 ^ 64 -> 1 <= n ->
  0 <= a * (18446744073709551615 / n) < 2 ^ 128 /\
  0 <= nearly a n <= nearly a n * n /\ nearly a n * n <= a < nearly a n * n + 2 * n.
Proof.
  intros. destruct (reciprocal (2 ^ 64) a n) as [inverse ?]; try easy.
  change (2 ^ 64 - 1) with 18446744073709551615 in *. split; [nia | easy].
Qed.

Lemma word_room_is v : 0 < v < 2 ^ 64 -> word_room v = [(63 - Z.log2 v) / 8 * 8].
Proof.
  intro. pose proof (log2_below v 64). unfold word_room. cbv zeta. unwrap.
  destruct (Z.eqb_spec (Z.lor v 1) 0) as [[]%Z.lor_eq_0_iff|_]; [easy|].
  rewrite Z.log2_lor, Z.max_l by (cbn; lia). unwrap. f_equal.
  assert (all : Forall (fun x => Z.land x 56 = x / 8 * 8) (map Z.of_nat (seq 0 64)))
    by repeat constructor.
  apply (proj1 (Forall_forall _ _) all), in_map_iff. exists (Z.to_nat (63 - Z.log2 v)).
  rewrite in_seq. lia.
Qed.

Lemma word_room_fits v count : 0 < v < 2 ^ 64 -> 0 <= count <= room word v ->
  count < 64 /\ v * 2 ^ count < 2 ^ 64.
Proof.
  cbn [room word]. intros ? fits. rewrite word_room_is in fits by easy. cbn [hd] in fits.
  pose proof (log2_below v 64). split; [|apply shift_fits]; Z.div_mod_to_equations; lia.
Qed.

Lemma word_is_full v : 0 < v < 2 ^ 64 -> room word v = 0 <-> 2 ^ 56 <= v.
Proof.
  intro. cbn [room word]. rewrite word_room_is by easy. cbn [hd].
  pose proof (log2_below v 64). pose proof (log2_below v 56). Z.div_mod_to_equations. lia.
Qed.

(* The count may be 0, since the code tops up before every try. *)
Theorem word_top_up_is_plain c v fresh count :
  0 <= c < v -> v < 2 ^ 64 -> 0 <= count <= room word v -> 0 <= fresh < 2 ^ count ->
  top_up word c v fresh count = absorb c v fresh (2 ^ count).
Proof.
  intros. destruct (word_room_fits v count); try lia.
  assert (0 <= c * 2 ^ count /\ c * 2 ^ count + 2 ^ count <= v * 2 ^ count) by nia.
  cbn [top_up word]. unfold word_top_up. walk. now rewrite or_adds.
Qed.

Theorem word_fold_is_plain c v offset width :
  0 <= c < v -> 0 <= offset < width -> v * width < 2 ^ 64 ->
  fold word c v offset width = absorb c v offset width.
Proof.
  intros. assert (0 <= c * width /\ c * width + width <= v * width /\ v <= v * width) by nia.
  cbn [fold word]. unfold word_fold. walk. same_numbers.
Qed.

Theorem word_roll_is_plain c v n : 0 <= c < v -> v < 2 ^ 64 -> 1 <= n < 2 ^ 64 ->
  roll word c v n = plain_roll (nearly v n) c v n.
Proof.
  intros. pose proof (nearly_divides v n). pose proof (nearly_divides c n).
  cbn [roll word]. unfold word_roll, plain_roll, nearly in *. walk.
  - destruct (divided c n (nearly c n) (c - nearly c n * n)) as [-> ->]; unfold nearly;
      same_numbers.
  - destruct (divided c n (nearly c n + 1) (c - nearly c n * n - n)) as [-> ->]; unfold nearly;
      same_numbers.
  - same_numbers.
Qed.

Lemma parts_fit v k n : 0 <= v < 2 ^ 64 -> 0 < k < n -> 0 <= nearly v n * k <= nearly v n * n.
Proof. intros. pose proof (nearly_divides v n). nia. Qed.

Theorem word_flip_is_plain c v k n : 0 <= c < v -> v < 2 ^ 64 -> 0 < k < n -> n < 2 ^ 64 ->
  flip word c v k n = plain_flip (nearly v n) c v k n.
Proof.
  intros. pose proof (nearly_divides v n). pose proof (parts_fit v k n).
  cbn [flip word]. unfold word_flip, plain_flip, nearly in *. walk; same_numbers.
Qed.

(* flips_to changes nothing, or else does just what the top-up and the flip after it would. *)
Theorem flips_to_is_only_quicker c v k n likely :
  0 <= c < v -> v < 2 ^ 64 -> 0 < k < n -> n < 2 ^ 64 ->
  let quick := as_tried (word_flips_to c v k n likely) in
  quick = (None, (c, v)) \/ room word v = 0 /\ quick = flip word c v k n.
Proof.
  intros. pose proof (nearly_divides v n). pose proof (parts_fit v k n).
  unfold quick. rewrite word_flip_is_plain, word_is_full by lia.
  (* Below its start, c wraps to a value past the part. *)
  destruct (Z.lt_ge_cases c (nearly v n * k));
    [destruct (divided (c - nearly v n * k) (2 ^ 64) (-1) (c - nearly v n * k + 2 ^ 64)); try lia|];
    unfold word_flips_to, plain_flip, nearly in *; walk; auto; right; split; same_numbers.
Qed.

Theorem word_is_plain : is_plain word nearly.
Proof.
  assert (largest_range word < 2 ^ 64) by reflexivity.
  split; change (capacity word) with (2 ^ 64); intros.
  - reflexivity.
  - reflexivity.
  - pose proof (nearly_divides v n). lia.
  - apply word_top_up_is_plain; lia.
  - apply word_room_fits; lia.
  - apply word_fold_is_plain; lia.
  - apply word_roll_is_plain; lia.
  - apply word_flip_is_plain; lia.
Qed.

(* Once it is topped up, at most one try in 2^19 is retried. *)
Theorem word_retries_are_rare v n :
  0 < v < 2 ^ 64 -> room word v = 0 -> 1 <= n <= largest_range word ->
  (v - nearly v n * n) * 2 ^ 19 <= v.
Proof.
  intros ? ?%word_is_full; [|easy]. pose proof (nearly_divides v n).
  change (largest_range word) with (2 ^ 36). lia.
Qed.

Example a_die_from_the_word :
  room word 1 = 56 /\ top_up word 0 1 100 56 = (100, 2 ^ 56) /\ room word (2 ^ 56) = 0 /\
  roll word 100 (2 ^ 56) 6 = (Some 4, (16, 2 ^ 56 / 6)) /\
  roll word (2 ^ 56 - 1) (2 ^ 56) 6 = (None, (3, 4)) /\
  flip word 100 (2 ^ 56) 1 6 = (Some 1, (100, 2 ^ 56 / 6)) /\
  as_tried (word_flips_to 100 (2 ^ 56) 1 6 1) = (Some 1, (100, 2 ^ 56 / 6)) /\
  fold word 16 20 2 3 = (50, 60).
Proof. now vm_compute. Qed.
