(* fdr.hpp: the two algorithms of Lumbroso's paper. The roller takes a bit while v is below n, and
   then tries. So v stays below 2n. *)
Require Export Words.

Theorem the_roller_starts_empty : as_state fdr_start = (0, 1).
Proof. reflexivity. Qed.

Theorem a_bit_keeps_c_uniform v f : 0 < v < 2 ^ 64 ->
  mean v (fun c => mean 2 (fun bit => f (as_state (fdr_top_up c v bit)))) =
  mean (v * 2) (fun c => f (c, v * 2)).
Proof.
  intro. rewrite <- absorb_keeps_uniform by easy. do 2 (apply mean_ext; intros).
  f_equal. unfold fdr_top_up. walk. same_numbers.
Qed.

(* Each face comes from one c, and starts the roller again. The other values of c are kept, in
   order. *)
Theorem a_try_keeps_c_uniform v n f : 1 <= n <= 2 ^ 64 -> n <= v < 2 * n ->
  sum v (fun c => f (as_tried (fdr_roll c v n))) =
  (sum n (fun face => f (Some face, (0, 1)%Z)) + each_state (v - n) (fun s => f (None, s)))%Qc.
Proof.
  intros. rewrite (sum_cut n) by lia.
  f_equal; apply sum_ext; intros; f_equal; unfold fdr_roll; walk; same_numbers.
Qed.

(* The digit that the coin's step gives, after it has been made i times before. *)
Fixpoint coin_after (i : nat) (rest n : Z) : option Z :=
  match coin_digit rest n, i with
  | [_; digit], O => Some digit
  | [next; _], S fewer => coin_after fewer next n
  | _, _ => None
  end.

Lemma coin_step rest n :
  0 <= rest < n -> n < 2 ^ 64 -> coin_digit rest n = [(2 * rest) mod n; 2 * rest / n].
Proof.
  intros. unfold coin_digit. walk.
  - destruct (divided (2 * rest) n 0 (2 * rest)) as [-> ->]; same_numbers.
  - destruct (divided (2 * rest) n 1 (2 * rest - n)) as [-> ->]; same_numbers.
Qed.

(* It is binary digit i + 1 of k/n. *)
Theorem the_coin_expands_k_over_n i k n : 0 <= k < n -> n < 2 ^ 64 ->
  coin_after i k n = Some ((k * 2 ^ Z.of_nat (S i) / n) mod 2).
Proof.
  intros fits ?. revert k fits.
  induction i as [|i IH]; intros; cbn [coin_after]; rewrite coin_step by easy.
  - f_equal. rewrite Z.mod_small; [f_equal; lia | Z.div_mod_to_equations; nia].
  - rewrite IH by (apply Z.mod_pos_bound; lia). f_equal.
    rewrite !Nat2Z.inj_succ, !Z.pow_succ_r by lia.
    set (scale := 2 ^ Z.of_nat i).
    rewrite <- (Z.mod_add _ (2 * k / n * scale) 2), <- Z.div_add by lia. do 2 f_equal.
    rewrite (Z.mod_eq (2 * k)) by lia. ring.
Qed.

Example a_die_and_a_third :
  as_state (fdr_top_up 2 4 1) = (5, 8) /\ as_tried (fdr_roll 5 8 6) = (Some 5, (0, 1)) /\
  as_tried (fdr_roll 7 8 6) = (None, (1, 2)) /\
  map (fun i => coin_after i 1 3) (seq 0 4) = [Some 0; Some 1; Some 0; Some 1].
Proof. now vm_compute. Qed.
