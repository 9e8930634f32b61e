(* Sums and means over [0, n), in exact rationals. Every chance in these proofs is one of them. *)
Require Export QArith Qcanon ZArith Lia List.
Export ListNotations.
Open Scope Z_scope.

Definition ratio (n : Z) : Qc := Q2Qc (inject_Z n).
Notation "# n" := (ratio n%Z) (at level 9).

Definition sum (n : Z) (f : Z -> Qc) : Qc :=
  nat_rec _ 0%Qc (fun i total => (total + f (Z.of_nat i))%Qc) (Z.to_nat n).

(* What to expect of f, at a value that is uniform on [0, n). *)
Definition mean (n : Z) (f : Z -> Qc) : Qc := (sum n f / #n)%Qc.

(* The same at a list of independent values. f gets each with the size of its range. *)
Fixpoint means (sizes : list Z) (f : list (Z * Z) -> Qc) : Qc :=
  match sizes with
  | [] => f []
  | n :: rest => mean n (fun i => means rest (fun others => f ((i, n) :: others)))
  end.

Lemma ratio_add a b : #(a + b) = (#a + #b)%Qc.
Proof. apply Q2Qc_eq_iff. cbn [this ratio Q2Qc]. now rewrite !Qred_correct, inject_Z_plus. Qed.

Lemma ratio_mul a b : #(a * b) = (#a * #b)%Qc.
Proof. apply Q2Qc_eq_iff. cbn [this ratio Q2Qc]. now rewrite !Qred_correct, inject_Z_mult. Qed.

Lemma ratio_sub a b : #(a - b) = (#a - #b)%Qc.
Proof. replace a with (a - b + b) at 2 by lia. rewrite ratio_add. ring. Qed.

Lemma ratio_nonzero n : 0 < n -> #n <> 0%Qc.
Proof. intros ? zero%Q2Qc_eq_iff. unfold Qeq in zero. cbn in zero. lia. Qed.

Lemma sum_0 f : sum 0 f = 0%Qc.
Proof. reflexivity. Qed.

Lemma sum_next n f : 0 <= n -> sum (n + 1) f = (sum n f + f n)%Qc.
Proof.
  intro. unfold sum. replace (Z.to_nat (n + 1)) with (S (Z.to_nat n)) by lia.
  cbn. now rewrite Z2Nat.id.
Qed.

Lemma count_up (P : Z -> Prop) :
  P 0 -> (forall n, 0 <= n -> P n -> P (n + 1)) -> forall n, 0 <= n -> P n.
Proof. apply natlike_ind. Qed.

Lemma sum_ext n f g : (forall i, 0 <= i < n -> f i = g i) -> sum n f = sum n g.
Proof.
  intro same. unfold sum. assert (bound : (Z.to_nat n <= Z.to_nat n)%nat) by lia. revert bound.
  generalize (Z.to_nat n) at 1 3 4. intro m. induction m; intro; cbn; [easy|].
  f_equal; [apply IHm | apply same]; lia.
Qed.

Lemma sum_add n f g : sum n (fun i => f i + g i)%Qc = (sum n f + sum n g)%Qc.
Proof. unfold sum, nat_rec. induction (Z.to_nat n) as [|m IH]; cbn; rewrite ?IH; ring. Qed.

Lemma sum_scale n k f : sum n (fun i => k * f i)%Qc = (k * sum n f)%Qc.
Proof. unfold sum, nat_rec. induction (Z.to_nat n) as [|m IH]; cbn; rewrite ?IH; ring. Qed.

Lemma sum_swap a b f :
  sum a (fun i => sum b (fun j => f i j)) = sum b (fun j => sum a (fun i => f i j)).
Proof.
  unfold sum at 1 4, nat_rec. induction (Z.to_nat a) as [|m IH]; cbn [nat_rect].
  - rewrite (sum_ext b _ (fun _ => 0 * 0)%Qc), sum_scale by (intros; ring). ring.
  - now rewrite sum_add, IH.
Qed.

Lemma sum_const n x : 0 <= n -> sum n (fun _ => x) = (#n * x)%Qc.
Proof.
  revert n. apply count_up; [change (#0) with 0%Qc; rewrite sum_0; ring|].
  intros n ? IH. rewrite sum_next, IH, ratio_add by easy. change (#1) with 1%Qc. ring.
Qed.

(* The two ways to take a range apart: end to end, and as rows of n. *)

Lemma sum_cut a v f : 0 <= a <= v -> sum v f = (sum a f + sum (v - a) (fun i => f (a + i)%Z))%Qc.
Proof.
  intro. replace v with (a + (v - a)) at 1 by lia.
  apply (count_up (fun b => sum (a + b) f = (sum a f + sum b (fun i => f (a + i)%Z))%Qc)); [..|lia].
  - rewrite Z.add_0_r, sum_0. ring.
  - intros b ? IH. rewrite Z.add_assoc, !sum_next, IH by lia. ring.
Qed.

Lemma sum_rows u n f :
  0 <= n -> 0 <= u -> sum (u * n) f = sum u (fun q => sum n (fun r => f (q * n + r))).
Proof.
  intro. revert u. apply count_up; [easy|].
  intros u ? IH. rewrite sum_next, (sum_cut (u * n)), IH by nia. do 2 f_equal. ring.
Qed.

Lemma sum_as_mean n f : 0 <= n -> sum n f = (#n * mean n f)%Qc.
Proof.
  intro. unfold mean. destruct (Z.eq_dec n 0) as [->|]; [now rewrite sum_0, Qcmult_0_l|].
  field. apply ratio_nonzero. lia.
Qed.

Lemma mean_ext n f g : (forall i, 0 <= i < n -> f i = g i) -> mean n f = mean n g.
Proof. intro. unfold mean. f_equal. now apply sum_ext. Qed.

Lemma mean_const n x : 0 < n -> mean n (fun _ => x) = x.
Proof. intro. unfold mean. rewrite sum_const by lia. field. now apply ratio_nonzero. Qed.

Lemma mean_1 f : mean 1 f = f 0.
Proof. rewrite <- (mean_const 1 (f 0)) by easy. apply mean_ext. intros. f_equal. lia. Qed.

Lemma sum_mean a b f :
  sum a (fun i => mean b (fun j => f i j)) = mean b (fun j => sum a (fun i => f i j)).
Proof.
  unfold mean, Qcdiv. rewrite sum_swap, Qcmult_comm, <- sum_scale. apply sum_ext. intros. ring.
Qed.

Lemma mean_swap a b f :
  mean a (fun i => mean b (fun j => f i j)) = mean b (fun j => mean a (fun i => f i j)).
Proof.
  unfold mean at 1. rewrite sum_mean. unfold mean at 1 2, Qcdiv.
  rewrite (sum_ext b (fun j => mean a _) (fun j => / #a * sum a (fun i => f i j))%Qc), sum_scale.
  - ring.
  - intros. unfold mean, Qcdiv. ring.
Qed.

Lemma mean_rows u n f :
  0 < n -> 0 < u -> mean u (fun q => mean n (fun r => f (q * n + r))) = mean (u * n) f.
Proof.
  intros. unfold mean at 1 3. rewrite sum_mean. unfold mean.
  rewrite sum_rows, sum_swap, ratio_mul by lia. field. split; now apply ratio_nonzero.
Qed.

Lemma means_ext sizes f g : (forall l, f l = g l) -> means sizes f = means sizes g.
Proof. revert f g. induction sizes; intros; cbn; auto using mean_ext. Qed.

Lemma means_const sizes x : Forall (fun n => 0 < n) sizes -> means sizes (fun _ => x) = x.
Proof. induction 1 as [|n rest ? ? IH]; cbn; [easy|]. rewrite IH. now apply mean_const. Qed.

Lemma means_swap sizes n f :
  means sizes (fun l => mean n (fun i => f i l)) = mean n (fun i => means sizes (fun l => f i l)).
Proof.
  revert f. induction sizes as [|m rest IH]; intro; cbn; [easy|].
  rewrite mean_swap. apply mean_ext. intros. apply IH.
Qed.

Lemma means_last sizes n f :
  means (sizes ++ [n]) f = means sizes (fun l => mean n (fun i => f (l ++ [(i, n)]))).
Proof.
  revert f. induction sizes as [|m rest IH]; intro; cbn; [easy|]. apply mean_ext. intros. apply IH.
Qed.
