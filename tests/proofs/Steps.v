(* The steps of the `carry` method in plain integers, which have no size and never wrap, and what
   each does to a uniform state. *)
Require Export Sums.

(* c and v. Nobody sees c, which is meant to be uniform on [0, v). *)
Notation state := (Z * Z)%type.

(* What a try shows, or None if it must be retried, and the state that it leaves. *)
Notation tried := (option Z * state)%type.

(* Takes in a value that is uniform on [0, width): fresh bits in a top-up, or an offset in a
   fold. *)
Definition absorb (c v offset width : Z) : state := (c * width + offset, v * width).

(* A try of n points uses the first u * n values of [0, v), for any u that fits. *)
Definition retry (c v limit : Z) : tried := (None, (c - limit, v - limit)).

Definition plain_roll (u c v n : Z) : tried :=
  if c <? u * n then (Some (c mod n), (c / n, u)) else retry c v (u * n).

(* Shows 1 for k of the n points, and else 0. *)
Definition plain_flip (u c v k n : Z) : tried :=
  if c <? u * k then (Some 1, (c, u * k))
  else if c <? u * n then (Some 0, (c - u * k, u * (n - k)))
  else retry c v (u * n).

(* As a roll, but it shows 0 for all of the first k points. *)
Definition plain_unless (u c v k n : Z) : tried :=
  let d := c - u * k in
  if c <? u * k then (Some 0, (c, u * k))
  else if c <? u * n then (Some (k + d mod (n - k)), (d / (n - k), u))
  else retry c v (u * n).

Definition plain_stir (c v noise : Z) : state := ((c + noise) mod v, v).

(* Each step is one to one. So as c runs through [0, v), then for each thing that the step can show,
   the next c runs once through its whole range. *)

Definition each_state (v : Z) (f : state -> Qc) : Qc := sum v (fun c => f (c, v)).

Lemma sum_divided u n f : 0 <= u -> 0 < n ->
  sum (u * n) (fun c => f (c mod n) (c / n)) = sum n (fun r => sum u (fun q => f r q)).
Proof.
  intros. rewrite sum_rows, sum_swap by lia. apply sum_ext. intros r ?. apply sum_ext. intros q ?.
  now rewrite <- (Z.mod_unique_pos _ n q r), <- (Z.div_unique_pos _ n q r) by lia.
Qed.

(* Settles an equation between two sums over the same values. *)
Ltac same_terms :=
  apply sum_ext; intros; unfold retry; cbv zeta;
  repeat match goal with |- context [?a <? ?b] => destruct (Z.ltb_spec a b); try (exfalso; nia) end;
  repeat (lia || f_equal).

Theorem absorb_keeps_uniform v width f : 0 < v -> 0 < width ->
  mean v (fun c => mean width (fun offset => f (absorb c v offset width))) =
  mean (v * width) (fun c => f (c, v * width)).
Proof. intros. now rewrite <- mean_rows. Qed.

Theorem roll_keeps_uniform u v n f : 0 <= u -> 0 < n -> u * n <= v ->
  sum v (fun c => f (plain_roll u c v n)) =
  (sum n (fun face => each_state u (fun s => f (Some face, s))) +
   each_state (v - u * n) (fun s => f (None, s)))%Qc.
Proof.
  intros. unfold each_state, plain_roll. rewrite (sum_cut (u * n)) by nia.
  rewrite <- (sum_divided u n (fun r q => f (Some r, (q, u)))) by easy. f_equal; same_terms.
Qed.

Lemma sum_thirds u v k n f : 0 <= u -> 0 <= k <= n -> u * n <= v ->
  sum v f = (sum (u * k) f + sum (u * (n - k)) (fun i => f (u * k + i)%Z) +
             sum (v - u * n) (fun i => f (u * n + i)%Z))%Qc.
Proof. intros. now rewrite (sum_cut (u * n) v), (sum_cut (u * k)), Z.mul_sub_distr_l by nia. Qed.

