(* carry.hpp: each step is the plain one, for every state of 128 bits. A range is given to the code
   by its largest value. *)
Require Export Range.

Definition wide : sampler := {|
  capacity := 2 ^ 128;
  largest_range := 2 ^ 64;
  start := as_state wide_start;
  room v := hd 0 (wide_room v);
  top_up c v fresh count := as_state (wide_top_up c v fresh count);
  fold c v offset width := as_state (wide_fold c v offset width);
  roll c v n := as_tried (wide_roll c v (n - 1));
  flip c v k n := as_tried (wide_flip c v k n);
|}.
Definition unless (c v k n : Z) : tried := as_tried (wide_unless c v k (n - 1)).
Definition stir (c v noise : Z) : state := as_state (wide_stir c v noise).

Lemma wide_room_is v : 0 < v < 2 ^ 128 ->
  wide_room v = [if v <? 2 ^ 120 then Z.min 64 (127 - Z.log2 v) else 0].
Proof.
  intro. pose proof (log2_below v 64). pose proof (Z.log2_shiftr v 64) as high.
  rewrite Z.shiftr_div_pow2 in high by easy.
  assert (0 <= v / 2 ^ 64 < 2 ^ 64 /\ (v / 2 ^ 64 = 0 <-> v < 2 ^ 64))
    by (Z.div_mod_to_equations; lia).
  unfold wide_room. walk; f_equal; lia.
Qed.

Lemma wide_room_fits v count : 0 < v < 2 ^ 128 -> 0 < count <= room wide v ->
  count <= 64 /\ v * 2 ^ count < 2 ^ 128.
Proof.
  cbn [room wide]. intros ? fits. rewrite wide_room_is in fits by easy. cbn [hd] in fits.
  destruct (v <? 2 ^ 120); (split; [|apply shift_fits]); lia.
Qed.

Theorem wide_top_up_is_plain c v fresh count :
  0 <= c < v -> v < 2 ^ 128 -> 0 < count <= room wide v -> 0 <= fresh < 2 ^ count ->
  top_up wide c v fresh count = absorb c v fresh (2 ^ count).
Proof.
  intros. destruct (wide_room_fits v count); try lia.
  assert (0 <= c * 2 ^ count <= v * 2 ^ count) by nia.
  assert (2 ^ count <= 2 ^ 64) by (apply Z.pow_le_mono_r; lia).
  assert (twice : forall x, x * 2 ^ (count - 1) * 2 ^ 1 = x * 2 ^ count)
    by (intro; now rewrite <- Z.mul_assoc, <- Z.pow_add_r, Z.sub_add by lia).
  pose proof (twice c). pose proof (twice v).
  cbn [top_up wide]. unfold wide_top_up. cbv zeta. unwrap.
  replace ((count + 63) mod 2 ^ 6) with (count - 1) by (Z.div_mod_to_equations; lia).
  walk. now rewrite !twice, or_adds by lia.
Qed.

Theorem wide_fold_is_plain c v offset width :
  0 <= c < v -> 0 <= offset < width -> width < 2 ^ 64 -> v * width < 2 ^ 128 ->
  fold wide c v offset width = absorb c v offset width.
Proof.
  intros. assert (0 <= c * width /\ c * width + width <= v * width) by nia.
  cbn [fold wide]. unfold wide_fold. walk. same_numbers.
Qed.

Lemma division a n : 0 <= a -> 1 <= n -> 0 <= a / n /\ 0 <= a mod n < n /\ a = a / n * n + a mod n.
Proof. intros. Z.div_mod_to_equations. nia. Qed.

Theorem wide_roll_is_plain c v n : 0 <= c < v -> v < 2 ^ 128 -> 1 <= n <= 2 ^ 64 ->
  roll wide c v n = plain_roll (v / n) c v n.
Proof.
  intros. cbn [roll wide]. unfold wide_roll, plain_roll. cbv zeta. unwrap.
  rewrite !divide_is_exact, Z.sub_add by lia.
  pose proof (division c n ltac:(lia) ltac:(lia)). pose proof (division v n ltac:(lia) ltac:(lia)).
  assert (c / n <= v / n) by (apply Z.div_le_mono; lia).
  assert (c / n < v / n -> c < v / n * n) by nia.
  assert (c / n = v / n -> c / n * n = v / n * n) by congruence.
  walk; same_numbers.
