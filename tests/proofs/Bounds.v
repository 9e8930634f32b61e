(* Counting an unfinished caller as a no, or as a yes, gives a bound on each side of its stated
   chance. *)
Require Export Recycling.
Local Open Scope Qc_scope.

Definition said_yes (p : caller) : Qc := match p with Answer true => 1 | _ => 0 end.
Definition has_not_said_no (p : caller) : Qc := match p with Answer false => 0 | _ => 1 end.

Lemma ratio_nonnegative n : (0 <= n)%Z -> 0 <= #n.
Proof. intro. unfold Qcle. cbn [this ratio Q2Qc]. rewrite !Qred_correct. unfold Qle. cbn. lia. Qed.

Lemma scale_le n a b : (0 <= n)%Z -> a <= b -> #n * a <= #n * b.
Proof. intros. rewrite !(Qcmult_comm #n). now apply Qcmult_le_compat_r, ratio_nonnegative. Qed.

Lemma divide_le n a b : (0 <= n)%Z -> a <= b -> a / #n <= b / #n.
Proof.
  intros positive ?. apply Qcmult_le_compat_r; [easy|]. unfold Qcle. cbn [this Qcinv Q2Qc].
  rewrite !Qred_correct. apply Qinv_le_0_compat, (ratio_nonnegative n positive).
Qed.

Lemma sum_le n f g : (forall i, f i <= g i) -> sum n f <= sum n g.
Proof.
  intro. unfold sum, nat_rec. induction (Z.to_nat n); cbn; auto using Qcle_refl, Qcplus_le_compat.
Qed.

Lemma mean_le n f g : (0 <= n)%Z -> (forall i, f i <= g i) -> mean n f <= mean n g.
Proof. intros. now apply divide_le, sum_le. Qed.

Lemma weights_add_up t n x : covers t n -> (0 <= n)%Z ->
  sum (items t) (fun i => #(weight t i) * x) = #n * x.
Proof.
  intros [? once] ?. rewrite <- sum_const, (once (fun _ => x)) by easy.
  apply sum_ext. intros. now rewrite sum_const.
Qed.

Section Bounds.
  Variables (code : kind -> sampler) (unless : Z -> Z -> Z -> Z -> tried).
  Variable stir : Z -> Z -> Z -> state.

  (* It is a mean of its parts, so it lies between any bounds that they do. *)
  Lemma stated_is_a_chance p : forall k, allowed code k p -> 0 <= stated p /\ stated p <= 1.
  Proof.
    assert (divided : forall n x, (0 < n)%Z -> #n * 0 <= x /\ x <= #n * 1 -> 0 <= x / #n <= 1).
    { intros n x ? []. assert (whole : forall y, y = #n * y / #n)
        by (intro; field; now apply ratio_nonzero).
      split; [rewrite (whole 0) | rewrite (whole 1)]; apply divide_le; (easy || lia). }
    assert (parts : forall j n x, #n * x = #j * x + #(n - j) * x)
      by (intros; rewrite ratio_sub; ring).
    induction p
      as [[]|n next IH|j n heads IH1 tails IH2|n t next IH|j n common IH1 t next IH| | | | |];
      cbn [stated allowed]; intros k ok; [now split | now split | ..];
      try (apply (IHp k), ok); try apply (IHp (other k)), ok.
    - destruct ok as [? ok]. apply divided; [lia|]. rewrite <- !sum_const by lia.
      split; apply sum_le; intro; apply (IH _ k), ok.
    - destruct ok as (? & ? & ? & ?%IH1 & ?%IH2). apply divided; [lia|]. rewrite !(parts j n).
      split; apply Qcplus_le_compat; apply scale_le; (lia || tauto).
    - destruct ok as (? & table & ok). apply divided; [lia|].
      rewrite <- !(weights_add_up t n) by (easy || lia).
      split; apply sum_le; intro; (apply scale_le; [apply table | apply (IH _ k), ok]).
    - destruct ok as (_ & ? & ? & table & ?%IH1 & ok). apply divided; [lia|].
      rewrite !(parts j n), <- !(weights_add_up t (n - j)) by (easy || lia).
      split; (apply Qcplus_le_compat; [apply scale_le; (lia || tauto)|]);
        apply sum_le; intro; (apply scale_le; [apply table | apply (IH _ k), ok]).
  Qed.

  Lemma run_le less more : (forall k p, allowed code k p -> less p <= more p) ->
    forall offers k p now idle waiting, allowed code k p ->
    run code unless stir less offers k p now idle waiting <=
    run code unless stir more offers k p now idle waiting.
  Proof.
    intro below. induction offers as [|offer later IH]; intros k p [c v] idle waiting ok; cbn [run].
    { now apply (below k). }
    destruct (0 <? _)%Z; [apply mean_le; [lia | auto]|].
    pose proof ok as parts. destruct p; cbn [allowed] in parts; decompose [and] parts;
      [now apply (below k)|..];
      repeat match goal with |- context [match ?x with _ => _ end] => destruct x end; auto.
  Qed.

  Theorem stated_lies_between offers k p : allowed code k p ->
    let chance worth := from_the_start code unless stir worth offers k p in
    chance said_yes <= chance stated <= chance has_not_said_no.
  Proof.
    split; (apply run_le; [|easy]); intros k' p' []%stated_is_a_chance;
      now destruct p' as [[]| | | | | | | | |].
  Qed.
End Bounds.
