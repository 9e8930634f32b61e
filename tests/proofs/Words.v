(* What every proof about the code needs. Code.v is made from the headers by translate.py. *)
Require Export Steps Code.

(* The slots that steps.cpp gives. Anything undefined becomes a state that cannot be, with v = 0. *)
Definition as_state (slots : list Z) : state :=
  match slots with [c; v] => (c, v) | _ => (0, 0) end.
Definition as_tried (slots : list Z) : tried :=
  match slots with
  | [c; v; 1; shown] => (Some shown, (c, v))
  | [c; v; 0] => (None, (c, v))
  | _ => (None, (0, 0))
  end.

(* Drops each wrap that the facts at hand rule out. *)
Ltac unwrap :=
  repeat match goal with
  | |- context [?x mod 2 ^ ?w] => rewrite (Z.mod_small x (2 ^ w)) by lia
  end.

(* Follows each path through the code that those facts leave open. *)
Ltac walk :=
  cbv zeta; unwrap;
  repeat (match goal with
          | |- context [if ?a <? ?b then _ else _] => destruct (Z.ltb_spec a b)
          | |- context [if ?a =? ?b then _ else _] => destruct (Z.eqb_spec a b)
          end; try (exfalso; lia); unwrap).

Ltac same_numbers := cbn [as_state as_tried]; unfold absorb, retry; repeat (lia || f_equal).

(* A product with the reciprocal is the quotient, or one less. *)
Lemma reciprocal size a n : 0 <= a < size -> 1 <= n ->
  let q := a * ((size - 1) / n) / size in
  0 <= (size - 1) / n < size /\ 0 <= q <= q * n /\ q * n <= a < q * n + 2 * n.
Proof.
  intros ? ?. set (inverse := (size - 1) / n). intro q.
  assert (size - n <= inverse * n < size /\ 0 <= inverse < size)
    by (unfold inverse; Z.div_mod_to_equations; nia).
  assert (q * size <= a * inverse < q * size + size)
    by (unfold q; generalize (a * inverse); intro; Z.div_mod_to_equations; lia).
  clearbody q inverse.
  assert (0 <= q) by nia.
  assert (q * size * n <= a * inverse * n < (q * size + size) * n) by nia.
  assert (a * (size - n) <= a * (inverse * n) <= a * size) by nia.
  assert (n * a <= n * size) by nia.
  repeat split; nia.
Qed.

Lemma divided a n q r : 0 <= r < n -> a = q * n + r -> a / n = q /\ a mod n = r.
Proof.
  split; symmetry; [apply (Z.div_unique_pos _ _ _ r) | apply (Z.mod_unique_pos _ _ q)]; lia.
Qed.

Lemma or_adds a count fresh : 0 <= count -> 0 <= fresh < 2 ^ count ->
  Z.lor (a * 2 ^ count) fresh = a * 2 ^ count + fresh.
Proof.
  intros. assert (apart : Z.land (a * 2 ^ count) fresh = 0).
  { apply Z.bits_inj'. intros i ?. rewrite Z.land_spec, Z.bits_0. destruct (Z.lt_ge_cases i count).
    - now rewrite Z.mul_pow2_bits_low.
    - rewrite <- (Z.mod_small fresh (2 ^ count)), Z.mod_pow2_bits_high by lia.
      apply Bool.andb_false_r. }
  now rewrite Z.add_nocarry_lxor, Z.lxor_lor.
Qed.

Lemma shift_fits v count bits :
  0 < v -> 0 <= count -> Z.log2 v + count < bits -> v * 2 ^ count < 2 ^ bits.
Proof. intros. apply Z.log2_lt_pow2; [nia|]. rewrite Z.log2_mul_pow2; lia. Qed.

Lemma log2_below v bits : 0 < v -> (v < 2 ^ bits <-> Z.log2 v < bits) /\ 0 <= Z.log2 v.
Proof. auto using Z.log2_lt_pow2, Z.log2_nonneg. Qed.