Qed.

Theorem wide_flip_is_plain c v k n : 0 <= c < v -> v < 2 ^ 128 -> 0 < k < n -> n < 2 ^ 64 ->
  flip wide c v k n = plain_flip (v / n) c v k n.
Proof.
  intros. pose proof (division v n ltac:(lia) ltac:(lia)).
  assert (0 <= v / n * k <= v / n * n) by nia.
  cbn [flip wide]. unfold wide_flip, plain_flip. cbv zeta.
  (* An optional<bool> is packed in two bytes. *)
  change (Z.lor 1 256 mod 2 ^ 8) with 1. change (Z.lor 0 256 mod 2 ^ 8) with 0.
  change (Z.land (Z.lor _ 256) 256) with 256. change (Z.land 0 256) with 0.
  walk; same_numbers.
Qed.

Theorem unless_is_plain c v k n : 0 <= c < v -> v < 2 ^ 128 -> 0 < k < n -> n <= 2 ^ 64 ->
  unless c v k n = plain_unless (v / n) c v k n.
Proof.
  intros. pose proof (division v n ltac:(lia) ltac:(lia)).
  assert (0 <= v / n * k <= v / n * n) by nia.
  pose proof (Z.mod_pos_bound (c - v / n * k) (n - k)).
  unfold unless, wide_unless, plain_unless. cbv zeta. unwrap.
  rewrite divide_is_exact, Z.sub_add by lia. walk; [same_numbers | | same_numbers].
  rewrite divide_is_exact by lia. replace (n - 1 - k + 1) with (n - k) by lia. walk. same_numbers.
Qed.

Theorem stir_is_plain c v noise :
  0 <= c < v -> v < 2 ^ 128 -> stir c v noise = plain_stir c v noise.
Proof.
  intros. pose proof (Z.mod_pos_bound noise v). unfold stir, wide_stir, plain_stir.
  rewrite <- (Z.add_mod_idemp_r c noise) by lia. generalize dependent (noise mod v).
  intros step ?. walk.
  - rewrite (Z.mod_small _ v); same_numbers.
  - rewrite Z.add_mod_idemp_l, <- (Z.mod_unique_pos _ v 1 (c + step - v)) by lia. unwrap.
    same_numbers.
Qed.

Theorem wide_is_plain : is_plain wide Z.div.
Proof.
  split; change (capacity wide) with (2 ^ 128); change (largest_range wide) with (2 ^ 64); intros.
  - reflexivity.
  - reflexivity.
  - pose proof (division v n). lia.
  - now apply wide_top_up_is_plain.
  - now apply wide_room_fits.
  - now apply wide_fold_is_plain.
  - now apply wide_roll_is_plain.
  - now apply wide_flip_is_plain.
Qed.

(* Once it is topped up, at most one try in 2^56 is retried. *)
Theorem wide_retries_are_rare v n : 0 < v < 2 ^ 128 -> room wide v = 0 -> 1 <= n <= 2 ^ 64 ->
  (v - v / n * n) * 2 ^ 56 <= v.
Proof.
  intro. cbn [room wide]. rewrite wide_room_is by easy. cbn [hd].
  pose proof (log2_below v 120). pose proof (division v n). walk; lia.
Qed.

Example a_die_from_the_wide_state :
  room wide 1 = 64 /\ top_up wide 0 1 100 64 = (100, 2 ^ 64) /\ room wide (2 ^ 127) = 0 /\
  roll wide 100 (2 ^ 127) 6 = (Some 4, (16, 2 ^ 127 / 6)) /\
  roll wide (2 ^ 127 - 1) (2 ^ 127) 6 = (None, (1, 2)) /\
  flip wide 100 (2 ^ 127) 1 6 = (Some 1, (100, 2 ^ 127 / 6)) /\
  unless 100 120 1 6 = (Some 1, (16, 20)) /\ stir 100 120 150 = (10, 120) /\
  fold wide 16 20 2 3 = (50, 60).
Proof. now vm_compute. Qed.
