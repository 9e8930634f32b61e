(* Start here. The shipped steps give any caller exactly the stated chances.

   Recycling.v   callers, their stated chances, and `run`; the theorem for any code that is plain
   Steps.v       the plain steps
   WordCarry.v, Carry.v, Range.v   that the shipped steps are the plain ones, and never overflow
   Fdr.v, Shuffle.v                the paper's two algorithms, and the swaps of a shuffle *)
Require Import Recycling WordCarry Carry.

Definition shipped (k : kind) : sampler := match k with Word => word | Wide => wide end.

Theorem the_shipped_sampler_is_exact offers k p : allowed shipped k p ->
  run shipped unless stir stated offers k p (0, 1) (0, 1) [] = stated p.
Proof.
  apply (recycling_is_exact _ _ _ (fun k => match k with Word => nearly | Wide => Z.div end)).
  - intros []; [apply word_is_plain | apply wide_is_plain].
  - apply unless_is_plain.
  - intros. now apply stir_is_plain.
Qed.

(* Many dice from one roll are as good as one roll each. *)
Theorem the_shipped_digits_are_exact offers radices next :
  are_radices radices -> product radices <= 2 ^ 64 ->
  (forall dice, allowed shipped Wide (next dice)) ->
  run shipped unless stir stated offers Wide
      (Roll (product radices) (fun y => next (digits y radices))) (0, 1) (0, 1) [] =
  means radices (fun dice => stated (next (map fst dice))).
Proof.
  intros ok ? ?. pose proof (product_positive radices ok). rewrite the_shipped_sampler_is_exact.
  - now apply (digits_are_dice radices (fun dice => stated (next dice))).
  - split; [change (largest_range _) with (2 ^ 64); lia | easy].
Qed.

(* The conditions can be met, by a caller that takes every kind of step. *)

Definition one_and_two : table :=
  {| items := 2; weight i := if i =? 0 then 1 else 2;
     locate point := if point =? 0 then (0, 0) else (1, point - 1) |}.

Definition gambler : caller :=
  Roll 6 (fun face => Flip (face mod 6 + 1) 7
    (Pick 3 one_and_two (fun item => Delay (SetAside (Switch (Fold (Stir 99
      (PickRare 2 5 (Answer (item =? 1)) one_and_two (fun _ => Fold (Answer false)))))))))
    (Answer false)).

Example the_gambler_is_allowed : allowed shipped Word gambler /\ stated gambler = (#2 / #15)%Qc.
Proof.
  assert (covers one_and_two 3).
  { split; [intro i; cbn; now destruct (i =? 0) | intro f].
    cbv - [Qcplus Q2Qc]. now rewrite !Qcplus_0_l, Qcplus_assoc. }
  split; [|now apply Qc_is_canon]. split; [easy|]. intro face. pose proof (Z.mod_pos_bound face 6).
  cbn [allowed]. repeat (assumption || lia || split); easy.
Qed.

(* And `run` does run the code. With only three bits, six strings of the eight give a face. *)
Example three_bits_roll_a_die_three_times_in_four :
  let has_answered p := match p with Answer _ => 1%Qc | _ => 0%Qc end in
  run shipped unless stir has_answered [3; 0] Wide
      (Roll 6 (fun _ => Answer true)) (0, 1) (0, 1) [] = (#3 / #4)%Qc.
Proof. now apply Qc_is_canon. Qed.
