(* The swaps of a shuffle give each order exactly once. This is a model of Deck and Swapper on
   lists, since they work on memory. *)
Require Import Arith Lia List Permutation.
Import ListNotations.

Section Shuffle.
  Context {item : Type}.

  (* Swaps the front with the item `offset` places behind it. Gives the new front, and the rest. *)
  Fixpoint swap (offset : nat) (front : item) (rest : list item) : item * list item :=
    match offset, rest with
    | 1, next :: others => (next, front :: others)
    | S (S _ as nearer), next :: others =>
        let (dealt, left) := swap nearer front others in (dealt, next :: left)
    | _, _ => (front, rest)
    end.

  Fixpoint shuffle (offsets : list nat) (deck : list item) : list item :=
    match offsets, deck with
    | offset :: later, front :: rest =>
        let (dealt, left) := swap offset front rest in dealt :: shuffle later left
    | _, _ => deck
    end.

  (* One offset below each of n, n - 1, ..., 1. *)
  Fixpoint descending (offsets : list nat) (n : nat) : Prop :=
    match offsets, n with
    | [], 0 => True
    | offset :: later, S fewer => offset < n /\ descending later fewer
    | _, _ => False
    end.

  Lemma swap_deals offset front rest : offset <= length rest ->
    let (dealt, left) := swap offset front rest in
    dealt = nth offset (front :: rest) front /\ Permutation (front :: rest) (dealt :: left).
  Proof.
    revert rest. induction offset as [|[|offset] IH]; intros [|next others] fits; try easy.
    - split; constructor.
    - specialize (IH others (le_S_n _ _ fits)).
      change (swap (S (S offset)) front (next :: others))
        with (let (dealt, left) := swap (S offset) front others in (dealt, next :: left)).
      destruct (swap (S offset) front others), IH as [-> same]. split; [easy|].
      eauto using Permutation.
  Qed.

  Theorem a_shuffle_is_an_order offsets deck :
    descending offsets (length deck) -> Permutation deck (shuffle offsets deck).
  Proof.
    revert deck. induction offsets as [|offset later IH]; intros [|front rest]; try easy.
    intros [fits ok]. pose proof (swap_deals offset front rest (le_S_n _ _ fits)) as deals.
    cbn [shuffle]. destruct (swap offset front rest), deals as [_ same]. rewrite same.
    apply perm_skip, IH. apply Permutation_length in same. now injection same as <-.
  Qed.

  Theorem each_order_comes_once order deck : NoDup deck -> Permutation deck order ->
    exists! offsets, descending offsets (length deck) /\ shuffle offsets deck = order.
  Proof.
    revert deck. induction order as [|first order IH]; intros deck distinct same.
    { apply Permutation_sym, Permutation_nil in same as ->. exists []. split; [easy|].
      now intros [|] []. }
    destruct deck as [|front rest]; [now apply Permutation_nil in same|].
    destruct (In_nth (front :: rest) first front) as (offset & fits & found).
    { rewrite same. now left. }
    pose proof (swap_deals offset front rest (le_S_n _ _ fits)) as deals.
    destruct (swap offset front rest) as [dealt left] eqn:swapped, deals as [-> moved].
    rewrite found in *.
    assert (length rest = length left) as size by now injection (Permutation_length moved).
    destruct (IH left) as (later & [ok gives] & only).
    { rewrite moved in distinct. now inversion distinct. }
    { apply (Permutation_cons_inv (a := first)). now rewrite <- moved. }
    exists (offset :: later). split.
    - cbn [shuffle]. rewrite swapped, gives. repeat split; [easy | now rewrite size].
    - intros [|offset' later'] [ok' gives']; [easy|]. destruct ok' as [fits' ok'].
      pose proof (swap_deals offset' front rest (le_S_n _ _ fits')) as deals.
      cbn [shuffle] in gives'.
      assert (offset' = offset) as ->.
      { apply (proj1 (NoDup_nth _ front) distinct); try easy.
        destruct (swap offset' front rest), deals. congruence. }
      rewrite swapped in gives'. f_equal. apply only. split; congruence.
  Qed.
End Shuffle.

Example a_deck_of_three :
  NoDup [1; 2; 3] /\ descending [2; 1; 0] 3 /\ shuffle [2; 1; 0] [1; 2; 3] = [3; 1; 2].
Proof. repeat (constructor; cbn); lia. Qed.
