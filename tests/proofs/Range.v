(* range.hpp: division by the reciprocal is exact, and so are the digits of a roll. *)
Require Export Words.

(* What Range's constructor stores. *)
Notation inverse_of max := (340282366920938463463374607431768211455 / (max + 1)).

Lemma high_half a b : 0 <= a < 2 ^ 128 -> 0 <= b < 2 ^ 128 ->
  let low x := x mod 2 ^ 64 in let high x := x / 2 ^ 64 in let wrap x := x mod 2 ^ 128 in
  let first := wrap (high (wrap (low a * low b)) + wrap (high a * low b)) in
  let second := wrap (low first + wrap (low a * high b)) in
  wrap (wrap (high first + wrap (high a * high b)) + high second) = a * b / 2 ^ 128.
Proof.
  intros ? ?. cbv beta zeta.
  assert (halves : forall x, 0 <= x < 2 ^ 128 ->
    0 <= x mod 2 ^ 64 < 2 ^ 64 /\ 0 <= x / 2 ^ 64 < 2 ^ 64 /\
    x = x / 2 ^ 64 * 2 ^ 64 + x mod 2 ^ 64)
    by (intros; Z.div_mod_to_equations; lia).
  assert (product : forall x y, 0 <= x < 2 ^ 64 -> 0 <= y < 2 ^ 64 ->
    0 <= x * y <= (2 ^ 64 - 1) * (2 ^ 64 - 1)) by nia.
  destruct (halves a) as (a0_fits & a1_fits & a_is), (halves b) as (b0_fits & b1_fits & b_is);
    try easy.
  set (a0 := a mod _) in *. set (a1 := a / _) in *. set (b0 := b mod _) in *.
  set (b1 := b / _) in *.
  pose proof (product a0 b0 a0_fits b0_fits). pose proof (product a1 b0 a1_fits b0_fits).
  pose proof (product a0 b1 a0_fits b1_fits). pose proof (product a1 b1 a1_fits b1_fits).
  clearbody a0 a1 b0 b1. subst a b.
  destruct (halves (a0 * b0)) as (? & ? & ?); [lia|]. unwrap.
  set (first := a0 * b0 / 2 ^ 64 + a1 * b0). destruct (halves first) as (? & ? & ?); [lia|]. unwrap.
  set (second := first mod 2 ^ 64 + a0 * b1). destruct (halves second) as (? & ? & ?); [lia|].
  unwrap.
  apply (Z.div_unique_pos _ _ _ (second mod 2 ^ 64 * 2 ^ 64 + (a0 * b0) mod 2 ^ 64)); lia.
Qed.

(* The compiler subtracts q * n by adding q times the complement of n - 1. *)
Lemma less_product size a q max : 0 < size ->
  ((q * (size - 1 - max)) mod size + a) mod size = (a - q * (max + 1)) mod size.
Proof. intro. rewrite Z.add_mod_idemp_l, <- (Z.mod_add (a - _) q) by lia. f_equal. ring. Qed.

Theorem divide_is_exact a max : 0 <= a < 2 ^ 128 -> 0 <= max < 2 ^ 64 ->
  range_divide a max (inverse_of max) = [a / (max + 1); a mod (max + 1)].
Proof.
  intros. destruct (reciprocal (2 ^ 128) a (max + 1)) as (fits & near); try lia.
  change (2 ^ 128 - 1) with 340282366920938463463374607431768211455 in fits, near.
  unfold range_divide. cbv zeta. rewrite (Z.mod_small max), high_half by easy.
  set (q := a * _ / _) in *. clearbody q. clear fits.
  rewrite Z.mul_mod_idemp_l, Z.add_mod_idemp_r, !less_product by easy.
  set (rest := a - q * (max + 1)).
  assert (rest <= max -> a / (max + 1) = q /\ a mod (max + 1) = rest)
    by (intro; apply divided; lia).
  assert (max < rest -> a / (max + 1) = q + 1 /\ a mod (max + 1) = rest - max - 1)
    by (intro; apply divided; lia).
  assert (0 <= rest <= 2 * max + 1 /\ 0 <= q /\ (max < rest -> q < a)) by lia.
  assert (q <= a) by lia. clear near. clearbody rest.
  generalize dependent (a / (max + 1)). generalize (a mod (max + 1)). intros.
  walk; repeat (lia || f_equal); Z.div_mod_to_equations; lia.
Qed.

(* f is a fraction of y in the range n, if f * n has y as its high word. *)
Definition is_fraction (f y n : Z) : Prop :=
  0 <= f < 2 ^ 64 /\ y * 2 ^ 64 <= f * n < (y + 1) * 2 ^ 64.

Theorem fraction_is_exact y max : 0 <= y <= max -> max < 2 ^ 64 ->
  exists f, range_fraction y max = [f] /\ is_fraction f y (max + 1).
Proof.
  intros. unfold range_fraction, is_fraction. walk. rewrite divide_is_exact by lia.
  pose proof (Z.div_mod (y * 2 ^ 64) (max + 1)).
  pose proof (Z.mod_pos_bound (y * 2 ^ 64) (max + 1)).
  set (q := _ / (max + 1)) in *. set (r := _ mod (max + 1)) in *. clearbody q r.
  assert (0 <= q < 2 ^ 64 /\ (r <> 0 -> q + 1 < 2 ^ 64)) by nia.
  walk; eexists; (split; [reflexivity | lia]).
Qed.

Definition product (radices : list Z) : Z := fold_right Z.mul 1 radices.
Definition are_radices : list Z -> Prop := Forall (fun radix => 0 < radix < 2 ^ 64).

Lemma product_positive radices : are_radices radices -> 0 < product radices.
Proof. unfold product. induction 1; cbn; nia. Qed.

(* The digits of y in a mixed base, the leading one first: plainly, and as the code takes them. *)

Fixpoint plain_digits (y : Z) (radices : list Z) : list Z :=
  match radices with
  | [] => []
  | _ :: rest => y / product rest :: plain_digits (y mod product rest) rest
  end.

Fixpoint split (f : Z) (radices : list Z) : list Z :=
  match radices with
  | [] => []
  | radix :: rest =>
    match next_digit f radix with [f'; digit] => digit :: split f' rest | _ => [] end
  end.

Definition digits (y : Z) (radices : list Z) : list Z :=
  split (hd 0 (range_fraction y (product radices - 1))) radices.

Lemma split_is_plain radices : are_radices radices ->
  forall f y, is_fraction f y (product radices) -> split f radices = plain_digits y radices.
Proof.
  induction 1 as [|radix rest ? others IH]; [easy|]. intros f y [? high].
  pose proof (product_positive rest others).
  change (product (_ :: _)) with (radix * product rest) in high.
  assert (0 <= radix * f < 2 ^ 128) by nia. cbn [split plain_digits]. unfold next_digit. walk.
  pose proof (Z.div_mod (radix * f) (2 ^ 64) ltac:(easy)) as parts.
  pose proof (Z.mod_pos_bound (radix * f) (2 ^ 64) eq_refl).
  set (digit := _ / 2 ^ 64) in *. set (f' := _ mod 2 ^ 64) in *. clearbody digit f'.
  apply (f_equal (Z.mul (product rest))) in parts.
  assert (0 <= f' * product rest < 2 ^ 64 * product rest) by nia.
  destruct (divided y (product rest) digit (y - digit * product rest)) as [-> ->]; try lia.
  f_equal. apply IH. unfold is_fraction. lia.
Qed.

(* The digits of one uniform roll are uniform and independent. *)
Theorem digits_are_dice radices f : are_radices radices -> product radices <= 2 ^ 64 ->
  mean (product radices) (fun y => f (digits y radices)) =
  means radices (fun dice => f (map fst dice)).
Proof.
  intros ok fits. rewrite (mean_ext _ _ (fun y => f (plain_digits y radices))).
  - clear fits. revert f. induction ok as [|radix rest ? others IH]; intro; [now rewrite mean_1|].
    pose proof (product_positive rest others).
    change (product (_ :: _)) with (radix * product rest).
    rewrite <- mean_rows by easy. cbn [means plain_digits map fst]. apply mean_ext. intros q ?.
    rewrite <- (IH (fun l => f (q :: l))). apply mean_ext. intros r ?.
    now destruct (divided (q * product rest + r) (product rest) q r) as [-> ->].
  - intros y ?. unfold digits.
    destruct (fraction_is_exact y (product radices - 1)) as (fraction & -> & is); try lia.
    rewrite Z.sub_add in is. cbn [hd]. now rewrite (split_is_plain radices ok _ y).
Qed.

Example three_cards_from_one_roll :
  are_radices [52; 51; 50] /\ product [52; 51; 50] <= 2 ^ 64 /\
  digits (7 * 51 * 50 + 50 * 50 + 3) [52; 51; 50] = [7; 50; 3].
Proof. now repeat constructor. Qed.
