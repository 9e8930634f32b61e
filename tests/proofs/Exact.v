(* Start here. The shipped steps never move a caller's chances from those that we state.

   Recycling.v   callers, their stated chances, and `run`; the theorem for any code that is plain
   Bounds.v      from that mean to bounds on the real chance
   Steps.v       the plain steps, in integers that never wrap
   WordCarry.v, Carry.v, Range.v   that the shipped steps are the plain ones
   Fdr.v, Shuffle.v                the paper's two algorithms, and the swaps of a shuffle *)
Require Import Bounds WordCarry Carry.

Definition shipped (k : kind) : sampler := match k with Word => word | Wide => wide end.

(* Runs the shipped code from its first state, for as many steps as there are offers. Gives the
   mean, over all fair bits, of the worth of the caller that is left. `unless` and `stir` are the
   steps that only the wide state has. *)
Definition shipped_mean := from_the_start shipped unless stir.

(* Let a caller that has answered be worth its answer, and one that has not the stated chance of
   what it has left to do. After any number of steps, the mean is exactly the stated chance. *)
Theorem the_shipped_sampler_is_exact offers k p :
  allowed shipped k p -> shipped_mean stated offers k p = stated p.
Proof.
  apply (recycling_is_exact _ _ _ (fun k => match k with Word => nearly | Wide => Z.div end)).
  - intros []; [apply word_is_plain | apply wide_is_plain].
  - apply unless_is_plain.
  - intros. now apply stir_is_plain.
Qed.

(* So its real chance of a yes falls short of the stated one by no more than the chance that it has
   not finished. word_retries_are_rare and wide_retries_are_rare bound what delays it. *)
Theorem the_real_chance_is_the_stated_one offers k p : allowed shipped k p ->
  (shipped_mean said_yes offers k p <= stated p <= shipped_mean has_not_said_no offers k p)%Qc.
Proof.
  intro ok. rewrite <- (the_shipped_sampler_is_exact offers k p ok). now apply stated_lies_between.
Qed.

(* Many dice from one roll are as good as one roll each. *)
Theorem the_shipped_digits_are_exact offers radices next :
  are_radices radices -> product radices <= 2 ^ 64 ->
  (forall dice, allowed shipped Wide (next dice)) ->
  shipped_mean stated offers Wide (Roll (product radices) (fun y => next (digits y radices))) =
  means radices (fun dice => stated (next (map fst dice))).
Proof.
  intros ok ? ?. pose proof (product_positive radices ok). rewrite the_shipped_sampler_is_exact.
  - now apply (digits_are_dice radices (fun dice => stated (next dice))).
  - split; [change (largest_range _) with (2 ^ 64); lia | easy].
Qed.

(* WordCarry::give_to is SetAside, Switch and Fold. *)
Theorem give_to_is_a_fold c v d w :
  let slots := word_give_to c v d w in
  as_state (firstn 2 slots) = start word /\ as_state (skipn 2 slots) = fold wide d w c v.
Proof. now split. Qed.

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
  shipped_mean said_yes [3; 0] Wide (Roll 6 (fun _ => Answer true)) = (#3 / #4)%Qc.
Proof. now apply Qc_is_canon. Qed.