Theorem flip_keeps_uniform u v k n f : 0 <= u -> 0 < k < n -> u * n <= v ->
  sum v (fun c => f (plain_flip u c v k n)) =
  (each_state (u * k) (fun s => f (Some 1%Z, s)) +
   each_state (u * (n - k)) (fun s => f (Some 0%Z, s)) +
   each_state (v - u * n) (fun s => f (None, s)))%Qc.
Proof.
  intros. unfold each_state, plain_flip. rewrite (sum_thirds u v k n) by lia.
  f_equal; [f_equal|]; same_terms.
Qed.

Theorem unless_keeps_uniform u v k n f : 0 <= u -> 0 < k < n -> u * n <= v ->
  sum v (fun c => f (plain_unless u c v k n)) =
  (each_state (u * k) (fun s => f (Some 0%Z, s)) +
   sum (n - k) (fun face => each_state u (fun s => f (Some (k + face)%Z, s))) +
   each_state (v - u * n) (fun s => f (None, s)))%Qc.
Proof.
  intros. unfold each_state, plain_unless. rewrite (sum_thirds u v k n) by lia.
  rewrite <- (sum_divided u (n - k) (fun r q => f (Some (k + r), (q, u)))) by lia.
  f_equal; [f_equal|]; same_terms.
Qed.

Theorem stir_keeps_uniform v noise f : 0 < v ->
  sum v (fun c => f (plain_stir c v noise)) = each_state v f.
Proof.
  intro. unfold each_state, plain_stir. pose proof (Z.mod_pos_bound noise v) as bound.
  rewrite (sum_cut (v - noise mod v)), (sum_cut (noise mod v) v), Qcplus_comm by lia.
  replace (v - (v - noise mod v)) with (noise mod v) by lia.
  f_equal; apply sum_ext; intros; rewrite <- Z.add_mod_idemp_r by lia; do 2 f_equal; symmetry;
    [apply (Z.mod_unique_pos _ _ 1) | apply (Z.mod_unique_pos _ _ 0)]; lia.
Qed.

(* A sampler is some code for these steps, in words of a fixed size. *)

Record sampler := {
  capacity : Z;        (* v stays below this *)
  largest_range : Z;
  start : state;
  room : Z -> Z;       (* of v: the bits that the next top-up takes *)
  top_up : Z -> Z -> Z -> Z -> state;  (* c, v, fresh bits, their count *)
  fold : Z -> Z -> Z -> Z -> state;    (* c, v, offset, width *)
  roll : Z -> Z -> Z -> tried;         (* c, v, n *)
  flip : Z -> Z -> Z -> Z -> tried;    (* c, v, k, n *)
}.

Record is_plain (s : sampler) (unit : Z -> Z -> Z) : Prop := {
  has_capacity : 1 < capacity s;
  starts_empty : start s = (0, 1);
  unit_fits v n : 0 < v < capacity s -> 1 <= n -> 0 <= unit v n /\ unit v n * n <= v;
  top_up_is_plain c v fresh count :
    0 <= c < v -> v < capacity s -> 0 < count <= room s v -> 0 <= fresh < 2 ^ count ->
    top_up s c v fresh count = absorb c v fresh (2 ^ count);
  top_up_fits v count : 0 < v < capacity s -> 0 < count <= room s v -> v * 2 ^ count < capacity s;
  fold_is_plain c v offset width :
    0 <= c < v -> 0 <= offset < width -> width < 2 ^ 64 -> v * width < capacity s ->
    fold s c v offset width = absorb c v offset width;
  roll_is_plain c v n : 0 <= c < v -> v < capacity s -> 1 <= n <= largest_range s ->
    roll s c v n = plain_roll (unit v n) c v n;
  flip_is_plain c v k n :
    0 <= c < v -> v < capacity s -> 0 < k < n -> n <= largest_range s -> n < 2 ^ 64 ->
    flip s c v k n = plain_flip (unit v n) c v k n;
}.

(* So a fold that follows a roll, and is no wider than that roll's range, cannot overflow. *)
Theorem a_roll_makes_room s unit v n width : is_plain s unit ->
  0 < v < capacity s -> 0 < width <= n -> unit v n * width < capacity s.
Proof. intros plain ? ?. destruct (unit_fits _ _ plain v n); nia. Qed.
