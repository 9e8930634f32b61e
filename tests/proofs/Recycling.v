(* Given fair bits, any caller gets exactly the stated chances, from any code whose steps are
   plain. *)
Require Export Steps.

(* There are two states, as in the roller: the one in a word, and the 128-bit one. *)
Inductive kind := Word | Wide.
Definition other (k : kind) : kind := match k with Word => Wide | Wide => Word end.

(* A table of weights. `locate` turns a point into an item, and an offset below that item's
   weight. *)
Record table := { items : Z; weight : Z -> Z; locate : Z -> Z * Z }.

(* As the point runs through [0, n), each offset of each item is found once. *)
Definition covers (t : table) (n : Z) : Prop :=
  (forall i, 0 <= weight t i) /\
  forall f, sum n (fun point => f (locate t point)) =
            sum (items t) (fun i => sum (weight t i) (fun offset => f (i, offset))).

(* A caller chooses what to do next from all that it has seen, and in the end says yes or no. So any
   event is some caller's yes. *)
Inductive caller :=
| Answer (yes : bool)
| Roll (n : Z) (next : Z -> caller)
| Flip (j n : Z) (heads tails : caller)  (* heads for j of the n points *)
(* It sees only the item. The offset joins those that wait to be folded. *)
| Pick (n : Z) (t : table) (next : Z -> caller)
(* The first j points are the common outcome, and the table has the rest: many coins in one roll. *)
| PickRare (j n : Z) (common : caller) (t : table) (next : Z -> caller)
(* The rest show nothing. With them a fold can come at once or after any delay, in either state. *)
| Fold (next : caller)      (* the first waiting offset, if it fits *)
| Delay (next : caller)     (* sends that offset to the back *)
| SetAside (next : caller)  (* the whole state waits to be folded, and starts again *)
| Switch (next : caller)    (* to the other state *)
| Stir (noise : Z) (next : caller).

(* The chance of a yes, if every draw is fresh and has exactly the chances that we state. *)
Fixpoint stated (p : caller) : Qc :=
  let by_weight t next := sum (items t) (fun i => #(weight t i) * stated (next i))%Qc in
  match p with
  | Answer yes => if yes then 1 else 0
  | Roll n next => mean n (fun face => stated (next face))
  | Flip j n heads tails => (#j * stated heads + #(n - j) * stated tails) / #n
  | Pick n t next => by_weight t next / #n
  | PickRare j n common t next => (#j * stated common + by_weight t next) / #n
  | Fold next | Delay next | SetAside next | Switch next | Stir _ next => stated next
  end%Qc.

Section Machine.
  Variable code : kind -> sampler.
  Variable unless : Z -> Z -> Z -> Z -> tried.  (* c, v, j, n *)
  Variable stir : Z -> Z -> Z -> state.         (* c, v, noise *)

  (* Its arguments are in range. k is the state that it starts in. *)
  Fixpoint allowed (k : kind) (p : caller) : Prop :=
    let in_range n := 1 <= n <= largest_range (code k) in
    match p with
    | Answer _ => True
    | Roll n next => in_range n /\ forall face, allowed k (next face)
    | Flip j n heads tails =>
        in_range n /\ 0 < j < n /\ n < 2 ^ 64 /\ allowed k heads /\ allowed k tails
    | Pick n t next => in_range n /\ covers t n /\ forall i, allowed k (next i)
    | PickRare j n common t next =>
        k = Wide /\ in_range n /\ 0 < j < n /\ covers t (n - j) /\
        allowed k common /\ forall i, allowed k (next i)
    | Fold next | Delay next | SetAside next => allowed k next
    | Switch next => allowed (other k) next
    | Stir noise next => k = Wide /\ 0 <= noise < 2 ^ 128 /\ allowed k next
    end.

  Definition is_draw (p : caller) : bool :=
    match p with Roll _ _ | Flip _ _ _ _ | Pick _ _ _ | PickRare _ _ _ _ _ => true | _ => false end.

  (* Runs the code for one step for each offer, and gives the mean, over all the fresh bits, of
     `worth` of the caller that is left. An offer is how many bits the stream has at that step: 64
     as a rule, and 1 or 0 where it ends. A draw tops up while it can, and then tries until it is
     done. *)
  Fixpoint run (worth : caller -> Qc) (offers : list Z)
      (k : kind) (p : caller) (now idle : state) (waiting : list state) : Qc :=
    match offers with
    | [] => worth p
    | offer :: later =>
      let go := run worth later in
      let (c, v) := now in
      let count := if is_draw p then Z.min offer (room (code k) v) else 0 in
      let try (result : tried) (on_face : Z -> state -> Qc) :=
        match result with
        | (Some face, s) => on_face face s
        | (None, s) => go k p s idle waiting
        end in
      let look t next point s :=
        let (i, offset) := locate t point in
        go k (next i) s idle ((offset, weight t i) :: waiting) in
      if 0 <? count
      then mean (2 ^ count) (fun fresh => go k p (top_up (code k) c v fresh count) idle waiting)
      else match p with
      | Answer _ => worth p
      | Roll n next => try (roll (code k) c v n) (fun face s => go k (next face) s idle waiting)
      | Flip j n heads tails =>
          try (flip (code k) c v j n)
              (fun face s => go k (if face =? 1 then heads else tails) s idle waiting)
      | Pick n t next => try (roll (code k) c v n) (look t next)
      | PickRare j n common t next =>
          try (unless c v j n)
              (fun face s =>
                if face =? 0 then go k common s idle waiting else look t next (face - j) s)
      | Fold next =>
          match waiting with
          | (offset, width) :: rest =>
              if (width <? 2 ^ 64) && (v * width <? capacity (code k))
              then go k next (fold (code k) c v offset width) idle rest
              else go k next now idle waiting
          | [] => go k next now idle waiting
          end
      | Delay next => go k next now idle (skipn 1 waiting ++ firstn 1 waiting)
      | SetAside next => go k next (start (code k)) idle (now :: waiting)
      | Switch next => go (other k) next idle now waiting
      | Stir noise next => go k next (stir c v noise) idle waiting
      end
    end%bool.

  Variable unit : kind -> Z -> Z -> Z.
  Hypothesis code_is_plain : forall k, is_plain (code k) (unit k).
  Hypothesis unless_is_plain : forall c v j n,
    0 <= c < v -> v < capacity (code Wide) -> 0 < j < n -> n <= largest_range (code Wide) ->
    unless c v j n = plain_unless (unit Wide v n) c v j n.
  Hypothesis stir_is_plain : forall c v noise,
    0 <= c < v -> v < capacity (code Wide) -> 0 <= noise < 2 ^ 128 ->
    stir c v noise = plain_stir c v noise.

  (* The mean over an idle state of size w, and waiting offsets of these widths. *)
  Definition over (w : Z) (widths : list Z) (f : state -> list state -> Qc) : Qc :=
    means widths (fun waiting => mean w (fun d => f (d, w) waiting)).

  Lemma over_swap w widths n f :
    over w widths (fun a b => mean n (fun i => f i a b)) = mean n (fun i => over w widths (f i)).
  Proof. unfold over. rewrite <- means_swap. apply means_ext. intro. apply mean_swap. Qed.

  (* The invariant: from states that are uniform and independent, whatever their sizes. *)
  Definition is_exact (offers : list Z) : Prop := forall k p v w widths,
    allowed k p -> 0 < v < capacity (code k) -> 0 < w < capacity (code (other k)) ->
    Forall (fun n => 0 < n) widths ->
    mean v (fun c => over w widths (run stated offers k p (c, v))) = stated p.

  Section Step.
    Variables (offer : Z) (later : list Z) (k : kind) (v w : Z) (widths : list Z).
    Hypothesis exact_later : is_exact later.
    Hypothesis v_fits : 0 < v < capacity (code k).
    Hypothesis w_fits : 0 < w < capacity (code (other k)).
    Hypothesis widths_fit : Forall (fun n => 0 < n) widths.

    Let go := run stated later.
    Let look t next point s idle waiting :=
      let (i, offset) := locate t point in go k (next i) s idle ((offset, weight t i) :: waiting).

    (* A part of [0, v), which may be empty, adds its share. *)
    Lemma part p size ws : allowed k p -> 0 <= size <= v -> Forall (fun n => 0 < n) ws ->
      each_state size (fun s => over w ws (go k p s)) = (#size * stated p)%Qc.
    Proof.
      intros. unfold each_state. rewrite sum_as_mean by lia.
      destruct (Z.eq_dec size 0) as [->|]; [now rewrite !Qcmult_0_l|].
      f_equal. apply exact_later; (assumption || lia).
    Qed.

    Lemma parts_of_table t n next u : covers t n -> (forall i, allowed k (next i)) -> 0 <= u <= v ->
      sum n (fun point => each_state u (fun s => over w widths (look t next point s))) =
      (#u * sum (items t) (fun i => #(weight t i) * stated (next i)))%Qc.
    Proof.
      intros [positive once] ? ?. rewrite <- sum_scale. unfold look.
      rewrite (once (fun found => each_state u (fun s => over w widths (fun idle waiting =>
        let (i, offset) := found in go k (next i) s idle ((offset, weight t i) :: waiting))))).
      apply sum_ext. intros i _. rewrite sum_as_mean by easy.
      destruct (Z.eq_dec (weight t i) 0) as [->|]; [change (#0) with 0%Qc; ring|].
      rewrite Qcmult_assoc, (Qcmult_comm #u), <- Qcmult_assoc.
      rewrite <- (part (next i) u (weight t i :: widths)); auto.
      - f_equal. symmetry. apply sum_mean.
      - constructor; [specialize (positive i); lia | easy].
    Qed.

    Lemma top_up_is_exact p count : allowed k p -> 0 < count <= room (code k) v ->
      mean v (fun c => over w widths (fun idle waiting =>
        mean (2 ^ count) (fun fresh => go k p (top_up (code k) c v fresh count) idle waiting))) =
      stated p.
    Proof.
      intros ? fits. pose proof (top_up_fits _ _ (code_is_plain k) v count v_fits fits).
      rewrite <- (exact_later k p (v * 2 ^ count) w widths) by (assumption || nia).
      rewrite <- (absorb_keeps_uniform _ _ (fun s => over w widths (go k p s))) by lia.
      apply mean_ext. intros. rewrite over_swap. apply mean_ext. intros.
      now rewrite (top_up_is_plain _ _ (code_is_plain k)).
    Qed.

    (* What follows a try, as a function of its result alone. *)
    Let after_try p (on_face : Z -> state -> state -> list state -> Qc) (result : tried) :=
      over w widths (fun idle waiting =>
        match result with
        | (Some face, s) => on_face face s idle waiting
        | (None, s) => go k p s idle waiting
        end).

    (* Adds up the parts. The retried one is worth what the whole draw is, so it cancels. *)
    Ltac add_up :=
      cbn [stated]; unfold mean; rewrite ?ratio_mul, ?ratio_sub, ?ratio_mul;
      field; repeat split; apply ratio_nonzero; lia.

    Lemma draw_is_exact p : allowed k p -> is_draw p = true -> Z.min offer (room (code k) v) <= 0 ->
      mean v (fun c => over w widths (run stated (offer :: later) k p (c, v))) = stated p.
    Proof.
      intros ok draws full%Z.ltb_ge. cbn [run]. rewrite draws, full. fold go.
      pose proof (code_is_plain k) as plain. pose proof ok as is_allowed.
      unfold mean at 1.
      destruct p as [|n next|j n heads tails|n t next|j n common t next| | | | |]; try easy;
        cbn [allowed] in ok; destruct (unit_fits _ _ plain v n) as [? ?]; try lia;
        set (u := unit k v n) in *.
      - destruct ok as [? ok].
        pose (after := after_try (Roll n next) (fun face => go k (next face))).
        rewrite (sum_ext v _ (fun c => after (plain_roll u c v n)))
          by (intros; now rewrite (roll_is_plain _ _ plain) by lia).
        rewrite roll_keeps_uniform by lia. unfold after, after_try.
        rewrite part by (assumption || nia).
        erewrite sum_ext by (intros; apply part; (auto; nia)). rewrite sum_scale. add_up.
      - destruct ok as (? & ? & ? & ? & ?).
        pose (after := after_try (Flip j n heads tails)
                                 (fun face => go k (if face =? 1 then heads else tails))).
        rewrite (sum_ext v _ (fun c => after (plain_flip u c v j n)))
          by (intros; now rewrite (flip_is_plain _ _ plain) by lia).
        rewrite flip_keeps_uniform by lia. unfold after, after_try. cbn [Z.eqb Pos.eqb].
        rewrite !part by (assumption || nia). add_up.
      - destruct ok as (? & ? & ?).
        pose (after := after_try (Pick n t next) (look t next)).
        rewrite (sum_ext v _ (fun c => after (plain_roll u c v n)))
          by (intros; now rewrite (roll_is_plain _ _ plain) by lia).
        rewrite roll_keeps_uniform by lia. unfold after, after_try.
        rewrite parts_of_table, part by (assumption || nia). add_up.
      - destruct ok as (is_wide & ? & ? & ? & ? & ?).
        pose (after := after_try (PickRare j n common t next)
                                 (fun face =>
                                   if face =? 0 then go k common else look t next (face - j))).
        rewrite (sum_ext v _ (fun c => after (plain_unless u c v j n))).
        2: { intros. rewrite unless_is_plain, <- is_wide by (rewrite <- ?is_wide; lia). fold u.
             destruct (plain_unless u i v j n) as [[[]|] ?]; reflexivity. }
        rewrite unless_keeps_uniform by lia. unfold after, after_try. cbn [Z.eqb].
        erewrite (sum_ext (n - j))
          by (intros; rewrite (proj2 (Z.eqb_neq _ _)), Z.add_simpl_l by lia; reflexivity).
        rewrite parts_of_table, !part by (assumption || nia). add_up.
    Qed.

    Lemma fold_is_exact next : allowed k next ->
      mean v (fun c => over w widths (run stated (offer :: later) k (Fold next) (c, v))) =
      stated (Fold next).
    Proof.
      intro. cbn [run stated is_draw Z.ltb Z.compare]. fold go.
      destruct widths as [|width rest]; [now apply (exact_later k next v w [])|].
      unfold over. cbn [means].
      destruct ((width <? 2 ^ 64) && (v * width <? capacity (code k)))%bool eqn:fits.
      2: now apply (exact_later k next v w (width :: rest)).
      apply andb_prop in fits as [?%Z.ltb_lt ?%Z.ltb_lt]. apply Forall_cons_iff in widths_fit as [].
      rewrite <- (exact_later k next (v * width) w rest) by (assumption || nia).
      rewrite <- (absorb_keeps_uniform _ _ (fun s => over w rest (go k next s))) by lia.
      do 2 (apply mean_ext; intros). now rewrite (fold_is_plain _ _ (code_is_plain k)).
    Qed.
  End Step.

  Lemma each_step_is_exact offers : is_exact offers.
  Proof.
    induction offers as [|offer later IH]; intros k p v w widths ok v_fits w_fits widths_fit.
    { unfold over. cbn [run]. now rewrite (mean_const w), means_const, mean_const. }
    destruct (is_draw p) eqn:draws.
    { destruct (Z.ltb_spec0 0 (Z.min offer (room (code k) v))) as [tops_up|].
      - cbn [run]. rewrite draws, (proj2 (Z.ltb_lt _ _) tops_up).
        apply top_up_is_exact; (assumption || lia).
      - apply draw_is_exact; (assumption || lia). }
    destruct p; try easy; [|now apply fold_is_exact|..];
      cbn [run is_draw Z.ltb Z.compare allowed] in *.
    - (* Answer *) unfold over. now rewrite (mean_const w), means_const, mean_const.
    - (* Delay *) destruct widths as [|width rest]; [now apply (IH k p v w [])|].
      apply Forall_cons_iff in widths_fit as []. cbn [stated].
      rewrite <- (IH k p v w (rest ++ [width])) by (rewrite ?Forall_app; auto).
      apply mean_ext. intros. unfold over. now rewrite means_last, (means_swap rest width).
    - (* SetAside *) pose proof (has_capacity _ _ (code_is_plain k)). cbn [stated].
      rewrite (starts_empty _ _ (code_is_plain k)).
      rewrite <- (IH k p 1 w (v :: widths)), mean_1; (easy || constructor); easy.
    - (* Switch *) cbn [stated]. rewrite <- (IH (other k) p w v widths) by now destruct k.
      unfold over. rewrite <- !means_swap. apply means_ext. intro. apply mean_swap.
    - (* Stir *) destruct ok as (-> & ? & ?). cbn [stated].
      rewrite <- (IH Wide p v w widths) by easy.
      unfold mean. f_equal.
      fold (each_state v (fun s => over w widths (run stated later Wide p s))).
      rewrite <- (stir_keeps_uniform v noise) by lia.
      apply sum_ext. intros. now rewrite stir_is_plain.
  Qed.

  Definition from_the_start worth offers k p : Qc :=
    run worth offers k p (start (code k)) (start (code (other k))) [].

  Theorem recycling_is_exact offers k p :
    allowed k p -> from_the_start stated offers k p = stated p.
  Proof.
    unfold from_the_start. rewrite !(starts_empty _ _ (code_is_plain _)).
    intro ok. pose proof (fun k => has_capacity _ _ (code_is_plain k)) as big.
    rewrite <- (each_step_is_exact offers k p 1 1 []); try (split; [lia | apply big]); auto.
    unfold over. cbn [means]. now rewrite !mean_1.
  Qed.
End Machine.
